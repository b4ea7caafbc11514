/// Changes to a table that is already made.
module internal Inference.Core.Tables

/// One more column, given the cell of a row by its place.
let withColumn (key: string) (header: string) (cell: int -> Cell) (table: Table) : Table =
    { table with
        Columns = Array.append table.Columns [| { Key = key; Header = header } |]
        Rows = table.Rows |> Seq.mapi (fun i row -> Array.append row [| cell i |]) }


let without (keys: string list) (table: Table) : Table =
    let kept =
        Array.init table.Columns.Length id |> Array.filter (fun i -> not (List.contains table.Columns[i].Key keys))
    let pick (items: 'T[]) = kept |> Array.map (Array.get items)
    { table with
        Columns = pick table.Columns
        Rows = Seq.map pick table.Rows
        Footer = Array.map pick table.Footer }

let mapCells (keys: string list) (change: Cell -> Cell) (table: Table) : Table =
    let changes = table.Columns |> Array.map (fun column -> if List.contains column.Key keys then change else id)
    { table with Rows = Seq.map (Array.map2 (<|) changes) table.Rows }
