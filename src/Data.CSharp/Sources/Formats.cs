namespace Inference.Data;

internal enum Format
{
    Text,
    Json,
    Workbook,
    Parquet,
}

/// <summary>Tells formats apart by their content, since names and extensions mislead.</summary>
internal static class Formats
{
    /// <summary>Starts the input and leaves text as UTF-8.</summary>
    public static Format Recognise(Input input, ReadOptions options)
    {
        input.Start();
        switch (input.Head)
        {
            case [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]:
                return Format.Workbook;
            case [0x50, 0x41, 0x52, 0x31, < 0x20 and not (9 or 10 or 13), ..]:
                return Format.Parquet;
            case [0x28, 0xB5, 0x2F, 0xFD, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..]:
                throw Refusal.File(
                    $"Cannot read {input.Name}: gzip is the only compression supported. Unpack it first.");
        }

        if (OfStatisticsProgram(input.Head) is (string kind, string export))
        {
            throw Refusal.File($"Cannot read {input.Name}: it is {kind}. Export the table as CSV: {export}.");
        }

        TextEncoding.ConvertToUtf8(input, options.Encoding);
        ReadOnlySpan<byte> text = input.Head;
        while (text is [<= 0x20 and not 0, ..])
        {
            text = text[1..];
        }

        if (text.StartsWith("<?xml"u8) || text.StartsWith("<!"u8) || text.StartsWith("<html"u8)
            || text.StartsWith("<table"u8) || text.StartsWith("%PDF"u8) || text.StartsWith("{\\rtf"u8)
            || IsBinary(text))
        {
            throw Refusal.File(
                $"Cannot read {input.Name}: it is not delimited text, a workbook or Parquet. Save the table as CSV or .xlsx."
                + (IsBinary(text) ? " If it is text, it is not UTF-8. " + TextEncoding.Advice : ""));
        }

        bool isJson = text is [(byte)'{', ..] or [(byte)'[', (byte)'{' or (byte)'\n' or (byte)'\r', ..]
            || (text is [(byte)'/', (byte)'/', ..] && text.IndexOf("\n{"u8) > 0);
        return isJson ? Format.Json : Format.Text;
    }

    public static RowSource OpenRows(Input input, Format format, ReadOptions options, Remarks remarks)
    {
        if (options.Sheet is not null && format != Format.Workbook)
        {
            throw Refusal.Request($"{Setting.Sheet} applies to a workbook, but {input.Name} is not one.");
        }

        return format switch
        {
            Format.Workbook => WorkbookRows.Open(input, options, remarks),
            Format.Parquet => ParquetRows.Open(input, options),
            _ => new TextRows(input, options, remarks),
        };
    }

    private static (string Kind, string Export)? OfStatisticsProgram(ReadOnlySpan<byte> head) => head switch
    {
        _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => ("an SPSS file", "in SPSS, File > Export > CSV Data"),
        _ when head.StartsWith("<stata_dta>"u8) || head is [>= 0x66 and <= 0x73, 1 or 2, 1, 0, ..] => ("a Stata file", "in Stata, export delimited data.csv"),
        _ when head.StartsWith("HEADER RECORD*******LIB"u8) => ("a SAS transport file", "in SAS, PROC EXPORT with DBMS=CSV"),
        _ when head.StartsWith<byte>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, 0x60]) => ("a SAS data set", "in SAS, PROC EXPORT with DBMS=CSV"),
        _ when head[..Math.Min(head.Length, 1024)].IndexOf("<GraphPadPrismFile"u8) >= 0 => ("a GraphPad Prism file", "in Prism, File > Export"),
        _ when head.StartsWith("X\n\0\0"u8) || head.StartsWith("RDX2\n"u8) || head.StartsWith("RDX3\n"u8) => ("an R data file", "in R, write.csv"),
        _ => null,
    };

    private static bool IsBinary(ReadOnlySpan<byte> text)
    {
        int length = text[..Math.Min(text.Length, 1024)].TrimEnd((byte)0).Length;
        int controls = 0;
        foreach (byte value in text[..length])
        {
            controls += value is < 9 or (> 13 and < 26) ? 1 : 0;
        }

        return controls > 1 && controls * 100 > length;
    }
}
