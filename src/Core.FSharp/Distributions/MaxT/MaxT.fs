namespace Inference.Distributions

open Inference.Core
open Inference.Numerics

/// The cheapest way to a family's law of max t.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal MaxTForm =
    | OneRow
    | Range of k: int
    | Product of ProductLaw
    | Sampled of Sampler

/// The law of the largest t statistic of a family. Each function takes the df last, and shares its work among df.
module internal MaxT =
    let ofSampler (precision: float) (options: Options) (sampler: Sampler) : float -> Law =
        let directions = Directions sampler
        fun df ->
            let engine = Engine(directions, df, None, defaultArg options.Precision precision, options)
            { Critical = lazy engine.Critical
              Tail = Law.fitted 1e-6 (fun t -> engine.Tail(t, None))
              TailAlone = engine.TailAlone }

    /// Tukey's q on the t scale.
    let rangeCritical (k: int) (df: float) (alpha: float) : float =
        StudentizedRange.upperQuantile k df alpha / Special.Sqrt2

    /// All pairs of k equally precise means, on the t scale.
    let ofRange (options: Options) (k: int) (df: float) : Law =
        let tail = StudentizedRange.upperTailCurve k df
        Law.closedForm (fun () -> rangeCritical k df options.Alpha) (fun t -> tail (Special.Sqrt2 * t))

    /// The log of the range's critical value, against the log of df from 1 to about 160,000.
    let private rangeCurve: int * float -> Curve =
        Memo.bounded 64 (fun (k: int, alpha: float) ->
            Curve((fun logDf -> log (rangeCritical k (exp logDf) alpha)), 0.0, 12.0, 1.0, 14, 1e-12, 3))

    /// The same for a df that one row has alone, where fitting the tail would not repay its cost. From 8 levels on,
    /// the pairs are enough to repay fitting the critical value over the df.
    let ofRangeOnce (options: Options) (k: int) (df: float) : Law =
        let critical () =
            if k >= 8 && df >= 1.0 && log df < 12.0 then
                exp ((rangeCurve (k, options.Alpha)).At(log df))
            else
                rangeCritical k df options.Alpha
        Law.closedForm critical (fun t -> StudentizedRange.upperTail k df (Special.Sqrt2 * t))

    let ofOneRow (twoSided: bool) (alpha: float) (df: float) : Law =
        Law.closedForm (fun () -> StudentT.sidedQuantile twoSided df alpha) (StudentT.sidedTail twoSided df)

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

    /// A covariance that all levels share, as from a random block, cancels in contrasts. Without it the levels may be
    /// independent, and the family have a law by quadrature.
    let private withoutShared (covariance: Covariance) (rows: Sparse[]) : Covariance =
        match covariance with
        | Dense all when
            all.Length > 2
            && rows |> Array.forall (fun row -> abs (Array.sum row.Weight) <= 1e-14 * Array.sumBy abs row.Weight)
            ->
            let reduced = all |> Array.map (Array.map (fun entry -> entry - all[0][1]))
            let isAlone (i: int) =
                reduced[i]
                |> Array.indexed
                |> Array.forall (fun (j, entry) -> if i = j then entry > 0.0 else abs entry <= 1e-11 * reduced[i][i])
            if Seq.forall isAlone (Seq.init all.Length id) then
                Diagonal(reduced |> Array.mapi (fun i row -> row[i]))
            else
                covariance
        | _ -> covariance

    /// Rows with no variance are ignored.
    let formOf (twoSided: bool) (covariance: Covariance) (rows: Sparse[]) : MaxTForm =
        requireListable rows
        let varying = rows |> Array.filter (fun row -> covariance.Deviation row > 0.0)
        let problem = Canonical.standardise twoSided (withoutShared covariance varying) varying
        if problem.Rows.Length <= 1 then
            MaxTForm.OneRow
        elif isRange problem then
            MaxTForm.Range problem.Correlation.Size
        else
            match loadings problem with
            | Some found -> MaxTForm.Product(ProductLaw(twoSided, found))
            | None ->
                requireFewLevels "Use tukey, scheffe or bonferroni." problem.Correlation.Size
                MaxTForm.Sampled(Listed.sampler false problem)

    /// Takes a closed form or quadrature where the family has one.
    let ofRows (options: Options) (covariance: Covariance) (rows: Sparse[]) : float -> Law =
        match formOf options.TwoSided covariance rows with
        | MaxTForm.OneRow -> ofOneRow options.TwoSided options.Alpha
        | MaxTForm.Range k -> ofRange options k
        | MaxTForm.Product law ->
            fun df -> Law.closedForm (fun () -> law.UpperQuantile(df, options.Alpha)) (fun t -> law.Tails(df, t).Upper)
        | MaxTForm.Sampled sampler -> ofSampler Tuning.defaultPrecision options sampler
