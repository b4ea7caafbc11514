using System.Globalization;

namespace Inference.Cli;

/// <summary>Turns the text of an option into its value. The results are nullable, as the value of an absent option is.</summary>
internal static class Parsers
{
    public static IReadOnlyList<string>? NameList(string option, string text) => UsageException.Checking(() => Data.NameList.Parse(text));

    public static TEnum? Choice<TEnum>(string option, string text)
        where TEnum : struct, Enum => UsageException.Checking(() => Names.Parse<TEnum>(option, text));

    /// <summary>The parser of one of the known words, in any letter case.</summary>
    public static Func<string, string, string?> OneOf(params string[] known) =>
        (option, text) => known[UsageException.Checking(() => Names.IndexOf(option, text, known))];

    public static double? Number(string option, string text) => ToNumber(option, text);

    public static double[]? Numbers(string option, string text) => [.. text.Split(',').Select(item => ToNumber(option, item))];

    public static int? Whole(string option, string text) => ToWhole(option, text);

    public static int[]? Wholes(string option, string text) => [.. text.Split(',').Select(item => ToWhole(option, item))];

    public static double? Positive(string option, string text) =>
        ToNumber(option, text) is > 0 and double value ? value : throw new UsageException($"{option} must be positive, but it is {text}.");

    /// <summary>A number between 0 and 1, or a percentage.</summary>
    public static double? Share(string option, string text)
    {
        text = text.Trim();
        // Moving the point in the text keeps 99.9% equal to 0.999.
        double share = ToNumber(option, text.EndsWith('%') ? text[..^1].Trim() + "e-2" : text);
        return share is > 0 and < 1
            ? share
            : throw new UsageException($"{option} must be between 0 and 1, as in 0.95 or 95%, but it is {text}.");
    }

    public static char? Character(string option, string text) => text switch
    {
        [char single] => single,
        "tab" or "\\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        "point" or "dot" => '.',
        _ => throw new UsageException($"{option} takes one character, but it has '{text}'."),
    };

    public static Data.HeaderRow? Header(string option, string text) =>
        text.Equals("none", StringComparison.OrdinalIgnoreCase) ? Data.HeaderRow.None
        : int.TryParse(text, CultureInfo.InvariantCulture, out int row) && row >= 1 ? row
        : throw new UsageException($"{option} takes a row number from 1, or none, but it has '{text}'.");

    private static double ToNumber(string option, string text) =>
        text.Trim().Equals("inf", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : double.TryParse(text.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value) ? value
        : throw new UsageException($"{option} takes numbers such as 2.5, but it has '{text}'.");

    private static int ToWhole(string option, string text) =>
        ToNumber(option, text) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw new UsageException($"{option} takes whole numbers up to 2,147,483,647, but it has '{text}'.");
}
