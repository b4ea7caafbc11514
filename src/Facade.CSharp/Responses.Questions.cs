namespace Inference;

public static partial class Responses
{
    /// <summary>Compares every response. The level holds for each separately, unless <see cref="CompareSettings.Across"/> is set.</summary>
    public static Responses<Comparison> Compare(this Responses<Fit> fits, CompareSettings? settings)
    {
        settings ??= new();
        fits = settings is { EffectSizes: true, Welch: false } ? fits.Select(fit => new Fit(Core.Compare.forEffectSizes(fit.Inner))) : fits;
        Core.Options options = Bridge.Options(settings.Level, settings.Alternative, settings.NullValue, settings.Computation);
        Core.Family rows = Family.OrDefault(settings.Family);
        Responses<Fit> Settled() => settings.Welch ? fits.Select(fit => fit.WithUnequalVariances(settings.Computation)) : fits;
        if (settings.Graph is Graph graph)
        {
            return settings is { Family: null, Method: null, Across: null }
                ? ByGraph(Settled(), graph, options, settings)
                : throw Bridge.Invalid("A graph is the family and the method, so it takes no other, and no adjustment over the responses.");
        }

        if (settings.Across is not AcrossMethod adjustment)
        {
            Core.Procedure procedure = Method.OrAuto(settings.Method, settings.Welch);
            return fits.Through(fit => fit.Inner, all => Core.Compare.each(options, procedure, rows, all), settings.Finish, settings.Computation);
        }

        return settings.Method is { Adjusts: true } && settings.Method != Method.Planned
            ? throw Bridge.Invalid($"An adjustment over the responses starts from unadjusted p, so it takes the place of the method {settings.Method.Name}. Give only one.")
            : Settled().Through(fit => fit.Inner, all => Core.Across.each(options, adjustment.ToCore(), rows, all), settings.Finish, settings.Computation);
    }

    /// <summary>Adjusts each term's p over the responses that have the term.</summary>
    public static Responses<AnovaResult> Across(this Responses<AnovaResult> results, AcrossMethod adjustment) =>
        results.Through(result => result.Inner, all => Core.Across.terms(adjustment.ToCore(), all), found => new AnovaResult(found));

    /// <summary>Tests every response for equivalence. The level holds for each separately.</summary>
    public static Responses<EquivalenceResult> Equivalence(this Responses<Fit> fits, Margin margin, EquivalenceSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(margin);
        settings ??= new();
        Core.Options options = Bridge.Options(settings.Level, computation: settings.Computation);
        return fits.Through(
            fit => fit.Inner, all => Core.Equivalence.each(new(options.Level, options.Cancellation, options.Progress), margin.Inner, Family.OrDefault(settings.Family), all), found => new EquivalenceResult(found), settings.Computation);
    }

    /// <summary>A band for every response. The level holds for each separately.</summary>
    public static Responses<BandResult> Band(this Responses<Fit> fits, string covariate, BandSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(covariate);
        settings ??= new();
        Core.Options options = Bridge.Options(settings.Level, settings.Alternative, settings.NullValue, settings.Computation);
        return fits.Through(fit => fit.Inner, all => Core.Band.each(options, settings.ToCore(covariate), all), found => new BandResult(found), settings.Computation);
    }

    private static Responses<Comparison> ByGraph(Responses<Fit> fits, Graph graph, Core.Options options, CompareSettings settings) =>
        fits.Failures.FirstOrDefault(failure => graph.Hypotheses.Any(own => own.Response == failure.Response)).Error is { } error
            ? throw error
            : Responses<Comparison>.Collect(
                [.. Core.Across.graph(options, graph.Inner, fits.Results.Select(fit => fit.Inner)).Unwrap(settings.Computation)
                    .Select(found => (found.Response, (Func<Comparison>)(() => settings.Finish(found))))]);

    private static Core.Adjustment ToCore(this AcrossMethod adjustment) =>
        Bridge.Pick(adjustment, Core.AdjustmentModule.fdr, Core.AdjustmentModule.holm, Core.AdjustmentModule.bonferroni,
            Core.AdjustmentModule.maxT, Core.AdjustmentModule.fixedSequence, Core.AdjustmentModule.hochberg, Core.AdjustmentModule.hommel);
}
