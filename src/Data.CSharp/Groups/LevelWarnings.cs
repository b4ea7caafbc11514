using System.Globalization;
using System.Text;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Warnings about levels that may not be what was meant.</summary>
internal static class LevelWarnings
{
    private const int MostWarnings = 5;

    public static void ForNames(List<string> levels, string factor, MissingValues missing, Remarks remarks)
    {
        Dictionary<string, string> spellings = [];
        int warnings = 0;
        foreach (string level in levels)
        {
            string key = Fold(level);
            if (!spellings.TryAdd(key, level) && warnings++ < MostWarnings)
            {
                remarks.Warn(
                    $"The levels {Quote(spellings[key])} and {Quote(level)} of {Quote(factor)} differ only in case or "
                    + "spelling, and are kept apart. If they are one group, spell them alike.");
            }

            if (!missing.AreGiven && MissingValues.IsWord(level))
            {
                remarks.Warn(
                    $"{Quote(level)} is kept as a level of {Quote(factor)}. "
                    + $"If it means a missing value, give {Setting.Missing.To(level)}.");
            }
        }
    }

    public static void ForEmpty(List<string> levels, string factor, string response, Remarks remarks)
    {
        if (levels.Count > 0)
        {
            remarks.Warn(
                $"Left out {(levels.Count == 1 ? "the level" : "the levels")} {Listing(levels)} of {Quote(factor)}, "
                + $"where every value of {Quote(response)} is missing.");
        }
    }

    public static void ForUnlabelled(long rows, string factor, Remarks remarks)
    {
        if (rows > 0)
        {
            remarks.Warn(
                $"Left out {Plural(rows, "row")} with a value but no level of {Quote(factor)}. "
                + "A level is not carried down from the row above.");
        }
    }

    public static void ForShortRow(long row, Remarks remarks)
    {
        if (row > 0)
        {
            remarks.Warn(
                $"Row {Digits(row)} has fewer fields than the header, and the rest are read as missing. "
                + "Check that the file is complete.");
        }
    }

    private static string Fold(string level) =>
        NumberText.TryParse(level, '.', out DecimalNumber number) && Math.Abs(number.Mantissa) < 1e15
            ? number.ToDouble().ToString("R", CultureInfo.InvariantCulture)
            : CellText.Normalize(level, NormalizationForm.FormKC).ToUpperInvariant().Replace(" ", "").TrimEnd('.');
}
