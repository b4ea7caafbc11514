namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics

/// The law of the largest t statistic of a family, at one df and level.
[<NoComparison; NoEquality>]
type internal MaxLaw =
    {
        /// The critical value and its numerical error, which is 0 for a law computed by quadrature.
        Critical: Lazy<float * float>
        Tail: float -> PValue
        /// The tail, for a caller that wants one value and no critical value.
        TailAlone: float -> PValue
    }

module internal MaxT =
    let defaultPrecision: float = 1e-3

    let closedForm (critical: unit -> float) (tail: float -> float) : MaxLaw =
        { Critical = lazy (critical (), 0.0); Tail = tail >> PValue.Of; TailAlone = tail >> PValue.Of }

    /// Fits a costly tail piece by piece, as a family may want thousands of values. A bound is cheap, and is not fitted.
    let fitted (tolerance: float) (tail: float -> PValue) : float -> PValue =
        let logTail (y: float) =
            let p = tail (sinh y)
            if p.IsBound || p.Value <= 0.0 then nan else log p.Value
        let curve = Curve(logTail, -4.0, 4.0, 0.125, 7, tolerance, 3)
        fun t ->
            let y = Math.Asinh t
            let value = if abs y < 4.0 then curve.At y else nan
            if Double.IsNaN value then tail t else PValue.Of(exp (min 0.0 value))

    let ofSampler (precision: float) (options: Options) (df: float) (sampler: Sampler) : MaxLaw =
        let engine = Engine(sampler, df, None, (fun _ -> defaultArg options.Precision precision), options)
        { Critical = lazy engine.Critical
          Tail = fitted 1e-6 (fun t -> engine.Tail(t, None))
          TailAlone = engine.TailAlone }

    /// Tukey's q on the t scale.
    let rangeCritical (k: int) (df: float) (alpha: float) : float =
        StudentizedRange.upperQuantile k df alpha / Special.Sqrt2

    /// All pairs of k equally precise means, on the t scale.
    let ofRange (options: Options) (k: int) (df: float) : MaxLaw =
        let tail = StudentizedRange.upperTailCurve k df
        closedForm (fun () -> rangeCritical k df options.Alpha) (fun t -> tail (Special.Sqrt2 * t))

    /// λ with correlation λᵢλⱼ between every two rows, if there is one and quadrature can resolve it.
    let private loadings (problem: Canonical.Problem) : float[] option =
        let rows = problem.Rows
        let correlation (i: int) (j: int) = problem.Correlation.Between(rows[i], rows[j])
        let partner = [ 1 .. rows.Length - 1 ] |> List.maxBy (correlation 0 >> abs)
        let first =
            let third =
                [ 1 .. rows.Length - 1 ] |> List.tryFind (fun j -> j <> partner && abs (correlation partner j) > 1e-9)
            match third with
            | Some j -> sqrt (correlation 0 partner * correlation 0 j / correlation partner j)
            | None -> sqrt (abs (correlation 0 partner))
        let candidates =
            Array.init rows.Length (fun i ->
                if i = 0 then first
                elif first < 1e-9 then 0.0
                else correlation 0 i / first)
        let fits (i: int) =
            Seq.init i id |> Seq.forall (fun j -> abs (correlation i j - candidates[i] * candidates[j]) < 1e-11)
        // Independent levels that each meet one control need no check of every two rows.
        let meetsControl (control: int) =
            problem.Correlation.IsDiagonal
            && problem.Correlation.Size = rows.Length + 1
            && rows |> Array.forall (fun row -> row.Count = 2 && Array.contains control row.Index)
        if
            candidates |> Array.forall (fun l -> abs l < 0.999995)
            && ((first >= 1e-9 && Array.exists meetsControl rows[0].Index) || Seq.forall fits (Seq.init rows.Length id))
        then
            Some candidates
        else
            None

    /// Whether the rows are all the differences of uncorrelated, equally precise variables.
    let private isRange (problem: Canonical.Problem) : bool =
        let k = problem.Correlation.Size
        let isPair (row: Sparse) = row.Count = 2 && abs (row.Weight[0] + row.Weight[1]) < 1e-12
        problem.TwoSided
        && problem.Correlation.IsDiagonal
        && problem.Rows.Length = k * (k - 1) / 2
        && Array.forall isPair problem.Rows

    let requireFewLevels (remedy: string) (levels: int) : unit =
        if levels > Limits.maxTLevels then
            refuse (InferenceError.LimitExceeded("levels for the max-t engine", float Limits.maxTLevels, remedy))

    let requireListable (rows: Sparse[]) : unit =
        if rows.Length > Limits.maxTRows then
            refuse (
                InferenceError.LimitExceeded(
                    "comparisons for the max-t engine",
                    float Limits.maxTRows,
                    "Use tukey, scheffe or bonferroni."
                )
            )

    /// Takes a closed form or quadrature where the family has one. Rows with no variance are ignored.
    let ofRows (options: Options) (df: float) (covariance: Covariance) (rows: Sparse[]) : MaxLaw =
        requireListable rows
        let varying = rows |> Array.filter (fun row -> covariance.Deviation row > 0.0)
        let problem = Canonical.standardise options.TwoSided covariance varying
        if problem.Rows.Length <= 1 then
            closedForm
                (fun () -> StudentT.sidedQuantile options.TwoSided df options.Alpha)
                (StudentT.sidedTail options.TwoSided df)
        elif isRange problem then
            ofRange options problem.Correlation.Size df
        else
            match loadings problem with
            | Some found ->
                let law = ProductLaw(options.TwoSided, found)
                closedForm (fun () -> law.UpperQuantile(df, options.Alpha)) (fun t -> law.Tails(df, t).Upper)
            | None ->
                requireFewLevels "Use tukey, scheffe or bonferroni." problem.Correlation.Size
                ofSampler defaultPrecision options df (Listed.sampler false problem)
