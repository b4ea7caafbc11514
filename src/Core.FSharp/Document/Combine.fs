namespace Inference.Core

open System
open Inference.Core.Describe

/// One report for several responses.
[<RequireQualifiedAccess>]
module Responses =
    let private responseColumn: Column = { Key = "response"; Header = "response" }

    let private stack (reports: (string * Report)[]) (first: Table) : Table =
        let parts =
            [| for name, report in reports do
                   for table in report.Tables do
                       if table.Key = first.Key then
                           name, table |]
        { first with
            Columns = Array.append [| responseColumn |] first.Columns
            Rows =
                [| for name, table in parts do
                       for row in table.Rows -> Array.append [| Cell.Text name |] row |]
            Footer = [||] }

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
            first.Facts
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
        let separately =
            "The level holds for each response separately, not for the "
            + Wording.count all.Length
            + " responses together."
        let skipped =
            [| for message, own in failures |> Seq.groupBy (snd >> _.Message) ->
                   "Left out " + Wording.listing (Seq.map fst own) + ": " + message |]
        let conclusions = remarks all (fun report -> [| report.Conclusion |]) |> Array.filter (fun text -> text <> "")
        let named (name: string) (figure: Figure) =
            { figure with Key = name + ":" + figure.Key; Title = name + ": " + figure.Title }
        { first with
            Title = "Analysis of " + Wording.plural all.Length "response"
            Facts = shared
            Tables = Array.append [| responses |] (first.Tables |> Array.map (stack all))
            Figures =
                lazy
                    [| for name, report in Array.truncate 12 all do
                           yield! report.Figures.Value |> Array.truncate 1 |> Array.map (named name) |]
            Notes =
                Array.concat
                    [ remarks all _.Notes; [| separately |]; (if conclusions.Length > 1 then conclusions else [||]) ]
            Warnings = Array.append skipped (firstFew (remarks all _.Warnings))
            Conclusion = if conclusions.Length = 1 then conclusions[0] else ""
            Methods =
                (if conclusions.Length > 1 then "For " + fst all[0] + ": " else "") + first.Methods + " " + separately }
