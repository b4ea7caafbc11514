using System.Runtime.CompilerServices;
using System.Text;

namespace Inference.Data;

/// <summary>Removes the differences between texts that a reader of the file cannot see.</summary>
internal static class CellText
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) => text is [> ' ' and <= '~', ..] and [.., > ' ' and <= '~'] ? text : WithoutPadding(text);

    public static string Name(ReadOnlySpan<char> text)
    {
        foreach (char character in text)
        {
            if (character is < ' ' or > '~')
            {
                string plain = text.ToString().Replace("\r\n", "\n").Replace('\u00A0', ' ');
                return Normalize(plain, NormalizationForm.FormC);
            }
        }

        return text.ToString();
    }

    /// <summary>The lower-case letters and digits of a name.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        foreach (char character in name)
        {
            if (char.IsLetterOrDigit(character))
            {
                key.Append(char.ToLowerInvariant(character));
            }
        }

        return key.ToString();
    }

    /// <summary>A column's name without its letter case and word breaks.</summary>
    public static string Folded(string name) =>
        Name(Trim(name)).ToUpperInvariant().Replace(" ", "").Replace("_", "").Replace("\n", "");

    public static string Normalize(string text, NormalizationForm form)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize(form);
        }
        catch (ArgumentException)
        {
            // Text with an unpaired surrogate has no normal form.
            return text;
        }
    }

    private static ReadOnlySpan<char> WithoutPadding(ReadOnlySpan<char> text)
    {
        int start = 0;
        int end = text.Length;
        while (start < end && IsPadding(text[start]))
        {
            start++;
        }

        while (start < end && IsPadding(text[end - 1]))
        {
            end--;
        }

        return text[start..end];
    }

    private static bool IsPadding(char character) =>
        character <= ' ' || (character > '~' && (char.IsWhiteSpace(character) || character is '\uFEFF' or '\u200B'));
}
