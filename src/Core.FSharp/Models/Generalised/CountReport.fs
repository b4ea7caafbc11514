/// What a binomial or count model says of itself.
module internal Inference.Core.Generalised.CountReport

open Inference.Core
open Inference.Core.Describe
open Inference.Distributions

let private lawName (settings: ResponseSettings) : string =
    if settings.Law.IsBinomial then "binomial"
    elif settings.Law.IsPoisson then "Poisson"
    else "negative binomial"

let link (settings: ResponseSettings) : Link =
    if settings.Law.IsBinomial then
        { Name = "log odds"
          Apply = Transform.logit
          Back = Some("proportion", Transform.logistic)
          Ratio = Some("odds ratio", exp) }
    else
        { Name = "log"
          Apply = log
          Back = Some((if settings.Exposure.IsSome then "rate" else "mean count"), exp)
          Ratio = Some("rate ratio", exp) }

/// Where a model takes its dispersion as 1: a clear excess, by a test or by a size that matters to the level.
let private overdispersion (settings: ResponseSettings) (spread: Pearson option) : Doubt list =
    match spread with
    | Some found when settings.Dispersion.IsFixed && not settings.Law.IsNegativeBinomial ->
        let ratio, p = found.ChiSquared / found.Df, ChiSquared.upperTail found.Df found.ChiSquared
        [ if (p < 0.01 && ratio > 1.1) || (p < 0.05 && ratio > 1.5) then
              { Warning =
                  "The data are overdispersed: they vary "
                  + Wording.significant 3 ratio
                  + " times as much as a "
                  + lawName settings
                  + " model allows, so the intervals are too short. Estimate the dispersion "
                  + Remedy.EstimatedDispersion.Hint
                  + (if settings.Law.IsPoisson then ", or use the negative binomial." else ".")
                Caveat = "But the data are overdispersed, so the real level may be much lower." } ]
    | _ -> []

let footing (settings: ResponseSettings) (formula: string) (df: float) (spread: Pearson option) : Footing =
    let scale = if settings.Law.IsBinomial then "logit" else "log"
    { Ceiling = Guarantee.Approximate
      Errors = ErrorLaw.NotNormal
      Assumes =
        "independent "
        + (if df < infinity then
               "counts whose variance is a multiple of the " + lawName settings + " one"
           else
               lawName settings + " counts")
        + ", and enough of them for the estimates to be near normal"
      Uses =
        "the model "
        + formula
        + " with the "
        + scale
        + " link"
        + (settings.Exposure |> Option.map (fun column -> ", per unit of " + column) |> Option.defaultValue "")
        + (if settings.Firth then
               ", fitted by penalised likelihood (Firth 1993)"
           else
               ", fitted by maximum likelihood")
        + (if not settings.Law.IsNegativeBinomial then ""
           elif settings.Dispersion.IsFixed then ", with theta taken as known at its estimate"
           else ", with theta from the adjusted likelihood (Cox and Reid 1987)")
        + (if df < infinity then
               ", with the dispersion estimated from Pearson's chi-squared on " + Wording.degrees df
           else
               "")
        + (if settings.HasScoreLimits then
               ", and limits that invert the score test"
           elif settings.OnResponseScale then
               ", and standard errors on the response's scale by the delta method"
           else
               ", and Wald standard errors on the " + scale + " scale")
      Approximation = None
      Condition = None
      Doubts = lazy overdispersion settings spread }

/// Completes "data sets drawn from ...".
let source (settings: ResponseSettings) (dispersion: float) : string =
    "the fitted "
    + lawName settings
    + " model"
    + (if dispersion <= 1.0 then ""
       elif settings.Law.IsBinomial then ", overdispersed as a beta-binomial"
       else ", overdispersed by a gamma mixture")

let facts (settings: ResponseSettings) (law: CountLaw) (dispersion: Dispersion) (spread: Pearson option) : Fact list =
    let theta =
        match law with
        | CountLaw.NegativeBinomial value -> Some value
        | _ -> if settings.Law.IsNegativeBinomial then Some infinity else None
    [ fact "sigma" "" Cell.Missing
      fact "rSquared" "" Cell.Missing
      fact "distribution" "Distribution" (Cell.Text((lawName settings).ToLowerInvariant().Replace(' ', '-')))
      fact "event" "Event" (optional Cell.Text settings.Event)
      fact "dispersion" (if dispersion.IsEstimated then "Dispersion" else "") (general dispersion.Factor)
      fact "limits" "" (Cell.Text(if settings.HasScoreLimits then "score" else "wald"))
      fact "theta" "Theta" (optional general theta)
      fact
          "pearsonDispersion"
          (if dispersion.IsEstimated then "" else "Pearson's chi-squared over its df")
          (spread |> optional (fun s -> decimals 3 (s.ChiSquared / s.Df))) ]

let notes (settings: ResponseSettings) (law: CountLaw) : string list =
    [ if settings.Law.IsNegativeBinomial && not law.IsNegativeBinomial then
          "The counts vary no more than Poisson ones, so theta is infinite and the fit is the Poisson one."
      if settings.Firth then
          "The estimates have Firth's penalty. The terms are tested without it."
      for column in Option.toList settings.Exposure do
          "Rates are per unit of " + Wording.quote column + "." ]

/// `places` names the levels or cells in which the outcome never varies; with none, a covariate separates the outcomes.
let infiniteEstimates (settings: ResponseSettings) (places: string list) : string =
    let cause =
        if places.IsEmpty then
            "The covariates separate the rows with no events from the others"
        else
            "There are no events"
            + (if settings.Law.IsBinomial then ", or only events," else "")
            + " in "
            + Wording.listing places
    if settings.HasScoreLimits then
        cause + ", so some odds or rates have no finite logarithm. Their comparisons rest on the score test alone."
    else
        cause
        + ", so some effects have no finite estimate, and whatever involves them is undefined. Firth's penalty gives finite ones"
        + (if settings.Law.IsNegativeBinomial then " in a Poisson model " else " ")
        + Remedy.Firth.Hint
        + "."

let termTests
    (footing: Footing)
    (kind: SumsOfSquares)
    (errorDf: float)
    (byScore: bool)
    (rows: AnovaRow[])
    (statistics: float[])
    : TermTests =
    { Title =
        (if byScore then "Score tests" else "Analysis of deviance")
        + (if rows.Length > 1 then " (" + ModelRows.kindName kind + ")" else "")
      Terms = rows
      Statistics =
        Some(
            if byScore then
                { Key = "statistic"; Header = "chi-squared"; Values = statistics }
            else
                { Key = "deviance"; Header = "deviance"; Values = statistics }
        )
      Residual = None
      Total = None
      Method =
        "The analysis used "
        + footing.Uses
        + ". It assumes "
        + footing.Assumes
        + ". Each term was tested by its "
        + ModelRows.kindName kind
        + (if byScore then " score statistic" else " drop in deviance")
        + ", against an approximate "
        + (if errorDf = infinity then "chi-squared" else "F")
        + " distribution."
      Obstacle = None }
