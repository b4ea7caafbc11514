using System.Globalization;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Chooses the sheet of a workbook: the one that is named, or the only visible one with a table that the options fit.</summary>
internal sealed class SheetChoice(ReadOptions options, Remarks remarks)
{
    private const int RowsSearched = 200;
    private const int FewestRows = 3;

    private readonly List<(string Name, (bool IsShown, bool HasColumns, int DataRows) Rank)> sheets = [];

    /// <param name="name">The sheet's name.</param>
    /// <param name="isVisible">Whether a spreadsheet shows it.</param>
    /// <param name="rows">Its rows, of which the first may be read.</param>
    public void Add(string name, bool isVisible, RowSource rows)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        bool hasColumns = options.HeaderNames.Count == 0;
        int dataRows = 0;
        for (int read = 0; options.Sheet is null && read < RowsSearched && rows.MoveNext(); read++)
        {
            var row = new StoredRow(rows);
            hasColumns = hasColumns || NamedHeader.Holds(row, options.HeaderNames);
            dataRows += row.Filled > 1 && row.FilledCells.Any(cell => NumberText.IsAmount(cell)) ? 1 : 0;
        }

        sheets.Add((name, (isVisible && (dataRows > 0 || (hasColumns && options.HeaderNames.Count > 0)), hasColumns, Math.Min(dataRows, options.HoldsContrasts ? 2 : FewestRows))));
    }

    /// <summary>The sheet's place among those that were added.</summary>
    public int Choose()
    {
        List<string> names = sheets.ConvertAll(sheet => sheet.Name);
        if (options.Sheet is string wanted)
        {
            int place = names.FindIndex(name => name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));
            place = place < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out int position) && position <= names.Count ? position - 1 : place;
            return place >= 0 ? place : throw Refusal.Unknown("sheet", wanted, names);
        }

        (bool IsShown, bool, int) best = sheets.Max(sheet => sheet.Rank);
        List<string> fitting = [.. sheets.Where(sheet => sheet.Rank == best).Select(sheet => sheet.Name)];
        if (fitting.Count > 1 && best.IsShown && !options.HoldsContrasts)
        {
            throw Refusal.Ambiguous($"The sheets {Listing(fitting)} each have a table that could be meant. Name one, as in {Setting.Sheet.To(fitting[0])}.");
        }

        if (names.Count > 1)
        {
            remarks.Note($"Read sheet {Quote(fitting[0])}. The workbook also has {Listing(names.Except([fitting[0]]))}; {Setting.Sheet} chooses one.");
        }

        return names.IndexOf(fitting[0]);
    }
}
