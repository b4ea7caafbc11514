/// The sums of squares of a model with many terms, from one fit. Dropping the coefficients S adds b′ V⁻¹ b to the
/// residual, where b and V are their estimates and covariance (Searle 1971, section 3.6).
module internal Inference.Core.DroppedTerms

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// With fewer terms, two fits for each are quick in any case.
let private fewTerms: int = 16

/// A fit costs about p (q² + 10 p), where q of its p columns lie outside the widest term. The covariance costs p³.
let private repaysCovariance (blocks: Block list) : bool =
    let widths = blocks |> List.map (fun block -> float block.Width)
    let p = List.sum widths
    float blocks.Length * ((p - List.max widths) ** 2.0 + 10.0 * p) > 2.0 * p * p

/// Where columns are dependent, a coefficient that can move freely is dropped at no cost, and has no df. That fixes one
/// direction of movement, and the later coefficients become estimable by elimination. Gives the places that have a df.
let private eliminateFree (dependencies: DoubleDouble[][]) (values: DoubleDouble[]) (lower: DoubleDouble[][]) : int[] =
    let directions = ResizeArray dependencies
    let takeOut (pivot: int) (direction: DoubleDouble[]) =
        Jit.optimiseAtOnce ()
        let shares = direction |> Array.map (fun entry -> entry /. direction[pivot])
        let withPivot = Array.init values.Length (fun i -> lower[max i pivot][min i pivot])
        for i in pivot + 1 .. values.Length - 1 do
            let row, own = lower[i], withPivot[i] -. shares[i] *. withPivot[pivot]
            for j in 0..i do
                row[j] <- row[j] -. shares[i] *. withPivot[j] -. (if j > pivot then shares[j] *. own else dd 0.0)
            values[i] <- values[i] -. shares[i] *. values[pivot]
            for other in directions do
                other[i] <- other[i] -. shares[i] *. other[pivot]
    [| for place in 0 .. values.Length - 1 do
           // Without covariates the entries are simple fractions, far from their rounding.
           let size (direction: DoubleDouble[]) = abs direction[place].High
           if directions.Exists(fun direction -> size direction > 1e-12) then
               let direction = Seq.maxBy size directions
               directions.Remove direction |> ignore
               takeOut place direction
           else
               place |]

/// The df and the sum of squares that each block adds to the residual, as they are dropped in turn.
let private inTurn
    (fit: LeastSquares)
    (covariance: DoubleDouble[][])
    (dependencies: DoubleDouble[][])
    (blocks: Block list)
    : (int * DoubleDouble) list =
    let pick (places: int[]) (all: DoubleDouble[]) = Array.map (Array.get all) places
    let among (places: int[]) (all: DoubleDouble[][]) =
        places |> Array.mapi (fun i a -> Array.init (i + 1) (fun j -> all[max a places[j]][min a places[j]]))
    let places = blocks |> Seq.collect fit.Places |> Seq.toArray
    let values, lower = pick places fit.Coefficients, among places covariance
    let kept = eliminateFree (Array.map (pick places) dependencies) values lower
    let factor =
        DoubleDoubleCholesky(
            (if kept.Length = places.Length then lower else among kept lower),
            Vectors.zeros kept.Length,
            ignore
        )
    let effects = factor.Whiten(pick kept values)
    let keptBefore (place: int) =
        let found = System.Array.BinarySearch(kept, place)
        if found >= 0 then found else ~~~found
    blocks
    |> List.scan (fun start block -> start + block.Width) 0
    |> List.map keptBefore
    |> List.pairwise
    |> List.map (fun (first, last) -> last - first, ddDot effects effects first last)

/// Each term but the intercept, with its df and sum of squares. None where comparing fits is quicker, and for a model
/// with nested terms, or with both covariates and dependent columns.
let tryTable
    (data: Tabulated)
    (terms: Term list)
    (rank: int)
    (kind: SumsOfSquares)
    (progress: float -> unit)
    : (Term * int * DoubleDouble)[] option =
    let coding (_: int) = if kind.IsTypeIII then Coding.Effect None else Coding.Dummy None
    let blocks =
        if terms.Length > fewTerms && Columns.isHierarchical terms then
            Columns.crossed data coding terms
        else
            []
    let widest = if data.Covariates.Length = 0 then min (4 * rank) Limits.modelColumns else rank
    if
        blocks.IsEmpty
        || List.sumBy (fun (block: Block) -> block.Width) blocks > widest
        || not (repaysCovariance blocks)
    then
        None
    else
        let third (start: float) (share: float) = progress ((start + share) / 3.0)
        let fit = LeastSquares(data, blocks, third 0.0)
        let tested = blocks |> List.filter (fun block -> block.Term <> Columns.intercept) |> Array.ofList
        let drop = inTurn fit (fit.Covariance(third 1.0)) fit.Dependencies
        let gain (i: int) =
            let contains (other: Block) = kind.IsTypeII && Submodels.contains tested[i].Term other.Term
            List.last (drop (List.filter contains blocks @ [ tested[i] ]))
        let gains =
            if kind.IsTypeI then
                tested |> List.ofArray |> List.rev |> drop |> List.rev |> Array.ofList
            else
                Threads.init (third 2.0) tested.Length gain
        if fit.Rank = rank then
            Some(Array.map2 (fun (block: Block) (df, squares) -> block.Term, df, squares) tested gains)
        else
            None
