namespace Inference;

/// <summary>Sizes, effect and power, one of them solved for.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class PowerResult : Result
{
    private readonly Core.PowerResult inner;

    internal PowerResult(Core.PowerResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The name of the method.</summary>
    public string Method => inner.Method;

    /// <summary>Its critical value on the design.</summary>
    public double Critical => inner.Critical;

    /// <summary>The design, with the power that it achieves.</summary>
    public PowerPoint Point => new(inner.Point);

    /// <summary>The value at which each other contrast is found with the same power.</summary>
    [JsonTuple("Label", "Effect")]
    public IReadOnlyList<(string Label, double Effect)> Detectable =>
        field ??= inner.Detectable.Map(line => (line.Label, line.Effect));

    /// <summary>Power against the sizes, if they were solved for; otherwise against the effect.</summary>
    public IReadOnlyList<PowerPoint> Curve => field ??= inner.Curve.Map(item => new PowerPoint(item));
}

/// <summary>A point of a power curve.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class PowerPoint
{
    private readonly Core.PowerPoint inner;

    internal PowerPoint(Core.PowerPoint inner) => this.inner = inner;

    /// <summary>The size of each group.</summary>
    public IReadOnlyList<double> Sizes => inner.Sizes.Copy();

    /// <summary>The error df.</summary>
    public double Df => inner.Df;

    /// <summary>The contrast's true value, or the range of the true means.</summary>
    public double? Effect => inner.Effect.OrNull();

    /// <summary>Null when the target is a half-width.</summary>
    public double? Power => inner.Power.OrNull();

    /// <summary>The standard error of a simulated power.</summary>
    public double? StandardError => inner.StandardError.OrNull();

    /// <summary>The expected half-width of the contrast's interval.</summary>
    public double? HalfWidth => inner.HalfWidth.OrNull();

    /// <summary>The row on one line.</summary>
    public override string ToString() => RowDisplay.Line(this);
}
