namespace Inference.Core

open System
open System.Collections.Generic
open Inference

/// What a surveyed column shows that the model does not allow for.
[<RequireQualifiedAccess>]
type internal Finding =
    /// Its levels are units within the levels of a factor.
    | Nested of factor: string
    /// Its levels each meet a factor's levels once, and explain the residuals.
    | Paired of factor: string * evidence: FTest
    /// A factor's differences vary between its levels more than the rows within them do.
    | Interacts of factor: string * evidence: FTest
    /// No factor is compared, and its levels explain the residuals.
    | Clusters of evidence: FTest

/// Judges the columns that a model leaves out by how they lie across its factors. Correlation with the response is never
/// enough: a column that was measured after the treatment has that too.
module internal LeftOut =
    /// The cells of each sampled level, and the terms that the model has for them.
    [<NoComparison; NoEquality>]
    type private View = { Levels: SurveyCell[][]; Fixed: string list list; Units: string list list }

    /// The chance of a false stop, which all the tests of a table share.
    let private falseStop: float = 0.01

    /// A test takes the first levels that have this many cells between them.
    let private testedCells: int = 1_200

    let private cellOf (survey: Survey) (names: string list) : SurveyCell -> string =
        let places = [| for name in names -> Array.IndexOf(survey.Factors, name) |] |> Array.filter ((<=) 0)
        fun cell -> String.Join('\000', Array.map (Array.get cell.Levels) places)

    let private share (test: 'T -> bool) (items: 'T[]) : float =
        float (Array.filter test items).Length / float items.Length

    /// The rows of one level in each combination of some factors.
    let private rowsBy (survey: Survey) (names: string list) (cells: SurveyCell[]) : float[] =
        cells |> Array.groupBy (cellOf survey names) |> Array.map (snd >> Array.sumBy _.Rows)

    /// For each combination of some factors, how many of the column's levels it meets.
    let private levelsMet (survey: Survey) (view: View) (names: string list) : int[] =
        view.Levels
        |> Array.collect (Array.map (cellOf survey names) >> Array.distinct)
        |> Array.countBy id
        |> Array.map snd

    let private asOneRow (values: int) (cells: SurveyCell[]) : SurveyCell =
        let all, one = SurveyCell(cells[0].Levels, values), SurveyCell(cells[0].Levels, values, Rows = 1.0)
        Array.iter all.Merge cells
        for value in 0 .. values - 1 do
            if all.Count value > 0.0 then
                one.Add(value, 1.0, all.Mean value, 0.0)
        one

    /// Where the model already has units that each had one treatment and one level of the column, they are its rows.
    let private viewOf (survey: Survey) (treatments: string list) (sample: ColumnSample) : View =
        let rows =
            { Levels = [| for level in sample.Levels -> Seq.toArray level.Cells.Values |]
              Fixed = survey.Formula.Terms
              Units = survey.Formula.Units }
        let count (names: string list) = (levelsMet survey rows names).Length
        let isConstantIn (unit: string list) (names: string list) = count (unit @ names) = count unit
        let isWhole (unit: string list) =
            Array.forall ((=) 1) (levelsMet survey rows unit)
            && treatments |> List.exists (fun t -> isConstantIn unit [ t ])
        match rows.Units |> List.filter isWhole |> List.sortBy count with
        | [] -> rows
        | unit :: _ ->
            let values = survey.Covariates.Length + survey.Responses.Length
            { Levels =
                rows.Levels |> Array.map (Array.groupBy (cellOf survey unit) >> Array.map (snd >> asOneRow values))
              Fixed = rows.Fixed |> List.filter (isConstantIn unit)
              Units = rows.Units |> List.filter (fun other -> other <> unit && isConstantIn unit other) }

    let private isNested
        (survey: Survey)
        (column: SurveyedColumn)
        (sample: ColumnSample)
        (view: View)
        (factor: string)
        : bool =
        let place, sizes = Array.IndexOf(survey.Factors, factor), view.Levels |> Array.map (Array.sumBy _.Rows)
        let strays = sample.Levels |> Array.filter (fun level -> level.Varies[place]) |> Array.length
        let several = sizes |> Array.filter (fun rows -> rows > 1.0)
        let groups = rowsBy survey [ factor ] (Array.concat view.Levels)
        // A few repeats count only if chance would not have kept them all within their groups.
        let isBeyondChance = (Array.max groups / Array.sum groups) ** (Array.sum several - float several.Length) < 1e-3
        let hasSeveralRows = Array.sum several > (if isBeyondChance then 0.2 else 0.75) * Array.sum sizes
        let divides (term: string list) =
            let met = levelsMet survey view term
            let divided = share (fun levels -> levels > 1) met
            if sample.IsThinned then divided > 0.0
            elif isBeyondChance then divided >= 0.5
            else divided > 0.5
        let liesWithin (unit: string list) =
            view.Levels |> share (fun cells -> (rowsBy survey unit cells).Length = 1) > 0.5
        // A unit that is named as one may have a mistyped row.
        (strays = 0 || (ColumnNames.isUnit column.Name && 5 * strays <= several.Length))
        && groups.Length > 1
        && hasSeveralRows
        && view.Fixed |> List.filter (List.contains factor) |> List.forall divides
        && not (List.exists liesWithin view.Units)

    /// Whole numbers may be another measurement, so they must show a pattern in full. Labels may have gaps.
    let private isLabel (column: SurveyedColumn) (view: View) : bool =
        column.IsText
        || not column.Part.IsLeftOut
        || ColumnNames.isLabel column.Name
        || (view.Levels.Length >= 5 && (view.Levels |> Array.distinctBy (Array.sumBy _.Rows)).Length = 1)

    let private isSampled (column: SurveyedColumn) (view: View) : bool =
        view.Levels.Length >= 5 || ColumnNames.isUnit column.Name

    let private meetsOnce (survey: Survey) (column: SurveyedColumn) (view: View) (factor: string) : bool =
        let rows = view.Levels |> Array.collect (rowsBy survey (List.concat view.Fixed |> List.distinct))
        let met = view.Levels |> Array.map (fun cells -> (rowsBy survey [ factor ] cells).Length)
        if isLabel column view then
            share ((=) 1.0) rows > 0.5 && share (fun levels -> levels > 1) met >= 0.25
        else
            Array.forall ((=) 1.0) rows && share ((=) (max 2 (levelsMet survey view [ factor ]).Length)) met >= 0.8

    let private meetsOften (survey: Survey) (column: SurveyedColumn) (view: View) (factor: string) : bool =
        let filled =
            view.Levels |> Array.map (rowsBy survey [ factor ] >> Array.filter (fun rows -> rows > 1.0) >> Array.length)
        isSampled column view
        && (if isLabel column view then
                share (fun levels -> levels > 1) filled >= 0.5
            else
                Array.forall ((=) (max 2 (levelsMet survey view [ factor ]).Length)) filled)

    /// The test of the column by itself, or with a factor, for one response.
    let private test (survey: Survey) (view: View) (within: string option) (response: int) : FTest option =
        let value, totals =
            survey.Covariates.Length + response, view.Levels |> Array.scan (fun n cells -> n + cells.Length) 0
        let cells =
            [| for level in 0 .. view.Levels.Length - 1 do
                   for cell in view.Levels[level] do
                       if cell.Count value > 0.0 && (level < 5 || totals[level + 1] <= testedCells) then
                           Wording.count level, cell |]
        let formula =
            Formula
                { survey.Formula.Parts with
                    Settings = ResponseModel.normal.Settings
                    Intent = { survey.Formula.Parts.Intent with Frequency = None; Weights = None } }
        let expansion = Expansion(formula, survey.Factors)
        let plan = ModelTerms.plan expansion.Plain survey.Factors
        let places =
            [| for name in List.except survey.Factors formula.Variables -> Array.IndexOf(survey.Covariates, name) |]
        let means =
            [| for level, cell in cells ->
                   { Levels = Array.append cell.Levels [| level |]
                     Covariates = Array.map cell.Mean places
                     Origin = 0.0
                     Offset = cell.Mean value } |]
        let groups =
            [| for _, cell in cells ->
                   GroupSummary.ofParts (int64 (cell.Count value)) (cell.Mean value) 0.0 (cell.Squares value) |]
        let data =
            SummarySums.tabulate
                groups
                (Array.append plan.Factors [| "" |])
                plan.Covariates
                plan.Products
                (expansion.Rows means)
        let terms = Columns.intercept :: List.choose (AddedTerm.tryOf data) (view.Fixed @ view.Units)
        let termOf (variables: string list) = (AddedTerm.tryOf data variables).Value
        match within with
        | _ when cells.Length = 0 -> None
        // Pairs that leave no error at all could not be analysed as pairs.
        | None -> AddedTerm.test data terms (termOf [ "" ]) |> Option.filter (fun found -> found.F < 1e20)
        | Some factor -> AddedTerm.test data (termOf [ "" ] :: terms) (termOf [ factor; "" ])

    /// The tests that a column's structure calls for: the factor that it is crossed with, and what the test would show.
    let private suspicions
        (survey: Survey)
        (column: SurveyedColumn)
        (view: View)
        (compared: string list)
        (strata: string list)
        : (string option * (FTest -> Finding)) list =
        [ for factor in compared @ strata |> List.filter (meetsOften survey column view) do
              Some factor, (fun evidence -> Finding.Interacts(factor, evidence))
          match List.tryFind (meetsOnce survey column view) compared with
          | _ when column.Part.IsBlock -> ()
          | Some factor -> None, (fun evidence -> Finding.Paired(factor, evidence))
          | None when compared.IsEmpty && isLabel column view && isSampled column view -> None, Finding.Clusters
          | None -> () ]

    /// `compared` are the factors whose levels are compared, and `strata` any within whose levels that is done.
    let findings (survey: Survey) (compared: string list) (strata: string list) : (SurveyedColumn * Finding) list =
        let found, tests = ResizeArray<SurveyedColumn * Finding>(), ResizeArray()
        for column, sample in Array.zip survey.Columns survey.Samples do
            let filled = sample.Levels |> Array.sumBy (fun level -> level.Cells.Values |> Seq.sumBy _.Rows)
            if sample.Levels.Length > 1 && (sample.IsThinned || filled >= sample.Blank) then
                let view = viewOf survey compared sample
                let among (factors: string list) =
                    factors |> List.filter (fun name -> List.exists (List.contains name) view.Fixed)
                match among compared |> List.tryFind (isNested survey column sample view) with
                | Some factor when not column.Part.IsBlock -> found.Add((column, Finding.Nested factor))
                | _ ->
                    for within, finding in suspicions survey column view (among compared) (among strata) do
                        tests.Add((column, view, within, finding))
        let threshold, flagged = falseStop / float (tests.Count * survey.Responses.Length), HashSet<SurveyedColumn>()
        for column, view, within, finding in tests do
            let ofResponse (response: int) =
                attempt (fun () -> test survey view within response)
                |> Result.defaultValue None
                |> Option.filter (fun evidence -> evidence.P < threshold)
            match Seq.tryPick ofResponse (Seq.init survey.Responses.Length id) with
            | Some evidence when flagged.Add column -> found.Add((column, finding evidence))
            | _ -> ()
        List.ofSeq found
