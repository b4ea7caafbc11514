/// The words for what a model assumes, and for where its standard errors come from.
module internal Inference.Core.AssumptionWords

let lawName (law: ResponseLaw) : string =
    if law.IsBinomial then "binomial"
    elif law.IsPoisson then "Poisson"
    else "negative binomial"
let dfName (method: DfMethod) : string = if method.IsKenwardRoger then "Kenward-Roger" else "Satterthwaite"

let private mixedErrors (formula: Formula) (separateBy: string list) : string =
    let separate = String.concat ":" separateBy
    match formula.Repeated with
    | Some term ->
        let covariance =
            match term.Covariance with
            | ErrorCovariance.Unstructured -> "an unstructured"
            | ErrorCovariance.Compound -> "a compound-symmetric"
            | ErrorCovariance.Ar1 -> "a first-order autoregressive"
        "normal errors with "
        + covariance
        + " covariance over "
        + term.Visit
        + " within each "
        + term.Group
        + (if separate = "" then "" else ", separately for each level of " + separate)
    | None when separate = "" -> "independent normal errors of equal variance"
    | None -> "independent normal errors with one variance for each level of " + separate

/// Completes "It assumes ...".
let assumes (estimator: Estimator) : string =
    match estimator with
    | Estimator.OneVariance _ -> "independent normal errors of equal variance"
    | Estimator.GivenCovariance df when df = infinity ->
        "that the estimates are jointly normal with the given covariance"
    | Estimator.GivenCovariance _ ->
        "that the estimates are jointly normal, and that the given covariance is the true one times an independent chi-squared over its df"
    | Estimator.GroupVariances -> "independent normal errors"
    | Estimator.Weighted factors ->
        "independent normal errors with one variance for each level of " + String.concat ":" factors
    | Estimator.Reml(formula, separateBy, _) ->
        match formula.RandomTerms |> List.map _.Group |> List.distinct with
        | [] -> mixedErrors formula separateBy
        | groups ->
            "normal random effects of " + String.concat " and " groups + ", and " + mixedErrors formula separateBy
    | Estimator.Likelihood(formula, df) ->
        let law = lawName formula.Parts.Settings.Law
        "independent "
        + (if df < infinity then
               "counts whose variance is a multiple of the " + law + " one"
           else
               law + " counts")
        + ", and enough of them for the estimates to be near normal"
    | Estimator.Propagation(formula, _, estimatesDispersion) ->
        let law = formula.Parts.Settings.Law
        "normal random effects of "
        + Wording.series (formula.RandomTerms |> List.map _.Group |> List.distinct)
        + ", and given those, independent "
        + (if estimatesDispersion && not law.IsNegativeBinomial then
               "counts whose variance is a multiple of the " + lawName law + " one"
           else
               lawName law + " counts")
    | Estimator.Proportional formula when formula.Parts.Settings.Law.IsOrdinal ->
        "independent grades, odds ratios that are the same at every threshold, and enough rows for the estimates to be near normal"
    | Estimator.Proportional _ ->
        "independent times, censoring that says nothing of the risk, hazard ratios that are the same at every time, and enough events for the estimates to be near normal"
    | Estimator.Ranks(false, _) -> "independent observations, whose distributions have one shape"
    | Estimator.Ranks(true, Ranking.Together) -> "independent blocks, within which the errors have one distribution"
    | Estimator.Ranks(true, _) -> "independent blocks, whose differences are symmetric about the shift"

let private byLikelihood (formula: Formula) (df: float) : string =
    let settings = formula.Parts.Settings
    let scale = if settings.Law.IsBinomial then "logit" else "log"
    String.concat
        ", "
        [ "the model " + formula.ToString() + " with the " + scale + " link"
          if settings.Exposure.IsSome then
              "per unit of " + settings.Exposure.Value
          if settings.Firth then
              "fitted by penalised likelihood (Firth 1993)"
          else
              "fitted by maximum likelihood"
          if settings.Law.IsNegativeBinomial then
              if settings.Dispersion.IsFixed then
                  "with theta taken as known at its estimate"
              else
                  "with theta from the adjusted likelihood (Cox and Reid 1987)"
          if df < infinity then
              "with the dispersion estimated from Pearson's chi-squared on " + Wording.degrees df
          if settings.HasScoreLimits then "and limits that invert the score test"
          elif settings.OnResponseScale then "and standard errors on the response's scale by the delta method"
          else "and Wald standard errors on the " + scale + " scale" ]

