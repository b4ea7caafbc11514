namespace Inference;

public sealed partial class Fit
{
    /// <summary>Compares the levels at each of these values of a covariate, in place of its mean. The values are strata.</summary>
    public Fit At(string covariate, params IEnumerable<double> values) => new(Core.Marginal.at(covariate, values, Inner).Unwrap());

    /// <summary>Compares the levels' slopes on a covariate, in place of their means. A curve's slope is taken where the covariate is held.</summary>
    public Fit Slopes(string covariate) => new(Core.Marginal.slopes(covariate, Inner).Unwrap());

    /// <summary>Makes each stratum a family of its own. The level then holds within each, and not over all of them.</summary>
    public Fit Separately() => new(Core.Marginal.separately(Inner).Unwrap());

    /// <summary>The intervals, adjusted p-values and decisions of a family, under one error rate.</summary>
    public Comparison Compare(CompareSettings? settings) => Responses.Of(this).Compare(settings).Results[0];

    /// <summary>Which levels can be the best, and how far behind it each can be.</summary>
    public BestResult Best(BestSettings? settings = null)
    {
        settings ??= new();
        Core.Options options = Bridge.Options(settings.Level, computation: settings.Computation);
        return new((settings.Lowest ? Core.Best.lowestWith(options, Inner) : Core.Best.highestWith(options, Inner)).Unwrap(settings.Computation));
    }

    /// <summary>Which differences are shown to lie within the margins.</summary>
    public EquivalenceResult Equivalence(Margin margin, EquivalenceSettings? settings = null) => Responses.Of(this).Equivalence(margin, settings).Results[0];

    /// <summary>A band that holds for every value of a covariate at once: for the fitted curves, or for their differences.</summary>
    public BandResult Band(string covariate, BandSettings? settings = null) => Responses.Of(this).Band(covariate, settings).Results[0];
}
