using MathNet.Numerics.LinearAlgebra;

namespace Inference;

/// <summary>A fitted model, or estimates with their covariance, ready for any method. It prints as its ANOVA table.</summary>
[JsonConverter(typeof(FitJson))]
public sealed partial class Fit : Result
{
    internal Fit(Core.Fit inner)
        : base(inner) => Inner = inner;

    /// <summary>The name of the response.</summary>
    public string Response => Inner.Response;

    /// <summary>The design of the compared levels.</summary>
    public Design Design => new(Core.FitModule.design(Inner).Unwrap());

    /// <summary>The variances of a mixed model's random terms, and then of its errors. Another kind of fit has none.</summary>
    public IReadOnlyList<VarianceRow> VarianceComponents => Core.MixedModel.varianceComponents(Inner).Map(row => new VarianceRow(row));

    /// <summary>A mixed model's −2 log restricted likelihood, under dummy coding.</summary>
    public double? RemlCriterion => Core.MixedModel.remlCriterion(Inner).OrNull();

    /// <summary>Whether the model has random terms or repeated measures.</summary>
    public bool IsMixed => Core.MixedModel.isMixed(Inner);

    internal Core.Fit Inner { get; }

    /// <summary>Whether the response is taken as a proportion or a count.</summary>
    internal bool IsGeneralised => Core.FitWords.settings(Inner.State)?.Value.IsGeneralised == true;

    /// <summary>The same mixed model with Satterthwaite's df, in place of Kenward and Roger's.</summary>
    public Fit WithSatterthwaite() => new(Core.MixedModel.withSatterthwaite(Inner).Unwrap());

    /// <summary>A fit that the F# library made.</summary>
    public static Fit FromCore(Core.Fit fit) => new(fit ?? throw new ArgumentNullException(nameof(fit)));

    /// <summary>The same fit, for the F# library.</summary>
    public Core.Fit ToCore() => Inner;

    /// <summary>The estimates of the compared levels, in the order of the design's. Every level must be estimable.</summary>
    public Vector<double> Estimates() => Core.FitModule.estimates(Inner).Unwrap();

    /// <summary>The estimated covariance of those estimates.</summary>
    public Matrix<double> Covariance() => Core.FitModule.covariance(Inner).Unwrap();

    /// <summary>The df of that covariance; infinite when σ is known. It throws where each contrast has its own.</summary>
    public double Df() => Core.FitModule.df(Inner).Unwrap();

    /// <summary>
    /// One row for each observation, in the order of the residuals, and one column for each coefficient of the ANOVA under
    /// this coding. A one-way layout's rows come group by group.
    /// </summary>
    public NamedMatrix DesignMatrix(Coding coding = Coding.Dummy, string? reference = null) =>
        new(Core.FitModule.designMatrix(coding.ToCore(reference), Inner).Unwrap());

    /// <summary>One row for each level of a factor, and one column for each coefficient of its main effect.</summary>
    public NamedMatrix CodingMatrix(string factor, Coding coding = Coding.Dummy, string? reference = null) =>
        new(Core.FitModule.codingMatrix(coding.ToCore(reference), factor, Inner).Unwrap());

    /// <summary>The same fit with the error standard deviation known, which gives infinite df.</summary>
    public Fit WithSigma(double sigma) => new(Core.FitModule.withSigma(sigma, Inner).Unwrap());

    /// <summary>The same fit with one error variance for each compared level: Welch's for plain groups, and by REML in other normal models.</summary>
    public Fit WithUnequalVariances() => new(Core.FitModule.withUnequalVariances(Inner).Unwrap());

    /// <summary>The same fit with one error variance, whatever the data say. With neither this nor <see cref="WithUnequalVariances"/>, they decide.</summary>
    public Fit WithPooledVariance() => new(Core.FitModule.withPooledVariance(Inner).Unwrap());

    /// <summary>The same fit with the compared levels in another order.</summary>
    public Fit WithLevels(params IEnumerable<string> levels) => new(Core.FitModule.withLevels(levels, Inner).Unwrap());

    /// <summary>Compares the marginal means of one factor of a linear model, or the cells of several.</summary>
    /// <param name="factors">The factors to compare.</param>
    /// <param name="by">Another factor, within each of whose levels they are compared as one family.</param>
    public Fit MarginalMeans(IEnumerable<string> factors, string? by = null) =>
        new((by is null ? Core.LinearModel.means(factors, Inner) : Core.LinearModel.meansWithin(factors, by, Inner)).Unwrap());

