namespace Inference.Core

open Inference.Core.Describe
open Inference.Distributions

/// Everything that a comparison knows.
[<NoComparison; NoEquality>]
type internal Analysis =
    { Options: Options
      Procedure: Procedure
      Scope: Scope
      Prepared: Prepared
      State: FitState
      Rows: ComparisonRow[]
      FollowUps: ComparisonRow[]
      Means: Lazy<MeanRow[]>
      Strongest: Lazy<ComparisonRow option> }

/// How outputs state a method, its family and its guarantee.
module internal Statement =
    let private promise (level: float) (guarantee: Guarantee) : string =
        let stated = Wording.percent level
        match guarantee with
        | Guarantee.Exact -> "The joint level of " + stated + " is exact."
        | Guarantee.Conservative -> "The joint level is conservative: at least " + stated + "."
        | Guarantee.Approximate -> "The joint level of " + stated + " is approximate."
        | Guarantee.PerComparison -> "The level of " + stated + " is per-comparison: the joint level is lower."

    let private sides (options: Options) : string =
        if options.TwoSided then "two-sided" else "one-sided (" + options.Alternative.Name + ")"

    let conclusion (name: string) (options: Options) (claim: Claim) : string =
        let side = if options.TwoSided then "" else ", " + sides options
        "Method: "
        + name
        + " ("
        + claim.Title
        + side
        + "). Protects "
        + claim.Protects
        + ". "
        + promise options.Level claim.Guarantee

    let degrees (df: float) : string =
        if df = infinity then
            "a known error variance (infinite degrees of freedom)"
        else
            "an error variance on " + Wording.number df + " degrees of freedom"

    let methods (citation: string) (options: Options) (claim: Claim) (variance: string) : string =
        "Inference was "
        + sides options
        + ", by "
        + claim.Title
        + " ("
        + citation
        + "), which protects "
        + claim.Protects
        + ". It assumes normal errors, and used "
        + variance
        + ". "
        + promise options.Level claim.Guarantee

    let facts (name: string) (options: Options) (claim: Claim) (df: float option) : Fact[] =
        [| fact "method" "" (Cell.Text name)
           fact "guarantee" "" (Cell.Text claim.Guarantee.Name)
           fact "protects" "" (Cell.Text claim.Protects)
           fact "level" "" (general options.Level)
           fact "alternative" "" (Cell.Text options.Alternative.Name)
           fact "df" "" (optional general df) |]

    /// The critical value is shown to the digits that its error supports.
    let criticalFacts (critical: float option) (error: float option) (inflation: float option) : Fact[] =
        let sampled = error |> Option.filter (fun e -> e > 0.0)
        let rounding =
            sampled
            |> Option.fold (fun _ e -> Rounding.Decimals(min 6 (-(int (floor (log10 e)))))) (Rounding.Significant 7)
        [| fact "critical" "Critical value" (optional (rounded rounding) critical)
           fact
               "criticalError"
               (if sampled.IsSome then "Its numerical error" else "")
               (optional (rounded (Rounding.Significant 2)) error)
           fact "inflation" "Inflation factor" (optional (decimals 4) inflation) |]

    let precisionNotes (options: Options) (error: float option) : string list =
        match error with
        | Some value when options.Precision.IsNone && value > MaxT.defaultPrecision ->
            [ "The critical value is so large that its numerical error, "
              + Wording.significant 2 value
              + ", is above the usual 0.001." ]
        | _ -> []

