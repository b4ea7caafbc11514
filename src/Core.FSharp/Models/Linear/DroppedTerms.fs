/// The sums of squares of a model with many terms, from one fit. Dropping the coefficients S adds b′ V⁻¹ b to the
/// residual, where b and V are their estimates and covariance (Searle 1971, section 3.6).
module internal Inference.Core.DroppedTerms

open Inference.Numerics
open Inference.Numerics.WideMath

/// With fewer terms, two fits for each are quick in any case.
let private fewTerms: int = 16

/// A fit costs about p (q² + 10 p), where q of its p columns lie outside the widest term. The covariance costs p³.
let private repaysCovariance (blocks: Block list) : bool =
    let widths = blocks |> List.map (fun block -> float block.Width)
    let p = List.sum widths
    float blocks.Length * ((p - List.max widths) ** 2.0 + 10.0 * p) > 2.0 * p * p

/// What each block adds to the residual, as they are dropped in turn.
let private inTurn (fit: LeastSquares) (covariance: Wide[][]) (blocks: Block list) : Wide list =
    let places = blocks |> Seq.collect fit.Places |> Seq.toArray
    let lowerRow (i: int) (a: int) = Array.init (i + 1) (fun j -> covariance[max a places[j]][min a places[j]])
    let factor = WideCholesky(Array.mapi lowerRow places, Array.zeroCreate places.Length, ignore)
    let effects = factor.Whiten(places |> Array.map (Array.get fit.Coefficients))
    blocks
    |> List.scan (fun start block -> start + block.Width) 0
    |> List.pairwise
    |> List.map (fun (first, last) -> wideDot effects effects first last)

/// Each term but the intercept, with its df and sum of squares. None where comparing fits is quicker, and for a model
/// with nested terms or dependent columns.
let tryTable
    (data: Tabulated)
    (terms: Term list)
    (rank: int)
    (kind: SumsOfSquares)
    (progress: float -> unit)
    : (Term * int * Wide)[] option =
    let coding (_: int) = if kind.IsTypeIII then Coding.Effect None else Coding.Dummy None
    let blocks =
        if terms.Length > fewTerms && Columns.isHierarchical terms then
            Columns.crossed data coding terms
        else
            []
    if
        blocks.IsEmpty
        || List.sumBy (fun (block: Block) -> block.Width) blocks <> rank
        || not (repaysCovariance blocks)
    then
        None
    else
        let third (start: float) (share: float) = progress ((start + share) / 3.0)
        let fit = LeastSquares(data, blocks, third 0.0)
        let tested = blocks |> List.filter (fun block -> block.Term <> Columns.intercept) |> Array.ofList
        let drop = inTurn fit (fit.Covariance(third 1.0))
        let gain (i: int) =
            let contains (other: Block) = kind.IsTypeII && Submodels.contains tested[i].Term other.Term
            List.last (drop (List.filter contains blocks @ [ tested[i] ]))
        let gains =
            if kind.IsTypeI then
                tested |> List.ofArray |> List.rev |> drop |> List.rev |> Array.ofList
            else
                Threads.init (third 2.0) tested.Length gain
        if fit.Rank = rank then
            Some(Array.map2 (fun (block: Block) squares -> block.Term, block.Width, squares) tested gains)
        else
            None
