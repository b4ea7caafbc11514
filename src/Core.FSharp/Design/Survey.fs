namespace Inference.Core

open System
open System.Collections.Generic
open Inference.Numerics

/// The part that a surveyed column has, which decides the advice on it.
[<RequireQualifiedAccess>]
type internal SurveyedAs =
    | LeftOut
    /// A fixed block, whose interaction with the treatments the model leaves out.
    | Block
    /// The lines of a wide table.
    | Line
    /// The place of a subcolumn under its heading.
    | Subcolumn

type internal SurveyedColumn = { Name: string; IsText: bool; Part: SurveyedAs }

/// The rows that share a level of a surveyed column and the levels of all the model's factors.
[<Sealed>]
type internal SurveyCell(levels: string[], values: int) =
    /// For each value its count, mean and sum of squares.
    let moments = Array.zeroCreate<float>(3 * values)

    member _.Levels: string[] = levels
    member val Rows: float = 0.0 with get, set
    member _.Count(value: int) : float = moments[3 * value]
    member _.Mean(value: int) : float = moments[3 * value + 1]
    member _.Squares(value: int) : float = moments[3 * value + 2]

    member _.Add(value: int, count: float, mean: float, squares: float) : unit =
        let at = 3 * value
        let gap, share = mean - moments[at + 1], count / (moments[at] + count)
        moments[at + 2] <- moments[at + 2] + squares + gap * gap * moments[at] * share
        moments[at + 1] <- moments[at + 1] + gap * share
        moments[at] <- moments[at] + count

    member this.Merge(other: SurveyCell) : unit =
        this.Rows <- this.Rows + other.Rows
        for value in 0 .. values - 1 do
            if other.Count value > 0.0 then
                this.Add(value, other.Count value, other.Mean value, other.Squares value)

/// The rows of one level of a surveyed column.
[<Sealed>]
type internal SurveyLevel(first: string[], values: int) =
    static let mostCells = 1_000

    let cells, varies = Dictionary<uint64, SurveyCell>(), Array.zeroCreate<bool> first.Length

    member _.First: string[] = first
    member _.Cells: Dictionary<uint64, SurveyCell> = cells

    /// For each factor of the model, whether these rows have several of its levels.
    member _.Varies: bool[] = varies

    /// Past the most cells, the rows of any other only show what varies.
    member _.Cell(key: uint64, levels: string[]) : SurveyCell | null =
        let mutable cell = Unchecked.defaultof<SurveyCell>
        if cells.TryGetValue(key, &cell) then
            cell
        else
            for factor in 0 .. varies.Length - 1 do
                varies[factor] <- varies[factor] || levels[factor] <> first[factor]
            if cells.Count < mostCells then
                cells[key] <- SurveyCell(Array.copy levels, values)
                cells[key]
            else
                null

/// All the rows of some of a column's levels: those with the smallest keys. That is a random sample of the levels, in
/// bounded memory, and it is the same for the rows in any order.
[<Sealed>]
type internal ColumnSample(missing: HashSet<uint64>, values: int) =
    static let mostLevels = 256

    let levels = Dictionary<uint64, SurveyLevel>()
    let mutable ceiling = UInt64.MaxValue

    let sortedKeys () =
        let keys = Seq.toArray levels.Keys
        Array.Sort keys
        keys

    let newLevel (key: uint64) (first: string[]) =
        let level = SurveyLevel(Array.copy first, values)
        levels[key] <- level
        if levels.Count = 2 * mostLevels then
            let keys = sortedKeys ()
            ceiling <- keys[mostLevels]
            for dropped in keys[mostLevels + 1 ..] do
                levels.Remove dropped |> ignore
        level

    /// The rows in which the column is missing. It is exact while no level has been passed over.
    member val Blank: float = 0.0 with get, set

    /// Whether there are more levels than the sample holds.
    member _.IsThinned: bool = levels.Count > mostLevels

    member _.Levels: SurveyLevel[] = [| for key in Array.truncate mostLevels (sortedKeys ()) -> levels[key] |]
    member private _.ByKey: Dictionary<uint64, SurveyLevel> = levels

    member this.Add
        (key: uint64, cellKey: uint64, factorLevels: string[], row: float[], times: float, squares: float)
        : unit =
        Jit.optimiseAtOnce ()
        let mutable level = Unchecked.defaultof<SurveyLevel>
        if key <= ceiling then
            let isKnown = levels.TryGetValue(key, &level)
            if not isKnown && missing.Contains key then
                this.Blank <- this.Blank + times
            else
                match (if isKnown then level else newLevel key factorLevels).Cell(cellKey, factorLevels) with
                | null -> ()
                | cell ->
                    cell.Rows <- cell.Rows + times
                    for value in 0 .. row.Length - 1 do
                        if Double.IsFinite row[value] then
                            cell.Add(value, times, row[value], squares)

    member this.Merge(next: ColumnSample) : unit =
        this.Blank <- this.Blank + next.Blank
        for KeyValue(key, other) in next.ByKey do
            if key <= ceiling then
                let level = if levels.ContainsKey key then levels[key] else newLevel key other.First
                for factor in 0 .. other.Varies.Length - 1 do
                    level.Varies[factor] <- level.Varies[factor] || other.Varies[factor]
                for KeyValue(cellKey, cell) in other.Cells do
                    match level.Cell(cellKey, cell.Levels) with
                    | null -> ()
                    | own -> own.Merge cell

