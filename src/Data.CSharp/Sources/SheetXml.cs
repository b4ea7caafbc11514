using System.IO.Compression;
using System.Xml;

namespace Inference.Data;

/// <summary>Reads from a sheet's XML what ExcelDataReader passes over: formulas without a result, and the newer errors.</summary>
internal static class SheetXml
{
    /// <summary>The text that stands for each such cell. The stream is left where it was.</summary>
    public static Dictionary<(long Row, int Column), string> UnreadCells(Stream workbook, string sheet, CancellationToken cancellation)
    {
        long position = workbook.Position;
        using var archive = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true);
        string? id = Elements(archive, "xl/workbook.xml", "sheet").Where(xml => xml["name"] == sheet).Select(RelationshipId).FirstOrDefault();
        string? part = Elements(archive, "xl/_rels/workbook.xml.rels", "Relationship").Where(xml => xml["Id"] == id).Select(xml => xml["Target"]).FirstOrDefault();
        bool awaitsCalculation = Elements(archive, "xl/workbook.xml", "calcPr").Any(xml => xml["fullCalcOnLoad"] is "1" or "true");
        Dictionary<(long, int), string> cells = part is null ? [] : Scan(archive, part is ['/', .. string whole] ? whole : "xl/" + part, awaitsCalculation, cancellation);
        workbook.Position = position;
        return cells;
    }

    /// <summary>Some writers store 0 for every formula, and ask the spreadsheet to calculate on loading.</summary>
    private static Dictionary<(long, int), string> Scan(ZipArchive archive, string part, bool awaitsCalculation, CancellationToken cancellation)
    {
        Dictionary<(long, int), string> cells = [];
        List<(long, int)> zeros = [];
        (long Row, int Column) place = (0, -1);
        foreach (XmlReader xml in Elements(archive, part, "row", "c"))
        {
            if (xml.LocalName == "row")
            {
                cancellation.ThrowIfCancellationRequested();
                place = (long.TryParse(xml["r"], out long row) ? row : place.Row + 1, -1);
                continue;
            }

            place.Column = xml["r"] is string name && Rectangle.Corner(name, 0) is (int column, _) ? column : place.Column + 1;
            string? type = xml["t"];
            (bool isFormula, string? value) = Content(xml);
            if (type == "e" && value is ['#', ..])
            {
                cells[place] = value;
            }
            else if (isFormula && type != "inlineStr" && (value is null || (value.Length == 0 && type != "str")))
            {
                cells[place] = Uncalculated.Text;
            }
            else if (isFormula && value == "0")
            {
                zeros.Add(place);
            }
            else
            {
                awaitsCalculation &= !isFormula;
            }
        }

        if (awaitsCalculation)
        {
            zeros.ForEach(zero => cells[zero] = Uncalculated.Text);
        }

        return cells;
    }

    private static (bool IsFormula, string? Value) Content(XmlReader xml)
    {
        (bool isFormula, string? value, int depth, string child) = (false, null, xml.Depth, "");
        for (bool isOpen = !xml.IsEmptyElement; isOpen && xml.Read() && xml.Depth > depth;)
        {
            child = xml.NodeType == XmlNodeType.Element ? xml.LocalName : child;
            isFormula |= child == "f";
            value = child != "v" ? value : xml.NodeType == XmlNodeType.Text ? xml.Value : value ?? "";
        }

        return (isFormula, value);
    }

    private static string? RelationshipId(XmlReader xml)
    {
        while (xml.MoveToNextAttribute() && xml.LocalName != "id")
        {
        }

        return xml.LocalName == "id" ? xml.Value : null;
    }

    /// <summary>The reader, at each element with one of the names.</summary>
    private static IEnumerable<XmlReader> Elements(ZipArchive archive, string part, params string[] names)
    {
        if (archive.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(part, StringComparison.OrdinalIgnoreCase)) is not { } found)
        {
            yield break;
        }

        using var xml = XmlReader.Create(found.Open(), new XmlReaderSettings { CloseInput = true, IgnoreWhitespace = true, CheckCharacters = false });
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && Array.IndexOf(names, xml.LocalName) >= 0)
            {
                yield return xml;
            }
        }
    }
}
