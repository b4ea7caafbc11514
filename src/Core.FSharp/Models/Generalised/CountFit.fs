namespace Inference.Core.Generalised

open System.Collections.Concurrent
open Inference.Core
open Inference.Numerics

/// A binomial or count model, fitted, with its submodels on demand.
[<Sealed>]
type internal CountFit
    (settings: ResponseSettings, data: Tabulated, terms: Term list, patterns: Patterns, progress: float -> unit) =
    /// An extreme pattern with less weight than this is fitted exactly: the search has carried its η off to infinity.
    static let vanishing = 1e-7

    /// Past this multiple of the largest count, θ changes no variance in the digits that are reported.
    static let poissonLike = 1e9

    /// With more patterns than this, a pass over them is worth saving.
    static let manyPatterns = 50_000

    let scoring, blocks = Scoring(data, patterns), Columns.spanning data terms
    let plain = if settings.Law.IsBinomial then CountLaw.Binomial else CountLaw.Poisson
    let smoothed =
        LeastSquares(scoring.Start(plain, fun i -> CountLaw.start plain patterns.Events[i] patterns.Sizes[i]), blocks)
    let first, structure = smoothed.CellCoefficients scoring.Origins, LeastSquares(data, blocks)
    let sumOver (term: int -> float) = scoring.Sum term

    /// Each pattern's leverage, for which Cox and Reid (1987) adjust the likelihood of θ. A fixed dispersion has none.
    let leverages (law: CountLaw) (predictor: Predictor) : float[] =
        if settings.Dispersion.IsFixed then
            Array.zeroCreate patterns.Count
        else
            let weights = Array.init patterns.Count (fun i -> scoring.At(law, i, scoring.Eta(predictor, i)).Information)
            let information, _ = scoring.Weighted(fun i -> { Weight = weights[i]; Response = 0.0; Deviance = 0.0 })
            let spread = scoring.Spreads(LeastSquares(information, blocks), blocks)
            weights |> Array.mapi (fun i weight -> weight * spread i)

    /// The θ that is most likely at the given means, or infinity.
    let likeliestTheta (predictor: Predictor) (leverages: float[]) (near: float) : float =
        let means =
            Array.init patterns.Count (fun i -> patterns.Sizes[i] / patterns.Rows[i] * exp (scoring.Eta(predictor, i)))
        let counts =
            Seq.init patterns.Count (fun i -> patterns.Events[i] / patterns.Rows[i], patterns.Rows[i])
            |> Seq.groupBy fst
            |> Seq.map (fun (y, own) -> y, Seq.sumBy snd own)
            |> Seq.toArray
        let score (logTheta: float) =
            let theta = exp logTheta
            let ofMeans (i: int) =
                patterns.Rows[i] * Special.log1p (means[i] / theta)
                + (patterns.Events[i] - patterns.Rows[i] * means[i] + 0.5 * leverages[i] * means[i] / theta)
                  / (theta + means[i])
            theta
            * (1.0 + theta)
            * ((counts |> Array.sumBy (fun (y, rows) -> rows * CountLaw.digammaRise y theta)) - sumOver ofMeans)
        let excess =
            sumOver (fun i ->
                (patterns.Events[i] - patterns.Rows[i] * means[i]) ** 2.0 / patterns.Rows[i] - patterns.Events[i]
                + leverages[i] * means[i])
        if excess <= 0.0 then
            infinity
        else
            exp (Roots.ofDecreasing 1e-12 (log (poissonLike * (1.0 + Array.max means))) (log near) 0.5 score)

    /// θ and the coefficients are orthogonal, so taking them in turn converges fast.
    let rec alternate (rounds: int) (law: CountLaw) (fit: Scored) : CountLaw * Scored =
        let before =
            match law with
            | CountLaw.NegativeBinomial theta -> theta
            | _ -> 1.0
        match likeliestTheta fit.Predictor (leverages law fit.Predictor) before with
        | theta when theta = infinity -> plain, scoring.Maximise(plain, blocks, fit.Predictor, ignore)
        | theta when rounds > 0 && abs (log (theta / before)) <= 1e-10 * (1.0 + theta) -> law, fit
        | theta when rounds >= 200 || not (theta > 0.0) ->
            refuse (InferenceError.NotConverged "the negative binomial's theta")
        | theta ->
            progress 0.0
            alternate
                (rounds + 1)
                (CountLaw.NegativeBinomial theta)
                (scoring.Maximise(CountLaw.NegativeBinomial theta, blocks, fit.Predictor, ignore))

    let law, likeliest =
        let fit = scoring.Maximise(plain, blocks, first, progress)
        if settings.Law.IsNegativeBinomial then alternate 0 plain fit else plain, fit

    let predictor = if settings.Firth then scoring.Penalised(law, blocks, first, progress) else likeliest.Predictor

    let isLost (pattern: int) (part: Contribution) =
        not settings.Firth
        && part.Information < vanishing
        && abs part.Score < vanishing
        && CountLaw.isExtreme law patterns.Events[pattern] patterns.Sizes[pattern]

    /// The Fisher information, with the fitted η as its response. The patterns that are fitted exactly have no weight,
    /// which leaves every combination that has no finite estimate not estimable. Their rows are counted in place of the deviance.
    let information, lostRows =
        scoring.Weighted(fun pattern ->
            let eta = scoring.Eta(predictor, pattern)
            let part = scoring.At(law, pattern, eta)
            if isLost pattern part then
                { Weight = 0.0; Response = 0.0; Deviance = patterns.Rows[pattern] }
            else
                { Weight = part.Information; Response = part.Information * eta; Deviance = 0.0 })

    let isFittedExactly (pattern: int) =
        lostRows > 0.0 && isLost pattern (scoring.At(law, pattern, scoring.Eta(predictor, pattern)))

    let known = ConcurrentDictionary<Submodel, float>(dict [ Terms terms, likeliest.Deviance ])

    /// Submodels start from the model's own η, drawn in so that an infinite one does not hold them back.
    let nearby =
        let drawnIn (i: int) =
            let own = CountLaw.start law patterns.Events[i] patterns.Sizes[i]
            System.Math.Clamp(scoring.Eta(likeliest.Predictor, i), own - 4.0, own + 4.0)
        lazy (if lostRows = 0.0 && patterns.Count > manyPatterns then information else scoring.Start(law, drawnIn))

    member _.Law: CountLaw = law
    member _.Patterns: Patterns = patterns
    member _.Information: Tabulated = information
    member val Whole: LeastSquares option =
        (if information.Total(0, 0).Value > 0.0 then Some(LeastSquares(information, blocks)) else None)

    /// The rank of the design, whatever the responses.
    member _.Rank: int = structure.Rank

    /// The unweighted fit, and the patterns' rows of the design in its coordinates.
    member _.Structure: LeastSquares = structure

    member _.Columns() : float[][] = scoring.Columns(structure, blocks)

    /// The first step from half an event more in every pattern, in which none has lost its weight.
    member _.Smoothed: LeastSquares = smoothed

    /// The rows that are fitted exactly.
    member _.LostRows: float = lostRows

    member _.IsFittedExactly(pattern: int) : bool = isFittedExactly pattern

    /// The cells that have patterns which are fitted exactly.
    member _.LostCells() : int[] =
        [| for i in 0 .. patterns.Count - 1 do
               if isFittedExactly i then
                   patterns.Cells[i] |]
        |> Array.distinct

    member val Pearson: float =
        sumOver (fun i ->
            let eta = scoring.Eta(predictor, i)
            let mean = CountLaw.inverse law eta
            let spread = max 0.0 (patterns.Squares[i] - patterns.Events[i] * patterns.Events[i] / patterns.Sizes[i])
            if isFittedExactly i then
                0.0
            else
                let residual = patterns.Events[i] - mean * patterns.Sizes[i]
                (spread + residual * residual / patterns.Sizes[i])
                / CountLaw.variance law (patterns.Sizes[i] / patterns.Rows[i]) eta)

    /// The total size of each cell.
    member _.CellSizes() : float[] =
        let totals = Array.zeroCreate data.Cells.Length
        patterns.Cells |> Array.iteri (fun i cell -> totals[cell] <- totals[cell] + patterns.Sizes[i])
        totals

    /// The η of a row of a cell, given its products of covariates.
    member _.Eta(cell: int, products: DoubleDouble[]) : float =
        Linear.dot
            predictor[cell]
            (products
             |> Array.mapi (fun i value ->
                 if i = 0 then 1.0
                 elif i < scoring.Origins.Length then value.Value - scoring.Origins[i]
                 else 0.0))

    /// The η of each of some patterns of the same cells and products.
    member _.EtaOf(others: Patterns) : int -> float =
        let own = Scoring(data, others)
        fun pattern -> own.Eta(predictor, pattern)

    /// A submodel's rank and its deviance at the maximum of the likelihood.
    member _.Submodel (watch: float -> unit) (submodel: Submodel) : int * float =
        let own = Submodels.blocks data terms submodel
        let deviance (_: Submodel) =
            scoring.LeastDeviance(law, own, LeastSquares(nearby.Value, own).CellCoefficients scoring.Origins, watch)
        LeastSquares(data, own).Rank, known.GetOrAdd(submodel, deviance)

    /// Rao's statistic for what a submodel adds to a smaller one: the fall in deviance that its first step predicts.
    member _.ScoreStatistic(small: Submodel, large: Submodel) : float =
        let own = Submodels.blocks data terms small
        let fitted =
            scoring.Maximise(law, own, LeastSquares(nearby.Value, own).CellCoefficients scoring.Origins, ignore)
        let sums, _ =
            scoring.Weighted(fun pattern ->
                let part = scoring.At(law, pattern, scoring.Eta(fitted.Predictor, pattern))
                { Weight = part.Information; Response = part.Score; Deviance = 0.0 })
        let step = LeastSquares(sums, Submodels.blocks data terms large)
        max 0.0 -step.Residual.Value
