using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace Inference.Data.Tests;

/// <summary>Writes the smallest .xlsx file that holds some cells.</summary>
internal static class Workbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Numbers and percentages are stored as a spreadsheet stores them when they are typed.</summary>
    public static byte[] Of(string[][] rows, params string[] merged)
    {
        string cells = string.Concat(rows.Select((row, line) =>
            $"<row r='{line + 1}'>{string.Concat(row.Select((text, column) => Cell($"{(char)('A' + column)}{line + 1}", text)))}</row>"));
        string merges = merged.Length == 0 ? "" : $"<mergeCells>{string.Concat(merged.Select(range => $"<mergeCell ref='{range}'/>"))}</mergeCells>";
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add(zip, "xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relationships}'><sheets><sheet name='Data' sheetId='1' r:id='a'/></sheets></workbook>");
            Add(zip, "xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"<Relationship Id='a' Type='{Relationships}/worksheet' Target='worksheets/sheet1.xml'/><Relationship Id='b' Type='{Relationships}/styles' Target='styles.xml'/></Relationships>");
            Add(zip, "xl/styles.xml", $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='10' applyNumberFormat='1'/></cellXfs></styleSheet>");
            Add(zip, "xl/worksheets/sheet1.xml", $"<worksheet xmlns='{Main}'><sheetData>{cells}</sheetData>{merges}</worksheet>");
        }

        return bytes.ToArray();
    }

    private static string Cell(string place, string text) =>
        text.Length == 0 ? ""
        : text[0] == '=' ? $"<c r='{place}'><f>{text[1..]}</f></c>"
        : !decimal.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            ? $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>"
        : text[^1] == '%' ? FormattableString.Invariant($"<c r='{place}' s='1'><v>{number / 100}</v></c>")
        : FormattableString.Invariant($"<c r='{place}'><v>{number}</v></c>");

    private static void Add(ZipArchive zip, string name, string xml)
    {
        using var writer = new StreamWriter(zip.CreateEntry(name).Open());
        writer.Write(xml);
    }
}
