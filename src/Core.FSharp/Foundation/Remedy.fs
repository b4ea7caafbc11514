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
    | NameControl
    | NameContrasts
    | NameTerms
    | FitModel
    | OwnVariances
    | GiveSizes
    | GiveMeans
    | MoreRuns
    | Unstructured
    | CountModel
    | BinomialModel
    | Firth
    | EstimatedDispersion
    | ResponseScale
    | Ranks
    | BinomialDistribution
    | Transform
    | Random
    | UnequalVariances
    | OrderLevels
    | Calibrate

    /// How a message names it: the call, in parentheses.
    member this.Hint: string =
        let call =
            match this with
            | AllCombinations -> "Family.inAllCombinations"
            | RatiosOfAllCombinations -> "Ratios.inAllCombinations"
            | ChooseFactor -> "LinearModel.means"
            | CompareCells -> "LinearModel.means with two factors"
            | CompareWithin -> "LinearModel.meansWithin"
            | NameControl -> "Family.control"
            | NameContrasts -> "Coordinates.Text"
            | NameTerms -> "Coordinates.Terms"
            | FitModel -> "LinearModel.ofColumns"
            | OwnVariances -> "Procedure.withWelch, or Welch in AnovaOptions"
            | GiveSizes -> "Design.ofSizes"
            | GiveMeans -> "in the PowerTarget"
            | MoreRuns -> "Runs in the PowerRequest"
            | Unstructured -> "us in the formula"
            | CountModel -> "ResponseModel.poisson"
            | BinomialModel -> "ResponseModel.binomial"
            | Firth -> "ResponseModel.withFirth"
            | EstimatedDispersion -> "ResponseModel.withEstimatedDispersion"
            | ResponseScale -> "ResponseModel.onResponseScale"
            | Ranks -> "ResponseModel.ranks"
            | BinomialDistribution -> "ResponseModel.binomial for 0 and 1"
            | Transform -> "ResponseModel.transformed"
            | Random -> "Formula.withRandom"
            | UnequalVariances -> "Fit.withUnequalVariances"
            | OrderLevels -> "Fit.withLevels"
            | Calibrate -> "Procedure.calibrated"
        "(" + call + ")"

    static member All: Remedy[] =
        [| AllCombinations
           RatiosOfAllCombinations
           ChooseFactor
           CompareCells
           CompareWithin
           NameControl
           NameContrasts
           NameTerms
           FitModel
           OwnVariances
           GiveSizes
           GiveMeans
           MoreRuns
           Unstructured
           CountModel
           BinomialModel
           Firth
           EstimatedDispersion
           ResponseScale
           Ranks
           BinomialDistribution
           Transform
           Random
           UnequalVariances
           OrderLevels
           Calibrate |]
