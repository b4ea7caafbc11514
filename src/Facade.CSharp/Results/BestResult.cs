namespace Inference;

/// <summary>The levels that can be the best, and how far behind it each can be.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class BestResult : Result
{
    private readonly Core.BestResult inner;

    internal BestResult(Core.BestResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => (Guarantee)inner.Guarantee.Tag;

    /// <summary>The largest numerical error of the levels' critical values; 0 where none is sampled.</summary>
    public double CriticalError => inner.CriticalError;

    /// <summary>One row for each level.</summary>
    public IReadOnlyList<BestRow> Rows => field ??= inner.Rows.Map(item => new BestRow(item));

    /// <summary>On a log or logit scale, each level's ratio to the best of the others. Another scale has none.</summary>
    public IReadOnlyList<BackTransformed> Ratios => field ??= inner.Ratios.Map(item => new BackTransformed(item));
}

/// <summary>A level's mean less the best of the others', on the scale that was analysed.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class BestRow
{
    private readonly Core.BestRow inner;

    internal BestRow(Core.BestRow inner) => this.inner = inner;

    /// <summary>The level's name.</summary>
    public string Level => inner.Level;

    /// <summary>The estimated difference.</summary>
    public double Estimate => inner.Estimate;

    /// <summary>At most 0. Where the highest is best, it is how far behind the level can be.</summary>
    public double Lower => inner.Lower;

    /// <summary>At least 0. Where the lowest is best, it is how far behind the level can be.</summary>
    public double Upper => inner.Upper;

    /// <summary>False where some other level is shown to equal or beat it.</summary>
    public bool CanBeBest => inner.CanBeBest;

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}
