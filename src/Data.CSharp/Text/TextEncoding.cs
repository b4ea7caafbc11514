using System.Globalization;
using System.Text;

namespace Inference.Data;

/// <summary>Text is UTF-8, unless a byte-order mark or <see cref="ReadOptions.Encoding"/> says otherwise. Bytes that do not decode throw.</summary>
internal static class TextEncoding
{
    public static readonly Encoding Utf8 = new UTF8Encoding(true, throwOnInvalidBytes: true);

    private static readonly Encoding[] WithMarks =
        [Utf8, new UTF32Encoding(false, true, true), new UTF32Encoding(true, true, true), new UnicodeEncoding(false, true, true), new UnicodeEncoding(true, true, true)];

    public static Message Advice =>
        Say($"Name its encoding, as in {Setting.Encoding.To("windows-1252")} for Western European text, windows-1251 for Cyrillic or utf-16, or save it as UTF-8.");

    public static void ConvertToUtf8(Input input, string? name)
    {
        Encoding named = name is null ? Utf8 : Find(name);
        Encoding? marked = Array.Find(WithMarks, encoding => input.Head.StartsWith(encoding.Preamble));
        input.Skip(marked?.Preamble.Length ?? 0);
        if ((marked ?? named) is not UTF8Encoding)
        {
            input.Filter(bytes => Encoding.CreateTranscodingStream(bytes, marked ?? named, Utf8, leaveOpen: true));
        }
    }

    private static Encoding Find(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string key = CellText.Key(name);
        try
        {
            return key is "utf8" or "utf8sig" ? Utf8
                : int.TryParse(key.TrimStart('c', 'p'), CultureInfo.InvariantCulture, out int page) ? Encoding.GetEncoding(page, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : Encoding.GetEncoding(key switch { "utf16" => "utf-16", "latin1" => key, _ => name }, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception thrown) when (thrown is ArgumentException or NotSupportedException)
        {
            throw Refusal.Unknown("encoding", name, ["utf-8", "utf-16", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gbk"]);
        }
    }
}
