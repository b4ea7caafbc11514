/// The facts and tables that every analysis of a fit starts with.
module internal Inference.Core.ModelReport

open Inference
open Inference.Core.Describe


/// A number that was mapped back, to the digits that its nearer limit supports.
let backCell (back: Interval) (value: float) : Cell =
    let estimate = orNaN back.Estimate
    let gap (limit: System.Nullable<float>) =
        if limit.HasValue && back.Estimate.HasValue then abs (estimate - limit.Value) else infinity
    match min (gap back.Lower) (gap back.Upper) with
    | nearer when nearer > 0.0 && nearer < 0.05 * abs value && abs value < 100.0 * abs estimate ->
        supportedBy [ 10.0 * nearer ] value
    | _ when abs value >= 1e-3 && abs value < 1e6 -> supportedBy [ abs value ] value
    | _ -> rounded (Rounding.Significant 3) value

/// What a table calls the compared estimates.
let private heading (state: FitState) : string =
    match state.Compared, state.Model.Details, state.Scale with
    | Error _, _, _ -> "Means"
    | _, ModelDetails.Given, _ -> "Estimates"
    | _, ModelDetails.Ranks, _ -> "Medians"
    | _, _, Mapped _ -> "Each level's " + ModelWords.meanName state
    | Ok compared, ModelDetails.Proportional details, _ when
        details.Settings.Law.IsOrdinal && compared.Layout.Sizes.IsSome
        ->
        "Log odds of a higher grade, at the mean threshold"
    | Ok compared, _, _ ->
        let name =
            if compared.Layout.Sizes.IsNone then
                state.Holding.Slope |> Option.map ((+) "Slopes on ") |> Option.defaultValue "Coefficients"
            elif compared.Groups.IsSome || state.Model.Counts.IsSome then
                "Means"
            else
                "Marginal means"
        match state.Model.Counts, state.Transform with
        | Some counts, _ ->
            name + " on the " + (if counts.Settings.Law.IsBinomial then "log odds" else "log") + " scale"
        | _, Some transform -> name + " on the " + transform.Name + " scale"
        | _ -> name

/// The column of each level's own SD. Data formats always have it.
let deviations (forReaders: bool) (state: FitState) (lines: MeanRow[]) : (string * string * (MeanRow -> Cell)) list =
    let scale = state.Transform |> Option.map (fun transform -> " of " + transform.Name) |> Option.defaultValue ""
    [ "sd",
      (if forReaders then "sd" + scale else ""),
      _.StandardDeviation >> nullable (supportedBy (lines |> Seq.map (_.StandardDeviation >> orNaN))) ]

let variationFact (forReaders: bool) (state: FitState) : Fact =
    fact
        "coefficientOfVariation"
        (if forReaders then "Coefficient of variation" else "")
        (Means.coefficientOfVariation state |> optional (rounded (Rounding.Significant 3)))

/// Where the means map back, readers see that first, and the limits on that scale only. `more` follow the sizes.
let meansTable
    (level: float)
    (more: (string * string * (MeanRow -> Cell)) list)
    (state: FitState)
    (lines: MeanRow[])
    : Table =
    let value = nullable (supportedBy (lines |> Seq.map (_.StandardError >> orNaN)))
    let back (select: Interval -> System.Nullable<float>) (row: MeanRow) =
        row.Back |> within (fun own -> nullable (backCell own) (select own))
    let title, backColumns, estimate =
        match state.Scale with
        | Link { Name = scale; Back = Some(kind, _) } ->
            (if kind.IsHazard then "Relative hazards" else heading state + " and mapped back"),
            [ "back", kind.Name, back _.Estimate
              "backLower", "lower", back _.Lower
              "backUpper", "upper", back _.Upper ],
            scale
        | scale -> heading state, [], (if scale.IsRanks then "median" else "estimate")
    let analysed (header: string) = if backColumns.IsEmpty then header else ""
    table
        "means"
        (title + ", with " + Wording.percent level + " limits for each alone")
        lines
        [ "level", "level", _.Level >> Cell.Text
          "n", "n", _.Count >> nullable Cell.Count
          yield! more
          yield! backColumns
          "estimate", estimate, _.Estimate >> value
          "se", "se", _.StandardError >> value
          "lower", analysed "lower", _.Lower >> value
          "upper", analysed "upper", _.Upper >> value
          if lines |> Array.exists _.MeanRank.HasValue then
              "meanRank", "mean rank", _.MeanRank >> nullable (decimals 2)
          "letters", "letters", _.Letters >> within Cell.Text ]




