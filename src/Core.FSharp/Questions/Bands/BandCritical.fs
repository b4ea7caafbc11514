namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// What a method gives a band: one multiplier for all its curves.
[<NoComparison; NoEquality>]
type internal BandRule = { Critical: CriticalPoint; Notes: MethodNote list }

/// Curves as paths on the unit sphere: each point's error, standardised. A band's critical value depends on no more.
[<Sealed>]
type internal Paths(curves: Curves, low: float, high: float) =
    let vectors = curves.Members |> Array.collect snd
    let nodes = curves.Interpolation.Nodes.Length
    let factor = Space.factor (curves.Estimates.Design.WithCovariance curves.Estimates.Covariance) vectors

    /// None where the curve has no variance, as a difference has where the model makes the curves meet.
    let direction (curve: int) (x: float) : float[] option =
        let total, weights = Array.zeroCreate factor.Rank, curves.Interpolation.Weights x
        let atNodes = Array.sub factor.Rows (curve * nodes) nodes
        Array.iter2 (Vectors.addScaled total) weights atNodes
        let length, size = Linear.norm total, Linear.dot (Array.map abs weights) (Array.map Linear.norm atNodes)
        if length > 1e-7 * size then Some(total |> Array.map (fun part -> part / length)) else None

    let angle (a: float[] option) (b: float[] option) : float =
        match a, b with
        | Some u, Some v -> 2.0 * asin (min 1.0 (0.5 * Linear.norm (Array.map2 (-) u v)))
        | _ -> 0.0

    /// A path turns fastest among the data, however wide the range.
    let seeds =
        Array.append (Curves.evenly 32 low high) (Curves.evenly 32 curves.Extent.Low curves.Extent.High)
        |> Array.filter (fun x -> x >= low && x <= high)
        |> Array.distinct
        |> Array.sort

    member _.Rank: int = factor.Rank

    /// Independent combinations that span every curve at every x.
    member _.Basis: Sparse[] = factor.Pivots |> Array.sort |> Array.map (Array.get vectors)

    /// Values of x in order, halved until a curve turns through no more than an angle between two.
    member _.Grid(curve: int, step: float) : float[] =
        let rec halve (depth: int) (a: float, u: float[] option) (b: float, v: float[] option) =
            let x = 0.5 * (a + b)
            let middle = direction curve x
            if depth < 200 && a < x && x < b && angle u middle + angle middle v > step then
                halve (depth + 1) (a, u) (x, middle) @ halve (depth + 1) (x, middle) (b, v)
            else
                [ b ]
        [| low
           for left, right in seeds |> Array.map (fun x -> x, direction curve x) |> Array.pairwise do
               yield! halve 0 left right |]

    /// The fewest points along a curve that lie within an angle of their neighbours, with their directions.
    member this.Directions(curve: int, step: float) : (float * float[])[] =
        let fine =
            this.Grid(curve, step / 4.0) |> Array.choose (fun x -> direction curve x |> Option.map (fun own -> x, own))
        let mutable turned = 0.0
        let kept = ResizeArray()
        for i in 0 .. fine.Length - 1 do
            let next = if i + 1 < fine.Length then angle (Some(snd fine[i])) (Some(snd fine[i + 1])) else infinity
            if i = 0 || turned + next > step then
                kept.Add fine[i]
                turned <- 0.0
            turned <- turned + next
        kept.ToArray()

module internal BandCritical =
    /// Working and Hotelling (1929): Scheffé's value for the span of the curves.
    let scheffe (options: Options) (curves: Curves) (paths: Paths) : BandRule =
        let test =
            curves.Estimates.TestOf paths.Basis
            |> Result.defaultWith (fun reason ->
                refuse (InferenceError.Declined("scheffe", reason + ".", "Use max-t.")))
        { Critical = { Point = Scheffe.critical options.Alpha test.Rank test.Df / sqrt test.Scale; Error = 0.0 }
          Notes =
            [ if curves.Estimates.Degrees.IsPerContrast then
                  MethodNote.InvertsTestOfCurves test ] }

    /// The shares of the precision that the grid and the sampling may each use.
    let private gridShare: float = 0.25

    let private samplingShare: float = 0.75

    /// Where the precision is stated in the level, this angle adds 0.02% to the critical value.
    let private coarseStep: float = 0.04

    /// In more dimensions, a point is far shorter as weights on the estimates than as a direction.
    let private fewDimensions: int = 8

    let private leastDf (curves: Curves) (paths: Paths) : float =
        match curves.Estimates.Degrees with
        | Common df -> df
        | PerContrast(dfOf, _) ->
            [ for curve, (row, atNodes) in Array.indexed curves.Members do
                  for x in paths.Grid(curve, 0.1) do
                      let vector = curves.At(atNodes, x)
                      if curves.Estimates.StandardError vector > 0.0 then
                          dfOf vector
                          |> Result.defaultWith (fun reason ->
                              refuse (InferenceError.Data(Wording.quote row.Label + " has no df: " + reason + "."))) ]
            |> List.min

    /// The max-t value of a grid. On an arc between directions an angle δ apart, t exceeds its value at the ends by a
    /// factor of at most 1/cos(δ/2). That sets the grid, is added to the value, and counts in its error.
    let maxT (options: Options) (curves: Curves) (paths: Paths) : BandRule =
        let df, precision = leastDf curves paths, defaultArg options.Precision Tuning.defaultPrecision
        let ceiling = Scheffe.critical options.Alpha paths.Rank df
        let step =
            if Tuning.isStatedInLevel options paths.Rank then
                coarseStep
            else
                min 0.1 (sqrt (8.0 * gridShare * max (precision / ceiling) 1e-7))
        let points = Threads.initFrom 20 ignore curves.Members.Length (fun curve -> paths.Directions(curve, step))
        if Array.sumBy Array.length points > Limits.maxTRows then
            refuse (
                InferenceError.LimitExceeded(
                    "points in a max-t band",
                    float Limits.maxTRows,
                    "Use scheffe, or fewer curves."
                )
            )
        let covariance, rows =
            if paths.Rank > fewDimensions then
                curves.Estimates.Covariance,
                Array.concat (
                    Array.map2
                        (fun (_, atNodes) -> Array.map (fun (x, _) -> curves.At(atNodes, x)))
                        curves.Members
                        points
                )
            else
                Diagonal(Array.create paths.Rank 1.0), Array.concat points |> Array.map (snd >> Sparse.ofDense)
        let critical =
            match MaxT.formOf options.TwoSided covariance rows with
            | MaxTForm.Sampled sampler ->
                let finer = { options with Precision = options.Precision |> Option.map ((*) samplingShare) }
                let found = Law.critical (MaxT.ofSampler (samplingShare * precision) finer sampler df)
                let between = abs found.Point * (1.0 / cos (0.5 * step) - 1.0)
                { Point = min ceiling (found.Point + between); Error = found.Error + between }
            | _ -> Law.critical (MaxT.ofRows options covariance rows df)
        { Critical = critical
          Notes =
            [ if curves.Estimates.Degrees.IsPerContrast then
                  MethodNote.FewestDf df ] }
