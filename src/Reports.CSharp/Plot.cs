using Inference.Core;
using Inference.Reports.Charts;
using Microsoft.FSharp.Collections;

namespace Inference.Reports;

/// <summary>A picture of a result, as SVG. It displays itself in a notebook.</summary>
[TypeFormatterSource]
public sealed class Plot
{
    private readonly Figure figure;
    private readonly Lazy<string> svg;

    private Plot(Figure figure, bool equalAxes = false)
    {
        this.figure = figure;
        svg = new Lazy<string>(() => Render(figure, equalAxes));
    }

    /// <summary>The name that picks this plot among those of its result.</summary>
    public string Key => figure.Key;

    /// <summary>The heading of the picture.</summary>
    public string Title => figure.Title;

    /// <summary>
    /// One <c>svg</c> element, which serves as a file or inside a page. It is the same on every run and in every locale.
    /// </summary>
    public string Svg => svg.Value;

    /// <summary>The plot of a figure.</summary>
    /// <param name="figure">A figure of a report, or one's own.</param>
    public static Plot Of(Figure figure)
    {
        ArgumentNullException.ThrowIfNull(figure);
        return new Plot(figure);
    }

    /// <summary>The main plot of a result.</summary>
    /// <param name="result">The result to draw.</param>
    /// <exception cref="InferenceException">The result has no plot.</exception>
    public static Plot Of(Reportable result) => new(FiguresOf(result)[0]);

    /// <summary>One of the plots of a result.</summary>
    /// <param name="result">The result to draw.</param>
    /// <param name="key">The <see cref="Key"/> of the plot.</param>
    /// <exception cref="InferenceException">The result has no plot, or none with that key.</exception>
    public static Plot Of(Reportable result, string key)
    {
        ArgumentNullException.ThrowIfNull(key);
        var figures = FiguresOf(result);
        return new Plot(
            Array.Find(figures, figure => figure.Key == key)
            ?? throw new InferenceException(
                InferenceError.NewUnknownName("plot", key, ListModule.OfSeq(figures.Select(figure => figure.Key)))));
    }

    /// <summary>Every plot of a report, the main one first. There may be none.</summary>
    /// <param name="report">The report to draw.</param>
    public static IReadOnlyList<Plot> All(Report report)
    {
        ArgumentNullException.ThrowIfNull(report);
        return Array.ConvertAll(report.Figures.Value, Of);
    }

    /// <summary>The same plane with one unit as long on both axes, so that circles are round and angles true.</summary>
    /// <exception cref="InferenceException">The plot is not a plane.</exception>
    public Plot WithEqualAxes() => figure.Geometry.IsPlane
        ? new(figure, equalAxes: true)
        : throw new InferenceException(InferenceError.NewInvalidRequest($"The plot '{Key}' has only one numeric axis."));

    /// <summary>Writes <see cref="Svg"/> to a file as UTF-8, replacing any file of that name.</summary>
    /// <param name="path">The file, usually with the extension <c>.svg</c>.</param>
    /// <exception cref="InferenceException">The file cannot be written, or its extension names another format.</exception>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            FileKinds.RequireNone(path, "A plot is SVG, so end the name in .svg.");
        }

        try
        {
            File.WriteAllText(path, Svg);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InferenceException(InferenceError.NewFileAccess($"Cannot write '{path}': {failure.Message}"));
        }
    }

    /// <summary>The key and the title, on one line.</summary>
    public override string ToString() => CellModule.printable($"Plot '{Key}': {Title}");

    /// <summary>The picture as an HTML fragment, which is how notebooks show it.</summary>
    public string ToHtml() => $"<div class=\"inference-plot\">{Svg}</div>";

    private static Figure[] FiguresOf(Reportable result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return result.Report.Figures.Value is { Length: > 0 } figures
            ? figures
            : throw new InferenceException(InferenceError.NewInvalidRequest("This result has no plot."));
    }

    private static string Render(Figure figure, bool equalAxes) => figure.Geometry switch
    {
        Geometry.Intervals intervals => IntervalChart.Draw(figure.Title, intervals),
        Geometry.Means means => MeansChart.Draw(figure.Title, means),
        Geometry.Dots dots => DotChart.Draw(figure.Title, dots),
        Geometry.Plane plane => PlaneChart.Draw(figure.Title, plane, equalAxes),
        _ => throw new NotSupportedException("This geometry needs a newer version of Inference.Reports."),
    };
}