    /// <summary>Compares a linear model's coefficients, named as under dummy coding. With no names, its slopes.</summary>
    public Fit Coefficients(params IEnumerable<string> names) => new(Core.LinearModel.coefficients(names, Inner).Unwrap());

    /// <summary>Each observation's fitted value and residual. They need the raw data in memory.</summary>
    public IReadOnlyList<(double Fitted, double Residual)> Residuals() =>
        Core.FitModule.residuals(Inner).Unwrap().Map(point => point.ToValueTuple());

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
        new(Core.Anova.runWatched(Bridge.Watch(settings.Computation), settings.ToCore(), Inner).Unwrap(settings.Computation));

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
        Computation? computation = null)
    {
        Core.Options options = Bridge.Options(level, alternative, nullValue, computation);
        Core.Family rows = Family.OrDefault(family);
        Core.Procedure procedure = Method.Choose(method, welch, options, rows, Inner);
        return new(Core.Compare.runWith(options, procedure, rows, Inner).Unwrap(computation));
    }

    /// <summary>The method that <see cref="Compare(Method, Family, double, Alternative, double, bool, Computation)"/> takes when it is given none.</summary>
    public Method DefaultMethod(Family? family = null, Alternative alternative = Alternative.TwoSided, bool welch = false) =>
        new(Method.Choose(null, welch, Bridge.Options(CoreFacts.UsualLevel, alternative), Family.OrDefault(family), Inner));

    /// <summary>
    /// The real joint level of a comparison, over data sets that are drawn from this fit and refitted. Where the method
    /// claims every contrast, every contrast counts.
    /// </summary>
    public Simulation Simulate(FitSimulationSettings? settings = null)
    {
        settings ??= new();
        Core.Options options = Bridge.Options(settings.Level, settings.Alternative, computation: settings.Computation);
        Core.Family rows = Family.OrDefault(settings.Family);
        Core.Procedure procedure = Method.Choose(settings.Method, settings.Welch, options, rows, Inner);
        return new(Core.Simulate.ofFitWith(options, settings.Runs.AsOption(), settings.Seed, procedure, rows, Inner).Unwrap(settings.Computation));
    }

    /// <summary>Confidence sets for ratios. The default method is the proper one, or Bonferroni's against a control. Naming one means one variance, unless the fit has more.</summary>
    public RatioResult Ratio(
        Ratios ratios, RatioMethod? method = null, double level = 0.95, RadiusRule? rule = null, Computation? computation = null)
    {
        RatioMethod chosen = method ?? ratios.Usual;
        Core.RatioMethod inner = Bridge.Pick(
            chosen,
            Core.RatioMethod.NewProper(RadiusRule.For(chosen == RatioMethod.Proper, rule)),
            Core.RatioMethod.Box,
            Core.RatioMethod.Scheffe,
            Core.RatioMethod.Fieller,
            Core.RatioMethod.Bonferroni,
            Core.RatioMethod.MaxT);
        Core.Fit fit = method is null ? Core.FitModule.withChosenVariances(Inner).Unwrap() : Inner;
        return new(Core.Ratio.runWith(Bridge.Options(level, computation: computation), inner, ratios.Inner, fit).Unwrap(computation));
    }

    /// <summary>A confidence set for the direction of a vector of effects.</summary>
    public DirectionResult Direction(
        Coordinates? coordinates = null, DirectionMethod method = DirectionMethod.Proper, double level = 0.95, RadiusRule? rule = null)
    {
        Core.RadiusRule radius = RadiusRule.For(method != DirectionMethod.Box, rule);
        Core.DirectionMethod inner = Bridge.Pick(
            method, Core.DirectionMethod.NewProper(radius), Core.DirectionMethod.NewProperUnoriented(radius), Core.DirectionMethod.Box);
        return new(Core.Direction.run(level, inner, (coordinates ?? Coordinates.Default).Inner, Inner).Unwrap());
    }

    /// <summary>The exact confidence ellipsoid of some effects.</summary>
    public Ellipsoid Ellipsoid(Coordinates? coordinates = null, double level = 0.95) =>
        new(Core.EllipsoidModule.ofFit(level, (coordinates ?? Coordinates.Default).Inner, Inner).Unwrap());
}
