namespace Inference;

/// <summary>Confidence sets for ratios.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class RatioResult : Answer
{
    private readonly Core.RatioResult inner;

    internal RatioResult(Core.RatioResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The ratios; empty when the outcome is the ellipsoid.</summary>
    public IReadOnlyList<RatioRow> Rows =>
        field ??= inner.Rows.Copy();

    /// <summary>The ellipsoid around the origin, when the data cannot yet bound the ratios.</summary>
    public Ellipsoid? Ellipsoid => inner.Outcome is Core.RatioOutcome.Ellipsoid found ? new(found.ellipsoid) : null;

    /// <summary>The F statistic for the hypothesis that everything in the space is zero.</summary>
    public double F => inner.F;

    /// <summary>The dimension q of the space.</summary>
    public int Rank => inner.Rank;

    /// <summary>The S of the quadratic; for the ellipsoid, its radius.</summary>
    public double Critical => inner.Critical;

    /// <summary>The joint set of ratios with one denominator, under the proper, Box or Scheffé method.</summary>
    public JointRatios? Joint => inner.Joint is { } found ? new(found.Value) : null;

    /// <summary>The same sets, reported as excluding this value or not. The usual one is 1, or 0 for a contrast over a slope.</summary>
    public RatioResult Testing(double value) => new(Core.Ratio.testing(value, inner).Unwrap());
}

/// <summary>The joint confidence set of several ratios with one denominator: a section of the cone.</summary>
public sealed class JointRatios
{
    private readonly Core.JointRatios inner;

    internal JointRatios(Core.JointRatios inner) => this.inner = inner;

    /// <summary>Its shape.</summary>
    public SectionKind Kind => (SectionKind)inner.Kind.Tag;

    /// <summary>For two ratios, or the first two of three shares, the boundary as one polyline for each branch.</summary>
    public IReadOnlyList<IReadOnlyList<(double First, double Second)>> Outline =>
        field ??= inner.Outline.Map(branch => branch.Map(point => point.ToValueTuple()));

    /// <summary>Whether the set holds these values of the ratios, in order. Shares must sum to 1.</summary>
    public bool Contains(params IEnumerable<double> ratios) => inner.Contains(ratios);

    /// <summary>Its shape, in words.</summary>
    public override string ToString() => "Joint set of ratios: " + Names.Of(Kind);
}
