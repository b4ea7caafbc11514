using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Inference.Core;

namespace Inference.Reports.Formats;

/// <summary>A report as one JSON object.</summary>
internal sealed class JsonReport : IDisposable
{
    private const int Schema = 1;
    private const int ChunkSize = 1 << 15;

    // The default encoder is meant for JSON inside HTML, and would spell "Scheffé" and "a + b" in escapes.
    private static readonly JavaScriptEncoder Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    private readonly ArrayBufferWriter<byte> chunk = new();
    private readonly Utf8JsonWriter json;
    private readonly Stream output;

    private JsonReport(Stream output)
    {
        this.output = output;
        json = new Utf8JsonWriter(chunk, new JsonWriterOptions { Indented = true, Encoder = Encoder });
    }

    public static void Write(Report report, Stream output)
    {
        using var writer = new JsonReport(output);
        writer.WriteReport(report);
    }

    public void Dispose() => json.Dispose();

    private void WriteReport(Report report)
    {
        json.WriteStartObject();
        json.WriteNumber("schema", Schema);
        foreach (var fact in report.Facts)
        {
            json.WritePropertyName(fact.Key);
            WriteCell(fact.Value);
        }
        foreach (var table in ReportParts.inFull(report).Tables)
        {
            WriteTable(table);
        }
        WriteStrings("notes", [.. report.Warnings, .. report.Notes]);
        WriteStrings("warnings", report.Warnings);
        json.WriteString("conclusion", report.Conclusion);
        json.WriteString("methodsText", report.Methods);
        json.WriteEndObject();
        SendChunk();
        output.WriteByte((byte)'\n');
    }

    private void WriteTable(Table table)
    {
        json.WriteStartArray(table.Key);
        foreach (var row in table.Rows)
        {
            json.WriteStartObject();
            for (var column = 0; column < table.Columns.Length; column++)
            {
                json.WritePropertyName(table.Columns[column].Key);
                WriteCell(row[column]);
            }
            json.WriteEndObject();
            if (chunk.WrittenCount + json.BytesPending >= ChunkSize)
            {
                SendChunk();
            }
        }
        json.WriteEndArray();
    }

    private void WriteStrings(string key, string[] texts)
    {
        json.WriteStartArray(key);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }
        json.WriteEndArray();
    }

    private void WriteCell(Cell cell)
    {
        switch (cell)
        {
            case Cell.Number number when double.IsFinite(number.value):
                json.WriteNumberValue(number.value);
                break;
            case Cell.Number number when double.IsInfinity(number.value):
                json.WriteStringValue(number.value > 0 ? "Infinity" : "-Infinity");
                break;
            case Cell.Text text:
                json.WriteStringValue(text.text);
                break;
            case Cell.Count count:
                json.WriteNumberValue(count.count);
                break;
            case Cell.Flag flag:
                json.WriteBooleanValue(flag.flag);
                break;
            case Cell.Items list:
                json.WriteStartArray();
                Array.ForEach(list.items, WriteCell);
                json.WriteEndArray();
                break;
            case Cell.Fields record:
                json.WriteStartObject();
                foreach (var (name, value) in record.fields)
                {
                    json.WritePropertyName(name);
                    WriteCell(value);
                }
                json.WriteEndObject();
                break;
            default:
                json.WriteNullValue();
                break;
        }
    }

    // .NET 8 cannot be told the line ending. A carriage return in a string is escaped, so any bare one can go.
    private void SendChunk()
    {
        json.Flush();
        var rest = chunk.WrittenSpan;
        for (int end; (end = rest.IndexOf((byte)'\r')) >= 0; rest = rest[(end + 1)..])
        {
            output.Write(rest[..end]);
        }
        output.Write(rest);
        chunk.ResetWrittenCount();
    }
}
