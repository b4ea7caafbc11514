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

    /// <summary>Power against the sizes, if they were solved for; otherwise against the effect.</summary>
    public IReadOnlyList<PowerPoint> Curve => field ??= inner.Curve.Copy();
}
