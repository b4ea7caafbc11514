using System.Text;
using Inference.Core;

namespace Inference.Reports.Formats;

/// <summary>Escapes text so that LaTeX shows it as it is.</summary>
internal static class LatexText
{
    // pdfLaTeX reads accented Latin letters as they are, but not these.
    private const string Symbols = "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ≤≥≠≈∞−′";

    private static readonly string[] Commands =
        ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon phi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega leq geq neq approx infty mathord{-} prime").Split(' ');

    public static string Escape(string raw)
    {
        var text = CellModule.printable(raw);
        var escaped = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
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
}
