using System.Text;
using Inference.Core;

namespace Inference.Reports.Formats;

/// <summary>Escapes text so that LaTeX shows it as it is.</summary>
internal static class LatexText
{
    private const int LongestWord = 17;
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿ", Lowered = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙ", OnLine = "0123456789+−=()n";

    // pdfLaTeX reads these as they are, and the letters from U+00A0 to U+017E but for two kinds: those of its T1 fonts, and some that it lacks.
    private const string Punctuation = "–—‘’“”†‡•…‰€™←→↑↓ȘșȚț";
    private const string OfT1 = "ĄąĘęĮįŲųÐðÞþĐđŊŋ«»„‚‹›", Lacking = "ĦħĸĿŀŉŦŧ";

    private static readonly string[] CommandsOfT1 =
        "k{A} k{a} k{E} k{e} k{I} k{i} k{U} k{u} DH dh TH th DJ dj NG ng guillemotleft guillemotright quotedblbase quotesinglbase guilsinglleft guilsinglright".Split(' ');

    private const string Symbols = "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ≤≥≠≈∞−′√∑∆∼\u2126";

    private static readonly string[] Commands =
        ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon phi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega leq geq neq approx infty mathord{-} prime surd Sigma Delta sim Omega").Split(' ');

    public static string Escape(string raw)
    {
        var text = CellModule.printable(raw);
        var escaped = new StringBuilder(text.Length);
        for (int i = 0, inWord = 0; i < text.Length; i++)
        {
            // A very long word, such as a file's name, may break anywhere further on.
            inWord = text[i] == ' ' ? 0 : inWord + 1;
            escaped.Append(inWord > LongestWord && inWord % 4 == 0 && text.AsSpan(i).IndexOf(' ') is < 0 or > 2 && text.Length - i > 2 ? @"\allowbreak{}" : "");
            if (!IsKnown(text[i]))
            {
                Rune.DecodeFromUtf16(text.AsSpan(i), out Rune rune, out int length);
                escaped.Append($@"\ifdefined\Umathcode {rune}\else{{[U+{rune.Value:X4}]}}\fi\allowbreak{{}}");
                i += length - 1;
                continue;
            }

            var (character, next) = (text[i], i + 1 < text.Length ? text[i + 1] : ' ');
            escaped.Append(character switch
            {
                '#' or '$' or '%' or '&' or '_' or '{' or '}' => "\\" + character,
                '\\' => @"\textbackslash{}",
                '~' => @"$\sim$",
                '^' => @"\textasciicircum{}",
                '<' => @"\textless{}",
                '>' => @"\textgreater{}",
                '|' => @"\textbar{}",
                '`' => @"\textasciigrave{}",
                '\'' => @"\textquotesingle{}",
                '"' => @"\texttt{\char34}",

                // At the start of a row these would be read as an argument of the line break before.
                '[' or ']' or '*' => "{" + character + "}",

                // Two hyphens or commas would become one other sign.
                '-' or ',' when next == character => character + "{}",
                _ when Symbols.IndexOf(character) is >= 0 and var place => $"$\\{Commands[place]}$",
                _ when Raised.IndexOf(character) is >= 0 and var place => $@"\textsuperscript{{{Escape(OnLine[place].ToString())}}}",
                _ when Lowered.IndexOf(character) is >= 0 and var place => $@"\textsubscript{{{Escape(OnLine[place].ToString())}}}",
                _ when OfT1.IndexOf(character) is >= 0 and var place => $@"{{\fontencoding{{T1}}\selectfont\{CommandsOfT1[place]}}}",
                _ => character.ToString(),
            });
        }
        return escaped.ToString();
    }

    /// <summary>A cell as readers see it, with a number's signs and exponent set as mathematics.</summary>
    public static string Of(Cell cell)
    {
        var shown = CellModule.display(cell);
        if (!cell.IsNumber)
        {
            return Escape(shown);
        }
        var number = shown.Split('e') is [var digits, var exponent] ? $@"{digits}\times10^{{{exponent}}}" : shown.Replace("inf", @"\infty");
        return "$" + number.Replace("<=", @"\leq ") + "$";
    }

    /// <summary>Whether pdfLaTeX can show a character. It shows the number of any other.</summary>
    public static bool IsKnown(char character) =>
        (character < '\u017F' && !Lacking.Contains(character)) || (Symbols + Raised + Lowered + Punctuation + OfT1).Contains(character);
}
