/// The rows of a long table are made as they are written. `Table` is frozen, so such a table holds a stand-in, whose
/// source is kept beside it. Internal code reads rows through `all`; every public report is `filled`.
module internal Inference.Core.TableRows

open System
open System.Collections.Generic
open System.Runtime.CompilerServices
open System.Threading.Tasks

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

/// Few enough that a part is written before the collector would move it.
let private rowsInPart: int = 128

/// Rows turned into text a part at a time, in order. That takes as long as making them, so other cores do it.
let spelled (spell: Func<Cell[][], 'T>) (rows: seq<Cell[]>) : seq<'T> =
    seq {
        let pending = Queue<Task<'T>>()
        for part in Linq.Enumerable.Chunk(rows, rowsInPart) do
            if part.Length < rowsInPart && pending.Count = 0 then
                spell.Invoke part
            else
                pending.Enqueue(Task.Run<'T>(fun () -> spell.Invoke part))
                if pending.Count > 2 * Environment.ProcessorCount then
                    pending.Dequeue().GetAwaiter().GetResult()
        for last in pending do
            last.GetAwaiter().GetResult()
    }

let filled (report: Report) : Report =
    { report with
        Tables = report.Tables |> Array.map (fun table -> { table with Rows = Seq.toArray (all table) }) }
