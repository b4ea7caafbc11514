namespace Inference.Core

open System.Collections.Generic

/// Somewhere outside memory to put bytes until they are wanted.
type internal IShelf =
    /// Gives the place of the bytes.
    abstract Put: bytes: byte[] -> int64
    abstract Take: place: int64 * length: int -> byte[]

/// The responses that have something in common: their number, and the first few.
[<Sealed>]
type internal Owners() =
    let first = ResizeArray<string>()
    let mutable count = 0

    member _.Count: int = count
    member _.Listing: string = Wording.listingOf count first

    member _.Add(name: string) : unit =
        count <- count + 1
        if count <= Wording.mostListed then
            first.Add name

/// Texts in order of appearance, each with its responses.
[<Sealed>]
type internal SharedTexts() =
    let owners, texts = Dictionary<string, Owners>(), ResizeArray<string>()

    member _.All: (string * Owners)[] = [| for text in texts -> text, owners[text] |]

    member _.Add(name: string, text: string) : unit =
        if not (owners.ContainsKey text) then
            owners[text] <- Owners()
            texts.Add text
        owners[text].Add name

/// Where the cells of a response's report are. Its facts and warnings are one row, which comes before its tables.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Held =
    | Kept of Report
    | Shelved of place: int64 * length: int
    /// Long tables are as quickly made again.
    | Remade

/// One response of a report of many. Its shape is a report with the same facts, tables and columns.
[<Struct; NoComparison; NoEquality>]
type internal Entered = { Place: int; Shape: int; Cells: Held }

/// What one pass keeps of the reports of many responses.
[<Sealed>]
type internal Gathered(host: Host, shelf: IShelf, names: string[], reportOf: int -> Report) =
    /// Past this many rows a table is not shelved.
    static let longTable = 200

    let entries, shapes, firstFew = ResizeArray<Entered>(), ResizeArray<Report>(), ResizeArray<string * Report>()
    let failures, notes, warnings, conclusions = SharedTexts(), SharedTexts(), SharedTexts(), SharedTexts()
    let chosen = SharedTexts()
    let titles, differing = Dictionary<string, SharedTexts>(), HashSet<string>()
    let mutable sameChoices, sameMethods = true, true

    static let summary (report: Report) : Cell[] =
        Array.append (report.Facts |> Array.map _.Value) [| Cell.Items(Array.map Cell.Text report.Warnings) |]

    static let isAlike (a: Report) (b: Report) : bool =
        let same (equal: 'T -> 'T -> bool) (x: 'T[]) (y: 'T[]) = x.Length = y.Length && Array.forall2 equal x y
        let sameColumn (x: Column) (y: Column) = x.Key = y.Key && x.Header = y.Header
        a.MainTable = b.MainTable
        && same (fun (x: Fact) y -> x.Key = y.Key && x.Label = y.Label) a.Facts b.Facts
        && same
            (fun (x: Table) y ->
                x.Key = y.Key && x.Title = y.Title && x.IsEmpty = y.IsEmpty && same sameColumn x.Columns y.Columns)
            a.Tables
            b.Tables

    member _.Entries: ResizeArray<Entered> = entries
    member _.Shapes: ResizeArray<Report> = shapes
    member _.FirstFew: ResizeArray<string * Report> = firstFew
    member _.Failures: SharedTexts = failures
    member _.Notes: SharedTexts = notes
    member _.Warnings: SharedTexts = warnings
    member _.Conclusions: SharedTexts = conclusions
    member _.Chosen: SharedTexts = chosen
    member _.SameChoices: bool = sameChoices
    member _.SameMethods: bool = sameMethods

    /// The titles of the tables of a key that have rows.
    member _.Titles(key: string) : (string * Owners)[] = if titles.ContainsKey key then titles[key].All else [||]

    /// Whether every response has a fact, with one value.
    member _.IsShared(key: string) : bool =
        not (differing.Contains key)
        && shapes.TrueForAll(fun shape -> shape.Facts |> Array.exists (fun own -> own.Key = key))

    /// The cells of a report that is not kept, unless it is long. Any thread may call this.
    static member Pack(report: Report) : byte[] option =
        let tables = report.Tables |> Array.map (fun table -> table.Rows |> Seq.truncate (longTable + 1) |> Seq.toArray)
        if tables |> Array.exists (fun rows -> rows.Length > longTable) then
            None
        else
            Some(Packing.pack (Array.append [| [| summary report |] |] tables))

    member _.Fail(place: int, error: InferenceError) : unit = failures.Add(names[place], error.Reason.In host)

    member _.Add(place: int, report: Report, isKept: bool, packed: byte[] option) : unit =
        let name = names[place]
        if firstFew.Count < Wording.mostListed then
            firstFew.Add((name, report))
        let shape =
            match shapes.FindIndex(fun known -> isAlike known report) with
            | -1 ->
                shapes.Add report
                shapes.Count - 1
            | found -> found
        let first = shapes[0]
        for i, fact in Array.indexed report.Facts do
            let usual =
                if shape = 0 then
                    Some first.Facts[i]
                else
                    first.Facts |> Array.tryFind (fun own -> own.Key = fact.Key)
            if not (differing.Contains fact.Key) && usual |> Option.exists (fun own -> own.Value <> fact.Value) then
                differing.Add fact.Key |> ignore
        for table in report.Tables do
            if not table.IsEmpty then
                if not (titles.ContainsKey table.Key) then
                    titles[table.Key] <- SharedTexts()
                titles[table.Key].Add(name, table.Title)
        report.Notes |> Array.iter (fun text -> notes.Add(name, text))
        report.Warnings |> Array.iter (fun text -> warnings.Add(name, text))
        report.Choices |> List.iter (fun choice -> chosen.Add(name, choice.Chosen))
        conclusions.Add(name, report.Conclusion)
        sameChoices <- sameChoices && report.Choices = first.Choices
        sameMethods <- sameMethods && report.Methods = first.Methods
        let cells =
            match packed with
            | Some bytes -> Held.Shelved(shelf.Put bytes, bytes.Length)
            | None -> if isKept then Held.Kept report else Held.Remade
        entries.Add { Place = place; Shape = shape; Cells = cells }

    /// The rows of one of a response's tables, by its place. At -1 they are its facts and warnings.
    member _.Rows(entry: Entered, table: int) : seq<Cell[]> =
        let ofReport (report: Report) = if table < 0 then Seq.singleton (summary report) else report.Tables[table].Rows
        match entry.Cells with
        | Held.Kept report -> ofReport report
        | Held.Shelved(place, length) -> Packing.unpack (shelf.Take(place, length)) (table + 1)
        | Held.Remade -> ofReport (reportOf entry.Place)

    member _.Name(entry: Entered) : string = names[entry.Place]
