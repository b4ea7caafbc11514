namespace Inference.Core

open System
open System.Globalization
open System.Text
open Inference.Core.Wording

/// Cells as readers see them.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Cell =

    let private rounded (rounding: Rounding) (value: float) : string =
        match rounding with
        | _ when Double.IsInfinity value -> number value
        | Rounding.Significant digits when abs value >= 10.0 ** float digits && abs value < 1e15 ->
            value.ToString("F0", invariant)
        | Rounding.Significant digits -> significant digits value
        | Rounding.Decimals places when places > 9 || places < -9 || abs value >= 1e15 ->
            let digits = if value = 0.0 then 1 else int (floor (log10 (abs value))) + 1 + places
            if digits < 1 then "0" else significant (min 17 digits) value
        | Rounding.Decimals places -> decimals (max 0 places) value
        | Rounding.Probability -> probability value
        | Rounding.ProbabilityBound when value < 1e-300 -> probability value
        | Rounding.ProbabilityBound ->
            let unit = 10.0 ** (floor (log10 value) - 1.0)
            match ceil (value / unit) * unit with
            | bound when bound < 0.99995 -> "<=" + probability bound
            | _ -> "<=1"

    let private isHidden (c: char) : bool =
        Char.IsControl c || (c >= '\u2028' && c <= '\u202E') || (c >= '\u2066' && c <= '\u2069') || c >= '\uFFFE'

    /// Text with its control characters spelled out, so that it cannot move a cursor or reorder a line.
    let printable (text: string) : string =
        if not (text.AsSpan().ContainsAnyExceptInRange(' ', '~') && String.exists isHidden text) then
            text
        else
            let spelled = StringBuilder()
            for c in text do
                (if isHidden c then
                     spelled.Append("\\u").Append((int c).ToString("x4", invariant))
                 else
                     spelled.Append c)
                |> ignore
            spelled.ToString()

    /// A cell rounded for readers, on one line. It is not yet escaped for any markup.
    let rec display (cell: Cell) : string =
        match cell with
        | Cell.Missing -> ""
        | Cell.Text text -> printable text
        | Cell.Flag flag -> if flag then "yes" else "no"
        | Cell.Count count -> count.ToString invariant
        | Cell.Number(value, rounding) -> rounded rounding value
        | Cell.Items items -> String.Join(", ", Array.map display items)
        | Cell.Fields fields ->
            String.Join(", ", fields |> Array.map (fun (name, value) -> printable name + ": " + display value))

