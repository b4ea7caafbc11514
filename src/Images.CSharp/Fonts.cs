using System.Text;
using Inference.Core;
using SkiaSharp;

namespace Inference.Reports;

/// <summary>Liberation Sans, which has the widths of Arial, and the caller's font for the characters that it lacks.</summary>
internal sealed class Fonts : IDisposable
{
    private readonly SKFont regular = Embedded("LiberationSans-Regular.ttf");
    private readonly SKFont bold = Embedded("LiberationSans-Bold.ttf");
    private readonly SKFont? further;

    public Fonts(string? path)
    {
        if (path is not null)
        {
            further = Of(SKTypeface.FromFile(path)
                ?? throw new InferenceException(InferenceError.NewFileAccess($"Cannot read '{path}' as a TrueType or OpenType font.")));
        }
    }

    /// <summary>A text as stretches that each have one font, set to a size.</summary>
    public List<(string Text, SKFont Font)> Runs(string text, bool isBold, double size)
    {
        List<(string Text, SKFont Font)> runs = [];
        var own = isBold ? bold : regular;
        foreach (var rune in text.EnumerateRunes())
        {
            var font = NeedsShaping(rune) ? throw Lacking(rune, text, "they do not join letters or set them from right to left. Use SVG.")
                : own.ContainsGlyph(rune.Value) ? own
                : further?.ContainsGlyph(rune.Value) is true ? further
                : throw Lacking(rune, text, further is null ? "the built-in font lacks it. Give a font file that has it, or use SVG." : "the given font lacks it too.");
            font.Size = (float)size;
            if (runs.Count > 0 && runs[^1].Font == font)
            {
                runs[^1] = (runs[^1].Text + rune, font);
            }
            else
            {
                runs.Add((rune.ToString(), font));
            }
        }
        return runs;
    }

    public void Dispose()
    {
        foreach (var font in new[] { regular, bold, further }.OfType<SKFont>())
        {
            var typeface = font.Typeface;
            font.Dispose();
            typeface.Dispose();
        }
    }

    /// <summary>Hebrew, Arabic, and the scripts of South and South-East Asia.</summary>
    private static bool NeedsShaping(Rune rune) =>
        rune.Value is (>= 0x0590 and < 0x10A0) or (>= 0x1780 and < 0x18B0) or (>= 0xFB1D and < 0xFE00) or (>= 0xFE70 and < 0xFEFF);

    private static InferenceException Lacking(Rune rune, string text, string reason) =>
        new(InferenceError.NewInvalidData($"PNG and PDF cannot draw the character U+{rune.Value:X4} of '{text}': {reason}"));

    private static SKFont Embedded(string name)
    {
        using var stream = typeof(Fonts).Assembly.GetManifestResourceStream(name);
        using var data = SKData.Create(stream);
        return Of(SKTypeface.FromData(data));
    }

    // Without hinting, a text has the same width at every resolution.
    private static SKFont Of(SKTypeface typeface) => new(typeface) { Hinting = SKFontHinting.None, Subpixel = true, LinearMetrics = true };
}
