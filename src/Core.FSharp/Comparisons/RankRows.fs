/// Rows that were decided on rank statistics, given the numbers that ranks support.
module internal Inference.Core.RankRows

open Inference.Numerics

/// A pair's own ranks give a shift and its limits. Mean ranks give their difference, and no limits.
let private present
    (options: Options)
    (estimates: Estimates)
    (ranks: RankScale)
    (row: Row)
    (decided: Decided)
    : Decided =
    options.Cancellation.ThrowIfCancellationRequested()
    let tested = { decided with StandardError = Slot.Empty; Lower = Slot.Empty; Upper = Slot.Empty }
    match ranks.Test row.Vector, decided.Multiplier.Option with
    | Error _, _ -> decided
    | Ok { Shift = None }, _ ->
        { tested with
            Estimate = Slot.Of(estimates.Of row.Vector)
            StandardError = Slot.Of(estimates.StandardError row.Vector) }
    | Ok { Shift = Some(shift, _) }, None -> { tested with Estimate = Slot.Of shift.Value }
    | Ok { Shift = Some(shift, limits) }, Some critical ->
        let lower, upper = limits critical
        { tested with
            Estimate = Slot.Of shift.Value
            Lower = Slot.Of(if options.Alternative.IsLess then -infinity else lower)
            Upper = Slot.Of(if options.Alternative.IsGreater then infinity else upper) }

let presented (options: Options) (estimates: Estimates) (rows: Row[]) (decided: Decided[]) : Decided[] =
    match estimates.Scale with
    | Ranks _ when options.Null <> 0.0 ->
        refuse (
            InferenceError.InvalidRequest
                "Ranks are tested against no difference. See whether the limits of a shift hold another value."
        )
    | Ranks ranks -> Threads.init ignore rows.Length (fun i -> present options estimates ranks rows[i] decided[i])
    | _ -> decided

/// A warning where no row would be significant even if its groups lay wholly apart.
let warnings (options: Options) (prepared: Prepared) (estimates: Estimates) (decided: Decided[]) : string list =
    match estimates.Scale with
    | Ranks ranks when not (decided |> Array.exists _.Decision.IsSignificant) ->
        let extreme (vector: Sparse) =
            ranks.Test vector |> Result.map (fun own -> { own with Z = Observed.oriented options 1.0 * own.Largest })
        let best = prepared.Rows ignore { estimates with Scale = Ranks { ranks with Test = extreme } }
        [ if not (best |> Array.exists _.Decision.IsSignificant) then
              "The "
              + (if ranks.AreWithinBlocks then "blocks are too few" else "groups are too small")
              + " for ranks to find any difference at this level, however far apart the levels lie." ]
    | _ -> []
