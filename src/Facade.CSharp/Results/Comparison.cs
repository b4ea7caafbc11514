namespace Inference;

/// <summary>A family of comparisons under one error rate.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Comparison : Result
{
    private readonly Core.Comparison inner;

    internal Comparison(Core.Comparison inner)
        : base(inner) => this.inner = inner;

    /// <summary>The name of the response.</summary>
    public string Response => inner.Response;

    /// <summary>The name of the method.</summary>
    public string Method => inner.Method;

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => (Guarantee)inner.Guarantee.Tag;

    /// <summary>The family that the level covers. It can be larger than the rows shown.</summary>
    public string Protects => inner.Protects;

    /// <summary>The joint confidence level.</summary>
    public double Level => inner.Level;

    /// <summary>The side tested.</summary>
    public Alternative Alternative => (Alternative)inner.Alternative.Tag;

    /// <summary>The critical value on the t scale; null where each row has its own.</summary>
    public double? Critical => inner.Critical.OrNull();

    /// <summary>Three standard errors of a sampled critical value; 0 for one by quadrature.</summary>
    public double? CriticalError => inner.CriticalError.OrNull();

    /// <summary>The planned rows.</summary>
    public IReadOnlyList<ComparisonRow> Rows => field ??= inner.Rows.Map(item => new ComparisonRow(item));

    /// <summary>The rows added by <see cref="WithFollowUps"/>.</summary>
    public IReadOnlyList<ComparisonRow> FollowUps => field ??= inner.FollowUps.Map(item => new ComparisonRow(item));

    /// <summary>The means, with letters when all pairs are compared.</summary>
    public IReadOnlyList<MeanRow> Means => field ??= inner.Means.Map(item => new MeanRow(item));

    /// <summary>On a log or logit scale, each planned row as a fold change, rate ratio or odds ratio. Another scale has none.</summary>
    public IReadOnlyList<BackTransformed> Ratios => field ??= inner.Ratios.Map(item => new BackTransformed(item));

    /// <summary>The means on the response's own scale, where another was analysed.</summary>
    public IReadOnlyList<BackTransformed> BackMeans => field ??= inner.BackMeans.Map(item => new BackTransformed(item));

    /// <summary>With ranks within blocks, each level's mean rank, in the order of the means. The lowest value has rank 1.</summary>
    public IReadOnlyList<double> MeanRanks => field ??= [.. inner.MeanRanks];

    /// <summary>Each planned row over the error standard deviation, if <see cref="CompareSettings.EffectSizes"/> asked for that.</summary>
    public IReadOnlyList<StandardisedRow> EffectSizes => field ??= inner.EffectSizes.Map(item => new StandardisedRow(item));

    /// <summary>The size past which a difference of two levels is significant by this method, where one number serves all rows.</summary>
    public double? LeastSignificantDifference => inner.LeastSignificantDifference.OrNull();

    /// <summary>With Scheffé's method, the contrast that attains the F statistic.</summary>
    public ComparisonRow? Strongest => inner.Strongest is { } found ? new(found.Value) : null;

    /// <summary>The interval of a contrast noticed afterwards, written as text, at no cost in error rate.</summary>
    public ComparisonRow Explore(string contrast) => Added(Core.Compare.explore(contrast, inner).Unwrap());

    /// <summary>The interval of a contrast noticed afterwards, at no cost in error rate.</summary>
    public ComparisonRow Explore(Contrast contrast) => Added(Core.Compare.exploreContrast(contrast.Inner, inner).Unwrap());

    /// <summary>The same result with follow-up contrasts in its report. The planned rows do not change.</summary>
    public Comparison WithFollowUps(params IEnumerable<string> contrasts) =>
        new(contrasts.Aggregate(inner, (result, text) => Core.Compare.explore(text, result).Unwrap()));

    private ComparisonRow Added(Core.Comparison explored) =>
        explored.FollowUps.Length == inner.FollowUps.Length + 1
            ? new(explored.FollowUps.Last())
            : throw Bridge.Invalid("This contrast gives a row in each stratum. Name its cells, or use WithFollowUps.");
}

/// <summary>One comparison. An undefined one has no numbers.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ComparisonRow
{
    private readonly Core.ComparisonRow inner;

    internal ComparisonRow(Core.ComparisonRow inner) => this.inner = inner;

    /// <summary>Its name, such as <c>B - A</c>.</summary>
    public string Label => inner.Label;

    /// <summary>Its nonzero weights by level.</summary>
    public IReadOnlyDictionary<string, double> Weights => inner.Weights.ByLevel();

    /// <summary>Its estimate.</summary>
    public double? Estimate => inner.Estimate.OrNull();

    /// <summary>The standard error of the estimate.</summary>
    public double? StandardError => inner.StandardError.OrNull();

    /// <summary>The degrees of freedom of the standard error.</summary>
    public double? Df => inner.Df.OrNull();

    /// <summary>The distance from the null value, in standard errors.</summary>
    public double? T => inner.T.OrNull();

    /// <summary>The half-width over the standard error.</summary>
    public double? Multiplier => inner.Multiplier.OrNull();

    /// <summary>Infinite on an untested side, and null for a method that only tests.</summary>
    public double? Lower => inner.Lower.OrNull();

    /// <summary>Infinite on an untested side, and null for a method that only tests.</summary>
    public double? Upper => inner.Upper.OrNull();

    /// <summary>The smallest error rate at which the row is significant.</summary>
    public double? P => inner.P.OrNull();

    /// <summary>Whether the p-value is only an upper bound.</summary>
    public bool PIsUpperBound => inner.PIsBound;

    /// <summary>What can be said of its sign.</summary>
    public Decision Decision => (Decision)inner.Decision.Tag;

    /// <summary>Why the row is undefined.</summary>
    public string? Reason => inner.Reason?.Value;

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}
