namespace Inference.Distributions

open MathNet.Numerics.LinearAlgebra
open Inference.Core
open Inference.Numerics
open Inference.Numerics.Special

/// The law of the largest of correlated t variables that share one estimate of σ: of max |T| when two-sided, and
/// otherwise of max T. It is found by quadrature where the correlations allow, and otherwise sampled, with the same
/// answer on every run. A matrix or family that is not valid throws an InferenceException.
[<Sealed>]
type MaxTDistribution private (form: MaxTForm, twoSided: bool, df: float, precision: float option) =
    let sampledAt (sampler: Sampler) (alpha: float) =
        let options = { Options.atLevel (1.0 - alpha) with Precision = precision }
        MaxT.ofSampler Tuning.defaultPrecision options sampler df

    /// The tail comes from one sample, whatever quantiles are asked for.
    let tail: Lazy<float -> PValue> =
        lazy
            match form with
            | MaxTForm.OneRow -> StudentT.sidedTail twoSided df >> PValue.Of
            | MaxTForm.Range k -> fun c -> PValue.Of(StudentizedRange.upperTail k df (Sqrt2 * c))
            | MaxTForm.Product law -> fun c -> PValue.Of(law.Tails(df, c).Upper)
            | MaxTForm.Sampled sampler ->
                let law = sampledAt sampler 0.05
                fun c -> if abs c = infinity then PValue.Of(if c > 0.0 then 0.0 else 1.0) else law.Tail c

    let upperPoint: float -> CriticalPoint =
        Memo.bounded 1000 (fun (alpha: float) ->
            let exact (point: float) = { Point = point; Error = 0.0 }
            match form with
            | MaxTForm.OneRow -> exact (StudentT.sidedQuantile twoSided df alpha)
            | MaxTForm.Range k -> exact (MaxT.rangeCritical k df alpha)
            | MaxTForm.Product law -> exact (law.UpperQuantile(df, alpha))
            | MaxTForm.Sampled _ when alpha = 0.0 || alpha = 1.0 -> exact (StudentT.sidedQuantile twoSided df alpha)
            | MaxTForm.Sampled sampler ->
                let rule = "A sampled law has quantiles for upper tails from 1e-10 to 0.999."
                Argument.require (alpha >= 0.99e-10 && alpha <= 0.999) "alpha" alpha rule
                Law.critical (sampledAt sampler alpha))

    /// The variables as combinations of independent ones, as many as the matrix has rank.
    static member private FormOf(correlation: float[][], df: float, twoSided: bool) : MaxTForm =
        for i in 0 .. correlation.Length - 1 do
            requireLength "A row of the correlation matrix" correlation.Length correlation[i].Length
            if not (abs (correlation[i][i] - 1.0) <= 1e-8) then
                refuse (InferenceError.InvalidCovariance "a correlation matrix has 1 all along its diagonal.")
        if correlation.Length = 1 then
            MaxTForm.OneRow
        else
            Design.ofCovariance (Array.init correlation.Length (fun i -> Wording.count (i + 1))) correlation df
            |> orFail
            |> ignore
            let factor = Linear.factorWithin 1e-10 correlation
            MaxT.formOf twoSided (Diagonal(Array.create factor.Rank 1.0)) (Array.map Sparse.ofDense factor.Rows)

    /// For any correlation matrix, which may be singular. The df may be infinite.
    new(correlation: float[][], df: float, twoSided: bool) =
        Argument.df df
        MaxTDistribution(MaxTDistribution.FormOf(correlation, df, twoSided), twoSided, df, None)

    /// For the t statistics of a family's rows on a design.
    new(family: Family, design: Design, twoSided: bool) =
        let scope = Scope.ofFamily family design
        MaxTDistribution(MaxT.formOf twoSided scope.Covariance scope.Members, twoSided, design.Df, None)

    /// The same law, with sampled quantiles good to this error in place of 0.001.
    member _.WithPrecision(error: float) : MaxTDistribution =
        Argument.require (error > 0.0 && error < infinity) "error" error "A precision must be positive."
        MaxTDistribution(form, twoSided, df, Some error)

    member _.Df: float = df

    /// Whether it is sampled. If not, its stated errors are 0.
    member _.IsSampled: bool = form.IsSampled

    /// P(max > c).
    member _.UpperTail(c: float) : float =
        Argument.point c
        (tail.Value c).Value

    /// The error of the upper tail and of the cdf at c. Far out, where only a bound is known, it is that bound.
    member _.TailError(c: float) : float =
        Argument.point c
        match tail.Value c with
        | p when p.IsBound -> p.Value
        | p ->
            match form with
            | MaxTForm.Sampled sampler ->
                Tuning.allowedPError { Options.defaults with Precision = precision } sampler.Dimension p.Value
            | _ -> 0.0

    /// P(max ≤ c).
    member this.Cdf(c: float) : float =
        Argument.point c
        match form with
        | MaxTForm.OneRow -> if twoSided then (Radius.tails 1.0 df c).Lower else StudentT.cdf df c
        | MaxTForm.Range k -> StudentizedRange.cdf k df (Sqrt2 * c)
        | MaxTForm.Product law -> law.LowerTails(df, c).Lower
        | MaxTForm.Sampled _ -> 1.0 - this.UpperTail c

    /// The density at c. That of a sampled law is the slope of its cdf.
    member this.Density(c: float) : float =
        Argument.point c
        match form with
        | _ when abs c = infinity || (twoSided && c < 0.0) -> 0.0
        | MaxTForm.OneRow -> (if twoSided then 2.0 else 1.0) * StudentT.density df c
        | MaxTForm.Range k -> Sqrt2 * StudentizedRange.density k df (Sqrt2 * c)
        | MaxTForm.Product law -> law.Density(df, c)
        | MaxTForm.Sampled _ when twoSided && c = 0.0 -> 0.0
        | MaxTForm.Sampled _ ->
            let step = 0.005 * max 1.0 (abs c)
            max 0.0 (this.UpperTail(c - step) - this.UpperTail(c + step)) / (2.0 * step)

    /// The c with P(max > c) = alpha.
    member _.UpperQuantile(alpha: float) : float =
        Argument.alpha alpha
        (upperPoint alpha).Point

    /// Three standard errors of UpperQuantile(alpha), and so of Quantile(1 - alpha).
    member _.UpperQuantileError(alpha: float) : float =
        Argument.alpha alpha
        (upperPoint alpha).Error

    /// The c with P(max ≤ c) = p.
    member this.Quantile(p: float) : float =
        Argument.probability p
        match form with
        | MaxTForm.OneRow -> if twoSided then StudentizedRange.quantile 2 df p / Sqrt2 else StudentT.quantile df p
        | MaxTForm.Range k -> StudentizedRange.quantile k df p / Sqrt2
        | MaxTForm.Product law -> law.Quantile(df, p)
        | MaxTForm.Sampled _ when p = 0.0 || p >= 0.001 -> this.UpperQuantile(1.0 - p)
        | MaxTForm.Sampled _ ->
            raise (System.ArgumentOutOfRangeException("p", p, "A sampled law has no quantiles below 0.001."))

    override _.ToString() : string =
        (if twoSided then "max |t| on " else "max t on ")
        + Wording.degrees df
        + (if form.IsSampled then ", sampled" else "")

[<RequireQualifiedAccess>]
module MaxTDistribution =
    /// The law for a correlation matrix of MathNet's.
    let ofMatrix (correlation: Matrix<float>) (df: float) (twoSided: bool) : MaxTDistribution =
        MaxTDistribution(correlation.ToRowArrays(), df, twoSided)
