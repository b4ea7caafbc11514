using Inference.Core;

namespace Inference.Reports;

/// <summary>Pictures of one's own, in the style of the results' plots. Points that are not finite are left out.</summary>
public static class Draw
{
    /// <summary>Layers on two axes, the later ones on top. An empty label keeps a layer out of the legend.</summary>
    /// <param name="title">The heading.</param>
    /// <param name="xAxis">The name of the horizontal axis.</param>
    /// <param name="yAxis">The name of the upright axis.</param>
    /// <param name="layers">Those with the same label and stroke look alike.</param>
    public static Plot Plane(string title, string xAxis, string yAxis, params IEnumerable<Layer> layers) =>
        Of(title, Geometry.NewPlane(xAxis, yAxis, [.. layers]));

    /// <summary>Sets on a common axis, one a row.</summary>
    /// <param name="title">The heading.</param>
    /// <param name="axis">The name of the values.</param>
    /// <param name="reference">The value that gets a dashed line.</param>
    /// <param name="marks">The rows.</param>
    public static Plot Intervals(string title, string axis, double reference, IEnumerable<IntervalMark> marks) =>
        Of(title, Geometry.NewIntervals(axis, reference, [.. marks]));

    /// <summary>For each category, one dot of each series.</summary>
    /// <param name="title">The heading.</param>
    /// <param name="axis">The name of the values.</param>
    /// <param name="categories">The rows.</param>
    /// <param name="series">The names of the series.</param>
    /// <param name="value">The value of a category and a series, by their places from 0.</param>
    public static Plot Dots(
        string title, string axis, IEnumerable<string> categories, IEnumerable<string> series, Func<int, int, double> value)
    {
        string[] rows = [.. categories];
        var dots = series.Select((name, j) => Tuple.Create(name, rows.Select((_, i) => value(i, j)).ToArray()));
        return Of(title, Geometry.NewDots(axis, rows, [.. dots]));
    }

    /// <summary>A line, points, a filled region or a guide, from F# tuples.</summary>
    /// <param name="label">Its entry in the legend.</param>
    /// <param name="stroke">How the points are drawn.</param>
    /// <param name="points">Each x and y.</param>
    public static Layer Layer(string label, Stroke stroke, IEnumerable<Tuple<double, double>> points) =>
        new(label, stroke, [.. points.Where(point => double.IsFinite(point.Item1) && double.IsFinite(point.Item2))]);

    /// <summary>A line, points, a filled region or a guide, from its two coordinates.</summary>
    /// <param name="label">Its entry in the legend.</param>
    /// <param name="stroke">How the points are drawn.</param>
    /// <param name="xs">The horizontal coordinates.</param>
    /// <param name="ys">As many upright ones.</param>
    /// <exception cref="InferenceException">Their numbers differ.</exception>
    public static Layer Layer(string label, Stroke stroke, IEnumerable<double> xs, IEnumerable<double> ys)
    {
        double[] across = [.. xs], up = [.. ys];
        return across.Length == up.Length
            ? Layer(label, stroke, across.Zip(up, Tuple.Create))
            : throw new InferenceException(InferenceError.NewWrongLength("The y values, one for each x", across.Length, up.Length));
    }

    /// <summary>The graph of a function.</summary>
    /// <param name="label">Its entry in the legend.</param>
    /// <param name="xs">Where the function is evaluated.</param>
    /// <param name="f">The function.</param>
    public static Layer Curve(string label, IEnumerable<double> xs, Func<double, double> f) =>
        Layer(label, Stroke.Line, xs.Select(x => Tuple.Create(x, f(x))));

    /// <summary>A dashed horizontal line.</summary>
    /// <param name="label">Its entry in the legend.</param>
    /// <param name="xs">The values that it spans.</param>
    /// <param name="y">Its height.</param>
    public static Layer Level(string label, IEnumerable<double> xs, double y) =>
        Layer(label, Stroke.Guide, xs.Order().Select(x => Tuple.Create(x, y)));

    /// <summary>A circle, which looks round under <see cref="Plot.WithEqualAxes"/>.</summary>
    /// <param name="label">Its entry in the legend.</param>
    /// <param name="stroke">A line, a filled region or a guide.</param>
    /// <param name="x">The horizontal coordinate of the centre.</param>
    /// <param name="y">The upright one.</param>
    /// <param name="radius">The radius.</param>
    public static Layer Circle(string label, Stroke stroke, double x, double y, double radius) => Layer(
        label,
        stroke,
        Enumerable.Range(0, 181).Select(i => Tuple.Create(x + (radius * double.CosPi(i / 90.0)), y + (radius * double.SinPi(i / 90.0)))));

    private static Plot Of(string title, Geometry geometry) => Plot.Of(new Figure("own", title, "", geometry, Arrangement.Usual, false, null));
}
