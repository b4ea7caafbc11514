/// Shorthand that the F# notebooks share. Results display without it.
module Papers

#r "bin/Inference.Core.dll"
#r "bin/Inference.Reports.dll"

open System
open System.Globalization
open System.IO
open Inference.Core
open Inference.Reports

/// One line of a CSV file that has no quoted fields.
type Line(header: string[], fields: string[]) =
    member _.Text(column: string) : string = fields[Array.findIndex ((=) column) header]

    member this.Item
        with get (column: string): float = if this.Text column = "inf" then infinity else float (this.Text column)

    member this.Int(column: string) : int = int this[column]
    member this.Numbers(column: string) : float list = [ for text in this.Text(column).Split ' ' -> float text ]

let readCsv (path: string) : Line list =
    let lines = File.ReadAllLines path |> Array.map _.Split(',')
    [ for fields in lines[1..] -> Line(lines[0], fields) ]

/// A paper's tables, computed now and shown beside the values that it printed.
module Printed =
    /// The printed cells of a table, one a line.
    let read (name: string) : Line list = readCsv $"../tests/reference/papers/{name}.csv"

    let where (column: string) (values: string list) (lines: Line list) : Line list =
        lines |> List.filter (fun line -> List.contains (line.Text column) values)

    let private isLegible (line: Line) = line.Text "printed" <> ""
    let private printed (line: Line) = if isLegible line then line.Text "printed" else "?"

    let private differs (line: Line, value: float) =
        isLegible line && abs (value - line["printed"]) > 1.000001 * line["unit"]

    /// One more digit than was printed.
    let private computed (line: Line, value: float) =
        let places = if line.Text "unit" = "" then 4 else 1 - int (round (log10 line["unit"]))
        let format =
            if places <= 1 && value = round value then "0"
            elif places > 6 && abs value < 1e-4 then "0.000e-0"
            else $"F{places}"
        value.ToString(format, CultureInfo.InvariantCulture)

    let private caption (title: string) (cells: (Line * float) list) =
        let legible = cells |> List.filter (fst >> isLegible) |> List.length
        $"{title}: {legible - (cells |> List.filter differs |> List.length)} of {legible} agree"

    let private mark cell = if differs cell then " †" else ""

    /// One row for each printed value. A dagger marks a difference of more than a unit in the last printed digit.
    let list (title: string) (keys: string list) (compute: Line -> float) (lines: Line list) : Sheet =
        let cells = [ for line in lines -> line, compute line ]
        let row (line: Line, _ as cell) =
            List.map line.Text keys @ [ computed cell; printed line + mark cell ] |> List.map box
        Sheet.OfRows(caption title cells, keys @ [ "computed"; "printed" ], List.map row cells)

    /// A two-way table whose cells read "computed (printed)".
    let grid (title: string) (down: string list) (across: string) (compute: Line -> float) (lines: Line list) : Sheet =
        let cells = [ for line in lines -> line, compute line ]
        let columns = lines |> List.map _.Text(across) |> List.distinct
        let heading (column: string) =
            if column = "inf" || Char.IsDigit column[0] && not (column.Contains ':') then
                $"{across} = {column}"
            else
                column
        let entry (own: (Line * float) list) (column: string) =
            match own |> List.tryFind (fun (line, _) -> line.Text across = column) with
            | Some(line, _ as cell) -> $"{computed cell} ({printed line}){mark cell}"
            | None -> ""
        let rows =
            [ for keys, own in cells |> List.groupBy (fun (line, _) -> List.map line.Text down) ->
                  keys @ List.map (entry own) columns |> List.map box ]
        Sheet.OfRows(caption title cells, down @ List.map heading columns, rows)

    /// One row for each whole table, for tables too long to show.
    let tally (title: string) (tables: (string * Line list * (Line -> float)) list) : Sheet =
        let row (name: string, lines: Line list, compute: Line -> float) : obj list =
            let cells = [ for line in List.filter isLegible lines -> line, compute line ]
            let largest = cells |> List.map (fun (line, value) -> abs (value - line["printed"])) |> List.max
            [ name; cells.Length; cells |> List.filter (differs >> not) |> List.length; largest ]
        Sheet.OfRows(title, [ "table"; "entries"; "agree"; "largest difference" ], List.map row tables, digits = 2)

/// Pictures of one's own, from the library's geometry.
module Draw =
    let layer (stroke: Stroke) (label: string) (points: seq<float * float>) : Layer =
        { Label = label; Stroke = stroke; Points = Array.ofSeq points }

    let curve (label: string) (xs: seq<float>) (f: float -> float) : Layer =
        layer Stroke.Line label [ for x in xs -> x, f x ]

    /// A dashed horizontal line.
    let level (label: string) (xs: seq<float>) (y: float) : Layer =
        layer Stroke.Guide label [ Seq.min xs, y; Seq.max xs, y ]

    let figure (title: string) (geometry: Geometry) : Plot = Plot.Of { Key = "own"; Title = title; Geometry = geometry }

    let plane (title: string) (xAxis: string) (yAxis: string) (layers: Layer list) : Plot =
        figure title (Geometry.Plane(xAxis, yAxis, Array.ofList layers))

    let dots (title: string) (axis: string) (categories: seq<string>) (series: (string * float list) list) : Plot =
        let values = [| for name, own in series -> name, Array.ofList own |]
        figure title (Geometry.Dots(axis, Array.ofSeq categories, values))
