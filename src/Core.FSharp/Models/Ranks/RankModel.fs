/// Independent groups, or one factor in blocks, as a model of mean ranks. `Questions/Ranks` tests its contrasts.
module internal Inference.Core.Ranks.RankModel

open System
open Inference
open Inference.Core
open Inference.Numerics

[<NoComparison; NoEquality>]
type private Ranked =
    {
        Formula: Formula
        Source: ModelSource
        /// Each cell's sorted values.
        Cells: float[][]
    }

    member this.Data: Tabulated = this.Source.Data
    member this.IsBlocked: bool =
        not (this.Source.Terms |> List.exists (fun term -> term.Factors.Length = this.Data.Factors.Length))

/// The cells in the order of some factors' combinations, which must be all of them.
let private arranged (ranked: Ranked) (factors: int list) (count: int) : float[][] =
    let placed = Array.create count [||]
    ranked.Data.Cells
    |> Array.iteri (fun i cell -> placed[ranked.Source.Grid.Position(factors, cell.Levels)] <- ranked.Cells[i])
    placed

/// Each block's value at every level of a factor, with NaN for a gap, and the first gap in a block of several values.
let private blocksOf (ranked: Ranked) (factor: int) : float[][] * Lazy<InferenceError option> =
    let data, other = ranked.Data, 1 - factor
    let k = data.Levels[factor].Length
    let placed = arranged ranked [ factor; other ] (k * data.Levels[other].Length)
    let fault (advice: string) (position: int) =
        InferenceError.Data(
            "Ranks within blocks need one value for each level in each block, but "
            + data.Factors[other]
            + " "
            + Wording.quote (data.Levels[other][position / k])
            + " has "
            + Wording.plural placed[position].Length "value"
            + " for "
            + data.Factors[factor]
            + " "
            + Wording.quote (data.Levels[factor][position % k])
            + ". "
            + advice
        )
    placed
    |> Array.tryFindIndex (fun values -> values.Length > 1)
    |> Option.iter (fault "Analyse one value for each, such as their median." >> refuse)
    let isGap (position: int) =
        placed[position].Length = 0 && Array.sumBy Array.length (Array.sub placed (position - position % k) k) > 1
    placed |> Array.map (fun values -> if values.Length = 0 then nan else values[0]) |> Array.chunkBySize k,
    lazy
        (Seq.init placed.Length id
         |> Seq.tryFind isGap
         |> Option.map (fault "Signed ranks allow gaps: compare pairs, by the default method."))

let private meanRanks (ranked: Ranked) (factors: int list) (layout: Layout) : Estimates =
    if ranked.IsBlocked then
        blocksOf ranked factors.Head ||> MeanRanks.withinBlocks layout
    else
        let groups = arranged ranked factors layout.Levels.Length
        match groups |> Array.tryFindIndex Array.isEmpty with
        | Some empty ->
            refuse (
                InferenceError.Data("The group " + Wording.quote layout.Levels[empty] + " has no observations to rank.")
            )
        | None -> MeanRanks.joint layout groups

let private requireComparable (ranked: Ranked) (factors: int list) : unit =
    if factors.IsEmpty then
        refuse (InferenceError.Request "Ranks have no slopes or coefficients.")
    elif ranked.IsBlocked && factors.Length > 1 then
        refuse (InferenceError.Request "Ranks within blocks compare the levels of one factor.")
    elif not ranked.IsBlocked && factors.Length < ranked.Data.Factors.Length then
        refuse (
            InferenceError.Request(
                "Ranks cannot average over a factor. Compare all the cells "
                + Remedy.CompareCells.Hint
                + ", or within strata "
                + Remedy.CompareWithin.Hint
                + "."
            )
        )

/// The Kruskal-Wallis or Friedman test of some factors' levels, given their mean ranks.
let private testOf (ranked: Ranked) (factors: int list) (ranks: Estimates) : AnovaRow =
    let cells, count = ranked.Cells, ranks.Design.Count
    let strata: Permutations.Stratum[] =
        if ranked.IsBlocked then
            MeanRanks.strata (fst (blocksOf ranked factors.Head))
        elif ranked.Data.Count <= 1_000L then
            [| { Levels = cells |> Array.mapi (fun i own -> Array.create own.Length i) |> Array.concat
                 Ranks = MeanRanks.centredRanks (Array.concat cells) } |]
        else
            [||]
    let hasGaps = ranked.IsBlocked && strata |> Array.exists (fun own -> own.Levels.Length < count)
    let rank, statistic =
        if hasGaps then
            MeanRanks.withGaps count strata
        else
            let largest = ranks.LargestIn Space.Contrasts
            largest.Rank, largest.SumOfSquares / ranks.Variance
    let row =
        TermTest.byChiSquared
            (String.concat ":" (List.map (Array.get ranked.Data.Factors) factors))
            rank
            1.0
            infinity
            statistic
    match row.Test with
    | NonNull test when not hasGaps && strata.Length > 0 ->
        { row with
            Test =
                { test with
                    P = Permutations.p (not ranked.IsBlocked && MeanRanks.areHeavilyTied cells) strata test.P } }
    | _ -> row