/// How some columns lie across a model's factors, over all the rows of a table. A column's levels are known by their
/// keys alone. Parts of a table can be surveyed apart, and merged.
[<Sealed>]
type internal Survey
    (formula: Formula, factors: string[], columns: SurveyedColumn[], responses: int, missing: HashSet<uint64>) =
    let covariates, settings = formula.Variables |> List.except factors |> Array.ofList, formula.Parts.Settings
    let placeOf (column: string option) = Array.IndexOf(covariates, defaultArg column "")
    let size, frequency = placeOf settings.Size, placeOf formula.Parts.Intent.Frequency
    let transform = settings.Transform |> Option.bind Transform.tryFind
    let values = Array.zeroCreate<float>(covariates.Length + responses)
    let samples = columns |> Array.map (fun _ -> ColumnSample(missing, values.Length))

    /// Each is a cost on every row, so a table with more has only these surveyed.
    static member MostColumns: int = 50

    static member MostResponses: int = 5

    member _.Formula: Formula = formula
    member _.Factors: string[] = factors
    member _.Covariates: string[] = covariates
    member _.Columns: SurveyedColumn[] = columns
    member _.Samples: ColumnSample[] = samples

    // The next row, which the caller fills in before each `Add`.
    member val Keys: uint64[] = Array.zeroCreate columns.Length
    member val Levels: string[] = Array.zeroCreate factors.Length
    member val CovariateValues: float[] = Array.zeroCreate covariates.Length

    /// NaN where one is missing.
    member val Responses: float[] = Array.zeroCreate responses

    /// Where the row is a summary, its number of observations and their sum of squares.
    member val Size: float = 1.0 with get, set

    member val Squares: float = 0.0 with get, set

    /// Only the first few responses are surveyed.
    member this.SetResponse(response: int, value: float) : unit =
        if response < responses then
            this.Responses[response] <- value

    /// Adds the next row. The key tells its combination of the factors' levels from any other.
    member this.Add(cellKey: uint64) : unit =
        Jit.optimiseAtOnce ()
        let times = if frequency < 0 then this.Size else this.CovariateValues[frequency]
        for i in 0 .. covariates.Length - 1 do
            values[i] <- this.CovariateValues[i]
        // Counts are taken per trial or per unit of exposure, as if they were normal, which is enough to show a structure.
        for i in 0 .. responses - 1 do
            values[covariates.Length + i] <-
                if transform.IsSome then transform.Value.Apply this.Responses[i]
                elif size >= 0 then this.Responses[i] / this.CovariateValues[size]
                else this.Responses[i]
        if times > 0.0 then
            for column in 0 .. samples.Length - 1 do
                samples[column].Add(this.Keys[column], cellKey, this.Levels, values, times, this.Squares)

    /// An empty survey of the same columns.
    member _.Fresh() : Survey = Survey(formula, factors, columns, responses, missing)

    member _.Merge(next: Survey) : unit =
        Array.iter2 (fun (own: ColumnSample) other -> own.Merge other) samples next.Samples
