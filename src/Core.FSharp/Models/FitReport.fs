/// The facts and tables that every analysis of a fit starts with.
module internal Inference.Core.FitReport

open Inference.Core.Describe

/// A p-value keeps enough digits to show its side of alpha.
let termsTable (alpha: float) (tests: TermTests) : Table =
    let lines = tests.Rows
    let squares =
        supportedBy (
            lines |> Array.choose _.MeanSquare |> Array.tryLast |> Option.map (fun ms -> ms / 10.0) |> Option.toList
        )
    let statistic (test: FTest) = if test.F < 1e9 then decimals 2 test.F else general test.F
    let ownStatistic (found: Statistics) (row: AnovaRow) =
        decimals 2 found.Values[Array.findIndex (fun other -> obj.ReferenceEquals(other, row)) tests.Terms]
    // Against a known dispersion the statistic is a χ², and there is no F.
    let fTest (row: AnovaRow) = row.Test |> Option.filter (fun test -> tests.Statistics.IsNone || test.Df2 < infinity)
    let columns: (string * string * (AnovaRow -> Cell)) list =
        [ "term", "term", (fun row -> Cell.Text row.Term)
          "df", "df", (fun row -> general row.Df)
          if tests.Residual.IsNone then
              "df2", "df2", fTest >> optional (_.Df2 >> decimals 2)
          for found in Option.toList tests.Statistics do
              found.Key, found.Header, ownStatistic found
          "ss", "SS", (fun row -> optional squares row.SumOfSquares)
          "ms", "MS", (fun row -> optional squares row.MeanSquare)
          "f", "F", fTest >> optional statistic
          "p", "p", (fun row -> row.Test |> optional (_.P >> probability >> sided alpha)) ]
    let footer (total: Source) =
        let row =
            { Term = total.Name
              Df = total.Df
              SumOfSquares = Some total.SumOfSquares
              MeanSquare = None
              Test = None }
        [| for _, _, cell in columns -> cell row |]
    { table "anova" tests.Title lines columns with
        Footer = tests.Total |> Option.map footer |> Option.toArray }

/// A number that was mapped back, to the digits that its nearer limit supports.
let backCell (back: BackTransformed) (value: float) : Cell =
    let gap (limit: float option) =
        Option.map2 (fun a b -> abs (a - b)) back.Estimate limit |> Option.defaultValue infinity
    match min (gap back.Lower) (gap back.Upper) with
    | nearer when nearer > 0.0 && nearer < 0.05 * abs value && abs value < 100.0 * abs back.Estimate.Value ->
        supportedBy [ 10.0 * nearer ] value
    | _ when abs value >= 1e-3 && abs value < 1e6 -> supportedBy [ abs value ] value
    | _ -> rounded (Rounding.Significant 3) value

/// Where the means map back, readers see that first, and the limits on that scale only.
let meansTable (level: float) (state: FitState) (lines: MeanRow[]) : Table =
    let value, backs =
        optional (supportedBy (Array.choose _.StandardError lines)),
        Array.ofList (BackTransformed.ofMeans state.Scale lines)
    let heading = state.Compared |> Result.map _.Heading |> Result.defaultValue "Means"
    let own (select: MeanRow -> Cell) (i: int) = select lines[i]
    let back (select: BackTransformed -> float option) (i: int) = optional (backCell backs[i]) (select backs[i])
    let meanRanks = state.Estimates |> Result.map MeanRows.meanRanks |> Result.defaultValue [||]
    let analysed (header: string) = if backs.Length > 0 then "" else header
    let title, backColumns, estimate =
        match state.Scale with
        | Link { Name = scale; Back = Some(name, _) } ->
            heading + " and mapped back",
            [ "back", name, back _.Estimate; "backLower", "lower", back _.Lower; "backUpper", "upper", back _.Upper ],
            scale
        | Ranks _ -> heading, [], "median"
        | _ -> heading, [], "estimate"
    table
        "means"
        (title + ", with " + Wording.percent level + " limits for each alone")
        (Array.init lines.Length id)
        [ "level", "level", own (fun row -> Cell.Text row.Level)
          "n", "n", own (fun row -> optional Cell.Count row.Count)
          yield! backColumns
          "estimate", estimate, own (fun row -> value row.Estimate)
          "se", "se", own (fun row -> value row.StandardError)
          "lower", analysed "lower", own (fun row -> value row.Lower)
          "upper", analysed "upper", own (fun row -> value row.Upper)
          if meanRanks.Length > 0 then
              "meanRank", "mean rank", (fun i -> decimals 2 meanRanks[i])
          "letters", "letters", own (fun row -> optional Cell.Text row.Letters) ]

