/// Whether the data show an error term that a fitted model lacks.
module internal Inference.Core.Mixed.LackingTerms

open Inference
open Inference.Core

/// The rows of a few units, which are the same for the rows in any order.
let private ofSomeUnits (rows: MixedRows) (formula: Formula) (unit: string list) (count: int) : Tabulated =
    let keys = Array.zeroCreate<uint64> rows.Count
    for name in unit do
        let ofLevel =
            MixedRows.labels rows name |> Array.map (fun label -> Hashing.ofText (System.MemoryExtensions.AsSpan label))
        let codes = (MixedRows.factor rows name).Codes
        for row in 0 .. rows.Count - 1 do
            keys[row] <- Hashing.mix (keys[row] + ofLevel[codes[row]])
    let ceiling = keys |> Array.distinct |> Array.sort |> Array.truncate count |> Array.last
    let plan = ModelTerms.planOver formula rows.Factors rows.Covariates
    let chosen =
        seq {
            for row in 0 .. rows.Count - 1 do
                if keys[row] <= ceiling then
                    { Levels = rows.Labels |> Array.mapi (fun f labels -> labels[rows.Codes[f].[row]])
                      Covariates = rows.Values |> Array.map (fun values -> values[row])
                      Origin = 0.0
                      Offset = rows.Response[row] }
        }
    Tabulate.rows true plan.Factors plan.Covariates plan.Products chosen

/// Exact, with the random terms taken as fixed, but only for as many units as make a small fit.
let private onSomeUnits (rows: MixedRows) (formula: Formula) (term: ErrorTerm) (count: int) : FTest option =
    let slopes =
        [ for own in formula.RandomTerms do
              for slope in own.Slopes -> own.Grouping @ slope ]
    let test () =
        let data = ofSomeUnits rows formula term.Unit count
        let terms = Columns.intercept :: List.choose (AddedTerm.tryOf data) (formula.Terms @ formula.Units @ slopes)
        AddedTerm.tryOf data (term.Grouping @ term.Slope) |> Option.bind (AddedTerm.test data terms)
    attempt test |> Result.defaultValue None

/// The residuals' variation between a unit's cells against that within them. Every other effect is charged a whole df.
let private onResiduals (strata: Strata) (solved: SolvedModel) (term: ErrorTerm) : FTest option =
    let rows, formula, residuals = solved.Rows, solved.Formula, solved.Conditional.Value.Residuals
    let explained (names: string list) =
        let coded = MixedRows.combinations rows names
        let totals = Array.zeroCreate<float> coded.Count
        for row in 0 .. rows.Count - 1 do
            totals[coded.Codes[row]] <- totals[coded.Codes[row]] + residuals[row]
        let counts = Array.countBy id coded.Codes
        counts |> Array.sumBy (fun (code, count) -> totals[code] * totals[code] / float count)
    let others =
        solved.Fit.LeastSquares.Rank + (formula.Units |> List.except [ term.Unit ] |> List.sumBy strata.Count)
    let df1, df2 =
        float (strata.Count term.Grouping - strata.Count term.Unit),
        float (rows.Count - strata.Count term.Grouping - others)
    let ofCells = explained term.Grouping
    let f =
        (ofCells - explained term.Unit) / df1 / ((Inference.Numerics.Vectors.dot residuals residuals - ofCells) / df2)
    if term.Slope.IsEmpty && df1 > 0.0 && df2 > 0.0 && f > 0.0 && f < infinity then
        Some(fTest df1 df2 f)
    else
        None

/// The first few of some terms that the data show, sharing the chance of a false alarm, each with its test.
let shown
    (strata: Strata)
    (solved: SolvedModel)
    (falseAlarm: float)
    (terms: ErrorTerm list)
    : (ErrorTerm * FTest) list =
    let formula, tested = solved.Formula, (if solved.Rows.AreSummaries then [] else List.truncate 6 terms)
    let test (term: ErrorTerm) =
        // Unlike counts or weighted rows, the residuals have one variance.
        let rows = { solved.Rows with Response = solved.Conditional.Value.Residuals }
        // With so many rows, the residuals alone are as good a test, and far quicker.
        (if rows.Data.Kept.IsNone then onResiduals strata solved term else None)
        |> Option.orElseWith (fun () -> onSomeUnits rows formula term 60)
        // A sample of units that are sparsely crossed with others leaves too little error.
        |> Option.filter (fun found -> strata.Count term.Unit <= 60 || found.Df2 >= 30.0)
        |> Option.orElseWith (fun () ->
            if term.Slope.IsEmpty then onResiduals strata solved term else onSomeUnits rows formula term 12)

    [ for term in tested do
          match test term with
          | Some evidence when evidence.P < falseAlarm / float tested.Length -> term, evidence
          | _ -> () ]

/// On the random terms that the user wrote. `asked` are the covariates whose slopes a question is about.
let doubts (strata: Strata) (solved: SolvedModel) (asked: string list) : Doubt list =
    let rows, formula, intent = solved.Rows, solved.Formula, solved.Formula.Parts.Intent
    let written = formula.RandomTerms |> List.map _.Grouping |> List.distinct |> List.except intent.Units
    let matters (term: ErrorTerm) =
        intent.Compared.IsEmpty
        || not term.Slope.IsEmpty
        || term.Within |> List.exists (fun f -> List.contains f intent.Compared)
    let lacking =
        if intent.IsWritten then
            ErrorTerms.needed rows strata formula asked written |> List.filter matters
        else
            []
    shown strata solved 0.05 lacking |> List.map Doubt.LacksErrorTerm
