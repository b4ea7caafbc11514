namespace Inference.Core.Mixed

open Inference.Numerics
open Inference.Core

/// The hypothesis that a fixed term has no effect: these orthonormal combinations of the coefficients of X are all 0.
[<NoComparison; NoEquality>]
type internal TermHypothesis = { Term: Term; Rows: Matrix }

/// The hypotheses of an ANOVA table. They are those that least squares tests, so they depend on the design alone.
module internal Hypotheses =
    /// What rounding leaves of a column that depends on others, as a share of its length.
    [<Literal>]
    let private Negligible = 1e-12

    /// Orthonormal axes of what the later columns add to the earlier ones.
    let private added (earlier: Matrix list) (later: Matrix) : Matrix =
        let axes = ResizeArray<float[]>()
        for columns in earlier do
            for column in columns do
                Vectors.extendAxes axes Negligible column
        let before = axes.Count
        for column in later do
            Vectors.extendAxes axes Negligible column
        axes.GetRange(before, axes.Count - before).ToArray()

    let ofTerms (rows: MixedRows) (fixedPart: FixedPart) (kind: SumsOfSquares) : TermHypothesis[] =
        let centring = Centring.forTests kind rows.Data rows.Terms
        let span (block: Block) =
            match centring with
            | None -> fixedPart.Span block
            | Some parts ->
                let products, weights = List.unzip parts[block.Term.Product]
                let spans =
                    [| for product in products ->
                           fixedPart.Span { block with Term = { block.Term with Product = product } } |]
                Array.init block.Width (fun column ->
                    let total = Vectors.zeros fixedPart.Rank
                    List.iteri
                        (fun i (weight: DoubleDouble) -> Vectors.addScaled total weight.Value spans[i].[column])
                        weights
                    total)
        let spans (blocks: Block list) = blocks |> List.map (fun block -> block.Term, span block)
        let full = spans (List.map (Columns.full rows.Data) rows.Terms)
        let sumToZero = lazy (spans (Columns.coded rows.Data (fun _ -> Coding.Effect None) rows.Terms))
        let without (term: Term) (among: (Term * Matrix) list) =
            among
            |> List.filter (fun (other, _) -> other <> term && not (kind.IsTypeII && Submodels.contains term other))
            |> List.map snd
        let hypothesis (term: Term, own: Matrix) =
            let adjustedFor =
                match kind with
                | SumsOfSquares.TypeI -> full |> List.takeWhile (fun (other, _) -> other <> term) |> List.map snd
                | SumsOfSquares.TypeIII when List.exists (Submodels.contains term) rows.Terms ->
                    without term sumToZero.Value
                | _ -> without term full
            { Term = term; Rows = added adjustedFor own }
        full.Tail |> List.map hypothesis |> Array.ofList
