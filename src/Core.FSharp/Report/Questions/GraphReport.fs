/// The steps, the table and the pictures of a graph.
module internal Inference.Core.GraphReport

open Inference.Core.Describe

/// Past this many hypotheses a picture has no room for its arrows.
let private mostDrawn: int = 16

let private detail (node: Hypothesis) : string =
    String.concat ": " (List.filter ((<>) "") [ node.Response; node.Comparison ])

let private level (outcome: GraphOutcome) (weight: float) : string = Wording.significant 3 (outcome.Alpha * weight)

let private pOf (outcome: GraphOutcome) (i: int) : string =
    pText (sided (outcome.Alpha * outcome.WeightOf i) (probability outcome.P[i]))

/// A sentence for each rejection, and one for those that are left.
let steps (outcome: GraphOutcome) : string list =
    let nodes = outcome.Graph.Nodes
    let named (i: int) = nodes[i].Name + (if detail nodes[i] = "" then "" else " (" + detail nodes[i] + ")")
    let left = Array.init nodes.Length id |> Array.filter (outcome.StepOf >> Option.isNone)
    let tested, untested = left |> Array.partition (fun i -> outcome.Last.Weights[i] > 0.0 && outcome.P[i] >= 0.0)
    let few (items: string list) =
        Wording.series (
            List.truncate 6 items
            @ [ if items.Length > 6 then
                    Wording.count (items.Length - 6) + " more" ]
        )
    [ for number, step in Array.indexed outcome.Steps do
          "Step "
          + Wording.count (number + 1)
          + ": "
          + named step.Rejected
          + " is rejected, since its own "
          + pOf outcome step.Rejected
          + " is below its level of "
          + level outcome step.Weight
          + "."
          + (if step.Gains.Length = 0 then
                 ""
             else
                 " That raises the level of "
                 + few [ for j, weight in step.Gains -> nodes[j].Name + " to " + level outcome weight ]
                 + ".")
      if tested.Length > 0 then
          "Not rejected: "
          + few
              [ for i in tested ->
                    nodes[i].Name
                    + " (its own "
                    + pOf outcome i
                    + ", against "
                    + level outcome outcome.Last.Weights[i]
                    + ")" ]
          + "."
      if untested.Length > 0 then
          "Never tested: " + few [ for i in untested -> nodes[i].Name ] + "." ]

/// Of some of the hypotheses.
let table (outcome: GraphOutcome) (shown: int[]) : Table =
    let nodes = outcome.Graph.Nodes
    table
        "hypotheses"
        "Hypotheses of the graph"
        shown
        [ "name", "name", (fun i -> Cell.Text nodes[i].Name)
          "comparison",
          "comparison",
          (fun i -> if nodes[i].Comparison = "" then Cell.Missing else Cell.Text nodes[i].Comparison)
          "weight", "weight", (fun i -> general nodes[i].Weight)
          "ownP", "own p", (fun i -> probability outcome.P[i])
          "testedAt", "tested at", (fun i -> general (outcome.Alpha * outcome.WeightOf i))
          "p", "adjusted p", (fun i -> sided outcome.Alpha (probability outcome.Adjusted[i]))
          "step", "rejected in step", outcome.StepOf >> optional ((+) 1 >> whole) ]

let private picture (outcome: GraphOutcome) (state: GraphState) (isRejected: int -> bool) : Geometry =
    let nodes = outcome.Graph.Nodes
    let responses, across = nodes |> Array.map _.Response |> Array.distinct, int (ceil (sqrt (float nodes.Length)))
    let areByResponse =
        responses.Length > 1 && nodes |> Array.countBy _.Response |> Array.forall (fun (_, count) -> count <= 4)
    Geometry.Network
        [| for i, node in Array.indexed nodes ->
               { Name = node.Name
                 Detail = detail node
                 Weight = if isRejected i then "rejected" else Wording.significant 3 state.Weights[i]
                 IsRejected = isRejected i
                 Row = if areByResponse then Array.findIndex ((=) node.Response) responses else i / across
                 Arrows =
                   [| for j, share in Array.indexed state.Shares[i] do
                          if share > 0.0 then
                              j, Wording.significant 3 share |] } |]

let figures (outcome: GraphOutcome) : Figure list =
    let graph, key =
        outcome.Graph,
        "Each circle holds a hypothesis and its share of the error rate of "
        + Wording.percent outcome.Alpha
        + ". An arrow shows the part of that share which passes on if the hypothesis is rejected."
    [ if graph.Nodes.Length <= mostDrawn then
          figure
              "graph"
              "The graph as planned"
              (picture outcome { Weights = graph.Weights; Shares = graph.Shares } (fun _ -> false))
          |> Figures.captioned [ key ]
          figure
              "graph-after"
              "The graph after testing"
              (picture outcome outcome.Last (outcome.StepOf >> Option.isSome))
          |> Figures.captioned [ key ] ]

/// The plan in words, for a methods paragraph.
let methods (graph: Graph) : string =
    let node (own: Hypothesis) =
        let passes =
            [ for name, share in own.Passes do
                  if share > 0.0 then
                      Wording.significant 3 share + " to " + name ]
        own.Name
        + (if detail own = "" then "" else " (" + detail own + ")")
        + " had the weight "
        + Wording.significant 3 own.Weight
        + (if passes.IsEmpty then "" else ", and passed " + Wording.series passes)
    if graph.Nodes.Length <= mostDrawn then
        "In the graph, " + String.concat "; " (Array.map node graph.Nodes) + "."
    else
        "The graph had " + Wording.count graph.Nodes.Length + " hypotheses."

/// For plain p-values.
let describe (outcome: GraphOutcome) : Report =
    let promise =
        "The chance of any false finding is at most " + Wording.percent outcome.Alpha + ", where each p is valid."
    { blank "A graph of hypotheses" with
        Facts = [| fact "level" "" (general (1.0 - outcome.Alpha)); ReportParts.findingsFact (steps outcome) |]
        Tables = [| table outcome (Array.init outcome.P.Length id) |]
        MainTable = "hypotheses"
        Figures = lazy Array.ofList (figures outcome)
        Notes = Array.ofList (steps outcome)
        Conclusion = "Method: graph (a graph of weighted Bonferroni tests). " + promise
        Methods =
            "The hypotheses were tested by a graph of weighted Bonferroni tests (Bretz, Maurer, Brannath and Posch 2009). "
            + methods outcome.Graph
            + " "
            + promise }
