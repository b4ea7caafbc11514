namespace Inference.Core

open System
open MathNet.Numerics.LinearAlgebra
open Inference.Numerics

/// Everything known before the data: the levels, the covariance of their estimates in units of σ², and the error df.
/// A combination is estimable when it cancels the null space: `nullSpace[level]` has one entry for each dependency
/// among a model's columns that matters.
[<Sealed; TypeFormatterSource>]
type Design internal (layout: Layout, factoriser: Factoriser, df: float, nullSpace: float[][]) =
    let covariance = factoriser.Covariance

    internal new(layout: Layout, covariance: Covariance, df: float, nullSpace: float[][]) =
        Design(layout, Factoriser covariance, df, nullSpace)

    member _.Levels: string list = List.ofArray layout.Levels

    /// The group sizes, where the levels are groups.
    member _.Sizes: float list option = layout.Sizes |> Option.map List.ofArray

    /// The degrees of freedom of the estimate of σ; infinite when σ is known.
    member _.Df: float = df

    member internal _.Layout: Layout = layout
    member internal _.Names: string[] = layout.Levels
    member internal _.Count: int = layout.Levels.Length
    member internal _.Covariance: Covariance = covariance
    member internal _.NullSpace: float[][] = nullSpace
    member internal _.IsComplete: bool = nullSpace.Length = 0
    member internal this.WithCovariance(other: Covariance) : Design =
        if obj.ReferenceEquals(other, covariance) then this else Design(layout, other, df, nullSpace)

    /// A combination's weights by the names of their levels.
    member internal _.Named(vector: Sparse) : (string * float) list =
        List.init vector.Count (fun i -> layout.Levels[vector.Index[i]], vector.Weight[i])

    member internal _.Factor(vectors: Sparse[]) : Factor = factoriser.Factor vectors

    member internal _.NullPartOf(vector: Sparse) : float[] =
        Array.init (if nullSpace.Length = 0 then 0 else nullSpace[0].Length) (fun j ->
            let terms = vector.Entries |> Array.map (fun (level, weight) -> weight * nullSpace[level][j])
            if abs (Array.sum terms) > 1e-8 * Array.sumBy abs terms then Array.sum terms else 0.0)

    member internal this.IsEstimable(vector: Sparse) : bool =
        this.IsComplete || this.NullPartOf vector |> Array.forall ((=) 0.0)

    /// Whether a combination has an estimate with a positive variance.
    member internal this.Supports(vector: Sparse) : bool = this.IsEstimable vector && covariance.Deviation vector > 0.0

    /// The levels in another order, under a new crossing if one is given.
    member internal _.Reordered(order: int[], crossing: Crossing option) : Design =
        let moved = layout.Reordered order
        Design(
            { moved with Crossing = Option.orElse moved.Crossing crossing },
            covariance.Restricted order,
            df,
            (if nullSpace.Length = 0 then nullSpace else order |> Array.map (Array.get nullSpace))
        )

    /// Some of the levels, as a design with no crossing.
    member internal _.Part(places: int[]) : Design =
        let pick (items: 'T[]) = places |> Array.map (Array.get items)
        let own = if nullSpace.Length = 0 then nullSpace else pick nullSpace
        Design(
            { Levels = pick layout.Levels; Sizes = Option.map pick layout.Sizes; Crossing = None },
            covariance.Restricted places,
            df,
            (if own |> Array.forall (Array.forall ((=) 0.0)) then [||] else own)
        )

    /// The design that sets the default method: a stratum's, where each is a family of its own.
    member internal this.OfOneFamily: Design =
        match layout.Separate with
        | Some strata -> this.Part strata.Places[0]
        | None -> this

    member internal _.SameAs(other: Design) : bool =
        df = other.Df && layout = other.Layout && covariance = other.Covariance && nullSpace = other.NullSpace

    override this.ToString() : string =
        Wording.plural this.Count "level" + (if df = infinity then ", sigma known" else ", df " + Wording.number df)

[<RequireQualifiedAccess>]
module Design =
    let internal requireLevels (levels: string[]) : unit =
        if levels.Length < 2 then
            refuse (InferenceError.TooFewGroups levels.Length)
        if levels.Length > Limits.levels then
            refuse (
                InferenceError.LimitExceeded("levels", float Limits.levels, "Check that the group column is not an id.")
            )
        requireDistinct "level" levels

    let private requireDf (df: float) : unit =
        if not (df > 0.0) then
            refuse (InferenceError.OutOfRange("degrees of freedom", df, "positive"))

    let internal independent (levels: string[]) (sizes: float[]) (df: float) : Design =
        Design(
            { Levels = levels; Sizes = Some sizes; Crossing = None },
            Diagonal(sizes |> Array.map (fun n -> 1.0 / n)),
            df,
            [||]
        )

    let private checkedSizes (levels: string[]) (sizes: float[]) : float[] =
        requireLevels levels
        requireLength "The sizes, one for each level" levels.Length sizes.Length
        sizes |> Array.iter (requirePositive "size of a group")
        sizes

    /// Independent groups with the given df, which may be infinite. Only the ratios of the sizes affect critical values.
    let ofSizesAndDf (levels: seq<string>) (sizes: seq<float>) (df: float) : Result<Design, InferenceError> =
        attempt (fun () ->
            requireDf df
            independent (Seq.toArray levels) (checkedSizes (Seq.toArray levels) (Seq.toArray sizes)) df)

    /// A one-way layout with named levels.
    let ofGroups (groups: seq<string * int>) : Result<Design, InferenceError> =
        attempt (fun () ->
            let levels = [| for level, _ in groups -> level |]
            let sizes = checkedSizes levels [| for _, size in groups -> float size |]
            if Array.sum sizes <= float levels.Length then
                refuse (InferenceError.NoErrorDf(int64 (Array.sum sizes), levels.Length))
            independent levels sizes (Array.sum sizes - float levels.Length))

    /// A one-way layout whose levels are g1, g2 and so on.
    let ofSizes (sizes: seq<int>) : Result<Design, InferenceError> =
        ofGroups (Seq.zip (Levels.numbered (Seq.length sizes)) sizes)

    /// k means, g1 to gk, each with the variance σ², and the df of its estimate: the arguments of a printed table.
    let ofMeansAndDf (k: int) (df: float) : Result<Design, InferenceError> =
        let count = Math.Clamp(k, 0, Limits.levels + 1)
        ofSizesAndDf (Levels.numbered count) (Array.create count 1.0) df

    /// Symmetric and positive semidefinite, judged on the scale of correlations so that units do not matter.
    let private validCovariance (levels: string[]) (rows: float[][]) : Factoriser =
        let invalid (reason: string) = refuse (InferenceError.InvalidCovariance reason)
        let at (i: int) (j: int) = Wording.quote levels[i] + " and " + Wording.quote levels[j]
        requireLength "The rows of the covariance matrix" levels.Length rows.Length
        rows
        |> Array.iteri (fun i row ->
            requireLength ("The covariances of " + Wording.quote levels[i]) levels.Length row.Length)
        for i in 0 .. rows.Length - 1 do
            if not (rows[i][i] >= 0.0 && rows[i][i] < infinity) then
                invalid ("the variance of " + Wording.quote levels[i] + " is " + Wording.number (rows[i][i]) + ".")
        let deviations = rows |> Array.mapi (fun i row -> sqrt row[i])
        let symmetric = rows |> Array.map Array.copy
        for i in 0 .. rows.Length - 1 do
            for j in 0 .. i - 1 do
                let below, above, scale = rows[i][j], rows[j][i], deviations[i] * deviations[j]
                if not (abs below <= (1.0 + 1e-8) * scale) then
                    invalid ("the correlation of " + at i j + " is not a number from -1 to 1.")
                if not (abs (below - above) <= 1e-8 * scale) then
                    invalid ("it is not symmetric at " + at i j + ".")
                symmetric[i][j] <- 0.5 * below + 0.5 * above
                symmetric[j][i] <- symmetric[i][j]
        let covariance = Linear.covariance symmetric
        // A large matrix is first tried by the factor that its tests will need anyway.
        let factoriser, isLarge = Factoriser covariance, rows.Length > Factoriser.LeastKept
        if not (covariance.IsDiagonal || isLarge && Combinations.isPositiveDefinite factoriser) then
            // This has a factor of full rank exactly when no eigenvalue of the correlations is below -1e-8.
            let lifted (i: int) (j: int) (entry: float) =
                if i = j then 1.0 + 1e-8
                elif entry = 0.0 then 0.0
                else entry / deviations[i] / deviations[j]
            let correlation = symmetric |> Array.mapi (fun i row -> Array.init (i + 1) (fun j -> lifted i j row[j]))
            if (Linear.factorOverwriting 0.0 correlation).Rank < rows.Length then
                invalid "it gives some combination a negative variance. If it is rounded, give more digits."
        factoriser

    /// Any estimates, with their covariance in units of σ². It may be singular, as under a linear restriction.
    let ofCovariance (levels: seq<string>) (covariance: float[][]) (df: float) : Result<Design, InferenceError> =
        attempt (fun () ->
            let names = Seq.toArray levels
            requireLevels names
            requireDf df
            Design({ Levels = names; Sizes = None; Crossing = None }, validCovariance names covariance, df, [||]))

    /// The same from a MathNet matrix.
    let ofMatrix (levels: seq<string>) (covariance: Matrix<float>) (df: float) : Result<Design, InferenceError> =
        ofCovariance levels (covariance.ToRowArrays()) df

    let internal requireEstimable (design: Design) : unit =
        for i in 0 .. design.Count - 1 do
            if not (design.IsEstimable(Sparse.unit i)) then
                refuse (InferenceError.NotEstimable design.Names[i])

    /// The covariance of the levels' estimates, in units of σ². Every level must be estimable.
    let covariance (design: Design) : Result<Matrix<float>, InferenceError> =
        attempt (fun () ->
            if design.Count > Limits.modelColumns then
                refuse (
                    InferenceError.LimitExceeded(
                        "levels in a matrix",
                        float Limits.modelColumns,
                        "Ask for each contrast's variance."
                    )
                )
            requireEstimable design
            Matrix<float>.Build.Dense(design.Count, design.Count, fun i j -> design.Covariance.At(i, j)))
