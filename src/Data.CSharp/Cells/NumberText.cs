namespace Inference.Data;

/// <summary>Reads decimal text, whatever the machine's locale.</summary>
internal static class NumberText
{
    private const long FullMantissa = 100_000_000_000_000_000;

    /// <summary>Reads a finite number with the given decimal mark. The other mark may separate thousands.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out DecimalNumber number)
    {
        number = default;
        int at = 0;
        int sign = ReadSign(text, ref at);
        int start = at;
        long mantissa = 0;
        int exponent = 0;
        double tail = 0;
        double tailUnit = 1;
        bool hasDigits = false;
        bool inFraction = false;
        for (; at < text.Length; at++)
        {
            int digit = text[at] - '0';
            if ((uint)digit <= 9)
            {
                hasDigits = true;
                if (mantissa < FullMantissa)
                {
                    mantissa = (mantissa * 10) + digit;
                    exponent -= inFraction ? 1 : 0;
                }
                else
                {
                    tailUnit /= 10;
                    tail += digit * tailUnit;
                    exponent += inFraction ? 0 : 1;
                }
            }
            else if (text[at] == mark && !inFraction)
            {
                inFraction = true;
            }
            else if (inFraction || !SeparatesThousands(text[start..], at - start, mark))
            {
                break;
            }
        }

        if (!hasDigits || (at < text.Length && !TryAddExponent(text[at..], ref exponent)))
        {
            return false;
        }

        number = mantissa == 0 || exponent < -400 ? default : new DecimalNumber(sign * mantissa, exponent, sign * tail);
        return number.Exponent < 280 || (number.Exponent < 400 && double.IsFinite(number.ToDouble()));
    }

    public static bool IsNumber(ReadOnlySpan<char> text) => TryParse(text, '.', out _) || TryParse(text, ',', out _);

    /// <summary>Whether text is a number or a percentage.</summary>
    public static bool IsAmount(ReadOnlySpan<char> text) => IsNumber(WithoutPercent(text));

    public static ReadOnlySpan<char> WithoutPercent(ReadOnlySpan<char> text) => text is [.., '%' or '％'] ? CellText.Trim(text[..^1]) : text;

    /// <summary>Whether text such as "&lt;0.05" or "12 mg" opens as a number does.</summary>
    public static bool OpensAsNumber(ReadOnlySpan<char> text) =>
        text.TrimStart("<>=≤≥~≈$€£(+-−. ") is [>= '0' and <= '9', ..];

    private static int ReadSign(ReadOnlySpan<char> text, ref int at)
    {
        if (at < text.Length && text[at] is '+' or '-' or '\u2212' or '\u2013')
        {
            return text[at++] == '+' ? 1 : -1;
        }

        return 1;
    }

    private static bool TryAddExponent(ReadOnlySpan<char> text, ref int exponent)
    {
        int at = 1;
        int sign = ReadSign(text, ref at);
        if (text[0] is not ('e' or 'E') || at == text.Length)
        {
            return false;
        }

        int written = 0;
        for (; at < text.Length && char.IsAsciiDigit(text[at]); at++)
        {
            written = Math.Min((written * 10) + (text[at] - '0'), 100_000_000);
        }

        exponent += sign * written;
        return at == text.Length;
    }

    private static bool SeparatesThousands(ReadOnlySpan<char> text, int at, char mark)
    {
        char separator = text[at];
        if (separator is not (',' or '.' or ' ' or '\'' or '\u2019' or '\u00A0' or '\u202F' or '\u2009'))
        {
            return false;
        }

        int first = DigitsAtStart(text);
        int next = DigitsAtStart(text[(at + 1)..]);
        // The Indian grouping 12,34,567 has pairs before the last three digits.
        bool isPair = next == 2 && mark == '.' && separator == ',' && text[(at + 3)..] is [',', ..];
        return first is >= 1 and <= 3 && text[0] != '0' && text[first] == separator && (next == 3 || isPair);
    }

    private static int DigitsAtStart(ReadOnlySpan<char> text)
    {
        int count = 0;
        while (count < text.Length && char.IsAsciiDigit(text[count]))
        {
            count++;
        }

        return count;
    }
}
