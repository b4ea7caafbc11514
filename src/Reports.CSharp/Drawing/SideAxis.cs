using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Drawing;

/// <summary>An upright axis of values, with its name and tick labels to the left of a panel.</summary>
internal sealed record SideAxis(Scale Scale, Tick[] Ticks, string[] Name, double Left, double Height)
{
    private const double LeastHeight = 90;

    /// <summary>The axis that suits a picture. Its width depends on its height, and what else needs height on its width.</summary>
    /// <param name="picture">The picture, with its caption complete.</param>
    /// <param name="name">The name, unless the picture's style has one.</param>
    /// <param name="scaleOf">The scale, given the panel's height.</param>
    /// <param name="heightAround">The height of the other parts still to come, given the panel's left edge.</param>
    public static SideAxis Fit(Picture picture, string name, Func<double, Scale> scaleOf, Func<double, double> heightAround)
    {
        for (var left = Picture.Margin; ;)
        {
            var height = picture.PanelHeight(Math.Clamp(Math.Round(0.6 * picture.Width), 200, 380), LeastHeight, heightAround(left));
            var scale = scaleOf(height);
            var ticks = scale.Ticks(height, _ => 36);
            var lines = Wrap(scale.Title(picture.Style.YLabel ?? name), height, 5);
            var needed = Math.Ceiling(Picture.Margin + (lines.Length * LineHeight) + Widest(ticks.Select(tick => tick.Label)) + 14);
            if (needed <= left)
            {
                return new(scale, ticks, lines, left, height);
            }
            left = needed <= picture.Width - 100 ? needed : throw picture.TooNarrow(needed + 100 - picture.Width);
        }
    }

    /// <summary>Reserves the panel's area, and names the axis beside it.</summary>
    public Box Place(Picture picture, double width)
    {
        var area = new Box(Left, picture.Reserve(Height), width, Height);
        picture.Canvas.DrawUpwards(Name, Picture.Margin, area.Centre.Y, Anchor.Middle);
        return area;
    }
}
