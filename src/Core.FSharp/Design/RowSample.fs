namespace Inference.Core

open System

/// A fixed random sample of the rows of an input of any length: all of them, up to 10,000.
[<Sealed>]
type internal RowSample() =
    static let most = 10_000

    let kept = ResizeArray<uint64 * Observation>()
    let mutable count = 0UL
    let mutable ceiling = UInt64.MaxValue

    member _.Add(row: Observation) : unit =
        count <- count + 1UL
        let key = Hashing.mix count
        if key <= ceiling then
            kept.Add((key, { row with Levels = Array.copy row.Levels; Covariates = Array.copy row.Covariates }))
            if kept.Count > most then
                ceiling <- ceiling / 2UL
                kept.RemoveAll(fun (other, _) -> other > ceiling) |> ignore

    member _.Rows: Observation[] = [| for _, row in kept -> row |]
