namespace Inference;

/// <summary>A simultaneous confidence band for fitted curves, or for their differences.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class BandResult : Answer
{
    private readonly Core.BandResult inner;

    internal BandResult(Core.BandResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The half-width over the standard error, which is the same along every curve.</summary>
    public double Critical => inner.Critical;

    /// <summary>The numerical error of that value, from the sampling and from the grid; 0 for Scheffé's.</summary>
    public double CriticalError => inner.CriticalError;

    /// <summary>Each curve at 101 evenly spaced values of the covariate.</summary>
    public IReadOnlyList<ComparisonRow> Points => field ??= inner.Points.Copy();

    /// <summary>The stretches of the range where a band excludes the null value.</summary>
    public IReadOnlyList<BandRegion> Regions => field ??= inner.Regions.Copy();

    /// <summary>Every curve's limits at any value of the covariate for which the band holds.</summary>
    public IReadOnlyList<ComparisonRow> At(double x) => Core.Band.at(x, inner).Unwrap().Copy();
}
