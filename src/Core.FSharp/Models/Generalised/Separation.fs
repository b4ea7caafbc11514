/// Outcomes that never vary, which leave some effects with no finite estimate.
module internal Inference.Core.Generalised.Separation

open System.Collections.Generic
open Inference.Core

/// Whether every pattern of a cell is fitted exactly.
let private isEmpty (fit: CountFit) (lost: HashSet<int>) (cell: int) : bool =
    lost.Contains cell && fit.Information.Cells[cell].At(0, 0).Value = 0.0

/// The smallest terms' levels in which every pattern is fitted exactly. There are none where a covariate is the cause.
let private lostPlaces (source: ModelSource) (fit: CountFit) : string list =
    let data, lost = source.Data, HashSet(fit.LostCells())
    let ofTerm (term: Term) =
        let name (cell: int) =
            String.concat
                ":"
                [ for f in term.Factors -> data.Factors[f] + "[" + data.Levels[f][data.Cells[cell].Levels[f]] + "]" ]
        List.init data.Cells.Length id
        |> List.groupBy name
        |> List.filter (snd >> List.forall (isEmpty fit lost))
        |> List.map fst
    let hasCovariates = source.Terms |> List.exists (fun term -> term.Product <> 0)
    let ofCells = { Columns.intercept with Factors = List.init data.Factors.Length id }
    if hasCovariates && fit.Whole.IsNone then
        []
    else
        (source.Terms |> List.filter (fun term -> not term.Factors.IsEmpty))
        @ (if hasCovariates then [] else [ ofCells ])
        |> List.map ofTerm
        |> List.tryFind (List.isEmpty >> not)
        |> Option.defaultValue []

/// Why some effects have no finite estimate, if some have none. Refusals give this as their reason.
let reason (settings: ResponseSettings) (source: ModelSource) (fit: CountFit) : Message option =
    let cause () =
        match lostPlaces source fit with
        | [] -> "The covariates separate the rows with no events from the others"
        | places ->
            "There are no events"
            + (if settings.Law.IsBinomial then ", or only events," else "")
            + " in "
            + Wording.listing places
    if fit.Whole |> Option.exists (fun whole -> whole.Rank = fit.Rank) then
        None
    elif settings.HasScoreLimits then
        Some(
            Message.Of(
                cause ()
                + ", so some odds or rates have no finite logarithm. Their comparisons rest on the score test alone."
            )
        )
    else
        let where = if settings.Law.IsNegativeBinomial then " in a Poisson model " else " "
        Some(
            cause ()
            + ", so some effects have no finite estimate, and whatever involves them is undefined. Firth's penalty gives finite ones"
            + where
            + Remedy.Firth.Hint
            + "."
        )

/// Whether some outcomes are fitted exactly, other than those of whole levels of these factors.
let cutsLevels (data: Tabulated) (factors: int list) (fit: CountFit) : bool =
    let lost = HashSet(fit.LostCells())
    Array.init data.Cells.Length id
    |> Array.groupBy (fun cell -> List.map (Array.get data.Cells[cell].Levels) factors)
    |> Array.exists (fun (_, cells) -> Array.exists lost.Contains cells && not (Array.forall (isEmpty fit lost) cells))
