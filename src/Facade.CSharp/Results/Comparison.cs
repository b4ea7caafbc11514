namespace Inference;

/// <summary>A family of comparisons under one error rate.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class Comparison : Answer
{
    private readonly Core.Comparison inner;

    internal Comparison(Core.Comparison inner)
        : base(inner) => this.inner = inner;

    /// <summary>The side tested.</summary>
    public Alternative Alternative => (Alternative)inner.Alternative.Tag;

    /// <summary>The critical value on the t scale; null where each row has its own.</summary>
    public double? Critical => inner.Critical.OrNull();

    /// <summary>Three standard errors of a sampled critical value; 0 for one by quadrature.</summary>
    public double? CriticalError => inner.CriticalError.OrNull();

    /// <summary>The planned rows.</summary>
    public IReadOnlyList<ComparisonRow> Rows => field ??= inner.Rows.Copy();

    /// <summary>The rows added by <see cref="WithFollowUps"/>.</summary>
    public IReadOnlyList<ComparisonRow> FollowUps => field ??= inner.FollowUps.Copy();

    /// <summary>The means, with letters when all pairs are compared.</summary>
    public IReadOnlyList<MeanRow> Means => field ??= inner.Means.Copy();

    /// <summary>The size past which a difference of two levels is significant by this method, where one number serves all rows.</summary>
    public double? LeastSignificantDifference => inner.LeastSignificantDifference.OrNull();

    /// <summary>The model's tests of its terms, by type II.</summary>
    public IReadOnlyList<AnovaRow> Terms => field ??= inner.Terms.Copy();

    /// <summary>With Scheffé's method, the contrast that attains the F statistic.</summary>
    public ComparisonRow? Strongest => inner.Strongest?.Value;

    /// <summary>The interval of a contrast noticed afterwards, written as text, at no cost in error rate.</summary>
    public ComparisonRow Explore(string contrast) => Added(Core.Compare.explore(contrast, inner).Unwrap());

    /// <summary>The interval of a contrast noticed afterwards, at no cost in error rate.</summary>
    public ComparisonRow Explore(Contrast contrast) => Added(Core.Compare.exploreContrast(contrast.Inner, inner).Unwrap());

    /// <summary>The same result with follow-up contrasts in its report. The planned rows do not change.</summary>
    public Comparison WithFollowUps(params IEnumerable<string> contrasts) =>
        new(contrasts.Aggregate(inner, (result, text) => Core.Compare.explore(text, result).Unwrap()));

    private ComparisonRow Added(Core.Comparison explored) =>
        explored.FollowUps.Length == inner.FollowUps.Length + 1
            ? explored.FollowUps.Last()
            : throw Bridge.Invalid("This contrast gives a row in each stratum. Name its cells, or use WithFollowUps.");
}
