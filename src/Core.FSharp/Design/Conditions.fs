/// Whether the numeric columns of a wide table can all be one measurement under several conditions.
module internal Inference.Core.Conditions

open System
open MathNet.Numerics.Statistics
open Inference

/// Fewer lines show nothing of their columns.
let private fewestLines: int = 5

let private present (values: float[]) : float[] = Array.filter Double.IsFinite values

let private areWhole (values: float[]) : bool = present values |> Array.forall (fun value -> value = floor value)

/// Fisher's z of the correlation over the lines that have both values.
let private agreement (first: float[]) (second: float[]) : float =
    let a, b = Array.zip first second |> Array.filter (fun (x, y) -> Double.IsFinite(x + y)) |> Array.unzip
    if a.Length < fewestLines then
        nan
    else
        Math.Atanh(Math.Clamp(Correlation.Pearson(a, b), -0.999, 0.999))

/// Why a column differs in kind from all the others, if it does.
let private difference (own: float[]) (others: float[][]) : string option =
    let lines, distinct = (present own).Length, fun (values: float[]) -> (Array.distinct (present values)).Length
    let size (values: float[]) = present values |> Array.map abs |> Statistics.Median
    let isUnrelated () =
        let within = others |> Array.pairwise |> Array.averageBy (fun (a, b) -> agreement a b)
        let across = others |> Array.averageBy (agreement own)
        within > 1.0 && across < 0.5 && (within - across) * sqrt (float (lines - 3)) > 4.0
    if lines < fewestLines then
        None
    elif
        areWhole own
        && others
           |> Array.forall (fun values ->
               2 * (present values |> Array.filter (fun v -> v <> floor v)).Length > values.Length)
    then
        Some "it holds whole numbers, and the others do not"
    elif
        areWhole own
        && 3 * distinct own <= lines
        && others |> Array.forall (fun values -> distinct values >= 3 * distinct own)
    then
        Some "it has a few values that recur, as codes do"
    elif others |> Array.forall (fun values -> size own > 100.0 * size values || size values > 100.0 * size own) then
        Some "its values are of quite another size"
    elif isUnrelated () then
        Some "the others move together from line to line, and it does not"
    else
        None

/// The first column that does not belong with at least two others, and why. Missing values are NaN.
let stranger (names: string[]) (columns: float[][]) : (string * string) option =
    let described = names |> Array.filter ColumnNames.describesSubject
    let byValues (i: int) =
        difference columns[i] (Array.removeAt i columns |> Array.truncate 10) |> Option.map (fun why -> names[i], why)
    if names.Length < 3 then
        None
    elif described.Length > 0 && described.Length <= names.Length - 2 then
        Some(described[0], "its name is that of a subject's own trait")
    else
        Seq.init (min 100 names.Length) id |> Seq.tryPick byValues
