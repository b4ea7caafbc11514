namespace Inference;

/// <summary>A simultaneous confidence band for fitted curves, or for their differences.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class BandResult : Result
{
    private readonly Core.BandResult inner;

    internal BandResult(Core.BandResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The name of the method.</summary>
    public string Method => inner.Method;

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => (Guarantee)inner.Guarantee.Tag;

    /// <summary>The half-width over the standard error, which is the same along every curve.</summary>
    public double Critical => inner.Critical;

    /// <summary>The numerical error of that value, from the sampling and from the grid; 0 for Scheffé's.</summary>
    public double CriticalError => inner.CriticalError;

    /// <summary>Each curve at 101 evenly spaced values of the covariate.</summary>
    public IReadOnlyList<BandPoint> Points => field ??= inner.Points.Map(item => new BandPoint(item));

    /// <summary>The stretches of the range where a band excludes the null value.</summary>
    public IReadOnlyList<BandRegion> Regions => field ??= inner.Regions.Map(item => new BandRegion(item));

    /// <summary>Every curve's limits at any value of the covariate for which the band holds.</summary>
    public IReadOnlyList<BandPoint> At(double x) => Core.Band.at(x, inner).Unwrap().Map(item => new BandPoint(item));
}

/// <summary>One curve's estimate and limits at one value of the covariate, on the scale that was analysed.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class BandPoint
{
    private readonly Core.BandPoint inner;

    internal BandPoint(Core.BandPoint inner) => this.inner = inner;

    /// <summary>A level, or a difference such as <c>B - A</c>.</summary>
    public string Label => inner.Label;

    /// <summary>The value of the covariate.</summary>
    public double X => inner.X;

    /// <summary>The fitted value there.</summary>
    public double Estimate => inner.Estimate;

    /// <summary>Its standard error.</summary>
    public double StandardError => inner.StandardError;

    /// <summary>The lower edge of the band.</summary>
    public double Lower => inner.Lower;

    /// <summary>The upper edge of the band.</summary>
    public double Upper => inner.Upper;

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}

/// <summary>A stretch of the covariate over which a band lies wholly above, or wholly below, the null value.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class BandRegion
{
    private readonly Core.BandRegion inner;

    internal BandRegion(Core.BandRegion inner) => this.inner = inner;

    /// <summary>The curve's name.</summary>
    public string Label => inner.Label;

    /// <summary>Where the stretch starts.</summary>
    public double From => inner.From;

    /// <summary>Where it ends.</summary>
    public double To => inner.To;

    /// <summary>Positive above the null value, and negative below.</summary>
    public Decision Decision => (Decision)inner.Decision.Tag;

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}
