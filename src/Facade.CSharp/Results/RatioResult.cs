namespace Inference;

/// <summary>Confidence sets for ratios.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class RatioResult : Result
{
    private readonly Core.RatioResult inner;

    internal RatioResult(Core.RatioResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The ratios; empty when the outcome is the ellipsoid.</summary>
    public IReadOnlyList<RatioRow> Rows =>
        field ??= (inner.Outcome as Core.RatioOutcome.Ratios)?.rows.Map(row => new RatioRow(row)) ?? [];

    /// <summary>The ellipsoid around the origin, when the data cannot yet bound the ratios.</summary>
    public Ellipsoid? Ellipsoid => inner.Outcome is Core.RatioOutcome.Ellipsoid found ? new(found.ellipsoid) : null;

    /// <summary>The name of the method.</summary>
    public string Method => ReportedMethod;

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => (Guarantee)inner.Guarantee.Tag;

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

/// <summary>One ratio and its confidence set.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class RatioRow
{
    private readonly Core.RatioRow inner;

    internal RatioRow(Core.RatioRow inner) => this.inner = inner;

    /// <summary>Its name.</summary>
    public string Label => inner.Label;

    /// <summary>The numerator's weights by level.</summary>
    public IReadOnlyDictionary<string, double> Numerator => inner.Numerator.ByLevel();

    /// <summary>The denominator's weights by level.</summary>
    public IReadOnlyDictionary<string, double> Denominator => inner.Denominator.ByLevel();

    /// <summary>Null where the estimate of the denominator is 0.</summary>
    public double? Estimate => inner.Estimate.OrNull();

    /// <summary>The shape of the set.</summary>
    public RatioSetKind Kind => (RatioSetKind)inner.Set.Tag;

    /// <summary>The lower end, which may be infinite; for two rays, that of the gap.</summary>
    public double Lower => inner.Set.Ends.Item1;

    /// <summary>The upper end, which may be infinite; for two rays, that of the gap.</summary>
    public double Upper => inner.Set.Ends.Item2;

    /// <summary>Whether the set holds a value.</summary>
    public bool Contains(double value) => inner.Set.Contains(value);

    /// <summary>The row on one line.</summary>
    public override string ToString() => RowDisplay.Line(this);
}

/// <summary>The joint confidence set of several ratios with one denominator: a section of the cone.</summary>
public sealed class JointRatios
{
    private readonly Core.JointRatios inner;

    internal JointRatios(Core.JointRatios inner) => this.inner = inner;

    /// <summary>Its shape.</summary>
    public SectionKind Kind => (SectionKind)inner.Kind.Tag;

    /// <summary>For two ratios, or the first two of three shares, the boundary as one polyline for each branch.</summary>
    [JsonTuple("First", "Second")]
    public IReadOnlyList<IReadOnlyList<(double First, double Second)>> Outline =>
        field ??= inner.Outline.Map(branch => branch.Map(point => point.ToValueTuple()));

    /// <summary>Whether the set holds these values of the ratios, in order. Shares must sum to 1.</summary>
    public bool Contains(params IEnumerable<double> ratios) => inner.Contains(ratios);

    /// <summary>Its shape, in words.</summary>
    public override string ToString() => "Joint set of ratios: " + Names.Of(Kind);
}
