namespace Inference.Core

open Inference.Core.Describe

/// The sums of squares of a least-squares fit.
type internal Squares =
    {
        Formula: string
        Observations: int64
        Residual: Source
        /// About the mean, if there is an intercept.
        Total: Source
        HasIntercept: bool
        /// Roughly the size of the largest response, which tells no variation from squares that underflowed.
        Magnitude: float
    }

/// The estimate of σ² and its df.
type internal ErrorVariance = { Value: float; Df: float }

/// What the models with one error variance share.
module internal OneVariance =
    /// Below this a sum of squares has lost digits to underflow, or its reciprocal may overflow.
    let private smallestSquares: float = 1e-290

    /// Below this, differences in the last digits of the values have squares that small.
    let private smallestMagnitude: float = 1e-129

    let estimate (squares: Squares) (sigma: float option) : Result<ErrorVariance, InferenceError> =
        let residual = squares.Residual
        let areTiny = squares.Magnitude > 0.0 && squares.Magnitude < smallestMagnitude
        match sigma with
        | Some known -> Ok { Value = known * known; Df = infinity }
        | None when residual.Df <= 0.0 ->
            Error(InferenceError.NoErrorDf(squares.Observations, int squares.Observations))
        | None when residual.SumOfSquares >= smallestSquares ->
            Ok { Value = residual.SumOfSquares / residual.Df; Df = residual.Df }
        | None when residual.SumOfSquares > 0.0 || areTiny ->
            Error(InferenceError.InvalidData "The values are so small that their squares underflow. Rescale the data.")
        | None -> Error InferenceError.NoVariation

    let termTests (squares: Squares) (error: ErrorVariance) (kind: SumsOfSquares) (terms: Source[]) : TermTests =
        let untested (source: Source) =
            { Term = source.Name
              Df = source.Df
              SumOfSquares = Some source.SumOfSquares
              MeanSquare = (if source.Df > 0.0 then Some(source.SumOfSquares / source.Df) else None)
              Test = None }
        let tested (source: Source) =
            let row = untested source
            { row with
                Test = row.MeanSquare |> Option.map (fun ms -> ModelRows.fTest source.Df error.Df (ms / error.Value)) }
        let footing, sums = Footing.oneVariance error.Df, ModelRows.kindName kind + " sums of squares"
        { Title = "Analysis of variance" + (if terms.Length > 1 then " (" + sums + ")" else "")
          Terms = Array.map tested terms
          Residual = Some(untested squares.Residual)
          Total = Some squares.Total
          Method =
            "The terms were tested by F tests with "
            + sums
            + " (Scheffé 1959), using "
            + footing.Uses
            + ". Each test is exact under "
            + footing.Assumes
            + "."
          Statistics = None
          Obstacle = None }

    let summary (squares: Squares) (sigma: float option) (residuals: Lazy<(float * float)[] option>) : ModelSummary =
        let explained =
            if squares.HasIntercept && squares.Total.SumOfSquares > 0.0 then
                Some(max 0.0 (1.0 - squares.Residual.SumOfSquares / squares.Total.SumOfSquares))
            else
                None
        let deviation = estimate squares sigma |> Result.toOption |> Option.map (fun error -> sqrt error.Value)
        { Formula = Some squares.Formula
          Observations = Some squares.Observations
          HasCoefficients = false
          KnownSigma = sigma
          Total = Some squares.Total
          RSquared = explained
          Residuals = residuals
          Facts =
            [ fact "sigma" (if sigma.IsSome then "Known sigma" else "Residual SD") (optional general deviation)
              fact "rSquared" "R-squared" (optional (decimals 4) explained) ]
          Tables = []
          Notes = []
          Warnings = []
          SlopeNotes = [] }
