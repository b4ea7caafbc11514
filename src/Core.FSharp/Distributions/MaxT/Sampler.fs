namespace Inference.Distributions

open Inference.Numerics

/// Draws directions u, and for each gives h(u), the largest standardised member of a family along it, and a weight.
/// One instance serves one thread.
type internal IDirections =
    abstract Draw: seed: uint64 * block: int * heights: float32[] * weights: float32[] -> unit

/// A family as the max-t engine sees it.
[<NoComparison; NoEquality>]
type internal Sampler =
    {
        /// The dimension of the sphere of directions.
        Dimension: int
        Members: float
        TwoSided: bool
        /// Rough operations for one uniform and for one focused point, which set the budgets of points.
        Cost: float
        FocusedCost: float
        Uniform: unit -> IDirections
        /// Directions drawn around the members, with density proportional to Σ cos^(2 power), and the log of the
        /// constant by which their weights are multiplied.
        Focused: (int -> (unit -> IDirections) * float) option
        /// Whether uniform directions are known to be the better ones at ordinary levels.
        PrefersUniform: bool
    }

/// Sparse rows packed for the kernels.
[<Sealed>]
type internal PackedRows(rows: Sparse[]) =
    member _.Count: int = rows.Length
    member val ArePairs: bool = rows |> Array.forall (fun row -> row.Count = 2)
    member val Starts: int[] = rows |> Array.scan (fun start row -> start + row.Count) 0
    member val Index: int[] = rows |> Array.collect _.Index
    member val Weight: float32[] = rows |> Array.collect _.Weight |> Array.map float32
