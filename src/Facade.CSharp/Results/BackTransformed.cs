namespace Inference;

/// <summary>A mean or a ratio, with its limits, mapped back from the scale that was analysed.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class BackTransformed
{
    private readonly Core.BackTransformed inner;

    internal BackTransformed(Core.BackTransformed inner) => this.inner = inner;

    /// <summary>A level, or a comparison such as <c>B / A</c>.</summary>
    public string Label => inner.Label;

    /// <summary>Null where the row is undefined, or is no ratio.</summary>
    public double? Estimate => inner.Estimate.OrNull();

    /// <summary>The lower limit.</summary>
    public double? Lower => inner.Lower.OrNull();

    /// <summary>The upper limit.</summary>
    public double? Upper => inner.Upper.OrNull();

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}
