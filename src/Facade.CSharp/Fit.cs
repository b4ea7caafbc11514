using MathNet.Numerics.LinearAlgebra;

namespace Inference;

/// <summary>A fitted model, or estimates with their covariance, ready for any method. It prints as its ANOVA table.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed partial class Fit : Result
{
    internal Fit(Core.Fit inner)
        : base(inner) => Inner = inner;

    /// <summary>The name of the response.</summary>
    public string Response => Inner.Response;

    /// <summary>The model as it was fitted. Given estimates have none.</summary>
    public string? Formula => Inner.Formula?.Value;

    /// <summary>The compared levels, in order. There are none until a model of several factors is told which to compare.</summary>
    public IReadOnlyList<string> Levels => Inner.Levels.Copy();

    /// <summary>The number of observations; null for given estimates.</summary>
    public long? Observations => Inner.Observations.OrNull();

    /// <summary>The number of rows left out for missing values.</summary>
    public long Dropped => Inner.Dropped;

    /// <summary>The error standard deviation of a normal model with one variance.</summary>
    public double? Sigma => Inner.Sigma.OrNull();

    /// <summary>The share of the total sum of squares that a least-squares fit explains.</summary>
    public double? RSquared => Inner.RSquared.OrNull();

    /// <summary>The factor on the variance of a count or a proportion.</summary>
    public double? Dispersion => Inner.Dispersion.OrNull();

    /// <summary>The negative binomial's θ, which is infinite where the counts vary no more than Poisson ones.</summary>
    public double? Theta => Inner.Theta.OrNull();

    /// <summary>The design of the compared levels.</summary>
    public Design Design => new(Core.FitModule.design(Inner).Unwrap());

    /// <summary>The variances of a mixed model's random terms, and then of its errors. Another kind of fit has none.</summary>
    public IReadOnlyList<VarianceRow> VarianceComponents => Core.MixedModel.varianceComponents(Inner).Copy();

    /// <summary>For times to an event, each compared level's median, adjusted for nothing. Another kind of fit has none.</summary>
    public IReadOnlyList<MedianTime> MedianTimes => Inner.MedianTimes.Copy();

    /// <summary>For grades, each compared level's share in each, as observed. Another kind of fit has none.</summary>
    public IReadOnlyList<GradeShare> GradeShares => Inner.GradeShares.Copy();

    /// <summary>A mixed model's −2 log restricted likelihood, under dummy coding.</summary>
    public double? RemlCriterion => Core.MixedModel.remlCriterion(Inner).OrNull();

    /// <summary>Whether the model has random terms or repeated measures.</summary>
    public bool IsMixed => Core.MixedModel.isMixed(Inner);

    internal Core.Fit Inner { get; }

    /// <summary>Whether the response is taken as a proportion or a count.</summary>
    internal bool IsGeneralised => Dispersion is not null;

    internal bool IsTransformed => Inner.State.Transform is not null;

    internal bool AveragesOverFactors => !Core.ModelWords.averagedOver(Inner.State).IsEmpty;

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
    public Fit WithUnequalVariances(Computation? computation = null) => new(Core.FitModule.separating(Bridge.Watch(computation), Inner).Unwrap(computation));

    /// <summary>The same fit with one error variance, whatever the data say. With neither this nor <see cref="WithUnequalVariances"/>, they decide.</summary>
    public Fit WithPooledVariance() => new(Core.FitModule.withPooledVariance(Inner).Unwrap());

    /// <summary>The same fit with the compared levels in another order.</summary>
    public Fit WithLevels(params IEnumerable<string> levels) => WithLevels(levels, null);

    /// <summary>The same, where a refit for the new order may have to be stopped.</summary>
    public Fit WithLevels(IEnumerable<string> levels, Computation? computation) => new(Core.FitModule.ordering(Bridge.Watch(computation), levels, Inner).Unwrap(computation));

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
}
