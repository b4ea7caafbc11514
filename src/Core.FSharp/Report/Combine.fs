namespace Inference.Core

open System
open Inference.Core.Describe

/// One report for several responses.
module internal Combine =
    let private responseColumn: Column = { Key = "response"; Header = "response" }

    /// The first that readers see, if any is not empty.
    let private shown (texts: seq<string>) : string = texts |> Seq.tryFind ((<>) "") |> Option.defaultValue ""

    /// An item's place by its key, or -1. Like reports nearly always have it at the usual place.
    let private placeOf (items: 'T[]) (keyOf: 'T -> string) (usual: int) (key: string) : int =
        if usual < items.Length && keyOf items[usual] = key then
            usual
        else
            items |> Array.tryFindIndex (fun item -> keyOf item = key) |> Option.defaultValue -1

    /// Every key of some lists once, in one order. Nearly all the lists are alike.
    let private mergedKeys (lists: seq<'T[]>) (keyOf: 'T -> string) : string[] =
        let distinct = ResizeArray<string[]>()
        for items in lists do
            let isSame (last: string[]) =
                last.Length = items.Length && Array.forall2 (fun key item -> key = keyOf item) last items
            if distinct.Count = 0 || not (isSame distinct[distinct.Count - 1]) then
                distinct.Add(Array.map keyOf items)
        Order.merge distinct

    /// Tables of one key need not have the same columns or title, so cells are placed by the key of their column.
    let private stack (reports: (string * Report)[]) (key: string) : Table =
        let parts =
            [| for name, report in reports do
                   for table in report.Tables do
                       if table.Key = key then
                           name, table |]
        let keys = mergedKeys (parts |> Seq.map (snd >> _.Columns)) _.Key
        let column (columnKey: string) =
            let own = parts |> Seq.collect (snd >> _.Columns) |> Seq.filter (fun column -> column.Key = columnKey)
            { Key = columnKey; Header = shown (own |> Seq.map _.Header) }
        let title =
            match parts |> Array.filter (fun (_, table) -> not table.IsEmpty) |> Array.groupBy (snd >> _.Title) with
            | [| only, _ |] -> only
            | titles ->
                String.Join("; ", [ for title, own in titles -> title + ", for " + Wording.listing (Seq.map fst own) ])
        let rows (name: string, table: Table) =
            let places, response = keys |> Array.mapi (placeOf table.Columns _.Key), Cell.Text name
            table.Rows
            |> Seq.map (fun row ->
                Array.init (keys.Length + 1) (fun i ->
                    if i = 0 then response
                    elif places[i - 1] < 0 then Cell.Missing
                    else row[places[i - 1]]))
        { Key = key
          Title = title
          Columns = Array.append [| responseColumn |] (Array.map column keys)
          Rows = Seq.collect rows parts
          IsEmpty = parts |> Array.forall (snd >> _.IsEmpty)
          Footer = [||] }

    /// Each fact that any report has, under the label that readers see in any, with its value in each.
    let private allFacts (reports: (string * Report)[]) : (Fact * Cell[])[] =
        mergedKeys (reports |> Seq.map (snd >> _.Facts)) _.Key
        |> Array.mapi (fun usual key ->
            let own =
                reports
                |> Array.map (fun (_, report) -> Array.tryItem (placeOf report.Facts _.Key usual key) report.Facts)
            { Array.pick id own with Label = shown (own |> Seq.choose id |> Seq.map _.Label) },
            own |> Array.map (optional _.Value))

    /// A remark that all share stands once; any other names its response.
    let private remarks (reports: (string * Report)[]) (select: Report -> string[]) : string[] =
        [| for name, report in reports do
               for text in select report -> text, name |]
        |> Array.groupBy fst
        |> Array.map (fun (text, owners) ->
            if owners.Length = reports.Length then text else Wording.listing (Seq.map snd owners) + ": " + text)

    let private firstFew (warnings: string[]) : string[] =
        if warnings.Length <= 10 then
            warnings
        else
            [| yield! warnings[..7]
               "There are "
               + Wording.count (warnings.Length - 8)
               + " more warnings. In JSON, each of the responses lists its own." |]

    /// What is left unsaid where the p-values were not adjusted over the responses, and how they could be.
    let private scopeOfLevel (host: Host) (first: Report) (count: int) : string list * string =
        let separately =
            "The level holds for each response separately, not for the " + Wording.count count + " responses together."
        match first.Facts |> Array.tryFind (fun fact -> fact.Key = "across") with
        | None -> [ separately ], ""
        | Some { Value = Cell.Missing } ->
            [ separately ],
            " Each p is for one response alone, and is not adjusted for the others. One error rate can cover them all "
            + host.Hint Remedy.AcrossResponses
            + "."
        | Some _ -> [], ""

    /// Stacks the tables of like reports under a response column. Facts that differ go to a table of responses. Responses
    /// that could not be analysed become warnings.
    let reports (host: Host) (failures: seq<string * InferenceError>) (each: seq<string * Report>) : Report =
        let all = Seq.toArray each

        let first = snd all[0]
        let shared, differing =
            allFacts all
            |> Array.filter (fun (fact, _) -> fact.Key <> "response")
            |> Array.partition (fun (fact, values) -> Array.forall ((=) fact.Value) values)
        let responses =
            table
                "responses"
                (if differing |> Array.exists (fun (fact, _) -> fact.Label <> "") then "Responses" else "")
                (Array.init all.Length id)
                [ "response", "response", (fun i -> Cell.Text(fst all[i]))
                  for fact, values in differing do
                      fact.Key, fact.Label, Array.get values
                  "warnings", "", (fun i -> Cell.Items(Array.map Cell.Text (snd all[i]).Warnings)) ]
        let separately, advice = scopeOfLevel host first all.Length
        let skipped =
            [| for message, own in failures |> Seq.groupBy (snd >> _.Reason.In(host)) ->
                   "Left out " + Wording.listing (Seq.map fst own) + ": " + message |]
        let conclusions = remarks all (fun report -> [| report.Conclusion |]) |> Array.filter (fun text -> text <> "")
        let named (name: string) (figure: Figure) =
            { figure with Key = name + ":" + figure.Key; Title = name + ": " + figure.Title }
        let tableKeys = mergedKeys (all |> Seq.map (snd >> _.Tables)) _.Key
        let isMain (key: string) = all |> Array.exists (fun (_, report) -> report.MainTable = key)
        let sameMethods = all |> Array.forall (fun (_, report) -> report.Methods = first.Methods)
        { first with
            Title = "Analysis of " + Wording.plural all.Length "response"
            Facts = Array.map fst shared
            Tables = Array.append [| responses |] (Array.map (stack all) tableKeys)
            MainTable = tableKeys |> Array.tryFindBack isMain |> Option.defaultValue first.MainTable
            Figures =
                lazy
                    [| for name, report in Array.truncate 12 all do
                           yield! report.Figures.Value |> Array.truncate 1 |> Array.map (named name)
                       // A graph is that of all the responses.
                       yield! first.Figures.Value |> Array.filter _.Geometry.IsNetwork |]
            Choices =
                if all |> Array.forall (fun (_, report) -> report.Choices = first.Choices) then
                    first.Choices
                else
                    []
            Notes =
                Array.concat
                    [ remarks all _.Notes
                      [| for text in separately -> text + advice |]
                      (if conclusions.Length > 1 then conclusions else [||]) ]
            Warnings = Array.append skipped (firstFew (remarks all _.Warnings))
            Conclusion = if conclusions.Length = 1 then conclusions[0] else ""
            Methods =
                (if sameMethods then
                     ""
                 else
                     "The responses were " + Wording.listing (Seq.map fst all) + ". For " + fst all[0] + ": ")
                + String.concat " " (first.Methods :: separately) }
