namespace Inference.Core

/// A graph, run on plain p-values.
[<Sealed>]
type GraphResult internal (outcome: GraphOutcome) =
    inherit Reportable(fun _ -> GraphReport.describe outcome)

    let nodes = outcome.Graph.Nodes

    /// Each hypothesis's name and adjusted p, in the graph's order.
    member _.Adjusted: (string * float) list = [ for node, p in Array.zip nodes outcome.Adjusted -> node.Name, p ]

    /// The names of the rejected hypotheses, in the order of their steps.
    member _.Rejected: string list = [ for step in outcome.Steps -> nodes[step.Rejected].Name ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Graph =
    /// The same as `create`, where a message names the row of a file.
    let internal ofRows (rows: string[]) (hypotheses: seq<Hypothesis>) : Result<Graph, InferenceError> =
        attempt (fun () -> GraphChecks.create (Array.get rows) (Seq.toArray hypotheses))

    /// The weights may add up to at most 1, and so may the shares that each hypothesis passes on.
    let create (hypotheses: seq<Hypothesis>) : Result<Graph, InferenceError> =
        attempt (fun () -> GraphChecks.create (fun i -> "Row " + Wording.count (i + 1)) (Seq.toArray hypotheses))

    let private named (names: seq<string>) : Hypothesis list = [ for name in names -> Hypothesis.create name 0.0 [] ]

    /// The first has the whole error rate, and each passes it to the next.
    let sequence (names: seq<string>) : Result<Graph, InferenceError> =
        attempt (fun () -> UsualGraphs.sequence (named names))

    /// Holm's method: equal weights, and each passes its own to the others equally.
    let holm (names: seq<string>) : Result<Graph, InferenceError> = attempt (fun () -> UsualGraphs.holm (named names))

    /// A secondary hypothesis is tested once any primary one is rejected.
    let primaryFirst (primary: seq<string>) (secondary: seq<string>) : Result<Graph, InferenceError> =
        attempt (fun () -> UsualGraphs.primaryFirst (named primary) (named secondary))

    /// The graph of a family's rows, in which each comparison is tested on the secondary responses once it is significant
    /// on a primary one.
    let ofEndpoints (primary: seq<string>) (family: Family) (fits: seq<Fit>) : Result<Graph, InferenceError> =
        attempt (fun () ->
            GraphComparison.primaryFirst Options.defaults (List.ofSeq primary) family [ for fit in fits -> fit.State ])

    /// Tests the hypotheses at an error rate, given the p of each by its name.
    let test (alpha: float) (p: seq<string * float>) (graph: Graph) : Result<GraphResult, InferenceError> =
        attempt (fun () ->
            let given, names = List.ofSeq p, graph.Nodes |> Array.map _.Name
            if not (alpha > 0.0 && alpha < 1.0) then
                refuse (InferenceError.OutOfRange("error rate", alpha, "between 0 and 1"))
            requireDistinct "hypothesis" (List.map fst given)
            for name in List.except names (List.map fst given) do
                refuse (InferenceError.UnknownName("hypothesis", name, List.ofArray names))
            let pOf (name: string) =
                match List.tryFind (fst >> (=) name) given with
                | Some(_, own) when own >= 0.0 && own <= 1.0 -> own
                | Some(_, own) ->
                    refuse (InferenceError.OutOfRange("p-value of " + Wording.quote name, own, "from 0 to 1"))
                | None -> refuse (InferenceError.Data("The hypothesis " + Wording.quote name + " has no p-value."))
            GraphResult(GraphTest.run alpha graph (Array.map pOf names)))
