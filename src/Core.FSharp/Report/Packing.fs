/// Rows of cells as bytes, to be put aside while a report of many responses is made.
module internal Inference.Core.Packing

open System.IO

let rec private write (output: BinaryWriter) (cell: Cell) : unit =
    let number (kind: byte) (digits: int) (value: float) =
        output.Write kind
        output.Write(int16 digits)
        output.Write value
    match cell with
    | Cell.Number(value, Rounding.Significant digits) -> number 0uy digits value
    | Cell.Number(value, Rounding.Decimals places) -> number 1uy places value
    | Cell.Number(value, Rounding.Probability) -> number 2uy 0 value
    | Cell.Number(value, Rounding.ProbabilityBound) -> number 3uy 0 value
    | Cell.Missing -> output.Write 4uy
    | Cell.Flag flag -> output.Write(if flag then 5uy else 6uy)
    | Cell.Text text ->
        output.Write 7uy
        output.Write text
    | Cell.Count count ->
        output.Write 8uy
        output.Write count
    | Cell.Items items ->
        output.Write 9uy
        output.Write7BitEncodedInt items.Length
        for item in items do
            write output item
    | Cell.Fields fields ->
        output.Write 10uy
        output.Write7BitEncodedInt fields.Length
        for name, item in fields do
            output.Write name
            write output item

let rec private read (input: BinaryReader) : Cell =
    match input.ReadByte() with
    | 4uy -> Cell.Missing
    | 5uy -> Cell.Flag true
    | 6uy -> Cell.Flag false
    | 7uy -> Cell.Text(input.ReadString())
    | 8uy -> Cell.Count(input.ReadInt64())
    | 9uy -> Cell.Items(Array.init (input.Read7BitEncodedInt()) (fun _ -> read input))
    | 10uy -> Cell.Fields(Array.init (input.Read7BitEncodedInt()) (fun _ -> input.ReadString(), read input))
    | kind ->
        let digits = int (input.ReadInt16())
        let rounding =
            match kind with
            | 0uy -> Rounding.Significant digits
            | 1uy -> Rounding.Decimals digits
            | 2uy -> Rounding.Probability
            | _ -> Rounding.ProbabilityBound
        Cell.Number(input.ReadDouble(), rounding)

/// The rows of several tables, each after its length in bytes.
let pack (tables: Cell[][][]) : byte[] =
    use bytes = new MemoryStream 2048
    use output = new BinaryWriter(bytes)
    for rows in tables do
        let start = int bytes.Position
        output.Write 0
        write output (Cell.Items(Array.map Cell.Items rows))
        System.BitConverter.TryWriteBytes(System.Span(bytes.GetBuffer(), start, 4), int bytes.Position - start - 4)
        |> ignore
    bytes.ToArray()

/// The rows of one of those tables.
let unpack (bytes: byte[]) (table: int) : Cell[][] =
    use input = new BinaryReader(new MemoryStream(bytes))
    for _ in 1..table do
        input.BaseStream.Seek(int64 (input.ReadInt32()), SeekOrigin.Current) |> ignore
    input.ReadInt32() |> ignore
    let items (cell: Cell) =
        match cell with
        | Cell.Items own -> own
        | other -> [| other |]
    Array.map items (items (read input))
