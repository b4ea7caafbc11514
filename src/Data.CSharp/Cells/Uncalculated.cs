using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>A formula that a program wrote and no spreadsheet has calculated. Its stored value is blank, or 0.</summary>
internal static class Uncalculated
{
    public const string Text = "#UNCALCULATED!";

    public static void Refuse(ReadOnlySpan<char> text, string place)
    {
        if (text is Text)
        {
            throw Refusal.Data($"{place} holds a formula that was never calculated. Open the workbook in a spreadsheet, recalculate it and save it.");
        }
    }

    /// <summary>Without its values, nothing shows whether such a column is the response or the group.</summary>
    public static void RefuseWhereRolesAreInferred(Table table)
    {
        if (table.Options.NamesEveryRole || table.Source.Delimiter is not null)
        {
            return;
        }

        foreach (StoredRow row in table.FirstRows)
        {
            if (table.Columns.Find(column => row.Text(column.Index) is Text) is Column column)
            {
                Refuse(Text, $"Row {Digits(row.Number)}, column {Quote(row.Origin?.Column == column.Index ? row.Origin.Value.Name : column.Name)}");
            }
        }
    }
}
