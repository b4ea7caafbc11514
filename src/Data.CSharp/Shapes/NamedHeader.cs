namespace Inference.Data;

/// <summary>Finds the header by the columns that the options name.</summary>
internal static class NamedHeader
{
    public static bool Holds(StoredRow row, IReadOnlyList<string> names)
    {
        HashSet<string> cells = [.. row.FilledCells.Select(CellText.Folded)];
        return names.Count > 0 && names.All(name => cells.Contains(CellText.Folded(name))
            || name.Split(':').All(part => cells.Contains(CellText.Folded(part))));
    }

    /// <summary>The widest row that holds every name. A level that was named by mistake does not make its row a header.</summary>
    public static int? Find(List<StoredRow> rows, IReadOnlyList<string> names)
    {
        int? found = null;
        for (int place = 0; names.Count > 0 && place < rows.Count - 1; place++)
        {
            StoredRow row = rows[place];
            if (row.Filled > (found is int best ? rows[best].Filled : 1) && (Labels.Fill(row) || MayHeadWithNumbers(row, names))
                && Holds(row, names) && !Labels.Recur(rows, place))
            {
                found = place;
            }
        }

        return found;
    }

    // Times or doses can head columns, but one number, or a level beside its value, is no sign of a header.
    private static bool MayHeadWithNumbers(StoredRow row, IReadOnlyList<string> names) =>
        names.Count > 1 && (names.Count(name => !NumberText.OpensAsNumber(name)) != 1 || row.Filled > 2);
}
