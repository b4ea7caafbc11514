namespace Inference.Core

open Inference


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
            Error(InferenceError.Data "The values are so small that their squares underflow. Rescale the data.")
        | None -> Error InferenceError.NoVariation

    /// A term's F test, and its share of the variation.
    let private tested (squares: Squares) (error: ErrorVariance) (line: AnovaRow) : AnovaRow =
        let own, residual = line.SumOfSquares.Value, squares.Residual
        let withTest = { line with Test = fTest line.Df error.Df (line.MeanSquare.Value / error.Value) }
        if residual.Df > 0.0 && own + residual.SumOfSquares > 0.0 then
            let meanSquare = residual.SumOfSquares / residual.Df
            let excess = max 0.0 (own - line.Df * meanSquare)
            { withTest with
                PartialEtaSquared = present (own / (own + residual.SumOfSquares))
                OmegaSquared = present (excess / (excess + (squares.Total.Df + 1.0) * meanSquare)) }
        else
            withTest

    let termTests (squares: Squares) (error: ErrorVariance) (kind: SumsOfSquares) (terms: Source[]) : TermTests =
        let line (source: Source) =
            { TermTest.untested source.Name source.Df with
                SumOfSquares = present source.SumOfSquares
                MeanSquare = if source.Df > 0.0 then present (source.SumOfSquares / source.Df) else absent }
        let rows = [| for term in terms -> if term.Df > 0.0 then tested squares error (line term) else line term |]
        { TermTest.all TestKind.SumsOfSquares kind (Assumptions.oneVariance error.Df) rows with
            Residual = Some(line squares.Residual)
            Total = Some squares.Total }

    /// σ̂, or σ where it is known.
    let sigma (details: LinearDetails) : float option =
        estimate details.Squares details.KnownSigma |> Result.toOption |> Option.map (fun error -> sqrt error.Value)

    let rSquared (squares: Squares) : float option =
        if squares.HasIntercept && squares.Total.SumOfSquares > 0.0 then
            Some(max 0.0 (1.0 - squares.Residual.SumOfSquares / squares.Total.SumOfSquares))
        else
            None
