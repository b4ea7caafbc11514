namespace Inference.Core.Mixed

open System
open Inference.Numerics

// The symbols are those of docs/mixed-fitting.md: V is the covariance of y, Vᵢ its derivative in the parameter θᵢ,
// and A = [X y] holds the p fixed columns and the response.

/// A run of the parameters θ, and the values that it may take.
[<RequireQualifiedAccess>]
type internal Domain =
    /// The lower triangle of a covariance matrix, row by row. The matrix may be singular.
    | Covariance of size: int
    /// One variance, above 0.
    | Positive
    /// One correlation, strictly between −1 and 1.
    | Correlation
    /// One variance, which may rest on this floor.
    | AtLeast of floor: float
    /// One variance that is not estimated.
    | Known

    member this.Count: int =
        match this with
        | Covariance size -> size * (size + 1) / 2
        | _ -> 1

/// What a covariance structure contributes to the derivatives. The columns of A are recombined so that X′V⁻¹X = I and
/// y is the residual, and Qᵢⱼ = A′V⁻¹VᵢV⁻¹VⱼV⁻¹A.
[<NoComparison; NoEquality>]
type internal Sensitivity =
    {
        /// tr(V⁻¹Vᵢ).
        Traces: float[]
        /// Mᵢ = A′V⁻¹VᵢV⁻¹A.
        Forms: Matrix[]
        /// tr(V⁻¹VᵢV⁻¹Vⱼ), less twice the trace of the X block of Qᵢⱼ.
        PairTraces: Matrix
        /// The y entry of Qᵢⱼ.
        PairForms: Matrix
        /// The slope of the criterion along the second derivative Vᵢⱼ, which is 0 where V is linear in θ.
        Bending: Matrix
        /// Σ Wᵢⱼ Qᵢⱼ for a given W.
        Weighted: Matrix -> Matrix
    }

/// V at one value of θ.
[<NoComparison; NoEquality>]
type internal Factorised =
    {
        /// log |V|.
        LogDeterminant: float
        /// A′V⁻¹A.
        Products: Matrix
        /// About the least variance that is left of a row, given the others.
        ErrorVariance: float
        /// About the condition number of V, by which rounding is magnified.
        Magnification: float
        /// Each row of the argument gives one of the recombined columns of A.
        Differentiate: Matrix -> Sensitivity
        /// Takes the predicted random effects out of each row's residual A c, given c.
        Condition: float[] -> float[] -> unit
        /// Each row's variance of its random effects given the data, over that of its error. None for patterned errors.
        Leverages: (unit -> float[]) option
    }

/// A family of covariance matrices for the rows.
[<NoComparison; NoEquality>]
type internal Structure =
    {
        Rows: int64
        Domains: Domain[]
        /// None where V is not positive definite.
        Factorise: float[] -> Factorised option
    }

/// The generalised least-squares fit at one value of θ.
[<NoComparison; NoEquality>]
type internal Point =
    {
        Theta: float[]
        /// −2 log restricted likelihood.
        Criterion: float
        /// A bound on the rounding in the criterion.
        Rounding: float
        /// L⁻¹, where X′V⁻¹X = L L′.
        InverseRoot: Matrix
        /// c = (−β, 1), so that A c is the residual.
        Residual: float[]
        Factorised: Factorised
    }

    /// β.
    member this.Coefficients: float[] = Vectors.scaled -1.0 (Vectors.slice this.Residual 0 this.InverseRoot.Length)

/// The derivatives of the criterion in θ. Each matrix is twice an information matrix.
[<NoComparison; NoEquality>]
type internal Derivatives = { Gradient: float[]; Expected: Matrix; Observed: Matrix; Sensitivity: Sensitivity }

/// The restricted likelihood and its derivatives (Harville 1977).
module internal Likelihood =
    /// The rounding of one row's share of the criterion: about a hundred units in the last place.
    [<Literal>]
    let private RoundingPerRow = 2e-14

    let at (structure: Structure) (theta: float[]) : Point option =
        match structure.Factorise theta with
        | None -> None
        | Some factorised ->
            let p = factorised.Products.Length - 1
            match Symmetric.inverseRoot factorised.Products with
            | None -> None
            | Some whole ->
                // The last row of the inverse root is (−β, 1) over the root of the residual sum of squares.
                let squares = 1.0 / (whole[p][p] * whole[p][p])
                let inverseRoot = Matrix.block whole 0 p 0 p
                let criterion =
                    factorised.LogDeterminant
                    + Symmetric.logDeterminantFrom inverseRoot
                    + squares
                    + float (structure.Rows - int64 p) * log (2.0 * Math.PI)
                let point =
                    { Theta = theta
                      Criterion = criterion
                      Rounding = RoundingPerRow * float structure.Rows * (10.0 + factorised.Magnification)
                      InverseRoot = inverseRoot
                      Residual = Vectors.scaled (1.0 / whole[p][p]) whole[p]
                      Factorised = factorised }
                if Double.IsFinite criterion then Some point else None

    let derivatives (point: Point) : Derivatives =
        let p, count = point.InverseRoot.Length, point.Theta.Length
        let recombination = Matrix.zeros (p + 1) (p + 1)
        Matrix.setBlock recombination 0 0 point.InverseRoot
        recombination[p] <- point.Residual
        let parts = point.Factorised.Differentiate recombination
        let gradient = Vectors.zeros count
        let expected, observed = Matrix.zeros count count, Matrix.zeros count count
        for i in 0 .. count - 1 do
            let form = parts.Forms[i]
            gradient[i] <- parts.Traces[i] - Matrix.trace form
            for j in 0..i do
                let other = parts.Forms[j]
                let average = parts.PairForms[i][j] - Vectors.dotOfFirst p form[p] other[p]
                expected[i][j] <- parts.PairTraces[i][j] + Matrix.innerOfFirst p form other
                observed[i][j] <- 2.0 * average - expected[i][j] + parts.Bending[i][j]
                expected[j][i] <- expected[i][j]
                observed[j][i] <- observed[i][j]
        { Gradient = gradient; Expected = expected; Observed = observed; Sensitivity = parts }