let varianceTest (state: FitState) : FTest option =
    state.Compared |> Result.toOption |> Option.bind _.Groups |> Option.bind EqualVariances.test

/// What the data say against the model's assumptions.
let doubts (state: FitState) : Doubt list =
    state.Estimates |> Result.map _.Footing.Doubts.Value |> Result.defaultValue state.Doubts

/// Shapiro and Wilk's p, for the residuals of a normal model that are in memory.
let normality (state: FitState) : float option =
    match state.Model.Summary.Total, state.Estimates with
    | None, Ok { Footing = { Errors = ErrorLaw.NotNormal } }
    | None, Error _ -> None
    | _ when state.Model.Summary.Observations > Some(int64 ShapiroWilk.mostValues) -> None
    | _ -> state.Model.Summary.Residuals.Value |> Option.bind (Array.map snd >> ShapiroWilk.p)

let private subject (state: FitState) : string =
    match state.Compared, state.Model.Summary.Formula with
    | _, None -> state.Response
    | Ok compared, _ -> state.Measure + " by " + compared.Factor
    | _, Some formula -> formula

/// The values of the covariates at which the means were taken.
let private heldAt (state: FitState) : Fact list =
    match state.Model, state.Target with
    | (:? IHasColumns as model), Target.Means _ when state.Model.Summary.HasCoefficients ->
        match Covariates.held model.Data model.Terms state.Holding with
        | [] -> []
        | held -> [ fact "at" "" (Cell.Fields [| for column, values, _ in held -> column, numbers values |]) ]
    | _ -> []

let private variances (state: FitState) : Fact list =
    let named (text: string) = [ fact "variances" "" (Cell.Text text) ]
    match state.Estimates |> Result.map _.Footing.Errors with
    | Ok ErrorLaw.NotNormal -> []
    | Ok errors when errors.AreUnequal -> named "unequal"
    | _ when state.Variances.AreSeparate -> named "unequal"
    | _ when state.Model.Summary.Formula.IsNone || FitWords.settings state |> Option.isSome -> []
    | _ -> named "equal"

/// The facts, tables, notes and warnings of the data and the model.
let openingWith (doubts: Doubt list) (title: string) (state: FitState) : Report =
    let summary, compared, spreadTest = state.Model.Summary, Result.toOption state.Compared, varianceTest state
    let total (source: Source) = Cell.Fields [| "df", general source.Df; "ss", general source.SumOfSquares |]
    let test (t: FTest) =
        Cell.Fields [| "f", decimals 2 t.F; "df1", general t.Df1; "df2", general t.Df2; "p", probability t.P |]
    { blank (title + subject state) with
        Facts =
            [| yield! Choices.facts state.Choices
               fact "response" "" (Cell.Text state.Response)
               fact "group" "" (compared |> optional (_.Factor >> Cell.Text))
               fact "model" (if summary.HasCoefficients then "Model" else "") (optional Cell.Text summary.Formula)
               fact "observations" "Observations" (optional Cell.Count summary.Observations)
               fact
                   "dropped"
                   (if state.Dropped > 0L then "Rows left out for missing values" else "")
                   (Cell.Count state.Dropped)
               for transform in Option.toList state.Transform do
                   fact "transform" "" (Cell.Text transform.Name)
               yield! heldAt state
               yield! variances state
               yield! summary.Facts
               fact "total" "" (optional total summary.Total)
               fact "brownForsythe" "" (optional test spreadTest)
               fact
                   "equalVariancesP"
                   "Brown-Forsythe p, for equal variances"
                   (spreadTest |> optional (_.P >> probability))
               fact "shapiroWilkP" "Shapiro-Wilk p, for normal residuals" (optional probability (normality state)) |]
        Tables = Array.ofList summary.Tables
        Notes =
            Array.ofList (
                state.Notes @ summary.Notes @ List.collect (fun (c: Compared) -> c.Notes) (Option.toList compared)
            )
        Warnings = Array.ofList (state.Warnings @ summary.Warnings @ List.map _.Warning doubts) }

let opening (title: string) (state: FitState) : Report = openingWith (doubts state) title state

/// The default table and the means; or, for data that allow neither, the reason.
let overview (state: FitState) : Report =
    let describe () =
        let options = Options.defaults
        let tests, means = state.Model.TermTests(SumsOfSquares.TypeII, ignore), MeanRows.ofFit options.Alpha state
        let first = opening "" state
        { first with
            Tables =
                Array.append first.Tables [| termsTable options.Alpha tests; meansTable options.Level state means |]
            MainTable = "anova"
            Figures = lazy FitFigures.all options.Level Figures.untested state means }
    attempt describe
    |> Result.defaultWith (fun error -> { blank (subject state) with Warnings = [| error.Message |] })
