using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Inference.Data;

/// <summary>The rows of one sheet of an OpenDocument spreadsheet, as LibreOffice saves it.</summary>
internal sealed class OpenDocumentRows : TypedRows
{
    private const string Content = "content.xml";

    private static readonly XNamespace OfTable = "urn:oasis:names:tc:opendocument:xmlns:table:1.0";
    private static readonly XNamespace OfOffice = "urn:oasis:names:tc:opendocument:xmlns:office:1.0";

    private readonly XmlReader xml;
    private readonly List<object?> values = [];
    private readonly List<(long From, long End)> hiddenColumns = [];
    private readonly Dictionary<int, (object? Value, long Top, long Bottom)> merged = [];
    private long columns;
    private long repeats;

    private OpenDocumentRows(XmlReader sheet, int width) => (xml, Count) = (sheet, width);

    public static bool Holds(ZipArchive archive) => archive.GetEntry(Content) is not null && archive.GetEntry("META-INF/manifest.xml") is not null;

    /// <summary>A first pass chooses the sheet, meets any damage, and finds the width, which the file does not state.</summary>
    public static RowSource Open(ZipArchive archive, string name, SheetChoice choice)
    {
        List<int> widths = [];
        foreach ((string sheet, bool isVisible, XmlReader content) in Sheets(archive))
        {
            using var rows = new OpenDocumentRows(content, 0);
            choice.Add(sheet, isVisible, rows);
            while (rows.MoveNext())
            {
            }

            widths.Add(rows.Count);
        }

        int chosen = widths.Count > 0 ? choice.Choose() : throw Refusal.File($"Cannot read {name}: the document has no sheet.");
        return new OpenDocumentRows(Sheets(archive).ElementAt(chosen).Content, widths[chosen]);
    }

    public override bool HidesColumn(int column) => hiddenColumns.Exists(range => column >= range.From && column < range.End);

    public override bool IsMergedCopy(int column) => IsBelowMerged(column) && merged[column].Value is not string;

    public override void Dispose() => xml.Dispose();

    protected override bool Advance()
    {
        while (repeats == 0)
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "table-row" or "table-column" })
            {
                Read((XElement)XNode.ReadFrom(xml));
            }
            else if (!xml.Read())
            {
                return false;
            }
        }

        repeats--;
        return (Number + repeats) * Count <= ReadLimits.SheetCells ? true : throw ReadLimits.TooManySheetCells();
    }

    protected override object? Value(int column) => IsBelowMerged(column) ? merged[column].Value : values.ElementAtOrDefault(column);

    private static IEnumerable<(string Name, bool IsVisible, XmlReader Content)> Sheets(ZipArchive archive)
    {
        var xml = XmlReader.Create(archive.GetEntry(Content)!.Open());
        HashSet<string?> hiddenStyles = [];
        for (string? style = null; xml.Read();)
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "style":
                    style = xml["style:name"];
                    break;
                case "table-properties" when xml["table:display"] == "false":
                    hiddenStyles.Add(style);
                    break;
                case "table" when xml.Depth == 3:
                    yield return (xml["table:name"] ?? "", !hiddenStyles.Contains(xml["table:style-name"]), xml.ReadSubtree());
                    break;
            }
        }
    }

    private static int Times(XElement element, string attribute) => Math.Max((int?)element.Attribute(OfTable + attribute) ?? 1, 1);

    private static object? ValueOf(XElement cell)
    {
        string Stored(string attribute) => (string?)cell.Attribute(OfOffice + attribute) ?? "";
        string shown = string.Join('\n', cell.Elements().Where(part => part.Name.LocalName == "p").Select(paragraph =>
            string.Concat(paragraph.DescendantNodes().Select(node => node is XText text ? text.Value : node is XElement { Name.LocalName: "s" or "tab" } ? " " : ""))));
        return (cell.Attributes().Any(type => type is { Name.LocalName: "value-type", Value: "error" }) ? "error" : Stored("value-type")) switch
        {
            "float" or "currency" when Stored("value") != "" => XmlConvert.ToDouble(Stored("value")),
            "percentage" => new Percentage(XmlConvert.ToDouble(Stored("value"))),
            "date" => DateTime.Parse(Stored("date-value"), CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal),
            "time" => SheetValues.Clock(XmlConvert.ToTimeSpan(Stored("time-value")), withSeconds: shown.Count(sign => sign == ':') > 1),
            "boolean" => XmlConvert.ToBoolean(Stored("boolean-value")),
            "" or "float" when shown == "" && cell.Attribute(OfTable + "formula") is not null && !cell.HasElements => Uncalculated.Text,
            _ => shown == "" ? Stored("string-value") is { Length: > 0 } stored ? stored : null : shown,
        };
    }

    private bool IsBelowMerged(int column) => merged.TryGetValue(column, out var above) && Number > above.Top && Number <= above.Bottom;

    /// <summary>A sheet ends with a million empty rows, and each row with thousands of empty cells, which are only counted.</summary>
    private void Read(XElement line)
    {
        bool isHidden = (string?)line.Attribute(OfTable + "visibility") is "collapse" or "filter";
        if (line.Name.LocalName == "table-column")
        {
            hiddenColumns.AddRange(isHidden ? [(columns, columns + Times(line, "number-columns-repeated"))] : []);
            columns += Times(line, "number-columns-repeated");
            return;
        }

        values.Clear();
        long column = 0;
        foreach (XElement cell in line.Elements())
        {
            int times = Times(cell, "number-columns-repeated");
            if (cell.Name.LocalName == "table-cell" && ValueOf(cell) is object value)
            {
                ReadLimits.RequireColumns((int)Math.Min(column + times, int.MaxValue));
                values.AddRange(Enumerable.Repeat<object?>(null, (int)column - values.Count).Concat(Enumerable.Repeat(value, times)));
                merged[(int)column] = (value, Number + 1, Number + Times(cell, "number-rows-spanned"));
            }

            column += times;
        }

        (IsHidden, Count, repeats) = (isHidden, Math.Max(Count, values.Count), Times(line, "number-rows-repeated"));
        if (values.Count == 0 && repeats > 1)
        {
            (Number, repeats) = (Number + repeats, 0);
        }
    }
}
