/// Tukey's method: the studentized range for pairs, and through them any contrast (Cornell mimeo BU-169-M).
module internal Inference.Core.Tukey

open Inference.Distributions
open Inference.Numerics

/// The shortest length of a contrast over pairs.
let scale (design: Design) (row: Row) : float =
    if Row.isPair row.Vector then
        Calibration.standardError design row
    elif design.IsComplete then
        Shortest.length design.Covariance (Shortest.overPairs ignore design.Covariance row.Vector)
    else
        let pairs =
            NamedRows.pairVectors row.Vector.Count
            |> Array.map (Sparse.reindex (Array.get row.Vector.Index))
            |> Array.filter design.IsEstimable
        match Shortest.overMembers ignore true design.Covariance pairs row.Vector with
        | Some parts -> Shortest.length design.Covariance parts
        | None ->
            refuse (InferenceError.OutsideFamily(row.Label, "it is not made of estimable pairs. Use scheffe or max-t."))

/// Whether the contrasts behave as those of independent means, for which Hayter (1984) proved Tukey-Kramer conservative.
let private isIndependent (covariance: Covariance) : bool =
    let shared = covariance.At(0, 1)
    let fits (i: int) (j: int) =
        if i = j then
            covariance.At(i, i) >= shared
        else
            abs (covariance.At(i, j) - shared) <= 1e-10 * (covariance.At(i, i) - shared)
    covariance.IsDiagonal
    || Seq.init covariance.Size id |> Seq.forall (fun i -> Seq.init (i + 1) id |> Seq.forall (fits i))

let allPairs (k: int) : string =
    if k = 2 then "the one pair" else "all " + Wording.large (Special.choose k 2) + " pairs"

let calibrate (options: Options) (scope: Scope) : Calibration =
    Calibration.requireContrasts "tukey" scope
    let design, all = scope.Design, Array.init scope.Design.Count id
    let paired (i: int) (j: int) = i <> j && design.IsEstimable(Sparse.difference i j)
    let levels = if design.IsComplete then all else all |> Array.filter (fun i -> Array.exists (paired i) all)
    if levels.Length < 2 then
        refuse (InferenceError.NotApplicable("tukey", "no pair is estimable.", "Use scheffe or max-t."))
    let covariance = design.Covariance.Restricted levels
    let connected = design.IsComplete || levels[1..] |> Array.forall (paired levels[0])
    let claim (title: string) = Calibration.claim title (allPairs levels.Length + ", and through them every contrast")
    let chosen =
        if connected && Shortest.isBalanced covariance then
            claim "Tukey's method" Guarantee.Exact
        elif connected && isIndependent covariance then
            claim "the Tukey-Kramer method" Guarantee.Conservative
        else
            { claim "the Tukey-Kramer method" Guarantee.Approximate with
                Notes = [ "The estimates are correlated, so Tukey-Kramer is approximate. The method max-t is exact." ] }
    Calibration.ofScale chosen (MaxT.ofRange options levels.Length design.Df) (scale design)
