using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Labels down the side and numbers across: either the rows or the columns may be what is compared.</summary>
internal static class TwoWayTable
{
    public static bool HasReplicates(List<Column> numeric) => numeric.Count > 1 && numeric.TrueForAll(column => Labels.NamesReplicate(column.Name));

    /// <summary>Each reading with its options, the likelier first.</summary>
    public static InferenceException Readings(Table table, Column labels, List<Column> numeric)
    {
        string rows = $"To compare the rows, with each column as a block, give {Stack(table, numeric)}, {Setting.Group.To(labels.Name)}, "
            + $"{Setting.Blocks.To(StackedRows.Factor)}; leave out the block if the columns are independent replicates.";
        string columns = $"To compare the columns, with each row as a subject or block, give {Stack(table, numeric)}, {Setting.Blocks.To(labels.Name)}; "
            + $"as independent groups, {Setting.Layout.To(Layout.Wide)}.";
        return Refusal.Ambiguous(
            $"{Quote(labels.Name)} labels the rows of {Listing(numeric)}. {(HasReplicates(numeric) ? $"{rows} {columns}" : $"{columns} {rows}")} "
            + $"If the columns are different measurements, give {Setting.Responses} and {Setting.Group}.");
    }

    /// <summary>The advice for a table whose group is known, and whose columns may be replicates.</summary>
    public static string Advice(Table table, List<Column> numeric) =>
        HasReplicates(numeric) && !table.Options.Stacks
            ? $" If they are replicates, give {Stack(table, numeric)} and name the group; if each is a block, add {Setting.Blocks.To(StackedRows.Factor)}."
            : "";

    private static string Stack(Table table, List<Column> numeric) =>
        table.Columns.IndexOf(numeric[^1]) - table.Columns.IndexOf(numeric[0]) == numeric.Count - 1
            ? Setting.Stack.To($"{numeric[0].Name}..{numeric[^1].Name}")
            : $"{Setting.Stack} with those columns";
}
