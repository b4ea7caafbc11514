namespace Inference;

/// <summary>A comparison in units of the error standard deviation: Cohen's d, for a pair.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class StandardisedRow
{
    private readonly Core.StandardisedRow inner;

    internal StandardisedRow(Core.StandardisedRow inner) => this.inner = inner;

    /// <summary>The comparison's name.</summary>
    public string Label => inner.Label;

    /// <summary>Null where the comparison is undefined.</summary>
    public double? Estimate => inner.Estimate.OrNull();

    /// <summary>The lower limit, if the method gives limits.</summary>
    public double? Lower => inner.Lower.OrNull();

    /// <summary>The upper limit, if the method gives limits.</summary>
    public double? Upper => inner.Upper.OrNull();

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}

/// <summary>How much of the variation a term accounts for, among its own and the error's.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class TermEffect
{
    private readonly Core.TermEffect inner;

    internal TermEffect(Core.TermEffect inner) => this.inner = inner;

    /// <summary>The term's name.</summary>
    public string Term => inner.Term;

    /// <summary>The term's sum of squares, over that and the residuals' together.</summary>
    public double PartialEtaSquared => inner.PartialEtaSquared;

    /// <summary>Partial ω², which is less biased. It is 0 where F is below 1.</summary>
    public double OmegaSquared => inner.OmegaSquared;

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}
