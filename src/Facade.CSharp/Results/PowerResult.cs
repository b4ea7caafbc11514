namespace Inference;

/// <summary>Sizes, effect and power, one of them solved for.</summary>
[JsonConverter(typeof(ResultJson))]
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
    public PowerPoint Point => inner.Point;

    /// <summary>The value at which each other contrast is found with the same power.</summary>
    public IReadOnlyList<DetectableEffect> Detectable => field ??= inner.Detectable.Copy();

    /// <summary>Where whole studies were simulated, the chance of each row that counts, or of each hypothesis of a graph.</summary>
    public IReadOnlyList<KeyValuePair<string, double>> RowPowers => field ??= inner.RowPowers.Map(own => KeyValuePair.Create(own.Item1, own.Item2));

    /// <summary>Power against the sizes or the effect.</summary>
    public IReadOnlyList<PowerPoint> Curve => field ??= inner.Curve.Copy();
}
