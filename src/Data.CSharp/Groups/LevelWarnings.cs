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

    public static void ForIncomplete(List<string> levels, string factor, Remarks remarks)
    {
        if (levels.Count > 0)
        {
            remarks.Warn(
                $"Left out {(levels.Count == 1 ? "the level" : "the levels")} {Listing(levels)} of {Quote(factor)}, where every row with a response "
                + "is blank in another column of the model.");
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

    // Arithmetic leaves noise in the last digits of a fraction, whereas long whole numbers are ids.
    private static string Fold(string level)
    {
        string plain = Ascii.IsValid(level) ? level : string.Concat(CellText.Normalize(level, NormalizationForm.FormKC).Select(Plain));
        return (NumberText.TryParse(plain, '.', out DecimalNumber number) || NumberText.TryParse(plain, ',', out number))
            && (number.Exponent < 0 || Math.Abs(number.Mantissa) < 1e15)
            ? number.ToDouble().ToString(number.Exponent < -12 ? "G12" : "R", CultureInfo.InvariantCulture)
            : plain.ToUpperInvariant().Replace(" ", "").TrimEnd('.');
    }

    /// <summary>The look-alikes that are typed most. The runtime has no normal forms where it runs without ICU, as the tool does.</summary>
    private static string Plain(char character) => character switch
    {
        >= '\uFF01' and <= '\uFF5E' => ((char)(character - 0xFEE0)).ToString(),
        >= '\u2010' and <= '\u2015' or '\u2212' => "-",
        '\u00AD' or (>= '\u200B' and <= '\u200F') or '\u2060' or '\uFEFF' => "",
        '\u00B5' => "\u03BC",
        '\u2019' => "'",
        '\uFB01' => "fi",
        '\uFB02' => "fl",
        _ => char.IsWhiteSpace(character) ? " " : character.ToString(),
    };
}
