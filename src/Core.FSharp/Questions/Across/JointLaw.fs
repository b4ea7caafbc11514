/// The law of the largest t over the rows of several responses.
module internal Inference.Core.JointLaw

open Inference.Distributions
open Inference.Numerics

/// The multivariate t gives all the responses one denominator, and takes their correlation as known. That is close enough
/// with this many df for each response.
let private dfPerResponse: float = 4.0

let private mostListed: int = 200

let private membersOf (analysis: Analysis) : Sparse[] =
    analysis.Rows() |> Array.filter _.P.HasValue |> Array.map _.Function.Vector

/// With one design, the rows' correlation is that of the residuals times that of the contrasts.
let private tryProduct (options: Options) (analyses: Analysis[]) (vectors: float[] option[]) : (float -> Law) option =
    let first, members = analyses[0].Estimates, membersOf analyses[0]
    let entries (rows: Sparse[]) = rows |> Array.map _.Entries
    let isAlike (analysis: Analysis) =
        let own = analysis.Estimates
        own.Assumptions.AreExact && own.Design.SameAs first.Design && entries (membersOf analysis) = entries members
    let k = first.Design.Count
    if
        Array.forall Option.isSome vectors
        && analyses.Length * max k members.Length <= mostListed
        && first.Design.Df >= dfPerResponse * float analyses.Length
        && Array.forall isAlike analyses
    then
        let correlation, size = Matrix.gram (Array.choose id vectors), k * analyses.Length
        let covariance =
            Linear.covariance (
                Array.init size (fun a ->
                    Array.init size (fun b -> correlation[a / k][b / k] * first.Design.Covariance.At(a % k, b % k)))
            )
        let rows =
            [| for response in 0 .. analyses.Length - 1 do
                   for row in members -> Sparse.reindex ((+) (response * k)) row |]
        Some(Memo.bounded 4 (MaxT.ofRows options covariance rows))
    else
        None

/// Each level's estimate as weights on independent errors, one a level. The symmetric root keeps each error nearest to its level.
let private rootOf (covariance: Covariance) : Sparse[] =
    match covariance with
    | Diagonal variances -> variances |> Array.mapi (fun i variance -> (Sparse.unit i).Scaled(sqrt variance))
    | Dense rows ->
        let spectrum = Symmetric.spectrum rows
        let scaled =
            Array.map2
                (fun value axis -> Vectors.scaled (sqrt (sqrt (max 0.0 value))) axis)
                spectrum.Values
                spectrum.Axes
        Matrix.gram (Matrix.transpose scaled) |> Array.map Sparse.ofDense

let private byRotations
    (options: Options)
    (analyses: Analysis[])
    (vectors: float[] option[])
    (count: int)
    : (float -> Law) * int =
    let places =
        analyses |> Seq.collect _.Estimates.Design.Names |> Seq.distinct |> Seq.toArray |> LinearFunction.places
    let rotated (analysis: Analysis) (direction: float[] option) =
        let names, root = analysis.Estimates.Design.Names, rootOf analysis.Estimates.TestedCovariance
        let weights (row: Sparse) =
            let own = Sparse.combine [ for level, weight in row.Entries -> weight, root[level] ]
            Sparse.reindex (fun level -> places[names[level]]) (own.Scaled(1.0 / Linear.norm own.Weight))
        { Rows = Array.map weights (membersOf analysis); Direction = direction }
    let df = analyses |> Array.map _.Estimates.Design.Df |> Array.min
    let smallest = Rotations.smallestP options places.Count df (Array.map2 rotated analyses vectors)
    let total = float smallest.Length + 1.0
    // The data count as one more rotation. Bonferroni's bound is the better where few of them reach as far.
    let adjust (p: float) =
        let found = System.Array.BinarySearch(smallest, p)
        max p (min (float count * p) (float (1 + (if found < 0 then ~~~found else found + 1)) / total))
    let rowLevel (alpha: float) = min alpha (max (alpha / float count) smallest[int (ceil (alpha * total)) - 2])
    AdjustedT.adjusted options rowLevel adjust, smallest.Length

/// The law at any row's df, and the notes on how it was found. The analyses hold each row's own p.
let find (options: Options) (analyses: Analysis[]) (count: int) : (float -> Law) * MethodNote list =
    let vectors = PairedResiduals.vectors (analyses |> Array.map _.State)
    let unpaired =
        [| for analysis, vector in Array.zip analyses vectors do
               if vector.IsNone then
                   analysis.State.Response |]
    let law, rotations =
        match tryProduct options analyses vectors with
        | Some law -> law, 0
        | None -> byRotations options analyses vectors count
    law,
    [ if analyses.Length - unpaired.Length > 1 then
          MethodNote.JointLaw rotations
      if unpaired.Length > 0 then
          MethodNote.TakenAsIndependent unpaired ]
