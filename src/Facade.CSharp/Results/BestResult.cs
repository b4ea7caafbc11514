namespace Inference;

/// <summary>The levels that can be the best, and how far behind it each can be.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class BestResult : Answer
{
    private readonly Core.BestResult inner;

    internal BestResult(Core.BestResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The largest numerical error of the levels' critical values; 0 where none is sampled.</summary>
    public double CriticalError => inner.CriticalError;

    /// <summary>The levels that can be the best.</summary>
    public IReadOnlyList<string> Candidates => inner.Candidates.Copy();

    /// <summary>Each level less the best of the others. A row is significant where its level is shown not to be the best.</summary>
    public IReadOnlyList<ComparisonRow> Rows => field ??= inner.Rows.Copy();
}
