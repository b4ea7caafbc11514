using System.Globalization;

namespace Inference.Data;

/// <summary>Small pieces of messages.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;
    private const int LongestListing = 8;

    public static string Quote(ReadOnlySpan<char> text)
    {
        string shown = text.Length > LongestQuote ? string.Concat(text[..LongestQuote], "...") : text.ToString();
        return $"'{Core.CellModule.printable(shown)}'";
    }

    public static string Digits(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Plural(long count, string noun) =>
        count.ToString("N0", CultureInfo.InvariantCulture) + " " + noun + (count == 1 ? "" : "s");

    public static string Listing(IEnumerable<string> names)
    {
        List<string> all = [.. names];
        string shown = string.Join(", ", all.Take(LongestListing).Select(name => Quote(name)));
        return all.Count > LongestListing ? $"{shown} and {Digits(all.Count - LongestListing)} more" : shown;
    }

    public static string Listing(List<Column> columns) => Listing(columns.Select(column => column.Name));
}

internal static class Saying
{
    /// <summary>Makes an interpolated string a message. As a plain string, it would lose the settings that a host words.</summary>
    public static Message Say(Message message) => message;
}
