namespace Inference;

public sealed partial class Fit
{
    /// <summary>Compares the levels at each of these values of a covariate, in place of its mean. The values are strata.</summary>
    public Fit At(string covariate, params IEnumerable<double> values) => new(Core.Marginal.at(covariate, values, Inner).Unwrap());

    /// <summary>Compares the levels' slopes on a covariate, in place of their means. A curve's slope is taken where the covariate is held.</summary>
    public Fit Slopes(string covariate) => new(Core.Marginal.slopes(covariate, Inner).Unwrap());

    /// <summary>Averages over the other factors in proportion to their rows, and not with equal weights.</summary>
    public Fit Proportional() => new(Core.Marginal.proportional(Inner).Unwrap());

    /// <summary>Makes each stratum a family of its own. The level then holds within each, and not over all of them.</summary>
    public Fit Separately() => new(Core.Marginal.separately(Inner).Unwrap());

    /// <summary>The ANOVA table, the means and the coefficients.</summary>
    /// <param name="sumsOfSquares">What each term is adjusted for.</param>
    /// <param name="coding">How levels become coefficients.</param>
    /// <param name="reference">The level left out: by default the first for dummy coding and the last for effect coding.</param>
    /// <param name="welch">Welch's test, which does not assume equal variances.</param>
    /// <param name="level">The level of each mean's own limits.</param>
    public AnovaResult Anova(
        SumsOfSquares sumsOfSquares = SumsOfSquares.TypeII,
        Coding coding = Coding.Dummy,
        string? reference = null,
        bool welch = false,
        double level = 0.95) =>
        Anova(new AnovaSettings { SumsOfSquares = sumsOfSquares, Coding = coding, Reference = reference, Welch = welch, Level = level });

    /// <summary>The ANOVA table, the means and the coefficients.</summary>
    public AnovaResult Anova(AnovaSettings settings) =>
        new(Core.Anova.runWith(settings.ToCore(), Inner).Unwrap(settings.Computation));

    /// <summary>The intervals, adjusted p-values and decisions of a family, under one error rate.</summary>
    /// <param name="method">By default Tukey for pairs, Dunnett for a control, max-t for other named families, and a method that protects every contrast once one is typed. The data then decide on the variances; naming a method means one variance.</param>
    /// <param name="family">The rows; by default all pairs.</param>
    /// <param name="level">The joint confidence level.</param>
    /// <param name="alternative">The side tested.</param>
    /// <param name="nullValue">The value that every row is tested against.</param>
    /// <param name="welch">Gives each row its own variance and Welch-Satterthwaite df.</param>
    /// <param name="computation">Precision, progress and cancellation.</param>
    public Comparison Compare(
        Method? method = null,
        Family? family = null,
        double level = 0.95,
        Alternative alternative = Alternative.TwoSided,
        double nullValue = 0,
        bool welch = false,
        Computation? computation = null) =>
        Compare(new CompareSettings { Method = method, Family = family, Level = level, Alternative = alternative, NullValue = nullValue, Welch = welch, Computation = computation });

    /// <summary>Compares a family, by the default method unless one is named.</summary>
    public Comparison Compare(
        Family rows,
        Method? method = null,
        double level = 0.95,
        Alternative alternative = Alternative.TwoSided,
        double nullValue = 0,
        bool welch = false,
        Computation? computation = null) => Compare(method, rows, level, alternative, nullValue, welch, computation);

    /// <summary>
    /// The real joint level of a comparison, over data sets that are drawn from this fit and refitted. Where the method
    /// claims every contrast, every contrast counts.
    /// </summary>
    public Simulation Simulate(FitSimulationSettings? settings = null)
    {
        settings ??= new();
        Core.Options options = Bridge.Options(settings.Level, settings.Alternative, computation: settings.Computation);
        Core.Family rows = Family.OrDefault(settings.Family);
        Core.Procedure procedure = Method.OrAuto(settings.Method, settings.Welch);
        return new(Core.Simulate.ofComparison(options, settings.Runs.AsOption(), settings.Seed, procedure, rows, Inner).Unwrap(settings.Computation));
    }

    /// <summary>Confidence sets for ratios. The default method is the proper one, or Bonferroni's against a control. Naming one means one variance, unless the fit has more.</summary>
    public RatioResult Ratio(
        Ratios ratios, RatioMethod? method = null, double level = 0.95, RadiusRule? rule = null, Computation? computation = null) => Ratio(ratios, new RatioSettings { Method = method, Level = level, Rule = rule, Computation = computation });

    /// <summary>Confidence sets for ratios.</summary>
    public RatioResult Ratio(Ratios ratios, RatioSettings settings)
    {
        Core.Options options = Bridge.Options(settings.Level, computation: settings.Computation);
        Core.Fit fit = settings is { Method: null, Rule: not null } ? Core.Ratio.forOwnRule(Inner).Unwrap() : Inner;
        return new(Core.Ratio.runWith(new(options.Level, options.Precision, options.Cancellation, options.Progress), settings.ToCore(ratios), ratios.Inner, fit)
            .Unwrap(settings.Computation));
    }

    /// <summary>A confidence set for the direction of a vector of effects.</summary>
    public DirectionResult Direction(
        Coordinates? coordinates = null, DirectionMethod method = DirectionMethod.Proper, double level = 0.95, RadiusRule? rule = null) =>
        Direction(new DirectionSettings { Coordinates = coordinates, Method = method, Level = level, Rule = rule });

    /// <summary>A confidence set for the direction of a vector of effects.</summary>
    public DirectionResult Direction(DirectionSettings settings) =>
        new(Core.Direction.runWith(new(settings.Level), settings.ToCore(), (settings.Coordinates ?? Coordinates.Default).Inner, Inner).Unwrap());

    /// <summary>The exact confidence ellipsoid of some effects.</summary>
    public Ellipsoid Ellipsoid(Coordinates? coordinates = null, double level = 0.95) => Ellipsoid(new EllipsoidSettings { Coordinates = coordinates, Level = level });

    /// <summary>The exact confidence ellipsoid of some effects.</summary>
    public Ellipsoid Ellipsoid(EllipsoidSettings settings) =>
        new(Core.EllipsoidModule.runWith(new(settings.Level), (settings.Coordinates ?? Coordinates.Default).Inner, Inner).Unwrap());

    /// <summary>The intervals, adjusted p-values and decisions of a family, under one error rate.</summary>
    public Comparison Compare(CompareSettings? settings) => Responses.Of(this).Compare(settings).Results[0];

    /// <summary>Which levels can be the best, and how far behind it each can be.</summary>
    public BestResult Best(BestSettings? settings = null)
    {
        settings ??= new();
        Core.Options options = Bridge.Options(settings.Level, computation: settings.Computation);
        Core.BestOptions own = new(options.Level, options.Precision, options.Cancellation, options.Progress);
        return new((settings.Lowest ? Core.Best.lowestWith(own, Inner) : Core.Best.highestWith(own, Inner)).Unwrap(settings.Computation));
    }

    /// <summary>Which differences are shown to lie within the margins.</summary>
    public EquivalenceResult Equivalence(Margin margin, EquivalenceSettings? settings = null) => Responses.Of(this).Equivalence(margin, settings).Results[0];

    /// <summary>A band that holds for every value of a covariate at once: for the fitted curves, or for their differences.</summary>
    public BandResult Band(string covariate, BandSettings? settings = null) => Responses.Of(this).Band(covariate, settings).Results[0];
}
