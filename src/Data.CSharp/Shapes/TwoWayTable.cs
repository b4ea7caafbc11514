using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Labels down the side and numbers across: either the rows or the columns may be what is compared.</summary>
internal static class TwoWayTable
{
    /// <summary>Whatever heads the first column, it labels the rows if the others are named as replicates.</summary>
    public static void RefuseReplicates(Table table, List<Column> columns)
    {
        if (columns is [Column first, .. List<Column> others] && !Labels.NamesReplicate(first.Name) && (first.IsText || !first.IsIdentifier)
            && others.TrueForAll(column => column.IsNumeric) && HasReplicates(WithoutMargins(others)))
        {
            throw Readings(table, first, others);
        }
    }

    /// <summary>Each reading with its options, the likelier first.</summary>
    public static InferenceException Readings(Table table, Column labels, List<Column> numeric)
    {
        numeric = WithoutMargins(numeric);
        Message rows = Say($"To compare the rows, with each column as a block, give {Stack(table, numeric)}{Message.And}{Setting.Group.To(labels.Name)}{Message.And}"
            + $"{Setting.Blocks.To(StackedRows.Factor)}; leave out the block if the columns are independent replicates.");
        Message columns = Say($"To compare the columns, with each row as a block, give {Stack(table, numeric)}{Message.And}{Setting.Blocks.To(labels.Name)}; as a subject, {Setting.Paired}; "
            + $"as independent groups, {Setting.Layout.To(Layout.Wide)}{Message.And}{Setting.Unpaired}.");
        Message tallies = numeric is [{ HoldsWholeNumbers: true } outcome, { HoldsWholeNumbers: true }]
            ? Say($" If the cells count two outcomes, give {Stack(table, numeric)}{Message.And}{Setting.Group.To(labels.Name)}{Message.And}{Setting.Frequency.To(StackedRows.Response)}{Message.And}{Setting.Event.To(outcome.Name)}.")
            : "";
        return Refusal.Ambiguous(
            $"{Quote(labels.Name)} labels the rows of {Listing(numeric)}. {(HasReplicates(numeric) ? rows + " " + columns : columns + " " + rows)} "
            + $"If the columns are different measurements, give {Setting.Responses} and {Setting.Group}.{tallies}");
    }

    /// <summary>The advice for a table whose group is known, and whose columns may be replicates.</summary>
    public static Message Advice(Table table, List<Column> numeric) =>
        WithoutMargins(numeric) is var replicates && HasReplicates(replicates) && !table.Options.Stacks
            ? Say($" If {Listing(replicates)} are replicates, give {Stack(table, replicates)} and name the group; if each is a block, add {Setting.Blocks.To(StackedRows.Factor)}.")
            : "";

    private static bool HasReplicates(List<Column> numeric) => numeric.Count > 1 && numeric.TrueForAll(column => Labels.NamesReplicate(column.Name));

    /// <summary>The columns before any closing Total, Mean or SD.</summary>
    private static List<Column> WithoutMargins(List<Column> numeric) =>
        numeric.Count > 2 && numeric.FindIndex(2, column => StatisticName.IsTotal(column.Name)) is > 0 and int first
        && numeric.Skip(first).All(column => StatisticName.Of(column.Name) is not null) ? numeric[..first] : numeric;

    public static Message Stack(Table table, List<Column> numeric) =>
        table.Columns.IndexOf(numeric[^1]) - table.Columns.IndexOf(numeric[0]) == numeric.Count - 1
            ? Setting.Stack.To($"{numeric[0].Name}..{numeric[^1].Name}")
            : Say($"{Setting.Stack} with those columns");
}
