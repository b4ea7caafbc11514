namespace Inference.Cli;

/// <summary>Writes a command line so that a POSIX shell would run it again.</summary>
internal static class Shell
{
    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted).Prepend("inference"));

    // Double quotes also work on Windows, so single ones are kept for what a shell would expand between them.
    private static string Quoted(string word) =>
        word != "" && word.All(c => char.IsLetterOrDigit(c) || "_.,-+/:=%".Contains(c)) ? word
        : word.AsSpan().IndexOfAny("\"$`\\!") < 0 ? $"\"{word}\""
        : $"'{word.Replace("'", @"'\''")}'";
}
