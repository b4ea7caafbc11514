namespace Inference.Core

open Inference

/// A source of variation.
type internal Source = { Name: string; Df: float; SumOfSquares: float }

/// How a model tests its terms.
[<RequireQualifiedAccess>]
type internal TestKind =
    | SumsOfSquares
    /// Given estimates have one test: that all are equal.
    | AllEqual
    | Welch
    /// With a variance for each level.
    | Weighted
    | Mixed
    | Deviance
    | Score
    | KruskalWallis
    | Friedman

/// A model's tests of its terms.
[<NoComparison; NoEquality>]
type internal TermTests =
    {
        Kind: TestKind
        Adjustment: SumsOfSquares
        Assumptions: Assumptions
        Terms: AnovaRow[]
        /// None where each term has error df of its own.
        Residual: AnovaRow option
        Total: Source option
        /// Why these stand in for Welch's test, if they do.
        Obstacle: InferenceError option
    }

    member this.Rows: AnovaRow[] = Array.append this.Terms (Option.toArray this.Residual)

module internal TermTest =
    let untested (term: string) (df: float) : AnovaRow =
        { Term = term
          Df = df
          SumOfSquares = absent
          MeanSquare = absent
          Statistic = absent
          Test = null
          PartialEtaSquared = absent
          OmegaSquared = absent
          PAcross = absent }

    /// A term tested by the largest t² in its space, with no sum of squares to show.
    let byWald (term: string) (test: ScaledF) (largest: float) : AnovaRow =
        let rank = float test.Rank
        if rank > 0.0 then
            { untested term rank with Test = fTest rank test.Df (test.Scale * largest / rank) }
        else
            untested term rank

    /// A χ² over a dispersion that has the given df, which are infinite if it is known.
    let byChiSquared (term: string) (df: int) (dispersion: float) (errorDf: float) (statistic: float) : AnovaRow =
        { byWald term { Rank = df; Scale = 1.0 / dispersion; Df = errorDf } statistic with
            Statistic = present statistic }

    /// Tests that share no residual line.
    let all (kind: TestKind) (adjustment: SumsOfSquares) (assumptions: Assumptions) (terms: AnovaRow[]) : TermTests =
        { Kind = kind
          Adjustment = adjustment
          Assumptions = assumptions
          Terms = terms
          Residual = None
          Total = None
          Obstacle = None }
