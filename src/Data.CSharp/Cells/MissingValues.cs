namespace Inference.Data;

/// <summary>The texts and numbers that stand for a missing value.</summary>
internal sealed class MissingValues
{
    private static readonly string[] Symbols = [".", "#N/A", "NaN", "\\N", "<NA>"];
    private static readonly string[] Words = ["NA", "N/A", "NULL"];

    private readonly string[] given;
    private readonly DecimalNumber[] codes = [];

    public MissingValues(IReadOnlyList<string>? texts)
    {
        given = texts is null ? [] : [.. texts.Select(text => text.Trim())];
        foreach (string text in given)
        {
            if (NumberText.TryParse(text, '.', out DecimalNumber code) || NumberText.TryParse(text, ',', out code))
            {
                Array.Resize(ref codes, codes.Length + 1);
                codes[^1] = code;
            }
        }
    }

    public static MissingValues Usual { get; } = new(null);

    public bool HasCodes => codes.Length > 0;

    public IEnumerable<double> Codes => codes.Select(code => code.ToDouble());

    /// <summary>The usual spellings of what may be a missing level.</summary>
    public IEnumerable<string> Spellings => ["", .. given, .. Symbols, .. Words];

    /// <summary>Whether a text that usually means missing could also be a name, as NA is for North America.</summary>
    public static bool IsWord(ReadOnlySpan<char> text) => IsAmong(text, Words, StringComparison.OrdinalIgnoreCase);

    public bool InNumbers(ReadOnlySpan<char> text) =>
        IsGiven(text) || IsWord(text) || IsAmong(text, Symbols, StringComparison.OrdinalIgnoreCase);

    public bool InNames(ReadOnlySpan<char> text) =>
        IsGiven(text) || IsAmong(text, Symbols, StringComparison.Ordinal);

    public bool IsCode(in DecimalNumber number)
    {
        foreach (DecimalNumber code in codes)
        {
            if (number.Minus(code) == 0)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsGiven(ReadOnlySpan<char> text) => text.IsEmpty || IsAmong(text, given, StringComparison.Ordinal);

    private static bool IsAmong(ReadOnlySpan<char> text, string[] texts, StringComparison comparison)
    {
        foreach (string candidate in texts)
        {
            if (text.Equals(candidate, comparison))
            {
                return true;
            }
        }

        return false;
    }
}
