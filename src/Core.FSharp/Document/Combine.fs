namespace Inference.Core

open System
open Inference.Core.Describe

/// One report for several responses.
[<RequireQualifiedAccess>]
module Responses =
    let private responseColumn: Column = { Key = "response"; Header = "response" }

    /// The first that readers see, if any is not empty.
    let private shown (texts: seq<string>) : string = texts |> Seq.tryFind ((<>) "") |> Option.defaultValue ""

    /// Tables of one key need not have the same columns or title, so cells are placed by the key of their column.
    let private stack (reports: (string * Report)[]) (key: string) : Table =
        let parts =
            [| for name, report in reports do
                   for table in report.Tables do
                       if table.Key = key then
                           name, table |]
        let keys = Order.merge [ for _, table in parts -> table.Columns |> Array.map _.Key ]
        let column (columnKey: string) =
            let own = parts |> Seq.collect (snd >> _.Columns) |> Seq.filter (fun column -> column.Key = columnKey)
            { Key = columnKey; Header = shown (own |> Seq.map _.Header) }
        let title =
            match parts |> Array.filter (fun (_, table) -> table.Rows.Length > 0) |> Array.groupBy (snd >> _.Title) with
            | [| only, _ |] -> only
            | titles ->
                String.Join("; ", [ for title, own in titles -> title + ", for " + Wording.listing (Seq.map fst own) ])
        let rows (name: string, table: Table) =
            let places = keys |> Array.map (fun key -> table.Columns |> Array.tryFindIndex (fun c -> c.Key = key))
            table.Rows
            |> Array.map (fun row -> Array.append [| Cell.Text name |] (places |> Array.map (optional (Array.get row))))
        { Key = key
          Title = title
          Columns = Array.append [| responseColumn |] (Array.map column keys)
          Rows = Array.collect rows parts
          Footer = [||] }

    /// Each fact that any report has, under the label that readers see in any.
    let private allFacts (reports: (string * Report)[]) : Fact[] =
        let byKey = reports |> Array.collect (snd >> _.Facts) |> Array.groupBy _.Key |> dict
        Order.merge [ for _, report in reports -> report.Facts |> Array.map _.Key ]
        |> Array.map (fun key -> { byKey[key][0] with Label = shown (byKey[key] |> Seq.map _.Label) })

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
    let private scopeOfLevel (first: Report) (count: int) : string list * string =
        let separately =
            "The level holds for each response separately, not for the " + Wording.count count + " responses together."
        match first.Facts |> Array.tryFind (fun fact -> fact.Key = "across") with
        | None -> [ separately ], ""
        | Some { Value = Cell.Missing } ->
            [ separately ],
            " Each p is for one response alone, and is not adjusted for the others. One error rate can cover them all "
            + Remedy.AcrossResponses.Hint
            + "."
        | Some _ -> [], ""

    /// Stacks the tables of like reports under a response column. Facts that differ go to a table of responses.
    /// Responses that could not be analysed become warnings.
    let combine (failures: seq<string * InferenceError>) (reports: seq<string * Report>) : Report =
        let all = Seq.toArray reports
        if all.Length = 0 then
            raise (ArgumentException("There must be at least one report.", nameof reports))
        let first = snd all[0]
        let valueIn (report: Report) (fact: Fact) =
            report.Facts |> Array.tryFind (fun other -> other.Key = fact.Key) |> optional _.Value
        let shared, differing =
            allFacts all
            |> Array.filter (fun fact -> fact.Key <> "response")
            |> Array.partition (fun fact -> all |> Array.forall (fun (_, report) -> valueIn report fact = fact.Value))
        let responses =
            table
                "responses"
                (if differing |> Array.exists (fun fact -> fact.Label <> "") then "Responses" else "")
                all
                [ "response", "response", fst >> Cell.Text
                  for fact in differing do
                      fact.Key, fact.Label, (fun (_, report) -> valueIn report fact)
                  "warnings", "", (fun (_, report) -> Cell.Items(Array.map Cell.Text report.Warnings)) ]
        let separately, advice = scopeOfLevel first all.Length
        let skipped =
            [| for message, own in failures |> Seq.groupBy (snd >> _.Message) ->
                   "Left out " + Wording.listing (Seq.map fst own) + ": " + message |]
        let conclusions = remarks all (fun report -> [| report.Conclusion |]) |> Array.filter (fun text -> text <> "")
        let named (name: string) (figure: Figure) =
            { figure with Key = name + ":" + figure.Key; Title = name + ": " + figure.Title }
        let tableKeys = Order.merge [ for _, report in all -> report.Tables |> Array.map _.Key ]
        let isMain (key: string) = all |> Array.exists (fun (_, report) -> report.MainTable = key)
        let sameMethods = all |> Array.forall (fun (_, report) -> report.Methods = first.Methods)
        { first with
            Title = "Analysis of " + Wording.plural all.Length "response"
            Facts = shared
            Tables = Array.append [| responses |] (Array.map (stack all) tableKeys)
            MainTable = tableKeys |> Array.tryFindBack isMain |> Option.defaultValue first.MainTable
            Figures =
                lazy
                    [| for name, report in Array.truncate 12 all do
                           yield! report.Figures.Value |> Array.truncate 1 |> Array.map (named name) |]
            Notes =
                Array.concat
                    [ remarks all _.Notes; [| for text in separately -> text + advice |]; (if conclusions.Length > 1 then conclusions else [||]) ]
            Warnings = Array.append skipped (firstFew (remarks all _.Warnings))
            Conclusion = if conclusions.Length = 1 then conclusions[0] else ""
            Methods = (if sameMethods then "" else "The responses were " + Wording.listing (Seq.map fst all) + ". For " + fst all[0] + ": ") + String.concat " " (first.Methods :: separately) }
