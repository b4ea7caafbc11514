namespace Inference.Core

/// The values behind estimates that are mean ranks.
[<NoComparison; NoEquality>]
type internal RankedValues =
    {
        AreWithinBlocks: bool
        /// Each level's values: sorted, or one for each block with NaN for a gap.
        Values: float[][]
        /// Why whole blocks cannot be ranked, if some have gaps.
        Gap: Lazy<InferenceError option>
    }

/// The scale that is analysed.
[<NoComparison; NoEquality>]
type internal Scale =
    | Identity
    | Link of Link
    /// Means that were mapped back from a link. Given a mean and its half-width, the limits that stay in its range.
    | Mapped of MeanKind * limits: (float -> float -> float * float)
    | Ranks of RankedValues

    /// For the levels in another order, given each one's place in the old.
    member this.Reordered(order: int[]) : Scale =
        match this with
        | Ranks ranked -> Ranks { ranked with Values = Array.map (Array.get ranked.Values) order }
        | _ -> this

    /// What a difference becomes on this scale, and how.
    member this.Ratio: (RatioKind * (float -> float)) option =
        match this with
        | Link link -> link.Ratio
        | _ -> None

    /// What a mean becomes, and how.
    member this.Back: (MeanKind * (float -> float)) option =
        match this with
        | Link link -> link.Back
        | _ -> None

    /// A difference as users read it: as a ratio where it gives one.
    member this.Shown(difference: float) : float =
        match this.Ratio with
        | Some(_, toRatio) -> toRatio difference
        | None -> difference

    /// The way back. Every map to a ratio is an exponential, whose base is its value at 1.
    member this.Analysed(shown: float) : float =
        match this.Ratio with
        | Some(_, toRatio) -> log shown / log (toRatio 1.0)
        | None -> shown

    /// The options with their null value as a difference. On any scale, 0 stands for no difference.
    member this.WithNull(options: Options) : Options =
        match this.Ratio with
        | Some(kind, toRatio) when options.Null < 0.0 ->
            refuse (
                InferenceError.Request(
                    "The null value is the "
                    + kind.Name
                    + " to test against, so it must be positive. If "
                    + Wording.number options.Null
                    + " is its logarithm, give "
                    + Wording.significant 4 (toRatio options.Null)
                    + "."
                )
            )
        | _ when options.Null = 0.0 -> options
        | _ -> { options with Null = this.Analysed options.Null }
