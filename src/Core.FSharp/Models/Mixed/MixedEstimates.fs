namespace Inference.Core.Mixed

open Inference.Core
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// The fitted coefficients, in the coordinates of their uncertainty.
[<NoComparison; NoEquality>]
type internal FittedCoefficients =
    {
        Fixed: FixedPart
        /// Takes weights on the columns of X to those coordinates.
        InverseRoot: Matrix
        /// What generalised least squares adds to the least-squares coefficients of X, in the units of y.
        Correction: float[]
        Uncertainty: Uncertainty
    }

    /// The test of the space that some orthonormal weights on the columns of X span.
    member this.Test(axes: Matrix) : FReference = SmallSample.test this.Uncertainty (Matrix.dots axes this.InverseRoot)

/// Some linear functions of the fixed coefficients. A contrast is a vector of weights on those functions.
[<Sealed>]
type internal MixedEstimates(coefficients: FittedCoefficients, estimands: Estimand[]) =
    /// What rounding leaves of a contrast that depends on others, as a share of its length.
    [<Literal>]
    let Negligible = 1e-9

    let fixedPart, uncertainty = coefficients.Fixed, coefficients.Uncertainty
    let weights: Matrix = estimands |> Array.map fixedPart.Weights
    let rows = Matrix.dots weights coefficients.InverseRoot

    /// Each function's row times each change in Φ, so that a contrast's df costs no product of matrices.
    let changed: Lazy<Matrix[]> =
        lazy
            (MixedRows.requireTable
                "estimates times coefficients times covariance parameters"
                (float rows.Length * float fixedPart.Rank)
                (float uncertainty.Changes.Length)
                "Compare fewer levels."
             uncertainty.Changes |> Array.map (Matrix.product rows))

    let combined (contrast: Sparse) (among: Matrix) : float[] =
        let total = Vectors.zeros fixedPart.Rank
        for k in 0 .. contrast.Count - 1 do
            Vectors.addScaled total contrast.Weight[k] among[contrast.Index[k]]
        total

    /// The estimates. Each includes the origin of the response if its estimand's value did.
    member _.Values: DoubleDouble[] =
        let values = Array.zeroCreate<DoubleDouble> estimands.Length
        for i in 0 .. values.Length - 1 do
            values[i] <- estimands[i].Value +. dd (fixedPart.Scale * Vectors.dot weights[i] coefficients.Correction)
        values

    /// Their covariance, in the units of the response. It is adjusted under Kenward-Roger.
    member _.Covariance() : Matrix =
        let covariance = Matrix.sandwich rows (Matrix.scaled (fixedPart.Scale * fixedPart.Scale) uncertainty.Covariance)
        Matrix.mirror covariance
        covariance

    /// The df of one contrast.
    member _.Df(contrast: Sparse) : float =
        let l = combined contrast rows
        let mutable gWg = 0.0
        for change in changed.Value do
            let mutable g = 0.0
            for k in 0 .. contrast.Count - 1 do
                g <- g + contrast.Weight[k] * Vectors.dot change[contrast.Index[k]] l
            gWg <- gWg + g * g
        SmallSample.df uncertainty (Vectors.dot l l) gWg

    /// The F test of the space that some contrasts span. They need not be independent.
    member _.Test(contrasts: Sparse[]) : FReference =
        let axes = ResizeArray<float[]>()
        for contrast in contrasts do
            // A contrast of equal functions leaves only their rounding, so it is judged by the size of its terms.
            let mutable size = 0.0
            for k in 0 .. contrast.Count - 1 do
                size <-
                    size
                    + abs contrast.Weight[k] * sqrt (Vectors.dot weights[contrast.Index[k]] weights[contrast.Index[k]])
            let own = combined contrast weights
            let length = sqrt (Vectors.dot own own)
            if length > Negligible * size then
                Vectors.extendAxes axes (Negligible * size / length) own
        coefficients.Test(axes.ToArray())
