namespace Inference.Core

open Inference.Numerics

/// What a pilot says of a study like it, with more or fewer of its units.
[<NoComparison; NoEquality>]
type internal Pilot =
    {
        State: FitState
        Estimates: Estimates
        /// Each level's units.
        Sizes: float[]
        /// The column that names the units, and whether each of them gets every level.
        Unit: (string * bool) option
        /// Of a comparison. Infinite where the variance follows from the mean.
        Df: float
        /// On which the variance is known.
        VarianceDf: float
    }

/// A study with its numbers settled. Its true values are on the scale of its comparisons.
[<NoComparison; NoEquality>]
type internal PlannedWorld =
    { Levels: string[]
      Measured: Measured
      Grouped: Grouped
      Deviation: float
      Pilot: Pilot option }

    /// The rows of a unit, and the factor by which their likeness raises the variance of their mean.
    member this.UnitSize: float * float =
        match this.Grouped with
        | Grouped.InUnits(size, icc) -> float size, 1.0 + float (size - 1) * icc
        | _ -> 1.0, 1.0

    member this.HasCounts: bool = this.Measured.IsProportions || this.Measured.IsRates

    member this.IsCrossed: bool = this.Grouped.IsInBlocks || this.Pilot |> Option.exists (_.Unit >> Option.exists snd)

/// The variances that a study can expect.
module internal PlannedWorld =
    /// The variance of one unit's value, in a level with the given mean.
    let unitVariance (world: PlannedWorld) (level: int) (mean: float) : float =
        let size, effect = world.UnitSize
        match world.Measured, world.Grouped with
        | Measured.Proportions _, _ -> mean * (1.0 - mean) * effect / size
        | Measured.Rates(_, dispersion), _ -> dispersion * mean * effect / size
        | Measured.UnequalSds deviations, _ -> deviations[level] ** 2.0 * effect / size
        | _, Grouped.InBlocks correlation -> world.Deviation ** 2.0 * (1.0 - correlation)
        | _ -> world.Deviation ** 2.0 * effect / size

    /// Those of the error. A single trial says nothing of its own variance, so proportions without units have infinitely many.
    let errorDf (world: PlannedWorld) (sizes: float[]) : float =
        let spare (own: float[]) = Array.sum own - float own.Length
        match world.Measured, world.Pilot with
        | Measured.Proportions _, _ when fst world.UnitSize = 1.0 -> infinity
        | Measured.LikePilot _, Some pilot -> max 1.0 (pilot.Df * spare sizes / max 1.0 (spare pilot.Sizes))
        | _ when world.Grouped.IsInBlocks -> (sizes[0] - 1.0) * float (sizes.Length - 1)
        | _ -> spare sizes

    /// The levels' estimates, with their true covariance.
    let design (world: PlannedWorld) (sizes: float[]) (means: float[]) : Design =
        let covariance =
            match world.Measured, world.Pilot with
            | Measured.LikePilot _, Some pilot ->
                let factors =
                    Array.map2 (fun before after -> sqrt (pilot.Estimates.Variance * before / after)) pilot.Sizes sizes
                Linear.covariance (
                    factors
                    |> Array.mapi (fun i a ->
                        factors |> Array.mapi (fun j b -> a * b * pilot.Estimates.Covariance.At(i, j)))
                )
            | _ -> Diagonal(sizes |> Array.mapi (fun level size -> unitVariance world level means[level] / size))
        Design({ Levels = world.Levels; Sizes = Some sizes; Crossing = None }, covariance, errorDf world sizes, [||])

    /// The fewest events, or failures, that any level can expect, allowing for their dispersion.
    let leastEvents (world: PlannedWorld) (sizes: float[]) (means: float[]) : float =
        let rarer (mean: float) = if world.Measured.IsProportions then min mean (1.0 - mean) else mean
        Array.init sizes.Length (fun i -> sizes[i] * rarer means[i] ** 2.0 / unitVariance world i means[i])
        |> Array.min

    /// The scale on which margins and effects are given.
    let scale (world: PlannedWorld) : Scale =
        match world.Measured, world.Pilot with
        | Measured.LikePilot _, Some pilot -> pilot.Estimates.Scale
        | _ -> Identity
