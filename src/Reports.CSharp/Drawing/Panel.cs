using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Inference.Reports.Drawing;

/// <summary>The framed part of a picture: an OxyPlot model of the unit square, with y upwards.</summary>
internal sealed class Panel
{
    private readonly PlotModel model = new()
    {
        Padding = new OxyThickness(0),
        PlotMargins = new OxyThickness(0),
        PlotAreaBorderColor = Palette.Frame,
        TextColor = Palette.Ink,
        DefaultFontSize = TextLayout.FontSize,
    };

    public Panel(Tick[] across, Tick[] up, bool repeatTicksOnTop = false)
    {
        model.Axes.Add(new TickAxis(AxisPosition.Bottom, across));
        model.Axes.Add(new TickAxis(AxisPosition.Left, up));
        if (repeatTicksOnTop)
        {
            model.Axes.Add(new TickAxis(AxisPosition.Top, across, gridlines: false));
        }
    }

    public void AddPath(PathStyle style, params IEnumerable<DataPoint> points)
    {
        if (style.Fill is { } fill)
        {
            var region = new PolygonAnnotation
            {
                Fill = fill,
                Stroke = style.Color,
                StrokeThickness = style.Thickness,
                Layer = AnnotationLayer.BelowSeries,
            };
            region.Points.AddRange(points);
            model.Annotations.Add(region);
        }
        else
        {
            var line = new LineSeries { Color = style.Color, StrokeThickness = style.Thickness, Dashes = style.Dashes };
            line.Points.AddRange(points);
            model.Series.Add(line);
        }
    }

    public void AddMarkers(MarkerStyle style, params IEnumerable<DataPoint> points)
    {
        var markers = new ScatterSeries
        {
            MarkerType = style.Shape,
            MarkerSize = style.Size,
            MarkerFill = style.Fill,
            MarkerStroke = style.Stroke,
            MarkerStrokeThickness = MarkerStyle.StrokeThickness,
            MarkerOutline = style.Outline,
        };
        markers.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        model.Series.Add(markers);
    }

    /// <summary>Draws the panel in an area, with the tick labels outside it.</summary>
    public void Draw(SvgCanvas canvas, OxyRect area)
    {
        IPlotModel plot = model;
        plot.Update(true);
        plot.Render(canvas, area);
        // OxyPlot catches failures and draws their stack trace in place of the plot.
        if (model.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("The plot could not be drawn.", failure);
        }
    }
}
