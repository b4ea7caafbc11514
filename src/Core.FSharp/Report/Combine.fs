namespace Inference.Core

open System
open Inference.Core.Describe

/// One report for several responses.
module internal Combine =
    let private responseColumn: Column = { Key = "response"; Header = "response" }

    /// The first that readers see, if any is not empty.
    let private shown (texts: seq<string>) : string = texts |> Seq.tryFind ((<>) "") |> Option.defaultValue ""

    /// Every key of some lists once, in one order.
    let private mergedKeys (lists: seq<'T[]>) (keyOf: 'T -> string) : string[] =
        Order.merge (lists |> Seq.map (Array.map keyOf))

    /// A response's name, and then the cells at some places. Where it has no such cell, the place is -1.
    let private placed (name: string) (places: int[]) (row: Cell[]) : Cell[] =
        let cells = Array.create (places.Length + 1) Cell.Missing
        cells[0] <- Cell.Text name
        for i in 0 .. places.Length - 1 do
            if places[i] >= 0 then
                cells[i + 1] <- row[places[i]]
        cells

    /// Tables of one key need not have the same columns or title, so cells are placed by the key of their column.
    let private stack (all: Gathered) (key: string) : Table =
        let places = [| for shape in all.Shapes -> shape.Tables |> Array.tryFindIndex (fun table -> table.Key = key) |]
        let own = places |> Array.mapi (fun shape -> Option.map (Array.get all.Shapes[shape].Tables))
        let parts = Array.choose id own
        let keys = mergedKeys (parts |> Seq.map _.Columns) _.Key
        let column (columnKey: string) =
            let alike = parts |> Seq.collect _.Columns |> Seq.filter (fun column -> column.Key = columnKey)
            { Key = columnKey; Header = shown (alike |> Seq.map _.Header) }
        let columnsIn (table: Table) =
            keys |> Array.map (fun key -> Array.IndexOf(table.Columns |> Array.map _.Key, key))
        let columns = Array.map (Option.map columnsIn) own
        let rows (entry: Entered) =
            match places[entry.Shape] with
            | Some place -> all.Rows(entry, place) |> Seq.map (placed (all.Name entry) columns[entry.Shape].Value)
            | None -> Seq.empty
        { Key = key
          Title =
            match all.Titles key with
            | [| only, _ |] -> only
            | titles -> String.Join("; ", [ for title, owners in titles -> title + ", for " + owners.Listing ])
          Columns = Array.append [| responseColumn |] (Array.map column keys)
          Rows = Seq.collect rows all.Entries
          IsEmpty = parts |> Array.forall _.IsEmpty
          Footer = [||] }

    /// Each fact that any report has, under the label that readers see in any.
    let private allFacts (all: Gathered) : Fact[] =
        [| for key in mergedKeys (all.Shapes |> Seq.map _.Facts) _.Key |> Array.filter ((<>) "response") do
               let own = all.Shapes |> Seq.collect _.Facts |> Seq.filter (fun fact -> fact.Key = key)
               { Seq.head own with Label = shown (own |> Seq.map _.Label) } |]

    /// The facts that differ between the responses, and each one's warnings.
    let private responses (all: Gathered) (facts: Fact[]) : Table =
        let placesIn (shape: Report) =
            let keys = shape.Facts |> Array.map _.Key
            Array.append (facts |> Array.map (fun fact -> Array.IndexOf(keys, fact.Key))) [| keys.Length |]
        let places = [| for shape in all.Shapes -> placesIn shape |]
        { Key = "responses"
          Title = if facts |> Array.exists (fun fact -> fact.Label <> "") then "Responses" else ""
          Columns =
            [| responseColumn
               for fact in facts do
                   { Key = fact.Key; Header = fact.Label }
               { Key = "warnings"; Header = "" } |]
          Rows =
            all.Entries
            |> Seq.map (fun entry -> placed (all.Name entry) places[entry.Shape] (Seq.head (all.Rows(entry, -1))))
          IsEmpty = false
          Footer = [||] }

    /// A remark that all share stands once; any other names its responses.
    let private remarks (all: Gathered) (texts: SharedTexts) : string[] =
        [| for text, owners in texts.All do
               if text <> "" then
                   if owners.Count = all.Entries.Count then text else owners.Listing + ": " + text |]

    let private chosenFor (all: Gathered) : Fact =
        let line (chosen: string, owners: Owners) =
            Cell.Text(
                "For "
                + (if owners.Count = all.Entries.Count then "every response" else owners.Listing)
                + ": "
                + chosen
                + "."
            )
        fact ReportParts.ChosenForKey "" (Cell.Items(all.Chosen.All |> Array.truncate 20 |> Array.map line))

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

    let private gather (host: Host) (shelf: IShelf) (names: string[]) (describers: Many<Host -> Report>) : Gathered =
        let all = Gathered(host, shelf, names, fun place -> orFail (describers.At place) host)
        let made (place: int) (describer: Result<Host -> Report, InferenceError>) =
            let isKept = place < describers.Kept.Length
            place,
            describer
            |> Result.map (fun describe ->
                let report = describe host in report, isKept, (if isKept then None else Gathered.Pack report))
        for place, found in
            describers.Pass((if describers.Count > describers.Kept.Length then host.Made else ignore), made) do
            match found with
            | Ok(report, isKept, packed) -> all.Add(place, report, isKept, packed)
            | Error InferenceError.Cancelled -> raise (OperationCanceledException())
            | Error error -> all.Fail(place, error)
        all

    /// Stacks the tables of like reports under a response column. Facts that differ go to a table of responses. Responses
    /// that could not be analysed become warnings. The shelf takes the cells of those that are not kept.
    let reports (host: Host) (shelf: IShelf) (names: string[]) (describers: Many<Host -> Report>) : Report =
        let all = gather host shelf names describers
        let (firstName, first), count = all.FirstFew[0], all.Entries.Count
        let shared, differing = allFacts all |> Array.partition (_.Key >> all.IsShared)
        let separately, advice = scopeOfLevel host first count
        let skipped = [| for message, owners in all.Failures.All -> "Left out " + owners.Listing + ": " + message |]
        let conclusions = remarks all all.Conclusions
        let named (name: string) (figure: Figure) =
            { figure with Key = name + ":" + figure.Key; Title = name + ": " + figure.Title }
        let tableKeys = mergedKeys (all.Shapes |> Seq.map _.Tables) _.Key
        // A short form would leave out the responses that have none.
        let tableKeys =
            tableKeys
            |> Array.filter (fun key ->
                not (key.EndsWith(ReportParts.ShortSuffix, StringComparison.Ordinal))
                || all.Shapes.TrueForAll(fun shape -> shape.Tables |> Array.exists (fun table -> table.Key = key)))
        let isMain (key: string) = all.Shapes.Exists(fun shape -> shape.MainTable = key)
        { first with
            Title = "Analysis of " + Wording.plural count "response"
            Facts = if all.SameChoices then shared else Array.append shared [| chosenFor all |]
            Tables = Array.append [| responses all differing |] (Array.map (stack all) tableKeys)
            MainTable = tableKeys |> Array.tryFindBack isMain |> Option.defaultValue first.MainTable
            Figures =
                lazy
                    [| for name, report in all.FirstFew do
                           yield! report.Figures.Value |> Array.truncate 1 |> Array.map (named name)
                       // A graph is that of all the responses.
                       yield! first.Figures.Value |> Array.filter _.Geometry.IsNetwork |]
            Choices = if all.SameChoices then first.Choices else []
            Notes =
                Array.concat
                    [ remarks all all.Notes
                      [| for text in separately -> text + advice |]
                      (if conclusions.Length > 1 then conclusions else [||]) ]
            Warnings = Array.append skipped (firstFew (remarks all all.Warnings))
            Conclusion = if conclusions.Length = 1 then conclusions[0] else ""
            Methods =
                (if all.SameMethods then
                     ""
                 else
                     "The responses were "
                     + Wording.listingOf count (Seq.map fst all.FirstFew)
                     + ". For "
                     + firstName
                     + ": ")
                + String.concat " " (first.Methods :: separately) }
