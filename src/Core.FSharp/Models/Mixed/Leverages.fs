/// The variance of each row's z′b given the data, in units of the error variance. With G = PZ₁′Z₂, where P is the
/// predictor of the leading effects, it is z₁′Pz₁ + (z₂ − G′z₁)′C(z₂ − G′z₁).
module internal Inference.Core.Mixed.Leverages

open Inference.Numerics

let private addLeading (plan: Arrangement) (stack: Stack) (rows: int[]) (result: float[]) : unit =
    Jit.optimiseAtOnce ()
    let effects, codes, numberIn =
        plan.Design.Effects, plan.Design.Groupings[plan.Leader].Codes, plan.NumberIn[plan.Leader]
    for r in 0 .. stack.Length - 1 do
        for s in 0 .. stack.Length - 1 do
            let first, second, entries = effects[plan.Leading[r]].Values, effects[plan.Leading[s]].Values, stack[r][s]
            for row in rows do
                result[row] <- result[row] + first[row] * entries[numberIn[codes[row]]] * second[row]

/// The terms in z₂, given GC at the links.
let private addOthers
    (plan: Arrangement)
    (batch: Batch)
    (c: Matrix)
    (gc: Matrix)
    (rows: int[])
    (result: float[])
    : unit =
    Jit.optimiseAtOnce ()
    let effects, links = plan.Design.Effects, batch.Links
    let codes, numberIn = plan.Design.Groupings[plan.Leader].Codes, plan.NumberIn[plan.Leader]
    let entryOf = Array.zeroCreate<int> batch.SchurComplement
    let mutable level = -1
    for row in rows do
        if numberIn[codes[row]] <> level then
            level <- numberIn[codes[row]]
            for e in links.Starts[level] .. links.Starts[level + 1] - 1 do
                entryOf[links.Columns[e]] <- e
        for r in plan.Others do
            let column = Batches.columnOf plan batch r row
            let mutable total = 0.0
            for s in plan.Others do
                total <- total + c[column][Batches.columnOf plan batch s row] * effects[s].Values[row]
            for s in 0 .. gc.Length - 1 do
                total <- total - 2.0 * gc[s][entryOf[column]] * effects[plan.Leading[s]].Values[row]
            result[row] <- result[row] + effects[r].Values[row] * total

/// Given each batch in turn.
let ofRows (plan: Arrangement) (eliminated: int -> Eliminated) : float[] =
    let result = Vectors.zeros plan.Design.Effects[0].Values.Length
    for b in 0 .. plan.Counts.Length - 1 do
        let solved, rows = eliminated b, plan.Rows.Value[b]
        addLeading plan solved.Predictor rows result
        match solved.SchurComplement with
        | None -> ()
        | Some schur ->
            let links = solved.Batch.Links
            let g = Links.premultiply links solved.Predictor solved.Batch.Z1Z2
            let gc = g |> Array.map (fun values -> Links.times links values schur.C)
            addLeading plan (gc |> Array.map (fun left -> Array.map (Links.diagonal links left) g)) rows result
            addOthers plan solved.Batch schur.C gc rows result
    result
