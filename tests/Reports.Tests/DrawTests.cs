using System.Xml.Linq;

namespace Inference.Reports.Tests;

public class DrawTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(30, 0)]
    [InlineData(0, 12)]
    public void ACircleIsRoundOnEqualAxes(double farX, double farY)
    {
        var plot = Draw.Plane("", "x", "y", Draw.Circle("", Stroke.Line, 1, 1, 2), Draw.Layer("", Stroke.Points, [farX], [farY]));
        var circle = XElement.Parse(plot.WithEqualAxes().Svg).Elements()
            .Where(shape => shape.Name.LocalName == "polyline").Select(Drawn.Points).MaxBy(points => points.Length)!;
        Assert.Equal(circle.Max(p => p.X) - circle.Min(p => p.X), circle.Max(p => p.Y) - circle.Min(p => p.Y), 1.0);
    }

    [Fact]
    public void ACurveLeavesOutWhatIsNotFinite() =>
        Assert.Equal([Tuple.Create(1.0, 0.0)], Draw.Curve("log", [-1, 0, 1], Math.Log).Points);

    [Fact]
    public void WhatCannotBeDrawnIsRefused()
    {
        Assert.Throws<InferenceException>(() => Draw.Layer("", Stroke.Line, [1, 2], [1]));
        Assert.Throws<InferenceException>(() => Draw.Dots("", "", ["a"], ["b"], (_, _) => 1).WithEqualAxes());
    }
}
