using Microsoft.FSharp.Core;

namespace Inference.Reports.Tests;

/// <summary>Reports and figures made by hand, so that no test depends on a statistical result.</summary>
internal static class Samples
{
    public const double Infinity = double.PositiveInfinity;

    public static Cell Text(string text) => Cell.NewText(text);

    public static Cell Number(double value) => Cell.NewNumber(value, Rounding.NewDecimals(2));

    public static Table TableOf(params Cell[][] rows) => new(
        "rows", "Rows", [new("label", "Label"), new("value", "Value"), new("extra", "")], rows, rows.Length == 0, [[Text("Total"), Number(9), Cell.Missing]]);

    public static Report ReportOf(Table table, string mainTable = "rows", params Figure[] figures) => new(
        "Scheffé's method",
        [new("level", "Level", Number(0.95)), new("n", "", Cell.NewCount(71)), new("mu", "Mu", Cell.Missing)],
        [table],
        mainTable,
        new(() => figures),
        [],
        ["A note."],
        ["A warning."],
        "The conclusion.",
        "The methods.");

    public static Report Ordinary() => ReportOf(
        TableOf([Text("b - a"), Number(-1234.5678), Cell.NewFlag(true)], [Text("c - a"), Cell.Missing, Cell.NewFlag(false)]),
        "rows",
        EveryKind("name"));

    /// <summary>A report with the same text in every place that can hold a user's words.</summary>
    public static Report Saying(string text) => new(
        text,
        [new("fact", text, Text(text))],
        [new("rows", text, [new("label", text)], [[Text(text)]], false, [])],
        "rows",
        new(() => EveryKind(text)),
        [],
        [text],
        [text],
        text,
        text);

    public static Figure FigureOf(string key, string title, Geometry geometry) => new(key, title, "", geometry, Arrangement.Usual, false, null);

    public static IntervalMark Mark(string label, double? estimate, bool significant, params (double, double)[] segments) =>
        new(label, OptionModule.OfNullable(estimate), [.. segments.Select(segment => segment.ToTuple())], significant);

    public static Layer LayerOf(string label, Stroke stroke, params IEnumerable<(double, double)> points) =>
        new(label, stroke, [.. points.Select(point => point.ToTuple())]);

    public static Figure Intervals(params IEnumerable<IntervalMark> marks) =>
        FigureOf("intervals", "Intervals", Geometry.NewIntervals("axis", 0, [.. marks]));

    public static Figure Means(params MeanMark[] groups) => FigureOf("means", "Means", Geometry.NewMeans("axis", groups));

    public static Figure Plane(params Layer[] layers) => FigureOf("plane", "Plane", Geometry.NewPlane("x", "y", layers));

    public static Figure[] EveryKind(string text) =>
    [
        FigureOf("intervals", text, Geometry.NewIntervals(text, 0.5, [Mark(text, 1.5, true, (1, 2)), Mark(text, 0, false, (-1, Infinity))])),
        FigureOf("means", text, Geometry.NewMeans(text, [new(text, 1.5, 1, 2, text, [0.5, 1.5, 2.5]), new(text, 2, 1, 3, "b", [])])),
        FigureOf("dots", text, Geometry.NewDots(text, [text, text], [new(text, [1.5, 2]), new(text, [2.5, 3])])),
        FigureOf("plane", text, Geometry.NewPlane(text, text, [LayerOf(text, Stroke.Line, (0, 0), (1.5, 1)), LayerOf(text, Stroke.Points, (1, 1))])),
    ];
}