/// In a complete table either factor can be ranked within the other. That with fewer levels comes first.
let private testedFactors (ranked: Ranked) : int list list =
    let data = ranked.Data
    let all, isComplete =
        List.init data.Factors.Length id,
        float data.Count = (data.Levels |> Array.fold (fun count own -> count * float own.Length) 1.0)
    if ranked.IsBlocked then
        all
        |> List.sortBy (fun f ->
            not (List.contains data.Factors[f] ranked.Formula.Parts.Intent.Compared || isComplete),
            data.Levels[f].Length)
        |> List.truncate (if isComplete then 2 else 1)
        |> List.map List.singleton
    else
        [ all ]

/// Shuffles the values among the cells that share their levels of some factors.
let private shuffled (ranked: Ranked) (held: int list) : Variates -> Ranked =
    let cells = ranked.Cells
    let strata =
        Array.init cells.Length id |> Array.groupBy (fun i -> List.map (Array.get ranked.Data.Cells[i].Levels) held)
    fun variates ->
        let drawn = Array.copy cells
        for _, own in strata do
            let pool, starts =
                own |> Array.collect (Array.get cells),
                own |> Array.scan (fun start cell -> start + cells[cell].Length) 0
            Permutations.shuffle variates pool
            own |> Array.iteri (fun i cell -> drawn[cell] <- Array.sort (Array.sub pool starts[i] cells[cell].Length))
        { ranked with Cells = drawn }

let rec private ofCells (ranked: Ranked) : Model =
    let data = ranked.Data
    let cellsOf (factors: int list) = ranked.Source.Grid.Means(List.map (Array.get data.Factors) factors, None).Layout
    let known = Memo.bounded 8 (fun (factors: int list) -> meanRanks ranked factors (cellsOf factors))

    let at (points: GridPoints) =
        requireComparable ranked points.Factors
        let placed (found: Estimates) = { found with Design = Design(points.Layout, found.Covariance, infinity, [||]) }
        Compared.At(points, fun () -> placed (known points.Factors))

    let termTests (kind: SumsOfSquares) (_: float -> unit) =
        let results =
            [ for factors in testedFactors ranked -> attempt (fun () -> testOf ranked factors (known factors)) ]
        let rows =
            match List.choose Result.toOption results with
            | [] -> [ orFail results.Head ]
            | found -> found
        let assumptions = Assumptions.create (Estimator.Ranks(ranked.IsBlocked, Ranking.Together)) ErrorLaw.NotNormal
        TermTest.all
            (if ranked.IsBlocked then TestKind.Friedman else TestKind.KruskalWallis)
            kind
            assumptions
            (Array.ofList rows)

    let resample (target: Target) =
        let held =
            match target with
            | Target.Means(group, _) ->
                List.init data.Factors.Length id |> List.filter (fun f -> not (List.contains data.Factors[f] group))
            | _ -> []
        Some
            { Source = DrawnFrom.Permutations(List.tryHead held |> Option.map (Array.get data.Factors))
              UsualRuns = 5_000
              HasNoEffects = true
              Refit = fun _ -> shuffled ranked held >> ofCells }

    { Model.create ModelDetails.Ranks (Coefficients.OnGrid(ranked.Source, at)) termTests with
        Formula = Some(ranked.Formula.ToString())
        Observations = Some data.Count
        Resample = resample
        Revise =
            fun _ revision ->
                if revision.IsKnownSigma then refuse (InferenceError.Request "Ranks have no sigma.") else None }

let create (expansion: Expansion) (plan: ModelTerms.Plan) (rows: seq<Observation>) : Model =
    if plan.Covariates.Length > 0 then
        refuse (
            InferenceError.Request(
                "The rank methods take no covariate, such as "
                + Wording.quote plan.Covariates[0]
                + ". Make it a factor, or transform the response instead."
            )
        )
    if
        plan.Factors.Length > 2
        && not (plan.Terms |> List.exists (fun term -> term.Factors.Length = plan.Factors.Length))
    then
        refuse (InferenceError.Request "The rank methods take independent groups, or one factor and one block factor.")
    let cells = ResizeArray<ResizeArray<float>>()
    let keep (cell: int) (_: int64) (values: DoubleDouble[]) =
        if cell = cells.Count then
            cells.Add(ResizeArray())
        // The nearest double to the value as written, so that a tie stays a tie. Adding 0 makes -0 tie with 0.
        cells[cell].Add(values[plan.Products.Length].Value + 0.0)
    let data =
        expansion.Hold(
            Tabulate.visiting (Some keep) false plan.Factors plan.Covariates plan.Products (Tabulate.once rows)
        )
    ModelTerms.validate data (plan.Terms |> List.maxBy _.Factors.Length |> List.singleton)
    ofCells
        { Formula = expansion.Plain
          Source = { ModelSource.ofTerms data plan.Terms with Settings = Some expansion.Plain.Parts.Settings }
          Cells = [| for values in cells -> Array.sort (values.ToArray()) |] }
