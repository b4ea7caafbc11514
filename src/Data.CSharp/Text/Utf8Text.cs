using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Inference.Data;

/// <summary>Brings text in any encoding to UTF-8, and decodes it.</summary>
internal static class Utf8Text
{
    // Windows-1252 differs from Latin-1 only from 0x80 to 0x9F.
    private const string WindowsCharacters = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

    public static void Convert(Input input, string? encodingName)
    {
        Encoding? named = encodingName is null ? null : Find(encodingName);
        // A byte-order mark is better evidence than a name.
        Encoding? encoding = input.Head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when named is not null => named is UTF8Encoding ? null : named,
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        if (encoding is not null)
        {
            input.ConvertToUtf8(encoding);
        }

        input.Skip(input.Head is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0);
    }

    /// <summary>
    /// Bytes that are not UTF-8 are read as Windows-1252, one by one, so that joined files decode too.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes, Remarks? remarks)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        remarks?.Note($"The text is not UTF-8, and was read as Windows-1252. If names look wrong, give {Setting.Encoding}.");
        return DecodeMixed(bytes);
    }

    private static string DecodeMixed(ReadOnlySpan<byte> bytes)
    {
        char[] text = new char[bytes.Length];
        int length = 0;
        while (true)
        {
            OperationStatus status = Utf8.ToUtf16(bytes, text.AsSpan(length), out int read, out int written, false);
            length += written;
            if (status == OperationStatus.Done)
            {
                return new string(text, 0, length);
            }

            text[length++] =
                bytes[read] is >= 0x80 and < 0xA0 ? WindowsCharacters[bytes[read] - 0x80] : (char)bytes[read];
            bytes = bytes[(read + 1)..];
        }
    }

    private static Encoding Find(string name)
    {
        string key = CellText.Key(name);
        string page = key.StartsWith("cp", StringComparison.Ordinal) ? key[2..] : key;
        try
        {
            return key switch
            {
                "utf8" or "utf8sig" => Encoding.UTF8,
                "utf16" => Encoding.Unicode,
                "latin1" => Encoding.Latin1,
                _ when int.TryParse(page, CultureInfo.InvariantCulture, out int number) =>
                    CodePagesEncodingProvider.Instance.GetEncoding(number) ?? Encoding.GetEncoding(number),
                _ => CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name),
            };
        }
        catch (Exception thrown) when (thrown is ArgumentException or NotSupportedException)
        {
            throw Refusal.Unknown(
                "encoding", name,
                ["utf-8", "utf-16", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gbk"]);
        }
    }
}
