using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Reads the cells of one column as the levels of a factor.</summary>
internal sealed class LevelColumn(Column column, MissingValues missing)
{
    // Among numeric codes NA cannot be a name.
    private readonly bool wordsAreMissing = !missing.AreGiven && column.Numbers > 0 && column.Texts == 0;

    public Column Column => column;

    /// <summary>The row's level, or null if it is missing.</summary>
    public string? Read(Row row)
    {
        ReadOnlySpan<char> text = row[column.Index];
        if (text.Length > ReadLimits.LevelLength)
        {
            throw Refusal.Limit(
                $"characters in the level in row {Digits(row.Number)}, column {Quote(column.Name)}",
                ReadLimits.LevelLength,
                $"Look for a stray quotation mark, or name another column with {Setting.Group}.");
        }

        if (text is ['#', ..])
        {
            Uncalculated.Refuse(text, $"Row {Digits(row.Number)}, column {Quote(column.Name)}");
        }

        return Parse(text);
    }

    public string? Parse(ReadOnlySpan<char> text) =>
        missing.InNames(text) || (wordsAreMissing && MissingValues.IsWord(text)) ? null : CellText.Name(text);
}
