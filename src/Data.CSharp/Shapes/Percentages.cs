using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Columns of text such as 12.5%, which can be measurements or, as concentrations are, levels.</summary>
internal static class Percentages
{
    /// <summary>They count as numbers where the table has no other, or where all responses are wanted and they do not recur.</summary>
    public static void Recognise(List<Column> columns, ReadOptions options)
    {
        if (!columns.Exists(column => column.IsPercent) || options.ResponseOptions is { Event: not null } or { Order.Count: > 0 })
        {
            return;
        }

        bool hasNumbers = columns.Exists(column => column.IsNumeric && !column.IsPercent && !column.IsIdentifier && !column.CountsRows && !Labels.NamesReplicate(column.Name + "1"));
        foreach (Column column in columns.Where(column => column.IsPercent && !options.Explains(column.Name)))
        {
            column.PercentsAreNumbers |= (!hasNumbers && HasOtherGroup(columns, column)) || (options.AllResponses && !column.RecursLikeCodes);
        }
    }

    /// <summary>Beside 20%, the number 0.2 could mean the same or a hundredth of it.</summary>
    public static void RequireAlike(List<Column> groups)
    {
        if (groups.Find(column => column.IsPercent) is Column percent && groups.Find(column => column.IsNumeric && !column.IsPercent) is Column plain)
        {
            throw Refusal.Data($"{Quote(percent.Name)} holds percentages, but {Quote(plain.Name)} holds plain numbers. Write all with percent signs, or none.");
        }
    }

    private static bool HasOtherGroup(List<Column> columns, Column percent) =>
        columns.Exists(column => column != percent && (column.IsText || column.IsPercent)) || !percent.RecursLikeCodes;
}
