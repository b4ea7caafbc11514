namespace Inference.Core

open System
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// A value that its model does not allow: its column, the value, and what completes "The value ...".
[<NoComparison>]
type internal Fault = { Column: string; Value: float; Problem: Message }

/// Checks each row against a formula's functions and its response model, and applies the functions. A fitter then sees
/// plain columns.
[<Sealed>]
type internal Expansion(formula: Formula, factors: string[], orders: FactorOrders) =
    /// Past this a double does not hold every whole number.
    static let largestCount = 9e15

    let parts, settings = formula.Parts, formula.Parts.Settings
    let covariates = formula.Variables |> List.except factors |> Array.ofList

    let placeOf (column: string) =
        match Array.IndexOf(covariates, column) with
        | -1 ->
            refuse (
                InferenceError.Request(
                    Wording.quote column + " must be a column of numbers, and not a factor, to be used so."
                )
            )
        | place -> place

    let plain = Formula { parts with Derived = []; Intent = { parts.Intent with Frequency = None; Weights = None } }
    let frequency, status = Option.map placeOf parts.Intent.Frequency, Option.map placeOf settings.Status
    let weights = Option.map placeOf parts.Intent.Weights
    let size, transform = Option.map placeOf settings.Size, Option.bind Transform.tryFind settings.Transform
    let derived = [| for covariate in parts.Derived -> covariate, placeOf covariate.Column, covariate.Function |]

    /// For each covariate of the plain formula, the given one that it comes from, and how.
    let sources =
        [| for name in List.except factors plain.Variables ->
               match derived |> Array.tryFind (fun (covariate, _, _) -> covariate.Name = name) with
               | Some(_, place, (apply, _)) -> place, apply
               | None -> placeOf name, id |]

    let totals, count = Array.zeroCreate<DoubleDouble> covariates.Length, ref 0.0
    let lows, highs = Array.create covariates.Length infinity, Array.create covariates.Length -infinity

    let wholeValues, sample = covariates |> Array.map (fun _ -> WholeValues()), RowSample()

    let observe (row: Observation) (times: float) : unit =
        for i in 0 .. min totals.Length row.Covariates.Length - 1 do
            totals[i] <- totals[i] +. dd times *. dd row.Covariates[i]
            lows[i] <- min lows[i] row.Covariates[i]
            highs[i] <- max highs[i] row.Covariates[i]
            wholeValues[i].Add(row.Covariates[i], times)
        sample.Add row

    let isCount (value: float) = value >= 0.0 && value <= largestCount && value = floor value

    let responseFault (y: float) (values: float[]) : Message option =
        let plain (problem: string) = Some(Message.Of problem)
        match transform, settings.Law, size with
        | Some chosen, _, _ -> chosen.Fault y
        | _, ResponseLaw.Binomial, None when y <> 0.0 && y <> 1.0 ->
            Some(
                "is neither 0 nor 1. For a count out of trials, or two other levels, name the trials or the event "
                + Remedy.BinomialModel.Hint
                + "."
            )
        | _, ResponseLaw.Survival, _ when y < 0.0 -> plain "is negative, and so not a time to an event."
        | _, ResponseLaw.Ordinal, _ when y <> floor y -> plain "is not a whole number, and so not a grade."
        | _ when settings.IsGeneralised && not (isCount y) ->
            plain (if y < 0.0 then "is negative, and so not a count." else "is not a whole number, and so not a count.")
        | _, ResponseLaw.Binomial, Some place when y > values[place] ->
            plain ("is more events than the " + Wording.number values[place] + " trials.")
        | _ -> None

    let sizeFault (value: float) : string option =
        if settings.Trials.IsSome && not (isCount value && value >= 1.0) then
            Some "is not a number of trials, which is a whole number from 1 up."
        elif not (value > 0.0) then
            Some "is not an exposure, which must be positive. Leave out the rows that were not observed."
        else
            None

    new(formula: Formula, factors: string[]) = Expansion(formula, factors, FactorOrders(formula, factors))

    /// Whether any row could be changed or refused.
    member _.IsNeeded: bool =
        transform.IsSome
        || settings.IsGeneralised
        || settings.IsProportional
        || derived.Length > 0
        || frequency.IsSome
        || weights.IsSome

    /// The formula with its derived covariates as columns of their own.
    member _.Plain: Formula = plain

    member _.Formula: Formula = formula
    member _.Factors: string[] = factors
    member _.Orders: FactorOrders = orders
    member _.Transform: Transform option = transform

    /// The first value of a row that is not allowed. The covariates are in the order of the formula's variables.
    member _.Check(response: float, values: float[]) : Fault option =
        let faulty (column: string) (value: float) =
            Option.map (fun problem -> { Column = column; Value = value; Problem = problem })
        let fault (column: string) (value: float) = Option.map Message.Of >> faulty column value
        let mutable found = None
        for _, place, (_, faultOf) in derived do
            if found.IsNone then
                found <- fault covariates[place] values[place] (faultOf values[place])
        match size with
        | Some place when found.IsNone -> found <- fault covariates[place] values[place] (sizeFault values[place])
        | _ -> ()
        match status with
        | Some place when found.IsNone && values[place] <> 0.0 && values[place] <> 1.0 ->
            let problem =
                "is neither 1, for the event, nor 0, for a censored time. If the status has two other codes, name that of the event with "
                + Setting.Event.Name
                + "."
            found <- faulty covariates[place] values[place] (Some problem)
        | _ -> ()
        match frequency with
        | Some place when found.IsNone && not (isCount values[place]) ->
            found <-
                fault covariates[place] values[place] (Some "is not a frequency, which is a whole number from 0 up.")
        | _ -> ()
        match weights with
        | Some place when found.IsNone && values[place] <> 0.0 && not (values[place] >= 1e-30 && values[place] <= 1e30) ->
            let problem =
                if values[place] < 0.0 then
                    "is negative, and so not a weight."
                else
                    "is not a weight, which is 0, or from 1e-30 to 1e30."
            found <- fault covariates[place] values[place] (Some problem)
        | _ -> ()
        if found.IsNone then faulty formula.Response response (responseFault response values) else found

    member private this.Apply(row: Observation) : Observation =
        count.Value <- count.Value + 1.0
        let y = row.Origin + row.Offset
        if row.Covariates.Length <> covariates.Length || not (Double.IsFinite y) then
            requireLength ("The covariates of row " + Wording.large count.Value) covariates.Length row.Covariates.Length
            requireFinite ("The response in row " + Wording.large count.Value) y
        match this.Check(y, row.Covariates) with
        | Some fault ->
            refuse (
                InferenceError.Data(
                    "Row "
                    + Wording.large count.Value
                    + ", column "
                    + Wording.quote fault.Column
                    + ": "
                    + Wording.number fault.Value
                    + " "
                    + fault.Problem
                )
            )
        | None when derived.Length = 0 && transform.IsNone && frequency.IsNone && weights.IsNone -> row
        | None ->
            let expanded =
                { row with Covariates = sources |> Array.map (fun (place, apply) -> apply row.Covariates[place]) }
            match transform with
            | Some chosen -> { expanded with Origin = 0.0; Offset = chosen.Apply y }
            | None -> expanded

    /// The rows of the plain formula, each with its frequency. Read them once.
    member this.Counted(rows: seq<Observation>) : seq<Counted> =
        let isNeeded, total = this.IsNeeded, ref 0.0
        let counted (row: Observation) =
            let expanded = if isNeeded then this.Apply row else row
            let weight = if weights.IsSome then row.Covariates[weights.Value] else 1.0
            let times =
                if weight = 0.0 then 0.0
                elif frequency.IsSome then row.Covariates[frequency.Value]
                else 1.0
            total.Value <- total.Value + times
            if total.Value > largestCount then
                refuse (InferenceError.LimitExceeded("observations", largestCount, "Check the frequencies."))
            if covariates.Length > 0 && times > 0.0 then
                observe row times
            { Row = expanded; Times = int64 times; Weight = weight }
        if frequency.IsSome || weights.IsSome then
            rows |> Seq.map counted |> Seq.filter (fun row -> row.Times > 0L)
        else
            Seq.map counted rows

    /// The same with a row for each observation, for a fit that keeps them all.
    member this.Singly(rows: seq<Observation>) : seq<Counted> =
        if frequency.IsNone then
            this.Counted rows
        else
            let all = Seq.toArray (this.Counted rows)
            if all |> Array.sumBy _.Times > Limits.repeatedRows then
                let what = "observations behind the frequencies of ranks, times or a mixed model"
                refuse (InferenceError.LimitExceeded(what, float Limits.repeatedRows, "Check the frequencies."))
            all |> Seq.collect (fun row -> Seq.replicate (int row.Times) { row with Times = 1L })

    /// For a fit that takes no weights.
    member this.Rows(rows: seq<Observation>) : seq<Observation> = this.Singly rows |> Seq.map _.Row

    /// Some of the rows as they were given, once they are read. There are none without a covariate.
    member _.Sample: Observation[] = sample.Rows

    /// Each covariate's values, once the rows are read.
    member _.WholeValues: (string * WholeValues) list = List.ofArray (Array.zip covariates wholeValues)

    /// Once the rows are read: marginal means hold a column at its mean, and so a function of it at the function of that.
    member _.HoldAt(data: Tabulated, meanOf: int -> float) : Tabulated =
        let extent (i: int) (column: string) = { Column = column; Mean = meanOf i; Low = lows[i]; High = highs[i] }
        let ordered = Array.map2 (fun factor levels -> orders.Of(factor, levels).Levels) data.Factors data.Levels
        { Tabulate.inOrder ordered data with
            Extents = covariates |> Array.mapi extent |> List.ofArray
            Derived = parts.Derived
            HeldAt = Map [ for covariate, place, (apply, _) in derived -> covariate.Name, apply (meanOf place) ] }

    /// At the means of the observations.
    member this.Hold(data: Tabulated) : Tabulated = this.HoldAt(data, fun i -> totals[i].Value / float data.Count)
