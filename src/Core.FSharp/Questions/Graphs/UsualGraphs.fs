/// The graphs that most plans use. Each takes hypotheses whose weights and shares it replaces.
module internal Inference.Core.UsualGraphs

let private create (nodes: Hypothesis list) : Graph =
    GraphChecks.create (fun i -> "Hypothesis " + Wording.count (i + 1)) (Array.ofList nodes)

let private equally (total: float) (targets: Hypothesis list) : (string * float) list =
    [ for target in targets -> target.Name, total / float targets.Length ]

let sequence (nodes: Hypothesis list) : Graph =
    create
        [ for i, node in List.indexed nodes ->
              { node with
                  Weight = (if i = 0 then 1.0 else 0.0)
                  Passes = equally 1.0 (Option.toList (List.tryItem (i + 1) nodes)) } ]

let holm (nodes: Hypothesis list) : Graph =
    GraphChecks.requireFew nodes.Length
    create
        [ for node in nodes ->
              { node with Weight = 1.0 / float nodes.Length; Passes = equally 1.0 (List.except [ node ] nodes) } ]

/// The primary hypotheses share the error rate equally. Each passes its share to the secondary ones of the same
/// comparison. Those pass half of theirs to each other, and half back to the primary ones that may still need it.
let primaryFirst (primary: Hypothesis list) (secondary: Hypothesis list) : Graph =
    GraphChecks.requireFew (primary.Length + secondary.Length)
    let alike (node: Hypothesis) =
        List.filter (fun (other: Hypothesis) -> other.Comparison = node.Comparison && other <> node)
    let ofPrimary (node: Hypothesis) =
        let targets = if (alike node secondary).IsEmpty then List.except [ node ] primary else alike node secondary
        { node with Weight = 1.0 / float primary.Length; Passes = equally 1.0 targets }
    let ofSecondary (node: Hypothesis) =
        let gates, siblings = alike node primary, alike node secondary
        let back = if gates.Length = 1 then List.except gates primary else primary
        let half = if back.IsEmpty || siblings.IsEmpty then 1.0 else 0.5
        { node with Weight = 0.0; Passes = equally half siblings @ equally half back }
    create (List.map ofPrimary primary @ List.map ofSecondary secondary)
