using Inference.Core;
using Inference.Reports.Charts;
using Inference.Reports.Drawing;
using Microsoft.FSharp.Collections;

namespace Inference.Reports;

/// <summary>A picture of a result, as SVG; the package Inference.Images adds PNG and PDF. It displays itself in a notebook.</summary>
[TypeFormatterSource]
public sealed class Plot
{
    private readonly Figure figure;
    private readonly PlotStyle style;
    private readonly bool equalAxes;
    private readonly Lazy<Scene> scene;
    private readonly Lazy<string> svg;

    private Plot(Figure figure, PlotStyle? style = null, bool equalAxes = false)
    {
        (this.figure, this.style, this.equalAxes) = (figure, style ?? new(), equalAxes);
        scene = new(Render);
        svg = new(() => Drawing.Svg.Of(Scene, forPaper: (this.style.Width ?? this.style.Height) is not null));
    }

    /// <summary>The name that picks this plot among those of its result.</summary>
    public string Key => figure.Key;

    /// <summary>The heading of the picture.</summary>
    public string Title => style.Title ?? figure.Title;

    /// <summary>What the marks are: their level, the method, and the meaning of any letters or stars.</summary>
    public string Caption => Scene.Caption;

    /// <summary>Where the picture is not what its style asked for, such as letters in place of too many brackets.</summary>
    public IReadOnlyList<string> Warnings => Array.AsReadOnly(Scene.Warnings);

    /// <summary>
    /// One <c>svg</c> element, which serves as a file or inside a page. It is the same on every run and in every locale.
    /// </summary>
    public string Svg => svg.Value;

    internal Scene Scene => scene.Value;

    internal static Plot Of(Figure figure) => new(figure);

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

    /// <summary>The same plot in another style, which replaces any earlier one.</summary>
    /// <param name="style">Its words, size and annotation.</param>
    /// <exception cref="InferenceException">The size is out of range, or too small for this plot to be legible.</exception>
    public Plot With(PlotStyle style)
    {
        ArgumentNullException.ThrowIfNull(style);
        style.Validate();
        var styled = new Plot(figure, style, equalAxes);
        _ = styled.Scene;
        return styled;
    }

    /// <summary>The same plane with one unit as long on both axes, so that circles are round and angles true.</summary>
    /// <exception cref="InferenceException">The plot is not a plane.</exception>
    public Plot WithEqualAxes() => figure.Geometry.IsPlane
        ? new(figure, style, equalAxes: true)
        : throw new InferenceException(InferenceError.NewInvalidRequest($"The plot '{Key}' has only one numeric axis."));

    /// <summary>Writes <see cref="Svg"/> to a file as UTF-8, replacing any file of that name.</summary>
    /// <param name="path">The file, usually with the extension <c>.svg</c>.</param>
    /// <exception cref="InferenceException">The file cannot be written, or its extension names another format.</exception>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            FileKinds.RequireNone(path, "Save writes SVG, so end the name in .svg. For PNG or PDF, use SaveImage of the package Inference.Images.");
        }

        WriteFile(path, System.Text.Encoding.UTF8.GetBytes(Svg));
    }

    /// <summary>The key and the title, on one line.</summary>
    public override string ToString() => CellModule.printable($"Plot '{Key}': {Title}");

    /// <summary>The picture as an HTML fragment, which is how notebooks show it.</summary>
    public string ToHtml() => $"<div class=\"inference-plot\">{Svg}</div>";

    internal static void WriteFile(string path, byte[] content)
    {
        try
        {
            File.WriteAllBytes(path, content);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InferenceException(InferenceError.NewFileAccess($"Cannot write '{path}': {failure.Message}"));
        }
    }

    private static Figure[] FiguresOf(Reportable result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return result.Report.Figures.Value is { Length: > 0 } figures
            ? figures
            : throw new InferenceException(InferenceError.NewInvalidRequest("This result has no plot."));
    }

    private Scene Render()
    {
        var figure = style.Sort ? Figures.bySize(this.figure) : this.figure;
        var arrangement = figure.Arrangement;
        var drawn = (figure.Geometry, arrangement) switch
        {
            (Geometry.Intervals intervals, _) => IntervalChart.Draw(figure, intervals, (arrangement as Arrangement.Judged)?.judged, style),
            (Geometry.Means means, Arrangement.Upright own) => GroupsChart.Draw(figure, means, own.upright, style),
            (Geometry.Means means, Arrangement.Crossed own) => InteractionChart.Draw(figure, means, own.crossed, style),
            (Geometry.Means means, _) => MeansChart.Draw(figure, means, style),
            (Geometry.Dots dots, Arrangement.Joined own) => CriticalDifferenceChart.Draw(figure, dots, own, style),
            (Geometry.Dots dots, _) => DotChart.Draw(figure, dots, style),
            (Geometry.Network network, _) => GraphChart.Draw(figure, network.nodes, style),
            (Geometry.Plane plane, _) => PlaneChart.Draw(figure, plane, style, equalAxes, arrangement.IsByLabel),
            _ => throw new NotSupportedException("This geometry needs a newer version of Inference.Reports."),
        };
        string[] idle =
        [
            style.Annotation is null || arrangement is Arrangement.Upright or Arrangement.Crossed
                ? ""
                : $"The annotation has no effect on the figure '{Key}'. It is for 'groups' and 'interaction'.",
            !style.Sort || (figure.Geometry.IsMeans && !arrangement.IsCrossed) ? "" : $"Sorting has no effect on the figure '{Key}'. It is for 'groups' and 'means'.",
            !style.Join || arrangement is Arrangement.Upright ? "" : $"Joining has no effect on the figure '{Key}'. It is for 'groups'.",
        ];
        return drawn with { Warnings = [.. drawn.Warnings, .. idle.Where(warning => warning != "")] };
    }
}
