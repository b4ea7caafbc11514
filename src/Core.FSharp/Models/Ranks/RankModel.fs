namespace Inference.Core.Ranks

open System
open Inference.Core
open Inference.Core.Describe
open Inference.Numerics

/// What is ranked together, and the law of the result.
[<RequireQualifiedAccess>]
type internal Ranking =
    /// Each pair by itself, exactly if it is small.
    | Pairs
    /// The same by the normal approximation, as Steel and Dwass published it.
    | NormalPairs
    /// All the groups, or all the values of a block.
    | Together

/// Independent groups, or one factor in blocks, analysed by ranks. `cells` has each cell's sorted values.
[<Sealed>]
type internal RankModel
    private (formula: Formula, data: Tabulated, terms: Term list, cells: float[][], ranking: Ranking) =
    let grid, allFactors = ReferenceGrid(data, terms), List.init data.Factors.Length id
    let isBlocked = not (terms |> List.exists (fun term -> term.Factors.Length = data.Factors.Length))
    let invalid (reason: string) : 'T = refuse (InferenceError.InvalidRequest reason)

    /// The cells in the order of some factors' combinations, which must be all of them.
    let arranged (factors: int list) (count: int) : float[][] =
        let placed = Array.create count [||]
        data.Cells |> Array.iteri (fun i cell -> placed[grid.Position(factors, cell.Levels)] <- cells[i])
        placed

    /// A gap is NaN. Without `mayHaveGaps`, only a block of one value may have any, and it is passed over.
    let blocksOf (mayHaveGaps: bool) (factor: int) : float[][] =
        let other, k = 1 - factor, data.Levels[factor].Length
        let placed = arranged [ factor; other ] (k * data.Levels[other].Length)
        let single (position: int) (values: float[]) =
            let isAlone () = Array.sumBy Array.length (Array.sub placed (position - position % k) k) < 2
            if values.Length > 1 || (values.Length = 0 && not mayHaveGaps && not (isAlone ())) then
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
                        + (if values.Length = 0 then
                               ". Signed ranks allow gaps: compare pairs, by the default method."
                           else
                               ". Analyse one value for each, such as their median.")
                    )
                )
            if values.Length = 0 then nan else values[0]
        placed |> Array.mapi single |> Array.chunkBySize k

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
                Rankings.withinBlocks points.Layout (blocksOf (not ranking.IsTogether) factors.Head)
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
            if ranking.IsTogether then placed
            elif isBlocked then Rankings.signed (blocksOf true points.Factors.Head) placed
            else Rankings.pairwise ranking.IsPairs (groupsOf points) placed
        { Factor = points.Factor
          Heading = "Medians"
          Layout = points.Layout
          Estimates = lazy attempt estimates
          Groups = None
          Notes = [] }

    /// The test of some factors' levels, and its statistic.
    let testOf (factors: int list) : AnovaRow * float =
        let ranks, name = meanRanks factors, factors |> List.map (Array.get data.Factors) |> String.concat ":"
        let count = ranks.Design.Count
        let strata: Permutations.Stratum[] =
            if isBlocked then
                blocksOf true factors.Head
                |> Array.map Rankings.stratum
                |> Array.filter (fun own -> own.Levels.Length > 1)
            elif data.Count <= 1_000L then
                [| { Levels = cells |> Array.mapi (fun i own -> Array.create own.Length i) |> Array.concat
                     Ranks = RankSums.centredRanks (Array.concat cells) } |]
            else
                [||]
        let hasGaps = isBlocked && strata |> Array.exists (fun own -> own.Levels.Length < count)
        let rank, statistic =
            if hasGaps then
                Rankings.withGaps count strata
            else
                let largest = ranks.LargestIn Space.Contrasts
                largest.Rank, largest.SumOfSquares / ranks.Variance
        let row = ModelRows.chiSquaredTest name rank 1.0 infinity statistic
        let exact (test: FTest) =
            { test with P = Permutations.p (not isBlocked && RankSums.areHeavilyTied cells) strata test.P }
        (if hasGaps || strata.Length = 0 then row else { row with Test = Option.map exact row.Test }), statistic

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
                RankModel(formula, data, terms, drawn, ranking) :> IModel
        { Source =
            "the permutations of the values" + (if held.IsEmpty then "" else " within each " + data.Factors[held.Head])
          UsualRuns = 5_000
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
        RankModel(expansion.Plain, data, plan.Terms, cells |> Seq.map sorted |> Seq.toArray, Ranking.Pairs)

    member _.With(other: Ranking) : RankModel = RankModel(formula, data, terms, cells, other)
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
            let isComplete =
                float data.Count = (data.Levels |> Array.fold (fun count own -> count * float own.Length) 1.0)
            let tested =
                if isBlocked then
                    allFactors
                    |> List.sortBy (fun f ->
                        not (List.contains data.Factors[f] formula.Parts.Intent.Compared || isComplete),
                        data.Levels[f].Length)
                    |> List.truncate (if isComplete then 2 else 1)
                    |> List.map List.singleton
                else
                    [ allFactors ]
            let results = [ for factors in tested -> attempt (fun () -> testOf factors, (meanRanks factors).Footing) ]
            let found, footings =
                (match List.choose Result.toOption results with
                 | [] -> [ orFail results.Head ]
                 | found -> found)
                |> Array.ofList
                |> Array.unzip
            let rows, statistics = Array.unzip found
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
                + (if isBlocked then "the ranks within each block" else "the ranks of all the groups together")
                + ", with mid-ranks for ties. Its p is that of the permutations where they are few or the values heavily tied, and else of the chi-squared approximation"
                + ". It assumes "
                + footings[0].Assumes
                + "."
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
