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
    let columns: (string * string * (AnovaRow -> Cell)) list =
        [ "term", "term", (fun row -> Cell.Text row.Term)
          "df", "df", (fun row -> general row.Df)
          if tests.Residual.IsNone then
              "df2", "df2", (fun row -> row.Test |> optional (_.Df2 >> decimals 2))
          "ss", "SS", (fun row -> optional squares row.SumOfSquares)
          "ms", "MS", (fun row -> optional squares row.MeanSquare)
          "f", "F", (fun row -> optional statistic row.Test)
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

/// The estimates and their limits on the response's own scale, where another was analysed.
let private backColumns (scale: Scale) (lines: MeanRow[]) : (string * string * (MeanRow -> Cell)) list =
    match scale with
    | Identity -> []
    | Link(name, inverse) ->
        let halfWidth (row: MeanRow) =
            Option.map2 (fun value lower -> abs (inverse value - inverse lower) / 2.0) row.Estimate row.Lower
        let back = optional (inverse >> supportedBy (Array.choose halfWidth lines))
        [ "back", "back from " + name, (fun row -> back row.Estimate)
          "backLower", "lower", (fun row -> back row.Lower)
          "backUpper", "upper", (fun row -> back row.Upper) ]

let meansTable (level: float) (state: FitState) (lines: MeanRow[]) : Table =
    let value = optional (supportedBy (Array.choose _.StandardError lines))
    let heading = state.Compared |> Result.map _.Heading |> Result.defaultValue "Means"
    table
        "means"
        (heading + ", with " + Wording.percent level + " limits for each alone")
        lines
        [ "level", "level", (fun row -> Cell.Text row.Level)
          "n", "n", (fun row -> optional Cell.Count row.Count)
          "estimate", "estimate", (fun row -> value row.Estimate)
          "se", "se", (fun row -> value row.StandardError)
          "lower", "lower", (fun row -> value row.Lower)
          "upper", "upper", (fun row -> value row.Upper)
          yield! backColumns (state.Estimates |> Result.map _.Scale |> Result.defaultValue Identity) lines
          "letters", "letters", (fun row -> optional Cell.Text row.Letters) ]

let varianceTest (state: FitState) : FTest option =
    state.Compared |> Result.toOption |> Option.bind _.Groups |> Option.bind EqualVariances.test

/// What the data say against the model's assumptions.
let doubts (state: FitState) : Doubt list =
    state.Estimates |> Result.map _.Footing.Doubts.Value |> Result.defaultValue []

let private subject (state: FitState) : string =
    match state.Compared, state.Model.Summary.Formula with
    | _, None -> state.Response
    | Ok compared, _ -> state.Response + " by " + compared.Factor
    | _, Some formula -> formula

/// The facts, tables, notes and warnings of the data and the model.
let opening (title: string) (state: FitState) : Report =
    let summary, compared, spreadTest = state.Model.Summary, Result.toOption state.Compared, varianceTest state
    let total (source: Source) = Cell.Fields [| "df", general source.Df; "ss", general source.SumOfSquares |]
    let test (t: FTest) =
        Cell.Fields [| "f", decimals 2 t.F; "df1", general t.Df1; "df2", general t.Df2; "p", probability t.P |]
    { blank (title + subject state) with
        Facts =
            [| fact "response" "" (Cell.Text state.Response)
               fact "group" "" (compared |> optional (_.Factor >> Cell.Text))
               fact "model" (if summary.HasCoefficients then "Model" else "") (optional Cell.Text summary.Formula)
               fact "observations" "Observations" (optional Cell.Count summary.Observations)
               fact
                   "dropped"
                   (if state.Dropped > 0L then "Rows left out for missing values" else "")
                   (Cell.Count state.Dropped)
               yield! summary.Facts
               fact "total" "" (optional total summary.Total)
               fact "brownForsythe" "" (optional test spreadTest)
               fact
                   "equalVariancesP"
                   "Brown-Forsythe p, for equal variances"
                   (spreadTest |> optional (_.P >> probability)) |]
        Tables = Array.ofList summary.Tables
        Notes =
            Array.ofList (
                state.Notes @ summary.Notes @ List.collect (fun (c: Compared) -> c.Notes) (Option.toList compared)
            )
        Warnings = Array.ofList (state.Warnings @ List.map _.Warning (doubts state)) }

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
            Figures = lazy FitFigures.all state means }
    attempt describe
    |> Result.defaultWith (fun error -> { blank (subject state) with Warnings = [| error.Message |] })
