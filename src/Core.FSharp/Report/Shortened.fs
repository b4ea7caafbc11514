/// What the text shows in place of the long tables of many levels.
module internal Inference.Core.Shortened

open System
open System.Collections.Generic
open System.Linq
open Inference

/// More levels than this, in one stratum, have over a hundred pairs.
let private fewLevels: int = 15

let private mostRows: int = 40
let private clearest: int = 10

let areMany (layout: Layout) : bool = layout.Blocks |> Array.exists (fun places -> places.Length > fewLevels)

let private shortForm (title: string) (table: Table) : Table =
    { table with Key = table.Key + ReportParts.ShortSuffix; Title = title }

let private part (host: Host) (which: string) (table: Table) : Table =
    shortForm (table.Title + ": " + which + ". They can all be listed " + host.Hint Remedy.AllRows) table

/// The means from the highest down, within each stratum. The function makes the usual table of any rows.
let means (state: FitState) (lines: MeanRow[]) (make: MeanRow[] -> Table) : Table list =
    match state.Compared with
    | Ok compared when lines.Length > 0 && areMany compared.Layout ->
        let falling (places: int[]) =
            places |> Array.map (Array.get lines) |> Array.sortBy (fun row -> -row.Estimate.GetValueOrDefault -infinity)
        let table = make (Array.collect falling compared.Layout.Blocks)
        [ shortForm (table.Title + ", from the highest down") table ]
    | _ -> []

/// Significant rows come first, then small p, then large t.
let private byClarity (a: ComparisonRow) (b: ComparisonRow) : int =
    let byP = (a.P.GetValueOrDefault 2.0).CompareTo(b.P.GetValueOrDefault 2.0)
    if a.IsSignificant <> b.IsSignificant then compare b.IsSignificant a.IsSignificant
    elif byP <> 0 then byP
    else (abs b.Numbers.T).CompareTo(abs a.Numbers.T)

/// The clearest of the named family's rows, and then all that were typed. Where letters do not tell which are significant, as
/// many of those as fit.
let comparisons
    (host: Host)
    (hasLetters: bool)
    (typed: int)
    (rows: ComparisonRow[])
    (make: ComparisonRow[] -> Table)
    : Table list =
    let named, own = Array.splitAt (rows.Length - typed) rows
    if named.Length > mostRows then
        let found = named |> Array.filter _.IsSignificant
        let count = if hasLetters then clearest else Math.Clamp(found.Length, clearest, mostRows)
        let which = "the " + Wording.count count + " clearest of " + Wording.count named.Length
        [ make (Array.append (named.Order(Comparer.Create byClarity).Take(count).ToArray()) own)
          |> part host (which + (if typed > 0 then ", and those that were typed" else "")) ]
    else
        []

/// The levels that can be the best.
let candidates (host: Host) (rows: ComparisonRow[]) (make: ComparisonRow[] -> Table) : Table list =
    match rows |> Array.filter (_.IsSignificant >> not) with
    | left when left.Length < rows.Length || left.Length > mostRows ->
        let shown = left |> Array.sortBy (fun row -> abs row.Numbers.Estimate) |> Array.truncate mostRows
        let which =
            (if shown.Length < left.Length then "the first " + Wording.count mostRows + " of " else "")
            + "the "
            + Wording.count left.Length
        [ make shown |> part host (which + " that can be the best") ]
    | _ -> []

let coefficients (host: Host) (count: int) (table: Table) : Table list =
    [ if count > mostRows then
          { table with Rows = Seq.truncate clearest table.Rows }
          |> part host ("the first " + Wording.count clearest + " of " + Wording.count count) ]
