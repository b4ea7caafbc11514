namespace Inference;

/// <summary>An ANOVA table with the means and coefficients.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class AnovaResult : Result
{
    private readonly Core.AnovaResult inner;

    internal AnovaResult(Core.AnovaResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The fit as the table took it, with its variances settled.</summary>
    public Fit Fit => new(inner.Fit);

    /// <summary>The terms, and last the residuals; for Welch's test, one row.</summary>
    public IReadOnlyList<AnovaRow> Rows => field ??= inner.Rows.Copy();

    /// <summary>The means of the compared levels.</summary>
    public IReadOnlyList<MeanRow> Means => field ??= inner.Means.Copy();

    /// <summary>The error SD over the mean, if that is positive. On a log scale it is that of the lognormal law.</summary>
    public double? CoefficientOfVariation => inner.CoefficientOfVariation.OrNull();

    internal Core.AnovaResult Inner => inner;

    /// <summary>The coefficients under the chosen coding.</summary>
    public IReadOnlyList<CoefficientRow> Coefficients =>
        field ??= inner.Coefficients.Copy();

    /// <summary>The df of the total sum of squares.</summary>
    public double? TotalDf => inner.TotalDf.OrNull();

    /// <summary>The sum of squares about the mean.</summary>
    public double? TotalSumOfSquares => inner.TotalSumOfSquares.OrNull();

    /// <summary>The Brown-Forsythe test, where the observations are in memory.</summary>
    public FTest? EqualVariances => inner.EqualVariances?.Value;

    /// <summary>Shapiro and Wilk's p for the residuals of a normal model, where they are in memory and at most 5,000.</summary>
    public double? ShapiroWilkP => inner.ShapiroWilkP.OrNull();
}
