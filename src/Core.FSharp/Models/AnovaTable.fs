namespace Inference.Core

open Inference.Core.Describe
open Inference.Distributions
open Inference.Numerics

/// One line of an ANOVA table. The last is "Residuals".
type AnovaRow =
    {
        Term: string
        Df: float
        SumOfSquares: float option
        MeanSquare: float option
        /// None for the residuals, and for a term that adds nothing to the others.
        Test: FTest option
    }

/// A level's mean, with the limits that hold for it alone. The numbers are None if it is not estimable.
type MeanRow =
    {
        Level: string
        Count: int64 option
        Estimate: float option
        StandardError: float option
        Lower: float option
        Upper: float option
        /// Levels share a letter exactly when they do not differ significantly. Given when all pairs are compared.
        Letters: string option
    }

/// The tables and facts that every analysis of a fit starts with.
module internal AnovaTable =
    let rows (kind: SumsOfSquares) (state: FitState) : AnovaRow[] =
        let variance, df = state.Error
        let row (tested: bool) (shown: bool) (source: Source) =
            let meanSquare = if source.Df > 0.0 then Some(source.SumOfSquares / source.Df) else None
            { Term = source.Name
              Df = source.Df
              SumOfSquares = (if shown then Some source.SumOfSquares else None)
              MeanSquare = meanSquare |> Option.filter (fun _ -> shown)
              Test =
                meanSquare
                |> Option.filter (fun _ -> tested)
                |> Option.map (fun ms -> Spread.fTest source.Df df (ms / variance)) }
        match state.Model with
        | Some model -> [| yield! model.Terms kind |> Array.map (row true true); row false true model.Residual |]
        | None ->
            let test = state.Estimates.Test Space.Contrasts
            [| row true false { Name = "all equal"; Df = float test.Rank; SumOfSquares = test.SumOfSquares }
               row false false { Name = "Residuals"; Df = df; SumOfSquares = 0.0 } |]

    let welchRow (state: FitState) : AnovaRow =
        let compared = orFail state.Compared
        if compared.Estimates.Design.Layout.Strata.IsSome then
            refuse (
                InferenceError.NotApplicable(
                    "welch",
                    "Welch's ANOVA has no form within strata.",
                    "Test all the cells (--group a:b), or use compare."
                )
            )
        let test = Spread.welch compared.Estimates.Design.Names (Spread.groupsOf "welch" state)
        { Term = compared.Factor; Df = test.Df1; SumOfSquares = None; MeanSquare = None; Test = Some test }

    /// With `separate`, each group's limits use its own variance.
    let means (separate: bool) (alpha: float) (state: FitState) : MeanRow[] =
        let estimates, groups = state.Estimates, (orFail state.Compared).Groups
        let design = estimates.Design
        let critical = Memo.bounded 1000 (fun df -> StudentT.upperQuantile df (alpha / 2.0))
        let row (i: int) (level: string) =
            let vector = Sparse.unit i
            let estimate = if design.IsEstimable vector then Some(estimates.Of vector) else None
            let error =
                match groups with
                | Some all when separate ->
                    all[i].Variance |> Option.map (fun v -> sqrt (v / float all[i].Count), float (all[i].Count - 1L))
                | _ -> estimate |> Option.map (fun _ -> estimates.StandardError vector, design.Df)
            let limit (sign: float) = Option.map2 (fun value (se, df) -> value + sign * critical df * se) estimate error
            { Level = level
              Count = design.Layout.Sizes |> Option.map (fun sizes -> int64 sizes[i])
              Estimate = estimate
              StandardError = Option.map fst error
              Lower = limit -1.0
              Upper = limit 1.0
              Letters = None }
        Array.mapi row design.Names

    let describe (title: string) (welch: bool) (state: FitState) (lines: AnovaRow[]) : Table =
        let squares =
            supportedBy (
                lines |> Array.choose _.MeanSquare |> Array.rev |> Array.truncate 1 |> Array.map (fun ms -> ms / 10.0)
            )
        let columns: (string * string * (AnovaRow -> Cell)) list =
            [ "term", "term", (fun row -> Cell.Text row.Term)
              "df", "df", (fun row -> general row.Df)
              if welch then
                  "df2", "df2", (fun row -> row.Test |> optional (_.Df2 >> decimals 2))
              "ss", "SS", (fun row -> optional squares row.SumOfSquares)
              "ms", "MS", (fun row -> optional squares row.MeanSquare)
              "f",
              "F",
              (fun row -> row.Test |> optional (fun test -> if test.F < 1e9 then decimals 2 test.F else general test.F))
              "p", "p", (fun row -> row.Test |> optional (_.P >> probability)) ]
        let total (model: Model) =
            [| Cell.Text "Total"
               general model.Total.Df
               squares model.Total.SumOfSquares
               Cell.Missing
               Cell.Missing
               Cell.Missing |]
        { table "anova" title lines columns with
            Footer = if welch then [||] else state.Model |> Option.map total |> Option.toArray }

    let describeMeans (level: float) (state: FitState) (lines: MeanRow[]) : Table =
        let value = optional (supportedBy (Array.choose _.StandardError lines))
        let kind =
            if state.Model.IsNone then "Estimates"
            elif state.Compared |> Result.exists _.Groups.IsSome then "Means"
            else "Marginal means"
        table
            "means"
            (kind + ", with " + Wording.percent level + " limits for each alone")
            lines
            [ "level", "level", (fun row -> Cell.Text row.Level)
              "n", "n", (fun row -> optional Cell.Count row.Count)
              "estimate", "estimate", (fun row -> value row.Estimate)
              "se", "se", (fun row -> value row.StandardError)
              "lower", "lower", (fun row -> value row.Lower)
              "upper", "upper", (fun row -> value row.Upper)
              "letters", "letters", (fun row -> optional Cell.Text row.Letters) ]

    let meansFigure (state: FitState) (lines: MeanRow[]) : Figure =
        let points (i: int) =
            match state.Compared with
            | Ok { Groups = Some groups; Values = Some values } -> values[i] |> Array.map ((+) groups[i].Origin)
            | _ -> [||]
        let mark (i: int) (row: MeanRow) =
            row.Estimate
            |> Option.map (fun value ->
                { Label = row.Level
                  Estimate = value
                  Lower = defaultArg row.Lower value
                  Upper = defaultArg row.Upper value
                  Letters = defaultArg row.Letters ""
                  Points = points i })
        figure "means" "Means" (Geometry.Means(state.Response, lines |> Array.mapi mark |> Array.choose id))

    let residualFigures (state: FitState) : Figure[] =
        match state.Model |> Option.bind _.Residuals.Value with
        | None -> [||]
        | Some points ->
            let fitted, sorted = Array.map fst points, points |> Array.map snd |> Array.sort
            // Blom's plotting positions.
            let scores =
                sorted
                |> Array.mapi (fun i _ -> -(Normal.upperQuantile ((float i + 0.625) / (float sorted.Length + 0.25))))
            let spread = sqrt (Array.averageBy (fun r -> r * r) sorted)
            let plane (x: string) (dots: (float * float)[]) (guide: (float * float)[]) =
                Geometry.Plane(x, "residual", [| layer "" Stroke.Guide guide; layer "" Stroke.Points dots |])
            [| figure
                   "residuals"
                   "Residuals against fitted values"
                   (plane "fitted value" points [| Array.min fitted, 0.0; Array.max fitted, 0.0 |])
               figure
                   "quantiles"
                   "Normal quantile plot of the residuals"
                   (plane
                       "normal score"
                       (Array.zip scores sorted)
                       [| for z in [ scores[0]; Array.last scores ] -> z, z * spread |]) |]

    let varianceTest (state: FitState) : FTest option =
        state.Compared |> Result.toOption |> Option.bind _.Values |> Option.bind Spread.brownForsythe

    let rSquared (state: FitState) : float option =
        state.Model
        |> Option.filter (fun model -> model.HasIntercept && model.Total.SumOfSquares > 0.0)
        |> Option.map (fun model -> max 0.0 (1.0 - model.Residual.SumOfSquares / model.Total.SumOfSquares))

    let subject (state: FitState) : string =
        match state.Compared, state.Model with
        | _, None -> state.Response
        | Ok compared, _ -> state.Response + " by " + compared.Factor
        | _, Some model -> model.Description

    /// The data's facts, notes and warnings. `pooled` adds the warning about unequal variances.
    let opening (title: string) (pooled: bool) (state: FitState) : Report =
        let compared, spreadTest = Result.toOption state.Compared, varianceTest state
        let total (model: Model) =
            Cell.Fields [| "df", general model.Total.Df; "ss", general model.Total.SumOfSquares |]
        let test (t: FTest) =
            Cell.Fields [| "f", decimals 2 t.F; "df1", general t.Df1; "df2", general t.Df2; "p", probability t.P |]
        let risk (c: Compared) =
            c.Groups |> Option.bind (fun groups -> Spread.warning c.Estimates.Design.Names groups spreadTest)
        { blank (title + subject state) with
            Facts =
                [| fact "response" "" (Cell.Text state.Response)
                   fact "group" "" (compared |> optional (_.Factor >> Cell.Text))
                   fact
                       "model"
                       (if state.Terms.IsSome then "Model" else "")
                       (state.Model |> optional (_.Description >> Cell.Text))
                   fact "observations" "Observations" (state.Model |> optional (_.Observations >> Cell.Count))
                   fact
                       "dropped"
                       (if state.Dropped > 0L then "Rows left out for missing values" else "")
                       (Cell.Count state.Dropped)
                   fact
                       "sigma"
                       (if state.Sigma.IsSome then "Known sigma"
                        elif pooled then "Residual SD"
                        else "")
                       (state.Model |> optional (fun _ -> general (sqrt (fst state.Error))))
                   fact "rSquared" (if pooled then "R-squared" else "") (optional (decimals 4) (rSquared state))
                   fact "total" "" (optional total state.Model)
                   fact "brownForsythe" "" (optional test spreadTest)
                   fact
                       "equalVariancesP"
                       "Brown-Forsythe p, for equal variances"
                       (spreadTest |> optional (_.P >> probability)) |]
            Notes = Array.ofList (state.Notes @ (compared |> Option.fold (fun _ c -> c.Notes) []))
            Warnings =
                [| yield! state.Warnings
                   if pooled && state.Sigma.IsNone then
                       yield! compared |> Option.bind risk |> Option.toList |] }

    let kindName (kind: SumsOfSquares) : string =
        match kind with
        | SumsOfSquares.TypeI -> "Type I"
        | SumsOfSquares.TypeII -> "Type II"
        | SumsOfSquares.TypeIII -> "Type III"

    let heading (kind: SumsOfSquares) (lines: AnovaRow[]) : string =
        "Analysis of variance" + (if lines.Length > 2 then " (" + kindName kind + " sums of squares)" else "")

    /// The default table and the means; or, for data that allow neither, the reason.
    let overview (state: FitState) : Report =
        let describeAll () =
            let lines = rows SumsOfSquares.TypeII state
            let meanLines = if Result.isOk state.Compared then means false 0.05 state else [||]
            { opening "" true state with
                Tables =
                    [| describe (heading SumsOfSquares.TypeII lines) false state lines
                       describeMeans 0.95 state meanLines |]
                MainTable = "anova"
                Figures =
                    lazy
                        [| if meanLines.Length > 0 then
                               meansFigure state meanLines
                           yield! residualFigures state |] }
        attempt describeAll
        |> Result.defaultWith (fun error -> { blank (subject state) with Warnings = [| error.Message |] })
