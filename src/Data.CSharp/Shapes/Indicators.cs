using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>A column for each group, with a mark in the rows that belong to it.</summary>
internal static class Indicators
{
    private static readonly string[] Marks = ["1", "1.0", "1,0", "x", "true", "yes", "y"];
    private static readonly string[] Absences = ["0", "0.0", "0,0", "false", "no", "n"];

    /// <summary>Refuses a table in which indicators are all that tells the groups apart.</summary>
    public static void Refuse(Table table)
    {
        if (table.Options is not { Group: null, Model: null, Layout: null, Covariates.Count: 0, Factors.Count: 0, Stacks: false })
        {
            return;
        }

        List<Column> marked = table.Columns.FindAll(column => !column.IsEmpty && IsIndicator(table, column) && !table.Options.Mentions(column.Name));
        if (marked.Count == 0)
        {
            return;
        }

        List<Column> others = [.. table.Columns.Except(marked)];
        bool areExclusive = marked.Count > 1 && table.FirstRows.All(row => marked.Count(column => IsMark(row.Text(column.Index))) <= 1);
        if ((areExclusive || marked.Exists(column => column.IsNumeric && HasGapsBetweenMarks(table, column)))
            && others.Exists(column => column.IsNumeric && !column.IsIdentifier) && !others.Exists(column => column.IsText && !column.IsDistinct))
        {
            throw Refusal.Ambiguous(
                $"{Listing(marked)} {(marked.Count == 1 ? "looks like an indicator" : "look like indicators")} of the group that each row belongs to, and not like measurements. "
                + $"Add one column that holds the name of each row's group, and give it as {Setting.Group}. "
                + $"If each column is a group of measurements after all, give {Setting.Layout.To(Layout.Wide)}.");
        }
    }

    private static bool IsMark(string text) => Marks.Contains(text, StringComparer.OrdinalIgnoreCase);

    private static bool IsIndicator(Table table, Column column) =>
        table.FirstRows.All(row => row.Text(column.Index) is var text && (IsMark(text) || table.Missing.InNumbers(text) || Absences.Contains(text, StringComparer.OrdinalIgnoreCase)))
        && table.FirstRows.Any(row => IsMark(row.Text(column.Index)));

    // A control that was scaled to 1 has no gaps above its last value.
    private static bool HasGapsBetweenMarks(Table table, Column column) =>
        column.IsConstant && column.Numbers > 1
        && table.FirstRows.Reverse().SkipWhile(row => row.Text(column.Index).Length == 0).Count(row => row.Text(column.Index).Length == 0) > 1;
}
