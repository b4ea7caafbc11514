namespace Inference

open System
open System.Collections.Generic
open System.Text.Json.Serialization
open Inference.Core

// The small rows of results, which F# and C# share.

/// An estimate with its limits, on another scale than its row's. What is unknown is null.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type Interval =
    {
        /// A level, or a comparison such as "B / A".
        Label: string
        Estimate: Nullable<float>
        Lower: Nullable<float>
        Upper: Nullable<float>
    }

    override this.ToString() : string =
        withLimits this.Label (orNaN this.Estimate) (orNaN this.Lower) (orNaN this.Upper)

/// An F statistic with its degrees of freedom and p-value.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type FTest =
    { F: float
      Df1: float
      Df2: float
      P: float }

    override this.ToString() : string = oneLine "" [ "F", this.F; "Df1", this.Df1; "Df2", this.Df2; "P", this.P ]

/// One line of an ANOVA table. Where the terms share one error, the last is "Residuals".
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type AnovaRow =
    {
        Term: string
        Df: float
        SumOfSquares: Nullable<float>
        MeanSquare: Nullable<float>
        /// The drop in deviance, or the score or rank statistic, where there is no sum of squares.
        Statistic: Nullable<float>
        /// Null for the residuals, and for a term that adds nothing to the others.
        Test: FTest | null
        /// The term's sum of squares, over that and the residuals' together.
        PartialEtaSquared: Nullable<float>
        /// Partial ω², which is less biased. It is 0 where F is below 1.
        OmegaSquared: Nullable<float>
        /// The p of its test, adjusted over several responses.
        PAcross: Nullable<float>
    }

    override this.ToString() : string =
        let test =
            match this.Test with
            | null -> ""
            | found -> ", " + found.ToString()
        oneLine
            this.Term
            [ "Df", this.Df; "SumOfSquares", orNaN this.SumOfSquares; "MeanSquare", orNaN this.MeanSquare ]
        + test

/// One coefficient of a model. The numbers are null if it is not estimable.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type CoefficientRow =
    {
        /// Such as "feed[soybean]".
        Term: string
        Estimate: Nullable<float>
        StandardError: Nullable<float>
        T: Nullable<float>
        /// Two-sided, and not adjusted.
        P: Nullable<float>
    }

    override this.ToString() : string =
        oneLine
            this.Term
            [ "Estimate", orNaN this.Estimate
              "StandardError", orNaN this.StandardError
              "T", orNaN this.T
              "P", orNaN this.P ]

/// A level's mean, with the limits that hold for it alone. The numbers are null if it is not estimable.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type MeanRow =
    {
        Level: string
        Count: Nullable<int64>
        /// On the scale that was analysed. For ranks, the median.
        Estimate: Nullable<float>
        StandardError: Nullable<float>
        Lower: Nullable<float>
        Upper: Nullable<float>
        /// The same on the response's own scale, where another was analysed.
        Back: Interval | null
        /// Of the level's own observations, adjusted for nothing. Counts and ranks have none.
        StandardDeviation: Nullable<float>
        /// With ranks within blocks. The lowest value has rank 1.
        MeanRank: Nullable<float>
        /// Levels share a letter exactly when they do not differ significantly. Given when all pairs are compared.
        Letters: string | null
    }

    override this.ToString() : string =
        withLimits this.Level (orNaN this.Estimate) (orNaN this.Lower) (orNaN this.Upper)
        + (match this.Letters with
           | null -> ""
           | letters -> ": " + letters)

/// One estimated variance of a mixed model, in the units of the response and of the covariates.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type VarianceRow =
    {
        /// A grouping factor, or "Residual".
        Group: string
        /// An effect, a visit or a level; empty where the group has one error variance.
        Term: string
        Variance: float
        /// Its correlation with each earlier term of its group. A variance of 0 has none.
        Correlations: IReadOnlyDictionary<string, float>
    }

    member this.Sd: float = sqrt this.Variance
    override this.ToString() : string =
        (this.Group + " " + this.Term).TrimEnd() + ": variance " + Wording.significant 5 this.Variance

/// One level's median time to the event by Kaplan and Meier's method, with its 95% limits. Each is absent where its curve
/// stays above one half.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type MedianTime =
    { Level: string
      Count: int
      Events: int
      Median: Nullable<float>
      Lower: Nullable<float>
      Upper: Nullable<float> }

    override this.ToString() : string =
        this.Level
        + ": "
        + (if this.Median.HasValue then "median " + Wording.significant 5 this.Median.Value else "no median")

/// The observations of one level that have one grade.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type GradeShare =
    { Level: string
      Grade: string
      Count: int64
      Share: float }

    override this.ToString() : string = this.Level + ", grade " + this.Grade + ": " + Wording.significant 3 this.Share

/// A stretch of the covariate over which a band lies wholly above, or wholly below, the null value.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type BandRegion =
    { Label: string
      From: float
      To: float
      Decision: Decision }

    override this.ToString() : string =
        this.Label
        + ": "
        + nameOf this.Decision
        + " from "
        + Wording.significant 5 this.From
        + " to "
        + Wording.significant 5 this.To

/// One term of a decomposition: a positive weight times an I:J comparison.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type DecompositionTerm =
    {
        Label: string
        Weight: float
        /// I, the number of levels on the positive side.
        Positive: int
        /// J, the number on the negative side.
        Negative: int
        Weights: IReadOnlyDictionary<string, float>
        /// The comparison's standard error, in units of σ.
        StandardError: float
        /// What is left of the contrast after this term and those before it.
        Remainder: IReadOnlyDictionary<string, float>
    }

    override this.ToString() : string =
        oneLine this.Label [ "Weight", this.Weight; "StandardError", this.StandardError ]

/// A point of a power curve.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type PowerPoint =
    {
        Sizes: IReadOnlyList<float>
        Df: float
        /// The contrast's true value, or the range of the true means.
        Effect: Nullable<float>
        /// Null when the target is a half-width.
        Power: Nullable<float>
        /// Of a simulated power.
        StandardError: Nullable<float>
        /// The expected half-width of the contrast's interval.
        HalfWidth: Nullable<float>
    }

    override this.ToString() : string =
        oneLine
            (String.Join(", ", Seq.map Wording.number this.Sizes))
            [ "Df", this.Df; "Effect", orNaN this.Effect; "Power", orNaN this.Power; "HalfWidth", orNaN this.HalfWidth ]

/// The value at which another contrast is found with the same power.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type DetectableEffect =
    { Label: string
      StandardError: float
      Effect: float }

    override this.ToString() : string =
        oneLine this.Label [ "StandardError", this.StandardError; "Effect", this.Effect ]

/// Something about an analysis that was decided from the data and the request, since the request did not say.
[<TypeFormatterSource; NoComparison>]
type Choice =
    {
        /// "error terms", "distribution", "dispersion", "variances", "slopes", "covariate", "order", "scores", "control" or "method".
        What: string
        Chosen: string
        /// Completes "..., since".
        Why: string
        /// The setting that decides it otherwise.
        Option: string
    }

    override this.ToString() : string = this.Chosen + ", since " + this.Why
