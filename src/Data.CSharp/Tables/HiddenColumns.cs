namespace Inference.Data;

/// <summary>A column that a spreadsheet hides may be meant to be left out, or only to be out of the way.</summary>
internal static class HiddenColumns
{
    /// <summary>Leaves such columns out if that is asked for. It stops if one could take a role that the options do not give it.</summary>
    public static void Settle(Table table)
    {
        ReadOptions options = table.Options;
        List<Column> hidden = table.Columns.FindAll(column => table.Source.HidesColumn(column.Index) && !column.IsEmpty && !options.Mentions(column.Name));
        bool numbersAreNamed = options.ListsStack || options is { NamedResponses.Count: > 0, AllResponses: false };
        bool groupIsNamed = options.Stacks || (options.Group ?? options.Model) is not null;
        if (hidden.Count > 0 && options.Skip.Contains(RowFilter.Hidden))
        {
            table.Columns.RemoveAll(hidden.Contains);
            table.Remarks.Note($"Skipped the hidden {(hidden.Count == 1 ? "column" : "columns")} {Wording.Listing(hidden)}.");
        }
        else if (!options.Keeps(RowFilter.Hidden) && hidden.Find(column => column.IsNumeric ? !numbersAreNamed : !groupIsNamed) is Column column)
        {
            throw Refusal.Ambiguous(
                $"The column {Wording.Quote(column.Name)} is hidden. To leave out all such columns, give {Setting.Skip.To(RowFilter.Hidden)}. To read them, give {Setting.Keep.To(RowFilter.Hidden)}.");
        }
    }
}