module internal ComparisonReport =
    let private rowsTable
        (options: Options)
        (key: string)
        (title: string)
        (planned: int)
        (rows: ComparisonRow[])
        : Table =
        let value = optional (supportedBy (Array.choose _.StandardError rows))
        let varies (select: ComparisonRow -> float option) (header: string) =
            match Array.choose select rows with
            | [||] -> ""
            | values -> if Array.max values - Array.min values > 1e-9 * abs values[0] then header else ""
        let column (select: ComparisonRow -> Cell) (i: int) = select rows[i]
        table
            key
            title
            (Array.init rows.Length id)
            [ "label", "comparison", column (fun row -> Cell.Text row.Label)
              "coefficients", "", column (fun row -> weights row.Weights)
              "estimate", "estimate", column (fun row -> value row.Estimate)
              "se", "se", column (fun row -> value row.StandardError)
              "df", varies _.Df "df", column (fun row -> optional (decimals 1) row.Df)
              "t", "t", column (fun row -> row.T |> optional (fun t -> if abs t < 1e6 then decimals 2 t else general t))
              "multiplier", varies _.Multiplier "multiplier", column (fun row -> optional (decimals 3) row.Multiplier)
              "lower", "lower", column (fun row -> sided options.Null (value row.Lower))
              "upper", "upper", column (fun row -> sided options.Null (value row.Upper))
              "p",
              "p",
              column (fun row ->
                  row.P
                  |> optional (rounded (if row.PIsBound then Rounding.ProbabilityBound else Rounding.Probability))
                  |> sided options.Alpha)
              "pIsUpperBound", "", column (fun row -> Cell.Flag row.PIsBound)
              "decision", "decision", column (fun row -> Cell.Text row.Decision.Name)
              "followUp", (if planned < rows.Length then "follow-up" else ""), (fun i -> Cell.Flag(i >= planned)) ]

    let private intervalFigure (analysis: Analysis) (rows: ComparisonRow[]) : Figure =
        let mark (row: ComparisonRow) =
            { Label = row.Label
              Estimate = row.Estimate
              Segments = Option.map2 (fun a b -> a, b) row.Lower row.Upper |> Option.toArray
              Significant = row.Decision.IsSignificant }
        let title =
            if analysis.Procedure.GivesLimits then
                Wording.percent analysis.Options.Level + " intervals"
            else
                "Estimates"
        figure
            "intervals"
            (title + " (" + analysis.Procedure.Name + ")")
            (Geometry.Intervals(analysis.State.Response, analysis.Options.Null, Array.map mark rows))

    let private notes (analysis: Analysis) (rows: ComparisonRow[]) : string list =
        let scope = analysis.Scope
        [ yield! analysis.Prepared.Claim.Notes
          yield! Statement.precisionNotes analysis.Options analysis.Prepared.CriticalError
          match scope.Named with
          | Some(Named.Polynomial given) when scope.Design.Layout.Strata.IsNone ->
              "The polynomial scores are "
              + (NamedRows.scores scope.Design.Names given |> Array.map Wording.number |> String.concat ", ")
              + "."
          | _ -> ()
          if scope.TypedCount > 0 && analysis.Procedure.Entry.EveryContrast && analysis.Procedure.IsSingleStep then
              "These intervals hold even for contrasts that the data suggested. If yours were fixed before the data were seen, max-t is shorter."
          if analysis.FollowUps.Length > 0 then
              "Follow-ups share the joint level of the planned rows, whose intervals are unchanged."
          if rows |> Array.exists _.PIsBound then
              "A p-value marked as an upper bound (<=) is too small to compute to 5%." ]

    let describe (analysis: Analysis) : Report =
        let options, prepared, state, procedure =
            analysis.Options, analysis.Prepared, analysis.State, analysis.Procedure
        let pooled, rows = not procedure.Entry.Method.IsSeparateVariances, Array.append analysis.Rows analysis.FollowUps
        let opening, df = AnovaTable.opening "Comparison of " pooled state, analysis.Scope.Design.Df
        let welch = if pooled then None else attempt (fun () -> AnovaTable.welchRow state) |> Result.toOption
        let lines =
            welch
            |> Option.map Array.singleton
            |> Option.defaultWith (fun () -> AnovaTable.rows SumsOfSquares.TypeII state)
        let heading =
            if welch.IsSome then
                "Welch's analysis of variance"
            else
                AnovaTable.heading SumsOfSquares.TypeII lines
                + (if pooled then "" else ", pooled because Welch's is undefined")
        let title =
            if not procedure.GivesLimits then
                "Comparisons, with adjusted p"
            elif prepared.Claim.Guarantee.IsPerComparison then
                "Comparisons, with " + Wording.percent options.Level + " limits for each alone"
            else
                "Comparisons, with " + Wording.percent options.Level + " simultaneous limits and adjusted p"
        let undefined (reason: string, own: ComparisonRow[]) =
            "Undefined, because " + reason + ": " + Wording.listing (own |> Array.map _.Label) + "."
        { opening with
            Facts =
                Array.concat
                    [ opening.Facts
                      Statement.facts procedure.Name options prepared.Claim (if pooled then Some df else None)
                      [| fact "null" (if options.Null = 0.0 then "" else "Tested against") (general options.Null) |]
                      Statement.criticalFacts prepared.Critical prepared.CriticalError prepared.Inflation ]
            Tables =
                [| AnovaTable.describe heading welch.IsSome state lines
                   AnovaTable.describeMeans options.Level state analysis.Means.Value
                   rowsTable options "comparisons" title analysis.Rows.Length rows
                   if procedure.Name = "scheffe" && pooled then
                       rowsTable
                           options
                           "strongest"
                           "The contrast that attains the F statistic"
                           1
                           (Option.toArray analysis.Strongest.Value) |]
            MainTable = "comparisons"
            Figures =
                lazy
                    [| intervalFigure analysis rows
                       AnovaTable.meansFigure state analysis.Means.Value
                       yield! AnovaTable.residualFigures state |]
            Notes = Array.append opening.Notes (Array.ofList (notes analysis rows))
            Warnings =
                [| yield! opening.Warnings
                   for line in lines do
                       if line.Df = 0.0 && line.Term <> "Residuals" then
                           "The term "
                           + Wording.quote line.Term
                           + " cannot be told apart from the others, so it has no df. If it holds a covariate far from 0, centre that."
                   yield! rows |> Array.filter _.Reason.IsSome |> Array.groupBy _.Reason.Value |> Array.map undefined |]
            Conclusion = Statement.conclusion procedure.Name options prepared.Claim
            Methods =
                Statement.methods
                    procedure.Entry.Citation
                    options
                    prepared.Claim
                    (if pooled then
                         Statement.degrees df
                     else
                         "each group's own variance, with Welch-Satterthwaite degrees of freedom for each comparison") }
