namespace Inference.Core

/// Something that a message tells its reader to do. The core words it as the F# call. The facade rewords it as the C#
/// call, and the tool as a flag.
[<RequireQualifiedAccess>]
type internal Remedy =
    | AllCombinations
    | RatiosOfAllCombinations
    | ChooseFactor
    | CompareCells
    | CompareWithin
    | AtValues
    | CompareSlopes
    | AcrossResponses
    | NameControl
    | NameContrasts
    | NameTerms
    | FitModel
    | OneVariance
    | GiveSizes
    | GiveMeans
    | MoreRuns
    | Unstructured
    | CountModel
    | BinomialModel
    | Firth
    | EstimatedDispersion
    | FixedDispersion
    | NormalResponse
    | ResponseScale
    | Ranks
    | BinomialDistribution
    | Transform
    | LogScale
    | Random
    | UnequalVariances
    | GiveScores
    | NameMethod
    | Calibrate

    member this.Call: string =
        match this with
        | AllCombinations -> "Family.inAllCombinations"
        | RatiosOfAllCombinations -> "Ratios.inAllCombinations"
        | ChooseFactor -> "LinearModel.means"
        | CompareCells -> "LinearModel.means with two factors"
        | CompareWithin -> "LinearModel.meansWithin"
        | AtValues -> "Marginal.at"
        | CompareSlopes -> "Marginal.slopes"
        | AcrossResponses -> "Across.compare or Across.anova"
        | NameControl -> "Family.control"
        | NameContrasts -> "Coordinates.Text"
        | NameTerms -> "Coordinates.Terms"
        | FitModel -> "LinearModel.ofColumns"
        | OneVariance -> "Fit.withPooledVariance"
        | GiveSizes -> "Design.ofSizes"
        | GiveMeans -> "in the PowerTarget"
        | MoreRuns -> "Runs in the PowerRequest"
        | Unstructured -> "us in the formula"
        | CountModel -> "ResponseModel.poisson"
        | BinomialModel -> "ResponseModel.binomial"
        | Firth -> "ResponseModel.withFirth"
        | EstimatedDispersion -> "ResponseModel.withEstimatedDispersion"
        | FixedDispersion -> "ResponseModel.withFixedDispersion"
        | NormalResponse -> "ResponseModel.normal"
        | ResponseScale -> "ResponseModel.onResponseScale"
        | Ranks -> "ResponseModel.ranks"
        | BinomialDistribution -> "ResponseModel.binomial for 0 and 1"
        | Transform -> "ResponseModel.transformed"
        | LogScale -> "ResponseModel.transformed with log"
        | Random -> "Formula.withRandom"
        | UnequalVariances -> "Fit.withUnequalVariances"
        | GiveScores -> "Family.polynomialAt"
        | NameMethod -> "a Procedure"
        | Calibrate -> "Procedure.calibrated"

    /// How a message names it: the call, in parentheses.
    member this.Hint: string = "(" + this.Call + ")"

    static member All: Remedy[] =
        [| AllCombinations
           RatiosOfAllCombinations
           ChooseFactor
           CompareCells
           CompareWithin
           AtValues
           CompareSlopes
           AcrossResponses
           NameControl
           NameContrasts
           NameTerms
           FitModel
           OneVariance
           GiveSizes
           GiveMeans
           MoreRuns
           Unstructured
           CountModel
           BinomialModel
           Firth
           EstimatedDispersion
           FixedDispersion
           NormalResponse
           ResponseScale
           Ranks
           BinomialDistribution
           Transform
           LogScale
           Random
           UnequalVariances
           GiveScores
           NameMethod
           Calibrate |]