/// Tables as readers see them.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Table =
    /// The positions of the columns that have a header and at least one value.
    let shownColumns (table: Table) : int[] =
        let mutable unseen = List.init table.Columns.Length id |> List.filter (fun i -> table.Columns[i].Header <> "")
        let headed = unseen
        use rows = table.Rows.GetEnumerator()
        while not unseen.IsEmpty && rows.MoveNext() do
            let row = rows.Current
            unseen <- unseen |> List.filter (fun column -> row[column].IsMissing)
        List.except unseen headed |> Array.ofList

    /// Whether a column holds numbers, and so aligns to the right. Its first hundred values decide.
    let isNumeric (column: int) (table: Table) : bool =
        table.Rows
        |> Seq.filter (fun row -> not row[column].IsMissing)
        |> Seq.truncate 100
        |> Seq.exists (fun row -> row[column].IsNumber || row[column].IsCount)

    /// The rows, and then the footer.
    let body (table: Table) : seq<Cell[]> = Seq.append table.Rows table.Footer

    /// Few enough that a part is written before the collector would move it.
    let private rowsInPart: int = 128

    /// Rows turned into text a part at a time, in order. That takes as long as making them, so other cores do it.
    let spelled (spell: Func<Cell[][], 'T>) (rows: seq<Cell[]>) : seq<'T> =
        Inference.Numerics.Threads.map spell.Invoke (Linq.Enumerable.Chunk(rows, rowsInPart))

/// Shorthand for describing results.
module internal Describe =
    let rounded (rounding: Rounding) (value: float) : Cell =
        if Double.IsNaN value then Cell.Missing else Cell.Number(value, rounding)

    // A large report has millions of cells, which share these.
    let private fiveDigits: Rounding = Rounding.Significant 5
    let private fewPlaces: Rounding[] = Array.init 10 Rounding.Decimals

    let general (value: float) : Cell = rounded fiveDigits value

    let decimals (places: int) (value: float) : Cell =
        rounded (if places >= 0 && places < fewPlaces.Length then fewPlaces[places] else Rounding.Decimals places) value

    let probability (value: float) : Cell = rounded Rounding.Probability value
    let whole (value: int) : Cell = Cell.Count(int64 value)
    let optional (cell: 'T -> Cell) (value: 'T option) : Cell =
        value |> Option.map cell |> Option.defaultValue Cell.Missing

    let nullable (cell: 'T -> Cell) (value: Nullable<'T>) : Cell =
        if value.HasValue then cell value.Value else Cell.Missing

    /// The cell of a part of a row that may be absent.
    let within<'T when 'T: not null and 'T: not struct> (cell: 'T -> Cell) (part: 'T | null) : Cell =
        match part with
        | null -> Cell.Missing
        | found -> cell found
    let numbers (values: float[]) : Cell = Cell.Items(Array.map general values)

    let weights (terms: seq<string * float>) : Cell =
        Cell.Fields(Seq.toArray terms |> Array.map (fun (level, weight) -> level, general weight))

    /// Rounds to three digits of the smallest standard error, so that a column's decimal points line up.
    let supportedBy (errors: seq<float>) : float -> Cell =
        let smallest = errors |> Seq.fold (fun least e -> if e > 0.0 && e < least then e else least) infinity
        if Double.IsFinite smallest then decimals (2 - int (floor (log10 (smallest * 1.0005)))) else general

    /// Adds digits where rounding would put a number on a reference value, or on its other side.
    let sided (reference: float) (cell: Cell) : Cell =
        let hides (value: float) (rounding: Rounding) =
            match Double.TryParse(Cell.display (Cell.Number(value, rounding)), NumberStyles.Float, invariant) with
            | true, shown -> compare shown reference <> compare value reference
            | _ -> false
        let refined (value: float) (places: int) (rounding: Rounding) =
            if abs (value - reference) <= 10.0 ** float -places && hides value rounding then
                let enough = Seq.init 340 ((+) (places + 1)) |> Seq.tryFind (Rounding.Decimals >> hides value >> not)
                Cell.Number(value, enough |> Option.map Rounding.Decimals |> Option.defaultValue rounding)
            else
                cell
        let magnitude (value: float) = int (floor (log10 (abs value)))
        match cell with
        | Cell.Number(value, _) when value = 0.0 && reference = 0.0 || not (Double.IsFinite value) -> cell
        | Cell.Number(value, Rounding.Decimals places) when places >= 2 && abs (value - reference) > 0.01 -> cell
        | Cell.Number(value, Rounding.Probability) when abs (value - reference) > 1e-4 -> cell
        | Cell.Number(value, (Rounding.Decimals places as rounding)) -> refined value places rounding
        | Cell.Number(value, (Rounding.Significant digits as rounding)) when value <> 0.0 ->
            refined value (digits - 1 - magnitude value) rounding
        | Cell.Number(value, Rounding.Probability) when value > 0.0 ->
            refined value (max 4 (1 - magnitude value)) Rounding.Probability
        | _ -> cell

    /// As in "p = 0.0042".
    let pText (cell: Cell) : string = pShown (Cell.display cell)

    let fact (key: string) (label: string) (value: Cell) : Fact = { Key = key; Label = label; Value = value }

    /// A table of no more rows than this is made at once.
    let private mostHeld: int = 64

    /// A table from its columns: key, header, and the cell of an item.
    let table (key: string) (title: string) (items: seq<'T>) (columns: (string * string * ('T -> Cell)) list) : Table =
        let cells, listed = [| for _, _, cell in columns -> cell |], Seq.toArray items
        let row (item: 'T) = cells |> Array.map (fun cell -> cell item)
        { Key = key
          Title = title
          Columns = [| for name, header, _ in columns -> { Key = name; Header = header } |]
          Rows = if listed.Length <= mostHeld then Array.map row listed :> seq<Cell[]> else Seq.map row listed
          IsEmpty = listed.Length = 0
          Footer = [||] }

    let figure (key: string) (title: string) (geometry: Geometry) : Figure =
        { Key = key
          Title = title
          Caption = ""
          Geometry = geometry
          Arrangement = Arrangement.Usual
          IsLog = false
          Table = None }

    let layer (label: string) (stroke: Stroke) (points: (float * float)[]) : Layer =
        { Label = label; Stroke = stroke; Points = points }

    let blank (title: string) : Report =
        { Title = title
          Facts = [||]
          Tables = [||]
          MainTable = ""
          Figures = lazy [||]
          Choices = []
          Notes = [||]
          Warnings = [||]
          Conclusion = ""
          Methods = "" }
