namespace Inference;

/// <summary>A family of comparisons, each tested for lying within margins, under one error rate.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class EquivalenceResult : Answer
{
    private readonly Core.EquivalenceResult inner;

    internal EquivalenceResult(Core.EquivalenceResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>A row is significant where it is shown to lie within the margins. One that is not need not differ.</summary>
    public IReadOnlyList<ComparisonRow> Rows => field ??= inner.Rows.Copy();
}
