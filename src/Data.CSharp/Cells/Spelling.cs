using System.Globalization;
using System.Text;

namespace Inference.Data;

/// <summary>Two keys of a name. Names with one <see cref="Key"/> are the same, and those with one <see cref="Fold"/> may be.</summary>
internal static class Spelling
{
    private const int ShortestShouted = 5;

    // Those that leave no doubt which part is the month.
    private static readonly string[] DateFormats = ["yyyy-M-d", "yyyy/M/d", "d.M.yyyy", "d MMM yyyy", "d-MMM-yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy"];

    /// <summary>The name without its spacing, the spelling of its number, or capitals that cannot be its meaning.</summary>
    public static string Key(string name)
    {
        string text = Plain(name);
        var key = new StringBuilder(text.Length);
        for (int start = 0, end; start < text.Length; start = end)
        {
            for (end = start + 1; char.IsLetter(text[start]) && end < text.Length && char.IsLetter(text[end]);)
            {
                end++;
            }

            key.Append(WithoutCapital(text[start..end], isNumbered: end < text.Length && char.IsAsciiDigit(text[end])));
        }

        return WithoutSpaces(WithPlainNumber(key.ToString(), keepsCodes: true));
    }

    /// <summary>The name without its spacing, the spelling of its number, or any capitals.</summary>
    public static string Fold(string name) => WithoutSpaces(WithPlainNumber(Plain(name), keepsCodes: false)).ToUpperInvariant();

    /// <summary>Whether an outcome in the options and one in the data may be the same. Engines write a boolean as true, t or 1.</summary>
    public static bool MeanAlike(string named, string outcome)
    {
        static string Value(string text) => Fold(text) switch { "TRUE" or "T" => "1", "FALSE" or "F" => "0", string other => other };
        return Fold(named) == Fold(outcome) || (Value(named) == Value(outcome) && Math.Max(named.Length, outcome.Length) > 1 && Fold(named) is not ("T" or "F"));
    }

    /// <summary>
    /// Whether a name whose accents are stored apart from their letters may be another, with accented letters. The runtime
    /// joins them only where it has ICU, which the tool does without.
    /// </summary>
    public static bool MayBeComposedAs(string apart, string other)
    {
        string[] letters = [.. Enumerable.Range(0, apart.Length).Where(at => !IsAccent(apart[at])).Select(at => apart.Substring(at, StringInfo.GetNextTextElementLength(apart, at)))];
        return letters.Length < apart.Length && letters.Length == other.Length && !other.Any(IsAccent) && letters.Zip(other).All(pair => pair.First.Length > 1 ? !char.IsAscii(pair.Second) : pair.First[0] == pair.Second);
    }

    public static bool IsAccent(char character) => character is >= '\u0300' and <= '\u036F';

    /// <summary>Case may be the meaning in a single letter, in a doubled one as in Aa, and in a short symbol as in mM or SOD.</summary>
    private static string WithoutCapital(string word, bool isNumbered)
    {
        string lower = word.ToLowerInvariant();
        return lower is "yes" or "no" or "true" or "none" || (word.Length == 1 && isNumbered) ? lower
            : word.Length == 1 || lower[0] == lower[1] ? word
            : word.Length >= ShortestShouted && !word.Any(char.IsLower) ? lower
            : char.IsLower(word[1]) ? lower[0] + word[1..]
            : word;
    }

    /// <summary>The text with its one number spelled in one way. 1.10 can be the code after 1.9, and 1.000 a thousand.</summary>
    private static string WithPlainNumber(string text, bool keepsCodes)
    {
        (int start, int end) = NumberText.IsNumber(text) ? (0, text.Length) : (text.AsSpan().IndexOfAnyInRange('0', '9'), text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1);
        start = start == 1 && text[0] is '.' or ',' ? 0 : start;
        string digits = start < 0 ? "" : text[start..end];
        (bool withPoint, bool withComma) = (NumberText.TryParse(digits, '.', out DecimalNumber number), NumberText.TryParse(digits, ',', out DecimalNumber other));
        number = withPoint ? number : other;
        bool mayBeCode = digits.Split('.', ',') is [[not '0', ..], [not '0', .., '0'] fraction] && fraction.TrimEnd('0') is not ("5" or "25" or "75");
        if (!(withPoint || withComma) || (keepsCodes && (mayBeCode || (withPoint && withComma && number.Minus(other) != 0))))
        {
            return text;
        }

        // Arithmetic leaves noise in the last digits of a fraction, whereas long whole numbers are ids.
        string plain = Math.Abs(number.ToDouble()) >= 1e15 ? digits : number.ToDouble().ToString(number.Exponent < -12 ? "G12" : "R", CultureInfo.InvariantCulture);
        return text[..start] + plain + text[end..];
    }

    // Between two digits a space is part of the name.
    private static string WithoutSpaces(string text) =>
        !text.Contains(' ') ? text : text.Split(' ', StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty("")
            .Aggregate((left, right) => left + (char.IsAsciiDigit(left[^1]) && char.IsAsciiDigit(right[0]) ? " " : "") + right);

    private static string Plain(string name)
    {
        string text = Ascii.IsValid(name) ? name.Replace('\n', ' ').Replace('\t', ' ') : string.Concat(name.Select(Plain));
        return text.Length >= 8 && (char.IsAsciiDigit(text[0]) || text.Contains(',')) && text.AsSpan().ContainsAny("-/. ")
            && DateOnly.TryParseExact(text, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? date.ToString("O", CultureInfo.InvariantCulture)
            : text is [.., not '.', '.'] ? text[..^1] : text;
    }

    /// <summary>The look-alikes that are typed most.</summary>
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
