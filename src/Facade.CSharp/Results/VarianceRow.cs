namespace Inference;

/// <summary>One estimated variance of a mixed model, in the units of the response and of the covariates.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class VarianceRow
{
    private readonly Core.VarianceRow inner;

    internal VarianceRow(Core.VarianceRow inner) => this.inner = inner;

    /// <summary>A grouping factor, or <c>Residual</c>.</summary>
    public string Group => inner.Group;

    /// <summary>An effect or a visit; empty where the group has one error variance.</summary>
    public string Term => inner.Term;

    /// <summary>The variance.</summary>
    public double Variance => inner.Variance;

    /// <summary>Its square root.</summary>
    public double Sd => inner.Sd;

    /// <summary>Its correlation with each earlier term of its group.</summary>
    public IReadOnlyDictionary<string, double> Correlations => inner.Correlations.ByLevel();

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}