let private subject (state: FitState) : string =
    match state.Compared, state.Model.Formula with
    | _, None -> state.Response
    | Ok compared, _ when state.Holding.Slope.IsSome && state.Target.IsMeans ->
        "the slope of " + state.Response + " on " + state.Holding.Slope.Value + " by " + compared.Factor
    | Ok compared, _ -> state.Response + " by " + compared.Factor
    | _, Some formula -> formula

/// The values of the covariates at which the means were taken.
let private heldAt (state: FitState) : Fact list =
    match state.Model.Columns, state.Target with
    | Some model, Target.Means _ ->
        match Covariates.held model.Data model.Terms state.Holding with
        | [] -> []
        | held -> [ fact "at" "" (Cell.Fields [| for column, values, _ in held -> column, numbers values |]) ]
    | _ -> []

let private variances (state: FitState) : Fact list =
    let named (text: string) = [ fact "variances" "" (Cell.Text text) ]
    match state.Estimates |> Result.map _.Assumptions.Errors with
    | Ok ErrorLaw.NotNormal -> []
    | Ok errors when errors.AreUnequal -> named "unequal"
    | _ when state.Variances.AreSeparate -> named "unequal"
    | _ when state.Model.Formula.IsNone || ModelWords.settings state |> Option.isSome -> []
    | _ -> named "equal"

/// The notes and warnings of the data and the model.
let remarks (host: Host) (doubts: Doubt list) (state: FitState) : Report =
    { blank "" with
        Notes =
            Array.ofList (
                ChoiceWords.notes host state.Choices
                @ List.map (DoubtWords.remark host) state.Notes
                @ DetailsReport.notes host state.Model
                @ GridWords.notes host state
            )
        Warnings =
            [| yield! List.map (DoubtWords.remark host) state.Warnings
               if state.Model.WhyUndefined.IsSome then
                   state.Model.WhyUndefined.Value.In host
               yield! DoubtWords.warnings host doubts |] }

/// The facts, tables, notes and warnings of the data and the model.
let openingWith (host: Host) (doubts: Doubt list) (title: string) (state: FitState) : Report =
    let model, compared, spreadTest = state.Model, Result.toOption state.Compared, AnovaTable.equalVariances state
    let choices = List.map (ChoiceWords.describe host) state.Choices
    let total (source: Source) = Cell.Fields [| "df", general source.Df; "ss", general source.SumOfSquares |]
    let test (t: FTest) =
        Cell.Fields [| "f", decimals 2 t.F; "df1", general t.Df1; "df2", general t.Df2; "p", probability t.P |]
    { remarks host doubts state with
        Title = title + subject state
        Facts =
            [| yield! ChoiceWords.facts choices
               fact "response" "" (Cell.Text state.Response)
               fact "group" "" (compared |> optional (_.Factor >> Cell.Text))
               fact "model" (if model.Columns.IsSome then "Model" else "") (optional Cell.Text model.Formula)
               fact "observations" "Observations" (optional Cell.Count model.Observations)
               fact
                   "dropped"
                   (if state.Dropped > 0L then "Rows left out for missing values" else "")
                   (Cell.Count state.Dropped)
               for transform in Option.toList state.Transform do
                   fact "transform" "" (Cell.Text transform.Name)
               yield! heldAt state
               yield! variances state
               yield! DetailsReport.facts model
               fact "total" "" (model.Linear |> optional (_.Squares.Total >> total))
               fact "brownForsythe" "" (optional test spreadTest)
               fact
                   "equalVariancesP"
                   "Brown-Forsythe p, for equal variances"
                   (spreadTest |> optional (_.P >> probability))
               fact
                   "shapiroWilkP"
                   "Shapiro-Wilk p, for normal residuals"
                   (optional probability (AnovaTable.normality state)) |]
        Tables = Array.ofList (DetailsReport.tables model @ TalliesReport.tables state)
        Choices = choices }

let opening (host: Host) (title: string) (state: FitState) : Report = openingWith host state.AllDoubts title state

/// The default table and the means; or, for data that allow neither, the reason.
let overview (host: Host) (state: FitState) : Report =
    let describe () =
        let options = Options.defaults
        let tests, means = state.Model.TermTests SumsOfSquares.TypeII ignore, Means.ifCompared options.Alpha state
        let first = opening host "" state
        { first with
            Tables =
                Array.append
                    first.Tables
                    [| TermsReport.table options.Alpha [] tests; meansTable options.Level [] state means |]
            MainTable = "anova"
            Figures = lazy ModelFigures.all options.Level Figures.untested state means }
    attempt describe
    |> Result.defaultWith (fun error -> { blank (subject state) with Warnings = [| error.Reason.In host |] })
