namespace Inference.Data;

/// <summary>What tells a row of labels from a row of data.</summary>
internal static class Labels
{
    private static readonly string[] Units =
    [
        "%", "g", "kg", "mg", "µg", "ug", "ng", "lb", "m", "cm", "mm", "µm", "nm", "km", "l", "L", "ml", "mL", "s",
        "ms", "sec", "min", "h", "hours", "days", "years", "°C", "mmHg", "ppm", "mM", "µM", "nM", "unit", "units",
    ];

    private static readonly string[] ReplicateWords = ["rep", "replicate", "replication", "repeat", "r", "block", "blk", "trial", "run", "plot"];
    private static readonly string[] RomanNumerals = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii"];

    public static bool Fill(StoredRow row)
    {
        for (int column = 0; column < row.Count; column++)
        {
            string text = row.Text(column);
            if (NumberText.OpensAsNumber(text) || (text.Length > 0 && MissingValues.Usual.InNumbers(text)))
            {
                return false;
            }
        }

        return true;
    }

    public static bool IsUnit(string text) =>
        (text is ['(' or '[', .., ')' or ']'] && !NumberText.OpensAsNumber(text))
        || text.Trim('-', ':', '=').Length == 0
        || Array.IndexOf(Units, text.Split('/')[0]) >= 0;

    /// <summary>Whether a name is like Rep1, Block 2 or III.</summary>
    public static bool NamesReplicate(string name)
    {
        string key = CellText.Key(name);
        string word = key.TrimEnd("0123456789".ToCharArray());
        return word.Length < key.Length
            ? ReplicateWords.Contains(word)
            : RomanNumerals.Any(numeral => key.EndsWith(numeral, StringComparison.Ordinal) && (key == numeral || ReplicateWords.Contains(key[..^numeral.Length])));
    }

    /// <summary>Whether the row has text above a number of the next.</summary>
    public static bool HeadNumbers(StoredRow row, StoredRow next)
    {
        for (int column = 0; column < row.Count; column++)
        {
            if (row.Text(column).Length > 0 && NumberText.IsAmount(next.Text(column)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a text of the row appears again below it, in a row with numbers, as a level does.</summary>
    public static bool Recur(List<StoredRow> rows, int place)
    {
        StoredRow row = rows[place];
        for (int below = place + 1; below < rows.Count; below++)
        {
            for (int column = 0; column < row.Count; column++)
            {
                string text = row.Text(column);
                if (text.Length > 0 && text == rows[below].Text(column) && !NumberText.IsNumber(text))
                {
                    if (!Fill(rows[below]))
                    {
                        return true;
                    }

                    break;
                }
            }
        }

        return false;
    }

    public static bool FollowGap(List<StoredRow> rows, int place) => place > 0 && rows[place].Number > rows[place - 1].Number + rows[place - 1].LineBreaks + 1;
}
