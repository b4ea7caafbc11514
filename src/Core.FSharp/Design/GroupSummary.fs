namespace Inference.Core

open System

/// A group's size, mean and spread. The mean is an origin plus an offset, which keeps its digits when the data share
/// many leading ones.
[<Sealed>]
type GroupSummary internal (count: int64, origin: float, offset: float, sumOfSquares: float) =
    member _.Count: int64 = count
    member _.Origin: float = origin
    member _.Offset: float = offset
    member _.Mean: float = origin + offset

    /// The sum of squared deviations from the mean.
    member _.SumOfSquares: float = sumOfSquares

    /// The sample variance; None for fewer than two observations.
    member _.Variance: float option = if count > 1L then Some(sumOfSquares / float (count - 1L)) else None

    override this.ToString() : string =
        "n = "
        + Wording.large (float count)
        + ", mean = "
        + Wording.number this.Mean
        + ", SS = "
        + Wording.number sumOfSquares

[<RequireQualifiedAccess>]
module GroupSummary =
    /// No observations: the neutral element of merge.
    let empty: GroupSummary = GroupSummary(0L, 0.0, 0.0, 0.0)

    /// A summary whose mean is origin + offset, with the sum of squared deviations from that mean.
    let ofParts (count: int64) (origin: float) (offset: float) (sumOfSquares: float) : GroupSummary =
        ArgumentOutOfRangeException.ThrowIfNegative(count, nameof count)
        GroupSummary(count, origin, offset, sumOfSquares)

    /// Two passes around the first value, so that identical values give a sum of squares of exactly 0.
    let ofValues (values: seq<float>) : GroupSummary =
        match Seq.toArray values with
        | [||] -> empty
        | all ->
            let origin, count = all[0], float all.Length
            let mutable total = 0.0
            for value in all do
                total <- total + (value - origin)
            let rough = total / count
            let mutable drift = 0.0
            let mutable squares = 0.0
            for value in all do
                let deviation = value - origin - rough
                drift <- drift + deviation
                squares <- squares + deviation * deviation
            GroupSummary(int64 all.Length, origin, rough + drift / count, max 0.0 (squares - drift * drift / count))

    /// The summary of both samples together (Chan, Golub and LeVeque 1979).
    let merge (first: GroupSummary) (second: GroupSummary) : GroupSummary =
        if first.Count = 0L then
            second
        elif second.Count = 0L then
            first
        else
            let count = first.Count + second.Count
            let gap = (second.Origin - first.Origin) + (second.Offset - first.Offset)
            let share = float second.Count / float count
            let between = gap * gap * float first.Count * share
            GroupSummary(
                count,
                first.Origin,
                first.Offset + gap * share,
                first.SumOfSquares + second.SumOfSquares + between
            )
