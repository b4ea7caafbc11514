namespace Inference;

/// <summary>A family of comparisons, each tested for lying within margins, under one error rate.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class EquivalenceResult : Result
{
    private readonly Core.EquivalenceResult inner;

    internal EquivalenceResult(Core.EquivalenceResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => (Guarantee)inner.Guarantee.Tag;

    /// <summary>One row for each comparison.</summary>
    public IReadOnlyList<EquivalenceRow> Rows => field ??= inner.Rows.Map(item => new EquivalenceRow(item));

    /// <summary>On a log or logit scale, each row as a ratio. Another scale has none.</summary>
    public IReadOnlyList<BackTransformed> Ratios => field ??= inner.Ratios.Map(item => new BackTransformed(item));
}

/// <summary>One comparison against the margins, on the scale that was analysed. An undefined one has no numbers.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class EquivalenceRow
{
    private readonly Core.EquivalenceRow inner;

    internal EquivalenceRow(Core.EquivalenceRow inner) => this.inner = inner;

    /// <summary>Its name, such as <c>B - A</c>.</summary>
    public string Label => inner.Label;

    /// <summary>The estimated difference.</summary>
    public double? Estimate => inner.Estimate.OrNull();

    /// <summary>Its standard error.</summary>
    public double? StandardError => inner.StandardError.OrNull();

    /// <summary>The df of both tests.</summary>
    public double? Df => inner.Df.OrNull();

    /// <summary>The limit that the lower margin is set against.</summary>
    public double? Lower => inner.Lower.OrNull();

    /// <summary>The limit that the upper margin is set against.</summary>
    public double? Upper => inner.Upper.OrNull();

    /// <summary>The smallest error rate at which the row is shown equivalent.</summary>
    public double? P => inner.P.OrNull();

    /// <summary>Whether its limits lie within the margins. False does not mean that the levels differ.</summary>
    public bool IsEquivalent => inner.IsEquivalent;

    /// <summary>Why the row is undefined.</summary>
    public string? Reason => inner.Reason?.Value;

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}
