using OxyPlot;
using OxyPlot.Axes;

namespace Inference.Reports.Drawing;

/// <summary>An axis from 0 to 1 with given ticks, so that OxyPlot never meets the magnitude of the data.</summary>
internal sealed class TickAxis : LinearAxis
{
    private readonly Tick[] ticks;

    public TickAxis(AxisPosition position, Tick[] ticks, bool gridlines = true)
    {
        this.ticks = ticks;
        Position = position;
        Minimum = 0;
        Maximum = 1;
        LabelFormatter = place => ticks.MinBy(tick => Math.Abs(tick.Position - place)).Label;
        MajorTickSize = 4;
        TicklineColor = Palette.Frame;
        MajorGridlineStyle = gridlines ? LineStyle.Solid : LineStyle.None;
        MajorGridlineColor = Palette.Grid;
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        majorLabelValues = majorTickValues = Array.ConvertAll(ticks, tick => tick.Position);
        minorTickValues = [];
    }
}