let private byPropagation (formula: Formula) (estimatesDispersion: bool) : string =
    let settings = formula.Parts.Settings
    let scale = if settings.Law.IsBinomial then "logit" else "log"
    String.concat
        ", "
        [ "the mixed model " + formula.ToString() + " with the " + scale + " link"
          if settings.Exposure.IsSome then
              "per unit of " + settings.Exposure.Value
          "fitted by expectation propagation (Hall and others 2020)"
          "with the variances"
          + (if estimatesDispersion then
                 (if settings.Law.IsNegativeBinomial then " and theta" else " and the dispersion")
             else
                 "")
          + " from the likelihood adjusted for the fixed effects"
          if not settings.OnResponseScale then
              "and Wald standard errors on the " + scale + " scale"
          elif settings.HasScoreLimits then
              "and score limits at the sample sizes that would give each level the same precision"
          else
              "and standard errors on the response's scale by the delta method" ]

let private byRanks (withinBlocks: bool) (ranking: Ranking) : string =
    let normal =
        ", with mid-ranks for ties, variances corrected for them, and the normal approximation without a continuity correction"
    let pairs = "the Mann-Whitney ranks of each pair alone, and the Hodges-Lehmann estimate of its shift"
    match withinBlocks, ranking with
    | false, Ranking.Together -> "the ranks of all the groups together" + normal
    | false, Ranking.NormalPairs -> pairs + normal
    | false, Ranking.Pairs ->
        pairs
        + ", with mid-ranks for ties. A small or heavily tied pair took its permutation law, and any other the normal approximation"
    | true, Ranking.Together -> "the ranks within each block" + normal
    | true, _ ->
        "the signed ranks of each pair's differences that are not 0, and the Hodges-Lehmann estimate of its shift. Under 50 differences took their permutation law, and more the normal approximation with a continuity correction"

/// Completes "It used ...".
let uses (estimator: Estimator) : string =
    match estimator with
    | Estimator.OneVariance df ->
        if df = infinity then "a known error variance" else "an error variance on " + Wording.degrees df
    | Estimator.GivenCovariance df ->
        if df = infinity then "that covariance as known" else "that covariance on " + Wording.degrees df
    | Estimator.GroupVariances -> "each group's own variance, and none that was pooled"
    | Estimator.Weighted _ -> "least squares, weighted by each level's residual variance"
    | Estimator.Reml(formula, _, _) ->
        (if formula.Groupings.IsEmpty then "the model " else "the mixed model ")
        + formula.ToString()
        + ", fitted by restricted maximum likelihood (REML)"
    | Estimator.Likelihood(formula, df) -> byLikelihood formula df
    | Estimator.Propagation(formula, _, estimatesDispersion) -> byPropagation formula estimatesDispersion
    | Estimator.Proportional formula ->
        (if formula.Parts.Settings.Law.IsOrdinal then
             "the proportional-odds model " + formula.ToString() + " (McCullagh 1980), fitted by maximum likelihood"
         else
             "the proportional-hazards model "
             + formula.ToString()
             + " (Cox 1972), fitted by partial likelihood with Efron's rule for ties")
        + ", with Wald standard errors and "
        + (if formula.Parts.Settings.WaldLimits then "normal quantiles"
           elif formula.Parts.Settings.Law.IsOrdinal then "as many df as observations less parameters"
           else "as many df as events less parameters")
    | Estimator.Ranks(withinBlocks, ranking) -> byRanks withinBlocks ranking

/// Completes "Tukey's method, with ...", and gives its source, where the df are an approximation.
let approximation (assumptions: Assumptions) : (string * string) option =
    let lowered = if assumptions.IsGuarded then ", lowered for small groups" else ""
    match assumptions.Estimator with
    | Estimator.GroupVariances
    | Estimator.Weighted _ -> Some("Welch-Satterthwaite df" + lowered, "Satterthwaite 1946")
    | Estimator.Reml(_, _, method)
    | Estimator.Propagation(_, method, _) ->
        Some(
            dfName method + " df" + lowered,
            (if method.IsKenwardRoger then "Kenward and Roger 1997" else "Satterthwaite 1946")
        )
    | _ -> None

/// Completes "The level is exact, if ...", for an assumption that cannot be checked from the input.
let condition (estimator: Estimator) : string option =
    match estimator with
    | Estimator.GivenCovariance df when df = infinity -> Some "the estimates are normal and their covariance is known"
    | Estimator.GivenCovariance _ ->
        Some "the estimates are normal and their variance is estimated by an independent chi-squared"
    | _ -> None

/// Completes "data sets drawn from ...".
let drawnFrom (source: DrawnFrom) : string =
    match source with
    | DrawnFrom.NormalModel -> "the fitted normal model"
    | DrawnFrom.NormalGroups -> "normal groups, each with its own observed variance"
    | DrawnFrom.FittedModel -> "the fitted model"
    | DrawnFrom.Counts(law, false) -> "the fitted " + lawName law + " model"
    | DrawnFrom.Counts(law, true) ->
        "the fitted "
        + lawName law
        + " model, overdispersed "
        + (if law.IsBinomial then "as a beta-binomial" else "by a gamma mixture")
    | DrawnFrom.Permutations None -> "the permutations of the values"
    | DrawnFrom.Permutations(Some factor) -> "the permutations of the values within each " + factor
