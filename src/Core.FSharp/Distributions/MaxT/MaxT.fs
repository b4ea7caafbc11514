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
              TailAlone = engine.TailAlone
              Slack = Tuning.allowedPError options sampler.Dimension options.Alpha }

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
            let shared = all[0][1]
            let isAlone (i: int) =
                let own = all[i][i] - shared
                own > 0.0
                && Seq.init all.Length id |> Seq.forall (fun j -> i = j || abs (all[i][j] - shared) <= 1e-11 * own)
            if Seq.forall isAlone (Seq.init all.Length id) then
                Diagonal(all |> Array.mapi (fun i row -> row[i] - shared))
            else
                covariance
        | _ -> covariance

    let private standardised (twoSided: bool) (covariance: Covariance, rows: Sparse[]) : Canonical.Problem =
        Canonical.standardise twoSided (withoutShared covariance rows) rows

    let private varying (covariance: Covariance) (rows: Sparse[]) : Sparse[] =
        requireListable rows
        rows |> Array.filter (fun row -> covariance.Deviation row > 0.0)

    let private unsampledForm (problem: Canonical.Problem) : MaxTForm option =
        if problem.Rows.Length <= 1 then
            Some MaxTForm.OneRow
        elif isRange problem then
            Some(MaxTForm.Range problem.Correlation.Size)
        else
            loadings problem |> Option.map (fun found -> MaxTForm.Product(ProductLaw(problem.TwoSided, found)))

    let private sampler (problem: Canonical.Problem) : Sampler =
        requireFewLevels "Use tukey, scheffe or bonferroni." problem.Correlation.Size
        Listed.sampler false problem

    /// Rows with no variance are ignored.
    let formOf (twoSided: bool) (covariance: Covariance) (rows: Sparse[]) : MaxTForm =
        let problem = standardised twoSided (covariance, varying covariance rows)
        unsampledForm problem |> Option.defaultWith (fun () -> MaxTForm.Sampled(sampler problem))

    /// With fewer strata than this, and fewer levels, they are sampled together as quickly, and further into the tail.
    let private manyStrata: int = 10

    let private manyLevels: int = 80

    let private stratumLaw (maySample: bool) (problem: Canonical.Problem) : StratumLaw option =
        match unsampledForm problem with
        | Some MaxTForm.OneRow -> Some(StratumLaw.Exact(StudentT.sidedTail problem.TwoSided infinity >> log))
        | Some(MaxTForm.Range k) -> Some(StratumLaw.Exact((*) Special.Sqrt2 >> NormalRange.logUpperTail k))
        | Some(MaxTForm.Product law) -> Some(StratumLaw.Exact(fun w -> law.Tails(infinity, w).LogUpper))
        | _ when problem.TwoSided && maySample -> Some(StratumLaw.Sampled(Directions(sampler problem)))
        | _ -> None

    /// The law of a family that falls into independent strata. A sampled one may have up to so many levels.
    let private tryStrata
        (mostLevels: int)
        (options: Options)
        (covariance: Covariance)
        (rows: Sparse[])
        : (float -> Law) option =
        Strata.split covariance (varying covariance rows)
        |> Option.bind (fun strata ->
            let areMany =
                strata.Length >= manyStrata || Array.sumBy (fun (own: Covariance, _) -> own.Size) strata >= manyLevels
            let lawOf (problem: Canonical.Problem) =
                stratumLaw (areMany && problem.Correlation.Size <= mostLevels) problem
            let kinds = strata |> Array.map (standardised options.TwoSided) |> Strata.kinds
            let laws = kinds |> Array.map (fun (problem, count) -> lawOf problem, count)
            if laws |> Array.forall (fst >> Option.isSome) then
                Some(StrataLaw.ofKinds options rows.Length [| for law, count in laws -> law.Value, count |])
            else
                None)

    let private ofForm (options: Options) (form: MaxTForm) : float -> Law =
        match form with
        | MaxTForm.OneRow -> ofOneRow options.TwoSided options.Alpha
        | MaxTForm.Range k -> ofRange options k
        | MaxTForm.Product law ->
            fun df -> Law.closedForm (fun () -> law.UpperQuantile(df, options.Alpha)) (fun t -> law.Tails(df, t).Upper)
        | MaxTForm.Sampled sampler -> ofSampler Tuning.defaultPrecision options sampler

    /// The correlations of more rows than this are not tabled.
    let private mostNearRows: int = 3_000

    /// The expansion around a common factor wherever it is accurate enough, and elsewhere the sampled law.
    let private ofNearProduct
        (options: Options)
        (rows: int)
        (near: NearProductLaw)
        (sampled: Lazy<float -> Law>)
        : float -> Law =
        let hasTails = lazy near.IsWithin(Tuning.allowedPError options rows)
        fun df ->
            let other = lazy sampled.Value df
            let tail (select: Law -> float -> PValue) (t: float) =
                if hasTails.Value then PValue.Of(near.Tails(df, t).Upper) else select other.Value t
            let critical () =
                match near.Critical(df, options.Alpha), options.Precision with
                | (found, inLevel), None when inLevel <= Tuning.levelError options.Alpha -> found
                | (found, _), Some wanted when found.Error <= wanted -> found
                | _ -> other.Value.Critical.Value
            { Critical = lazy critical ()
              Tail = tail _.Tail
              TailAlone = tail _.TailAlone
              // The critical value and the tail may come from different approximations.
              Slack = 2.0 * Tuning.allowedPError options rows options.Alpha }

    let private tryNearProduct (problem: Canonical.Problem) : NearProductLaw option =
        let rows = problem.Rows
        if rows.Length > Tuning.manyDimensions && rows.Length <= min mostNearRows problem.Correlation.Size then
            CommonFactor.tryFit problem.TwoSided (problem.Correlation.Gram rows)
            |> Option.map (fun factor -> NearProductLaw(problem.TwoSided, factor))
        else
            None

    /// A law that may never be sampled makes its problem again if it is, so that many such laws hold no matrix each.
    let private ofProblem (options: Options) (make: unit -> Canonical.Problem) : float -> Law =
        let sample (problem: Canonical.Problem) = ofForm options (MaxTForm.Sampled(sampler problem))
        let problem = make ()
        match unsampledForm problem with
        | Some form -> ofForm options form
        | None ->
            match tryNearProduct problem with
            | Some near -> ofNearProduct options problem.Rows.Length near (lazy sample (make ()))
            | None -> sample problem

    let private ofRowsWith
        (mostLevels: int)
        (options: Options)
        (covariance: Covariance)
        (rows: Sparse[])
        : float -> Law =
        tryStrata mostLevels options covariance rows
        |> Option.defaultWith (fun () ->
            ofProblem options (fun () -> standardised options.TwoSided (covariance, varying covariance rows)))

    /// Takes a closed form or quadrature where the family has one.
    let ofRows (options: Options) (covariance: Covariance) (rows: Sparse[]) : float -> Law =
        ofRowsWith Limits.maxTLevels options covariance rows

    /// One tail does not repay sampling larger strata apart.
    let private fewLevels: int = Tuning.uniformDimensions + 1

    /// The same for a caller that wants one tail alone.
    let ofStep (options: Options) (covariance: Covariance) (rows: Sparse[]) : float -> Law =
        ofRowsWith fewLevels options covariance rows

    /// Fewer rows than this are as quickly sampled step by step.
    let private manySteps: int = 40

    /// The tails of the steps of a step-down test, where one sample serves many. The rows come strongest first.
    let stepTails
        (options: Options)
        (covariance: Covariance)
        (rows: Sparse[])
        (t: float[])
        (df: float[])
        : float option[] =
        let hasCheapSteps () =
            let problem = standardised options.TwoSided (covariance, rows)
            (tryStrata fewLevels options covariance rows).IsSome
            || unsampledForm problem |> Option.exists (_.IsRange >> not)
            || tryNearProduct problem |> Option.exists _.IsWithin(Tuning.allowedPError options rows.Length)
        if rows.Length < manySteps || (Sparse.support rows).Length > Limits.maxTLevels || hasCheapSteps () then
            Array.create rows.Length None
        else
            Nested.tails options (Canonical.ranked options.TwoSided (withoutShared covariance rows) rows) t df
