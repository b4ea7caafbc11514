using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Drawing;

/// <summary>Names under an axis: level if they fit so, else slanted, else reading upwards.</summary>
internal sealed record LevelNames(double[] Places, string[][] Lines, double Size, double Angle, double Height, bool AreShortened)
{
    /// <summary>The narrowest slot in which a name is legible, at 6 points.</summary>
    public const double LeastSlot = 11.5;

    private const double Gap = 8;
    private const double LongestSlanted = 170;
    private const double Slant = 0.7072;
    private const int MostLines = 3;

    /// <summary>The largest size of text whose lines can stand a slot apart.</summary>
    public static double LargestIn(double slot) => Math.Floor(10 * slot / 1.1) / 10;

    /// <summary>Lays out names at places that are at least a slot apart, and half a slot inside the picture.</summary>
    public static LevelNames Fit(string[] names, double[] places, double slot)
    {
        foreach (var size in (double[])[FontSize, SmallSize])
        {
            var level = Array.ConvertAll(names, name => Wrap(name, slot - 4, int.MaxValue, size));
            if (level.All(lines => lines.Length <= MostLines) && names.All(name => LongestWord(name, size) <= slot - 4))
            {
                return new(places, level, size, 0, Gap + (level.Max(lines => lines.Length) * Leading(size)) + 3, false);
            }
        }

        var whole = Array.ConvertAll(names, name => Wrap(name, double.MaxValue, 1));
        var longest = Widest(whole.SelectMany(lines => lines));
        if (slot * Slant >= LineHeight && longest <= LongestSlanted && whole.Zip(places).All(pair => (Widest(pair.First) * Slant) + Gap <= pair.Second))
        {
            return new(places, whole, FontSize, -45, (2 * Gap) + (longest * Slant) + 6, false);
        }

        var small = Math.Min(SmallSize, LargestIn(slot));
        var most = Math.Clamp((int)((slot - 2) / Leading(small)), 1, MostLines);
        var length = most == 1 ? 260 : most == 2 ? 190 : 150;
        var upwards = Array.ConvertAll(names, name => Shorten(name, length, most, small));
        var shortened = names.Any(name => Wrap(name, length, int.MaxValue, small).Length > most);
        return new(places, upwards, small, -90, Gap + Widest(upwards.SelectMany(lines => lines), small) + 4, shortened);
    }

    /// <summary>Draws the names and their tick marks under all that the picture has reserved.</summary>
    public void Draw(Picture picture)
    {
        var (canvas, edge) = (picture.Canvas, picture.Reserve(Height));
        foreach (var (x, lines) in Places.Zip(Lines))
        {
            canvas.DrawPath(new(Palette.Frame, 1), new(x, edge), new(x, edge + Panel.TickLength));
            if (Angle == 0)
            {
                canvas.DrawLines(lines, x, edge + Gap - 1, Anchor.Middle, size: Size);
            }
            else if (Angle == -90)
            {
                canvas.DrawUpwards(lines, x - (lines.Length * Leading(Size) / 2), edge + Gap, Anchor.End, Size);
            }
            else
            {
                Array.ForEach(lines, line => canvas.DrawLabel(line, new(x + 2, edge + Gap + 4), Anchor.End, angle: Angle));
            }
        }
        if (AreShortened)
        {
            picture.Warn("Some names are shortened in the figure. A wider one has more room for them.");
        }
    }
}
