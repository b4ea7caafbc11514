namespace Inference;

/// <summary>An ANOVA table with the means and coefficients.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class AnovaResult : Result
{
    private readonly Core.AnovaResult inner;

    internal AnovaResult(Core.AnovaResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The terms, and last the residuals; for Welch's test, one row.</summary>
    public IReadOnlyList<AnovaRow> Rows => field ??= inner.Rows.Map(item => new AnovaRow(item));

    /// <summary>The means of the compared levels.</summary>
    public IReadOnlyList<MeanRow> Means => field ??= inner.Means.Map(item => new MeanRow(item));

    /// <summary>The means on the response's own scale, where another was analysed.</summary>
    public IReadOnlyList<BackTransformed> BackMeans => field ??= inner.BackMeans.Map(item => new BackTransformed(item));

    /// <summary>Each term's drop in deviance, or its rank statistic. A test by sums of squares has none.</summary>
    public IReadOnlyList<double> Statistics => inner.Statistics.Copy();

    /// <summary>The coefficients under the chosen coding.</summary>
    public IReadOnlyList<CoefficientRow> Coefficients =>
        field ??= inner.Coefficients.Map(item => new CoefficientRow(item));

    /// <summary>The number of observations; null for given estimates.</summary>
    public long? Observations => inner.Observations.OrNull();

    /// <summary>The number of rows left out for missing values.</summary>
    public long Dropped => inner.Dropped;

    /// <summary>The df of the total sum of squares.</summary>
    public double? TotalDf => inner.TotalDf.OrNull();

    /// <summary>The sum of squares about the mean.</summary>
    public double? TotalSumOfSquares => inner.TotalSumOfSquares.OrNull();

    /// <summary>The share of the total that the model explains.</summary>
    public double? RSquared => inner.RSquared.OrNull();

    /// <summary>The Brown-Forsythe test, where the observations are in memory.</summary>
    public FTest? EqualVariances => inner.EqualVariances is { } found ? new(found.Value) : null;

    /// <summary>Shapiro and Wilk's p for the residuals of a normal model, where they are in memory and at most 5,000.</summary>
    public double? ShapiroWilkP => inner.ShapiroWilkP.OrNull();
}

/// <summary>One line of an ANOVA table.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class AnovaRow
{
    private readonly Core.AnovaRow inner;

    internal AnovaRow(Core.AnovaRow inner) => this.inner = inner;

    /// <summary>The term's columns, joined by colons.</summary>
    public string Term => inner.Term;

    /// <summary>Its degrees of freedom.</summary>
    public double Df => inner.Df;

    /// <summary>Null for Welch's test and for given estimates.</summary>
    public double? SumOfSquares => inner.SumOfSquares.OrNull();

    /// <summary>The sum of squares over the df.</summary>
    public double? MeanSquare => inner.MeanSquare.OrNull();

    /// <summary>Null for the residuals, and for a term that adds nothing.</summary>
    public FTest? Test => inner.Test is { } found ? new(found.Value) : null;

    /// <summary>The row on one line.</summary>
    public override string ToString() => RowDisplay.Line(this);
}

/// <summary>An F statistic with its degrees of freedom and p-value.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FTest
{
    private readonly Core.FTest inner;

    internal FTest(Core.FTest inner) => this.inner = inner;

    /// <summary>The statistic.</summary>
    public double F => inner.F;

    /// <summary>The numerator's df.</summary>
    public double Df1 => inner.Df1;

    /// <summary>The denominator's df.</summary>
    public double Df2 => inner.Df2;

    /// <summary>The upper tail at the statistic.</summary>
    public double P => inner.P;

    /// <summary>The row on one line.</summary>
    public override string ToString() => RowDisplay.Line(this);
}

/// <summary>A level's mean. The numbers are null if it is not estimable.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class MeanRow
{
    private readonly Core.MeanRow inner;

    internal MeanRow(Core.MeanRow inner) => this.inner = inner;

    /// <summary>The level's name.</summary>
    public string Level => inner.Level;

    /// <summary>Its number of observations.</summary>
    public long? Count => inner.Count.OrNull();

    /// <summary>Its mean, or marginal mean.</summary>
    public double? Estimate => inner.Estimate.OrNull();

    /// <summary>The standard error of the estimate.</summary>
    public double? StandardError => inner.StandardError.OrNull();

    /// <summary>The lower limit that holds for it alone.</summary>
    public double? Lower => inner.Lower.OrNull();

    /// <summary>The upper limit that holds for it alone.</summary>
    public double? Upper => inner.Upper.OrNull();

    /// <summary>Levels share a letter exactly when they do not differ significantly.</summary>
    public string? Letters => inner.Letters?.Value;

    /// <summary>The row on one line.</summary>
    public override string ToString() => RowDisplay.Line(this);
}

/// <summary>One coefficient of a model. The numbers are null if it is not estimable.</summary>
[RowDisplay.TypeFormatterSource]
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class CoefficientRow
{
    private readonly Core.CoefficientRow inner;

    internal CoefficientRow(Core.CoefficientRow inner) => this.inner = inner;

    /// <summary>Its name, such as <c>feed[soybean]</c>.</summary>
    public string Term => inner.Term;

    /// <summary>Its least-squares estimate.</summary>
    public double? Estimate => inner.Estimate.OrNull();

    /// <summary>The standard error of the estimate.</summary>
    public double? StandardError => inner.StandardError.OrNull();

    /// <summary>The estimate over its standard error.</summary>
    public double? T => inner.T.OrNull();

    /// <summary>The two-sided p-value, not adjusted.</summary>
    public double? P => inner.P.OrNull();

    /// <summary>The row on one line.</summary>
    public override string ToString() => RowDisplay.Line(this);
}
