namespace Inference.Core.Ranks

open System
open Inference.Core
open Inference.Core.Describe
open Inference.Numerics

/// Independent groups, or one factor in complete blocks, analysed by ranks. `cells` has each cell's sorted values.
[<Sealed>]
type internal RankModel private (formula: Formula, data: Tabulated, terms: Term list, cells: float[][], together: bool)
    =
    let grid, allFactors = ReferenceGrid(data, terms), List.init data.Factors.Length id
    let isBlocked = not (terms |> List.exists (fun term -> term.Factors.Length = data.Factors.Length))
    let invalid (reason: string) : 'T = refuse (InferenceError.InvalidRequest reason)

    /// The cells in the order of some factors' combinations, which must be all of them.
    let arranged (factors: int list) (count: int) : float[][] =
        let placed = Array.create count [||]
        data.Cells |> Array.iteri (fun i cell -> placed[grid.Position(factors, cell.Levels)] <- cells[i])
        placed

    let blocksOf (factor: int) : float[][] =
        let other, k = 1 - factor, data.Levels[factor].Length
        let single (position: int) (values: float[]) =
            if values.Length <> 1 then
                refuse (
                    InferenceError.InvalidData(
                        "Ranks within blocks need one value for each level in each block, but "
                        + data.Factors[other]
                        + " "
                        + Wording.quote (data.Levels[other][position / k])
                        + " has "
                        + Wording.plural values.Length "value"
                        + " for "
                        + data.Factors[factor]
                        + " "
                        + Wording.quote (data.Levels[factor][position % k])
                        + ". Complete the block or leave it out."
                    )
                )
            values[0]
        arranged [ factor; other ] (k * data.Levels[other].Length) |> Array.mapi single |> Array.chunkBySize k

    let groupsOf (points: GridPoints) : float[][] =
        let groups = arranged points.Factors points.Layout.Levels.Length
        match groups |> Array.tryFindIndex Array.isEmpty with
        | Some empty ->
            refuse (
                InferenceError.InvalidData(
                    "The group " + Wording.quote points.Layout.Levels[empty] + " has no observations to rank."
                )
            )
        | None -> groups

    let meanRanks =
        Memo.bounded 8 (fun (factors: int list) ->
            let points = grid.Means(List.map (Array.get data.Factors) factors, None)
            if isBlocked then
                Rankings.withinBlocks points.Layout (blocksOf factors.Head)
            else
                Rankings.joint points.Layout (groupsOf points))

    let compared (points: GridPoints) : Compared =
        if points.Factors.IsEmpty then
            invalid "Ranks have no slopes or coefficients."
        elif points.Factors.Length <> (if isBlocked then 1 else data.Factors.Length) then
            invalid (
                if isBlocked then
                    "Ranks within blocks compare the levels of one factor."
                else
                    "Ranks cannot average over a factor. Compare all the cells "
                    + Remedy.CompareCells.Hint
                    + ", or within strata "
                    + Remedy.CompareWithin.Hint
                    + "."
            )
        let estimates () =
            let linear = meanRanks points.Factors
            let placed = { linear with Design = Design(points.Layout, linear.Covariance, infinity, [||]) }
            if isBlocked || together then placed else Rankings.pairwise (groupsOf points) placed
        { Factor = points.Factor
          Heading = "Medians"
          Layout = points.Layout
          Estimates = lazy attempt estimates
          Groups = None
          Notes = [] }

    /// The share of the values that equal the median of the largest cell. Where most are tied, that is their value.
    let tiedShare () : float =
        let largest = Array.maxBy Array.length cells
        let tied =
            cells |> Array.sumBy (Array.sumBy (fun value -> if value = largest[largest.Length / 2] then 1.0 else 0.0))
        tied / float data.Count

    /// Shuffles the values among the cells of each block or stratum.
    let refits (target: Target) : Refits =
        let held =
            match target with
            | Target.Means(group, _) -> allFactors |> List.filter (fun f -> not (List.contains data.Factors[f] group))
            | _ -> []
        let refit (_: Purpose) =
            let strata =
                Array.init cells.Length id |> Array.groupBy (fun i -> List.map (Array.get data.Cells[i].Levels) held)
            fun (variates: Variates) ->
                let drawn = Array.copy cells
                for _, own in strata do
                    let pool = own |> Array.collect (Array.get cells)
                    for last in pool.Length - 1 .. -1 .. 1 do
                        let other, value = variates.Below(last + 1), pool[last]
                        pool[last] <- pool[other]
                        pool[other] <- value
                    let starts = own |> Array.scan (fun start cell -> start + cells[cell].Length) 0
                    own
                    |> Array.iteri (fun i cell ->
                        drawn[cell] <- Array.sort (Array.sub pool starts[i] cells[cell].Length))
                RankModel(formula, data, terms, drawn, together) :> IModel
        { Source =
            "the permutations of the values" + (if held.IsEmpty then "" else " within each " + data.Factors[held.Head])
          UsualRuns = 5_000
          Risk = (fun _ _ -> SmallSamples.ofTies (cells |> Array.map (Array.length >> float)) (tiedShare ()))
          HasNoEffects = true
          Refit = refit }

    static member Create(expansion: Expansion, plan: ModelTerms.Plan, rows: seq<Observation>) : RankModel =
        if plan.Covariates.Length > 0 then
            refuse (
                InferenceError.InvalidRequest(
                    "The rank methods take no covariate, such as "
                    + Wording.quote plan.Covariates[0]
                    + ". Make it a factor, or transform the response instead."
                )
            )
        if
            plan.Factors.Length > 2
            && not (plan.Terms |> List.exists (fun term -> term.Factors.Length = plan.Factors.Length))
        then
            refuse (
                InferenceError.InvalidRequest
                    "The rank methods take independent groups, or one factor and one block factor."
            )
        let cells = ResizeArray<ResizeArray<float>>()
        let keep (cell: int) (_: int64) (values: Wide[]) =
            if cell = cells.Count then
                cells.Add(ResizeArray())
            // The nearest double to the value as written, so that a tie stays a tie. Adding 0 makes -0 tie with 0.
            cells[cell].Add(values[plan.Products.Length].Value + 0.0)
        let data =
            expansion.Hold(
                Tabulate.visiting (Some keep) false plan.Factors plan.Covariates plan.Products (Tabulate.once rows)
            )
        ModelTerms.validate data (plan.Terms |> List.maxBy _.Factors.Length |> List.singleton)
        let sorted (values: ResizeArray<float>) =
            let all = values.ToArray() in
            Array.Sort all
            all
        RankModel(expansion.Plain, data, plan.Terms, cells |> Seq.map sorted |> Seq.toArray, false)

    /// The same data with all the groups ranked together.
    member _.Together: RankModel = RankModel(formula, data, terms, cells, true)

    member _.IsBlocked: bool = isBlocked

    interface IHasSource with
        member _.Source: ModelSource = { ModelSource.ofTerms data terms with Settings = Some formula.Parts.Settings }

    interface IModel with
        member _.Estimate(target: Target) : Result<Compared, InferenceError> =
            grid.Answer(target, compared, fun _ -> invalid "Ranks have no slopes or coefficients.")
            |> Result.map (Refits.attach (refits target) target)
        member _.Coefficients(_: Coding, _: float -> unit) : CoefficientRow[] = [||]
        member _.WithSigma(_: float) : Result<IModel, InferenceError> =
            Error(InferenceError.InvalidRequest "Ranks have no sigma.")

        member _.TermTests(_: SumsOfSquares, _: float -> unit) : TermTests =
            // In a complete table either factor can be ranked within the other. That with fewer levels comes first.
            let tested =
                if isBlocked then
                    allFactors |> List.sortBy (fun f -> data.Levels[f].Length) |> List.map List.singleton
                else
                    [ allFactors ]
            let test (factors: int list) =
                attempt (fun () -> meanRanks factors)
                |> Result.map (fun ranks ->
                    let largest, name =
                        ranks.LargestIn Space.Contrasts,
                        factors |> List.map (Array.get data.Factors) |> String.concat ":"
                    ModelRows.chiSquaredTest name largest.Rank 1.0 infinity (largest.SumOfSquares / ranks.Variance),
                    largest.SumOfSquares / ranks.Variance,
                    ranks.Footing)
            let results = List.map test tested
            let rows, statistics, footings =
                (match List.choose Result.toOption results with
                 | [] -> [ orFail results.Head ]
                 | found -> found)
                |> Array.ofList
                |> Array.unzip3
            let title, source =
                if isBlocked then
                    "Friedman's test", "Friedman 1937"
                else
                    "The Kruskal-Wallis test", "Kruskal and Wallis 1952"
            { Title = title + (if rows.Length > 1 then " of each factor, within the levels of the other" else "")
              Terms = rows
              Statistics = Some { Key = "statistic"; Header = "chi-squared"; Values = statistics }
              Residual = None
              Total = None
              Method =
                title
                + " ("
                + source
                + ") used "
                + footings[0].Uses
                + ". It assumes "
                + footings[0].Assumes
                + ", and is approximate."
              Obstacle = None }

        member _.Summary: ModelSummary =
            let order = formula.Parts.Settings.Order
            { Formula = Some(formula.ToString())
              Observations = Some data.Count
              HasCoefficients = false
              KnownSigma = None
              Total = None
              RSquared = None
              Residuals = lazy None
              Facts = [ fact "sigma" "" Cell.Missing; fact "rSquared" "" Cell.Missing ]
              Tables = []
              Notes =
                [ if not order.IsEmpty then
                      "Medians and shifts count steps of the order "
                      + Wording.listing order
                      + ", in which the first is 1." ]
              Warnings = []
              SlopeNotes = [] }
