/// Checks the tables that the papers print. The notebooks' analyses and pictures do not need it.
module Papers

#r "bin/Inference.Core.dll"

open System.Globalization
open System.IO
open Inference.Core

/// One line of a CSV file that has no quoted fields.
type Line(header: string[], fields: string[]) =
    member _.Text(column: string) : string = fields[Array.findIndex ((=) column) header]

    member this.Item
        with get (column: string): float = if this.Text column = "inf" then infinity else float (this.Text column)

    member this.Int(column: string) : int = int this[column]
    member this.Numbers(column: string) : float list = [ for text in this.Text(column).Split ' ' -> float text ]

    /// The parameters of a printed cell, which are the columns before its value.
    member _.Place: string =
        Array.zip header fields
        |> Array.takeWhile (fst >> (<>) "printed")
        |> Array.filter (snd >> (<>) "")
        |> Array.map (fun (column, text) -> $"{column} = {text}")
        |> String.concat ", "

let readCsv (path: string) : Line list =
    let lines = File.ReadAllLines path |> Array.map _.Split(',')
    [ for fields in lines[1..] -> Line(lines[0], fields) ]

module Printed =
    /// The legible cells of a printed table, one a line.
    let read (name: string) : Line list =
        readCsv $"../tests/reference/papers/{name}.csv" |> List.filter (fun line -> line.Text "printed" <> "")

    let where (column: string) (values: string list) (lines: Line list) : Line list =
        lines |> List.filter (fun line -> List.contains (line.Text column) values)

    /// One row for each table: how many cells agree to a unit in the last printed digit, and the worst that does not.
    let check (tables: (string * Line list * (Line -> float)) list) : Sheet =
        let gap (line: Line, value: float) = abs (value - line["printed"])
        let describe (line: Line, value: float) =
            let computed = value.ToString("G5", CultureInfo.InvariantCulture)
            $"""{line.Text "printed"} for {computed} ({line.Place})"""
        let row (name: string, lines: Line list, compute: Line -> float) : obj list =
            let cells = [ for line in lines -> line, compute line ]
            let wrong = cells |> List.filter (fun (line, _ as cell) -> not (gap cell <= 1.000001 * line["unit"]))
            [ name
              cells.Length
              cells.Length - wrong.Length
              (if wrong.IsEmpty then "" else describe (List.maxBy gap wrong)) ]
        Sheet.OfRows(
            "Printed against computed",
            [ "table"; "entries"; "agree"; "worst disagreement" ],
            List.map row tables
        )
