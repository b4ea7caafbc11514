namespace Inference.Core

open MathNet.Numerics.LinearAlgebra
open Inference.Distributions
open Inference.Numerics

/// The probabilities of Scheffé's three statements about one contrast.
type Statements = { NotSignificant: float; Positive: float; Negative: float }

/// The operating characteristic of the S-method for k means (Scheffé 1953, section 4). Effects are in standard
/// errors of a normalised contrast: δ is the paper's A/C, and the largest effect is its ψ/C.
[<RequireQualifiedAccess>]
module ScheffePower =
    /// S of eq. 7.
    let critical (alpha: float) (k: int) (df: float) : float =
        Argument.df (float (k - 1))
        Argument.df df
        Argument.alpha alpha
        Scheffe.critical alpha (k - 1) df

    /// The footnote's C: the geometric mean of the standard errors of orthonormal contrasts, in units of σ.
    let geometricConstant (design: Design) : float =
        let k = float design.Count
        match Space.precisions design with
        | Some sizes -> exp ((log (Array.average sizes) - Array.sumBy log sizes) / (2.0 * (k - 1.0)))
        | None ->
            // Differences from the first level have the Gram determinant k.
            let gram = design.Covariance.Gram(Array.init (design.Count - 1) (fun i -> Sparse.difference (i + 1) 0))
            let variances = Matrix<float>.Build.DenseOfRowArrays(gram).Evd(Symmetricity.Symmetric).D.Diagonal()
            exp ((Seq.sumBy (max 0.0 >> log) variances - log k) / (2.0 * (k - 1.0)))

    /// The multiple of a contrast whose standard error is constant × σ.
    let normalise (constant: float) (design: Design) (contrast: Contrast) : Result<Contrast, InferenceError> =
        attempt (fun () ->
            requirePositive "normalising constant" constant
            let row = (Scope.ofFamily (Family.ofContrasts [ contrast ]) design).Rows[0]
            LinearFunction.toContrast
                design.Names
                { row with Vector = row.Vector.Scaled(constant / design.Covariance.Deviation row.Vector) })

    /// Eq. 18 and 19, for a contrast whose true value is δ standard errors.
    let statements (alpha: float) (k: int) (df: float) (delta: float) : Statements =
        let s = critical alpha k df
        { NotSignificant = max 0.0 (NoncentralT.cdf df (abs delta) s - NoncentralT.cdf df (abs delta) -s)
          Positive = NoncentralT.upperTail df delta s
          Negative = NoncentralT.cdf df delta -s }

    /// P₁ of eq. 20: that no contrast whose value is zero is called significant, when the means are not all equal.
    /// When they are, it is 1 - alpha.
    let noFalseDiscovery (alpha: float) (k: int) (df: float) : float =
        if k = 2 then 1.0 else (Radius.tails (float (k - 2)) df (critical alpha k df)).Lower

    /// P₂(ψ): that every normalised contrast of at least δ is found, when the largest is `largest`, which may be
    /// infinite (eq. 28 and 29). It falls as the largest grows, so it is a lower bound for any smaller one.
    /// Two means have only one contrast, and there the bound is eq. 19 at δ.
    let allDetected (alpha: float) (k: int) (df: float) (largest: float) (delta: float) : float =
        Argument.require (delta >= 0.0 && largest > 0.0) "delta" delta "Effects must be positive."
        let s, sine, rank = critical alpha k df, delta / largest, float (k - 2)
        let slope = sqrt ((1.0 - sine * sine) * rank)
        // Eq. 28 times sin γ: cos γ χ + S σ̂ - δ ≤ z sin γ.
        let given (sigma: float) =
            let room = delta - s * sigma
            if sine = 0.0 then
                ChiSquared.cdf rank (max 0.0 room ** 2.0)
            else
                Studentize.average
                    rank
                    1e-11
                    [ for z in [ -6.0; -2.0; 0.0; 2.0; 6.0 ] -> (room + z * sine) / slope ]
                    (fun chi -> Special.normalTail ((slope * chi - room) / sine))
        if sine > 1.0 then
            1.0
        elif k = 2 || sine = 1.0 then
            NoncentralT.upperTail df delta s
        else
            min
                1.0
                (Studentize.average
                    df
                    1e-11
                    [ for room in [ -6.0 * sine; 0.0; slope; slope + 2.0; slope + 7.0 ] -> (delta - room) / s ]
                    given)

    /// The approximation of eq. 23 to 25 to P₂(ψ), for k ≥ 3.
    let approximation25 (alpha: float) (k: int) (df: float) (largest: float) (delta: float) : float =
        Argument.require
            (delta > 0.0 && largest >= delta && largest < infinity)
            "largest"
            largest
            "The largest effect must be finite and at least δ."
        let s, cosecant = critical alpha k df, largest / delta
        let scale = 1.0 / sqrt (1.0 + (s * cosecant) ** 2.0 / (2.0 * df))
        NoncentralT.upperTail
            (float (k - 2))
            (scale * (delta - s) * cosecant)
            (scale * sqrt (float (k - 2) * (cosecant * cosecant - 1.0)))

    /// The approximation of eq. 30 to 32 to P₂(∞), for k ≥ 3.
    let approximation30 (alpha: float) (k: int) (df: float) (delta: float) : float =
        let s = critical alpha k df
        if df = infinity then
            allDetected alpha k df infinity delta
        else
            NoncentralT.upperTail
                (float (k - 2))
                (sqrt (2.0 * df) * (delta / s - 1.0))
                (sqrt (2.0 * df * float (k - 2)) / s)

    /// Eq. 33: the δ at which P₂(∞) is about the given power, for k ≥ 3 and large df.
    let approximation33 (alpha: float) (k: int) (df: float) (power: float) : float =
        critical alpha k df + sqrt (ChiSquared.upperQuantile (float (k - 2)) (1.0 - power))

    /// Eq. 34: the same for known σ, where it is exact.
    let approximation34 (alpha: float) (k: int) (power: float) : float = approximation33 alpha k infinity power
