/// A graph whose hypotheses are comparisons of the responses.
module internal Inference.Core.GraphComparison

open Inference

let private adjustment: Adjustment =
    Adjustment(
        "graph",
        "a graph of weighted Bonferroni tests",
        "Bretz, Maurer, Brannath and Posch 2009",
        Adjusting.OfP id,
        Bound.JointLevel,
        []
    )

let private atRow (graph: Graph) (hypothesis: int) (problem: Message) : 'T =
    refuse (InferenceError.Data(graph.Places[hypothesis] + ": " + problem))

/// The place among the fits of each hypothesis's response.
let private responsesOf (graph: Graph) (names: string[]) : int[] =
    let placeOf (i: int) (node: Hypothesis) =
        let folded (name: string) = name.Equals(node.Response, System.StringComparison.OrdinalIgnoreCase)
        match Array.tryFindIndex ((=) node.Response) names |> Option.orElse (Array.tryFindIndex folded names) with
        | Some place -> place
        | None when node.Response = "" && names.Length = 1 -> 0
        | None when node.Response = "" ->
            atRow graph i (Message.Of("it names no response, and there are several: " + Wording.listing names + "."))
        | None ->
            atRow
                graph
                i
                (Message.Of(
                    "the response "
                    + Wording.quote node.Response
                    + " is not among those at hand: "
                    + Wording.listing names
                    + "."
                ))
    Array.mapi placeOf graph.Nodes

/// Each hypothesis's response, by its place among some names, and its weights on some levels.
let rowsOf (graph: Graph) (names: string list) (levels: string[]) : (int * Inference.Numerics.Sparse)[] =
    let weights (i: int) (node: Hypothesis) =
        match (Written node.Comparison).Over levels with
        | Ok contrast -> (LinearFunction.ofContrast levels contrast).Vector
        | Error error -> atRow graph i error.Reason
    Array.zip (responsesOf graph (Array.ofList names)) (Array.mapi weights graph.Nodes)

/// One response's unadjusted rows, one for each of its hypotheses.
let private unadjusted (options: Options) (graph: Graph) (state: FitState) (own: int[]) : Analysis =
    let ask (hypotheses: int[]) =
        let family = Family(None, [ for i in hypotheses -> Written graph.Nodes[i].Comparison ], false)
        (FamilyComparison.each options Procedure.none family (Many.ofSeq [ state ])).At 0
    for i in own |> Array.filter (fun i -> graph.Nodes[i].Comparison = "") do
        atRow graph i (Message.Of "it names no comparison.")
    match ask own with
    | Ok analysis when analysis.Scope.Rows.Length = own.Length ->
        let rows = analysis.Scope.Rows |> Array.map _.Vector.Entries
        for place in 1 .. own.Length - 1 do
            if Array.contains rows[place] rows[.. place - 1] then
                atRow graph own[place] (Message.Of "an earlier hypothesis is the same comparison of the same response.")
        analysis
    | Error InferenceError.Cancelled -> refuse InferenceError.Cancelled
    | whole ->
        orFail state.Compared |> ignore
        for i in own do
            match ask [| i |] with
            | Error error -> atRow graph i error.Reason
            | Ok alone when alone.Scope.Rows.Length > 1 ->
                atRow
                    graph
                    i
                    (Message.Of "its comparison gives a row in each stratum. Name the cells that it compares.")
            | Ok _ -> ()
        orFail whole

/// The one-sided limit of Strassburger and Bretz (2008): at the weight that a hypothesis was left with; at the null value
/// for one that was rejected; and at its first weight, if that says more, where all were.
let private limited
    (analysis: Analysis)
    (outcome: GraphOutcome)
    (hypothesis: int)
    (row: ComparisonRow)
    : ComparisonRow =
    let options, areAllRejected = analysis.Options, outcome.Steps.Length = outcome.P.Length
    let side = if options.Alternative.IsGreater then -1.0 else 1.0
    let weight = if areAllRejected then outcome.Graph.Weights[hypothesis] else outcome.Last.Weights[hypothesis]
    let limit =
        match Observed.ofVector analysis.Estimates row.Function.Vector with
        | Ok observed when weight > 0.0 ->
            observed.Limit(side, Inference.Distributions.StudentT.upperQuantile observed.Df (options.Alpha * weight))
        | _ -> side * infinity
    Rows.withLimit options (if row.IsSignificant then side * min (side * limit) (side * options.Null) else limit) row

let private over (options: Options) (graph: Graph) (fits: FitState[]) : Analysis list =
    let responses = responsesOf graph (fits |> Array.map _.Response)
    let groups = Array.init responses.Length id |> Array.groupBy (Array.get responses)
    let analyses =
        groups
        |> Array.mapi (fun i (place, own) -> unadjusted (Work.step i groups.Length options) graph fits[place] own)
    let p = Array.create responses.Length nan
    for (_, own), analysis in Array.zip groups analyses do
        Array.iter2 (fun i (row: ComparisonRow) -> p[i] <- row.Numbers.P) own (analysis.Rows())
    let outcome = GraphTest.run options.Alpha graph p
    [ for (_, own), analysis in Array.zip groups analyses do
          let made = { By = adjustment; Responses = groups.Length; Graph = Some(outcome, own) }
          let tested (i: int) (row: ComparisonRow) =
              if not row.P.HasValue then row
              elif options.TwoSided then Rows.retested options outcome.Adjusted[i] row
              else Rows.retested options outcome.Adjusted[i] row |> limited analysis outcome i
          let promise =
              ManyResponses.claim
                  made
                  p.Length
                  [ if options.TwoSided then MethodNote.NoLimits else MethodNote.CompatibleLimits ]
          (ManyResponses.restated made promise analysis).MapRows(Array.map2 tested own).Lettered false ]

/// One analysis for each response that the graph names, in the order in which it first names them.
let run (options: Options) (graph: Graph) (fits: FitState list) : Analysis list =
    over options graph [| for state in fits -> ManyResponses.settled options state |]

/// The graph in which a family's rows are tested on the primary responses first, and then on the others.
let primaryFirst (options: Options) (primary: string list) (family: Family) (fits: FitState list) : Graph =
    let names = fits |> List.map _.Response
    if primary.IsEmpty then
        refuse (InferenceError.Request "Name at least one primary response.")
    for name in List.except names primary do
        refuse (InferenceError.UnknownName("response", name, names))
    let quoted (level: string) = "[" + level.Replace("]", "]]") + "]"
    let spelled (levels: string[]) (row: ComparisonRow) =
        match (Written row.Label).Over levels with
        | Ok read when read = row.Contrast -> row.Label
        | _ ->
            String.concat
                " "
                [ for level, weight in row.Terms ->
                      (if weight < 0.0 then "- " else "+ ")
                      + (abs weight).ToString("R", Wording.invariant)
                      + " * "
                      + quoted level ]
    let settled = Many.ofSeq (List.map (ManyResponses.settled options) fits)
    let rows =
        [ for analysis in
              List.map orFail ((FamilyComparison.each (Work.unmetered options) Procedure.none family settled).ToList()) do
              for row in analysis.Rows() do
                  if row.IsDefined then
                      analysis.State.Response, spelled analysis.Estimates.Design.Names row ]
    let first, second = rows |> List.partition (fun (response, _) -> List.contains response primary)
    let nodes =
        first @ second
        |> List.mapi (fun i (response, comparison) ->
            Hypothesis.create ("H" + string (i + 1)) 0.0 [] |> Hypothesis.about response comparison)
    List.splitAt first.Length nodes ||> UsualGraphs.primaryFirst
