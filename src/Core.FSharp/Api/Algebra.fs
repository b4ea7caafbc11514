/// The functions of Contrast and Family that need a design or a fit.
[<AutoOpen>]
module Inference.Core.Algebra

open System
open MathNet.Numerics.LinearAlgebra
open Inference.Numerics

/// Unlike a row of a comparison, it may be zero.
let private vectorOf (design: Design) (contrast: Contrast) : Sparse =
    match Weights.merged contrast.Weights with
    | [] -> Sparse.ofEntries []
    | weights -> (LinearFunction.ofContrast design.Names (Contrast(contrast.Label, weights))).Vector

let private estimable (design: Design) (contrast: Contrast) : Sparse =
    let vector = vectorOf design contrast
    if design.IsEstimable vector then vector else refuse (InferenceError.NotEstimable contrast.Label)

let private varying (design: Design) (what: string) (contrast: Contrast) : Sparse =
    let vector = estimable design contrast
    if not (design.Supports vector) then
        refuse (InferenceError.Data(Wording.quote contrast.Label + " has no variance, and so no " + what + "."))
    vector

let private varianceOf (covariance: Covariance) (vector: Sparse) : float =
    if covariance.Deviation vector > 0.0 then covariance.Between(vector, vector) else 0.0

let private correlationOf (covariance: Covariance) (a: Sparse) (b: Sparse) : float =
    Math.Clamp(covariance.Between(a, b) / covariance.Deviation a / covariance.Deviation b, -1.0, 1.0)

let private onFit (fit: Fit) (compute: Estimates -> 'T) : Result<'T, InferenceError> =
    attempt (fun () -> compute (orFail fit.State.Estimates))

[<RequireQualifiedAccess>]
module Contrast =
    /// Reads "a - (b + c)/2", "label = a - b", or weights in level order, "1,-1,0".
    let parse (levels: seq<string>) (text: string) : Result<Contrast, InferenceError> = Expression.contrast levels text

    /// One weight for each level of the design, in order. Contrast.ofVector leads back.
    let toVector (design: Design) (contrast: Contrast) : Result<Vector<float>, InferenceError> =
        attempt (fun () -> CreateVector.Dense((vectorOf design contrast).Dense design.Count))

    /// The variance of its estimate, in units of σ².
    let variance (design: Design) (contrast: Contrast) : Result<float, InferenceError> =
        attempt (fun () -> varianceOf design.Covariance (estimable design contrast))

    /// The covariance of two estimates, in units of σ².
    let covariance (design: Design) (first: Contrast) (second: Contrast) : Result<float, InferenceError> =
        attempt (fun () -> design.Covariance.Between(estimable design first, estimable design second))

    /// The correlation of two estimates.
    let correlation (design: Design) (first: Contrast) (second: Contrast) : Result<float, InferenceError> =
        attempt (fun () ->
            correlationOf design.Covariance (varying design "correlation" first) (varying design "correlation" second))

    /// Whether two estimates are uncorrelated, to within 1e-10. It depends on the group sizes.
    let areOrthogonal (design: Design) (first: Contrast) (second: Contrast) : Result<bool, InferenceError> =
        attempt (fun () ->
            let a, b = estimable design first, estimable design second
            not (design.Supports a && design.Supports b) || abs (correlationOf design.Covariance a b) <= 1e-10)

    /// Its value on a fit.
    let estimate (fit: Fit) (contrast: Contrast) : Result<float, InferenceError> =
        onFit fit (fun found ->
            let vector = estimable found.Design contrast
            if vector.Count = 0 then 0.0 else found.Of vector)

    let private dfOf (found: Estimates) (contrast: Contrast) : float =
        found.Degrees.Of(varying found.Design "standard error" contrast)
        |> Result.defaultWith (fun reason ->
            refuse (InferenceError.Data(Wording.quote contrast.Label + " has no df, because " + reason + ".")))

    /// The degrees of freedom of its standard error. In some models each contrast has its own.
    let df (fit: Fit) (contrast: Contrast) : Result<float, InferenceError> =
        onFit fit (fun found -> dfOf found contrast)

    /// The standard error of its estimate.
    let standardError (fit: Fit) (contrast: Contrast) : Result<float, InferenceError> =
        onFit fit (fun found ->
            let vector = estimable found.Design contrast
            if found.Design.Supports vector then
                dfOf found contrast |> ignore
            found.StandardError vector)

    /// Its squared estimate over its variance in units of σ²: one df of the ANOVA table. It needs a least-squares fit.
    let sumOfSquares (fit: Fit) (contrast: Contrast) : Result<float, InferenceError> =
        onFit fit (fun found ->
            if fit.State.Model.Linear.IsNone || found.Degrees.IsPerContrast then
                refuse (
                    InferenceError.Request
                        "A sum of squares needs a least-squares fit with one error variance. Use the contrast's estimate and standard error."
                )
            let vector = varying found.Design "sum of squares" contrast
            (found.Of vector / found.Design.Covariance.Deviation vector) ** 2.0)

let private rowsOf (design: Design) (family: Family) : LinearFunction[] = (Scope.ofFamily family design).Rows

[<RequireQualifiedAccess>]
module Family =
    /// The rows that a comparison on this design would have.
    let contrasts (design: Design) (family: Family) : Result<Contrast list, InferenceError> =
        attempt (fun () -> [ for row in rowsOf design family -> LinearFunction.toContrast design.Names row ])

    /// A basis of its span: each contrast that is no combination of those before it.
    let span (design: Design) (family: Family) : Result<Contrast list, InferenceError> =
        attempt (fun () ->
            [ for row in Span.independent design.Count (rowsOf design family) ->
                  LinearFunction.toContrast design.Names row ])

    /// The dimension of its span.
    let rank (design: Design) (family: Family) : Result<int, InferenceError> = span design family |> Result.map _.Length

    /// Whether a contrast is a linear combination of the family's.
    let spans (design: Design) (contrast: Contrast) (family: Family) : Result<bool, InferenceError> =
        attempt (fun () ->
            let basis = Span.independent design.Count (rowsOf design family)
            let added = { Label = contrast.Label; Vector = vectorOf design contrast }
            (Span.independent design.Count (Array.append basis [| added |])).Length = basis.Length)

    /// Uncorrelated contrasts with the same span: each of `span`, less its regression on those before it.
    let orthogonalBasis (design: Design) (family: Family) : Result<Contrast list, InferenceError> =
        attempt (fun () ->
            let basis = Span.independent design.Count (rowsOf design family)
            for row in basis do
                if not (design.IsEstimable row.Vector) then
                    refuse (InferenceError.NotEstimable row.Label)
            [ for row, vector in Array.zip basis (Span.orthogonal design.Covariance basis) do
                  let found = LinearFunction.toContrast design.Names { row with Vector = vector }
                  if vector = row.Vector then found else Contrast.Of found.Weights ])
