namespace Inference.Core

/// The weights and the shares of the hypotheses that are left. A rejected one has none.
[<NoComparison; NoEquality>]
type internal GraphState = { Weights: float[]; Shares: float[][] }

/// One rejection.
[<NoComparison; NoEquality>]
type internal GraphStep =
    {
        Rejected: int
        /// Its weight when it was rejected.
        Weight: float
        /// The hypotheses that gained, with their new weights.
        Gains: (int * float)[]
    }

/// A graph, run on some p-values.
[<NoComparison; NoEquality>]
type internal GraphOutcome =
    {
        Graph: Graph
        Alpha: float
        /// NaN where a hypothesis could not be tested. It is then never rejected.
        P: float[]
        Adjusted: float[]
        Steps: GraphStep[]
        Last: GraphState
    }

    member this.StepOf(hypothesis: int) : int option =
        this.Steps |> Array.tryFindIndex (fun step -> step.Rejected = hypothesis)

    /// The weight at which a hypothesis was last tested.
    member this.WeightOf(hypothesis: int) : float =
        match this.StepOf hypothesis with
        | Some step -> this.Steps[step].Weight
        | None -> this.Last.Weights[hypothesis]

module internal GraphTest =
    /// Passes on a hypothesis's weight, and joins each arrow into it with each arrow out.
    let without (rejected: int) (state: GraphState) : GraphState =
        let out = state.Shares[rejected]
        let joined (from: int) (row: float[]) =
            let through = row[rejected]
            if from = rejected then
                Array.zeroCreate row.Length
            elif through = 0.0 then
                row
            else
                let next =
                    row
                    |> Array.mapi (fun j share -> if j = from || j = rejected then 0.0 else share + through * out[j])
                // 1 − through × out[from] would cancel where a tiny share is all that leaves the pair.
                let unspent (shares: float[]) = if Array.sum shares > 1.0 - 1e-12 then 0.0 else 1.0 - Array.sum shares
                let total = Array.sum next + unspent row + through * unspent out
                next |> Array.map (fun share -> if total > 0.0 then share / total else 0.0)
        { Weights =
            state.Weights
            |> Array.mapi (fun j weight -> if j = rejected then 0.0 else weight + state.Weights[rejected] * out[j])
          Shares = Array.mapi joined state.Shares }

    /// Takes the hypotheses in the order of p over weight. An adjusted p is the largest such ratio so far.
    let adjust (graph: Graph) (p: float[]) (visit: int -> float -> GraphState -> GraphState -> unit) : float[] =
        let adjusted = p |> Array.map (fun own -> if System.Double.IsNaN own then nan else 1.0)
        let rec next (state: GraphState) (largest: float) =
            let ratio (i: int) = if state.Weights[i] > 0.0 && p[i] >= 0.0 then p[i] / state.Weights[i] else infinity
            let first = Seq.init p.Length id |> Seq.minBy ratio
            if ratio first < 1.0 then
                let after = without first state
                adjusted[first] <- max largest (ratio first)
                visit first adjusted[first] state after
                next after adjusted[first]
        next { Weights = graph.Weights; Shares = graph.Shares } 0.0
        adjusted

    let run (alpha: float) (graph: Graph) (p: float[]) : GraphOutcome =
        let steps, last = ResizeArray<GraphStep>(), ref { Weights = graph.Weights; Shares = graph.Shares }
        let visit (hypothesis: int) (adjusted: float) (before: GraphState) (after: GraphState) =
            if adjusted < alpha then
                let gains =
                    after.Weights |> Array.indexed |> Array.filter (fun (j, _) -> before.Shares[hypothesis][j] > 0.0)
                steps.Add { Rejected = hypothesis; Weight = before.Weights[hypothesis]; Gains = gains }
                last.Value <- after
        let adjusted = adjust graph p visit
        { Graph = graph
          Alpha = alpha
          P = p
          Adjusted = adjusted
          Steps = steps.ToArray()
          Last = last.Value }
