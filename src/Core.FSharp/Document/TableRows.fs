/// The rows of a long table are made as they are written. `Table` is frozen, so such a table holds a stand-in, whose
/// source is kept beside it. Internal code reads rows through `all`; every public report is `filled`.
module internal Inference.Core.TableRows

open System.Runtime.CompilerServices

let private mostHeld: int = 64

let private sources: ConditionalWeakTable<Cell[][], seq<Cell[]>> = ConditionalWeakTable()

/// For `Table.Rows`, given at least how many there are. A stand-in is longer than any table that is held, and its rows
/// are null, so that reading it by mistake fails.
let ofSeq (count: int) (rows: seq<Cell[]>) : Cell[][] =
    if count <= mostHeld then
        Seq.toArray rows
    else
        let standIn = Array.zeroCreate (mostHeld + 1)
        sources.Add(standIn, rows)
        standIn

let all (table: Table) : seq<Cell[]> =
    match sources.TryGetValue table.Rows with
    | true, source -> source
    | _ -> table.Rows

let mapi (change: int -> Cell[] -> Cell[]) (table: Table) : Cell[][] =
    ofSeq table.Rows.Length (Seq.mapi change (all table))

/// A table that holds on to nothing that its rows are made from, and is made again to give them.
let remade (make: unit -> Table) : Table =
    let table = make ()
    if table.Rows.Length <= mostHeld then
        table
    else
        { table with Rows = ofSeq table.Rows.Length (Seq.delay (make >> all)) }

let filled (report: Report) : Report =
    { report with
        Tables = report.Tables |> Array.map (fun table -> { table with Rows = Seq.toArray (all table) }) }
