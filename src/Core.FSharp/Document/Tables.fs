/// Changes to a table that is already made.
module internal Inference.Core.Tables

/// More columns, from a place on: key, header, and the cell of a row by its own place.
let withColumnsAt (place: int) (columns: (string * string * (int -> Cell)) list) (table: Table) : Table =
    let added = Array.ofList columns
    let insert (make: string * string * (int -> Cell) -> 'T) (row: 'T[]) =
        Array.init (row.Length + added.Length) (fun j ->
            if j < place then row[j]
            elif j < place + added.Length then make added[j - place]
            else row[j - added.Length])
    { table with
        Columns = insert (fun (key, header, _) -> { Key = key; Header = header }) table.Columns
        Rows = table |> TableRows.mapi (fun i -> insert (fun (_, _, cell) -> cell i))
        Footer = table.Footer |> Array.map (insert (fun _ -> Cell.Missing)) }

let withColumns (columns: (string * string * (int -> Cell)) list) (table: Table) : Table =
    withColumnsAt table.Columns.Length columns table

let without (keys: string list) (table: Table) : Table =
    let kept =
        Array.init table.Columns.Length id |> Array.filter (fun i -> not (List.contains table.Columns[i].Key keys))
    let pick (items: 'T[]) = kept |> Array.map (Array.get items)
    { table with
        Columns = pick table.Columns
        Rows = TableRows.mapi (fun _ -> pick) table
        Footer = Array.map pick table.Footer }

let mapCells (keys: string list) (change: Cell -> Cell) (table: Table) : Table =
    let changes = table.Columns |> Array.map (fun column -> if List.contains column.Key keys then change else id)
    { table with Rows = table |> TableRows.mapi (fun _ -> Array.map2 (<|) changes) }

/// Changes the report's table of this key, if it has one.
let update (key: string) (change: Table -> Table) (report: Report) : Report =
    { report with
        Tables = report.Tables |> Array.map (fun table -> if table.Key = key then change table else table) }
