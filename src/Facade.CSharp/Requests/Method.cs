using Catalog = Inference.Core.ProcedureModule;

namespace Inference;

/// <summary>A method of simultaneous inference. Two are equal when they are the same method with the same settings.</summary>
[JsonConverter(typeof(MethodJson))]
public sealed class Method : IEquatable<Method>
{
    internal Method(Core.Procedure inner) => Inner = inner;

    /// <summary>The default: the method that suits the family. Unlike a named one, it leaves the variances to the data.</summary>
    public static Method Auto => new(Catalog.auto);

    /// <summary>The default for contrasts that were all fixed before the data were seen. It protects the listed rows alone.</summary>
    public static Method Planned => new(Catalog.planned);

    /// <summary>Unadjusted t intervals, each at the stated level alone.</summary>
    public static Method None => new(Catalog.none);

    /// <summary>Bonferroni's method: conservative for the listed rows.</summary>
    public static Method Bonferroni => new(Catalog.bonferroni);

    /// <summary>Šidák's method: conservative for the listed rows.</summary>
    public static Method Sidak => new(Catalog.sidak);

    /// <summary>Tukey's method, or Tukey-Kramer: all pairs, and every other contrast.</summary>
    public static Method Tukey => new(Catalog.tukey);

    /// <summary>Scheffé's method: exact for every combination of the declared space.</summary>
    public static Method Scheffe => new(Catalog.scheffe);

    /// <summary>The exact single-step method for the listed rows.</summary>
    public static Method MaxT => new(Catalog.maxT);

    /// <summary>Dunnett's method: exact for each level against a control, by default the first.</summary>
    public static Method Dunnett => new(Catalog.dunnett);

    /// <summary>Siotani's second-order approximation to max-t, for the listed rows.</summary>
    public static Method Siotani => new(Catalog.siotani);

    /// <summary>The shorter of Tukey's and Scheffé's intervals for every contrast, at the exact joint level.</summary>
    public static Method TukeyScheffe => new(Catalog.tukeyScheffe);

    /// <summary>The Games-Howell method for unequal variances: approximate.</summary>
    public static Method GamesHowell => new(Catalog.gamesHowell);

    /// <summary>Holm's step-down tests. They give no limits.</summary>
    public static Method Holm => new(Catalog.holm);

    /// <summary>Tests the rows in their order, each at the whole level, until one fails. It gives no limits.</summary>
    public static Method FixedSequence => new(Catalog.fixedSequence);

    /// <summary>Hochberg's step-up tests, for positively dependent rows. They give no limits.</summary>
    public static Method Hochberg => new(Catalog.hochberg);

    /// <summary>Hommel's tests, for positively dependent rows. They give no limits.</summary>
    public static Method Hommel => new(Catalog.hommel);

    /// <summary>The Benjamini-Hochberg method. It bounds the expected share of false findings, and gives no limits.</summary>
    public static Method Fdr => new(Catalog.fdr);

    /// <summary>Step-down max-t tests. They give no limits.</summary>
    public static Method StepDown => new(Catalog.stepDown);

    /// <summary>The F test, then every contrast against S₂. It gives no limits.</summary>
    public static Method ModifiedScheffe => new(Catalog.modifiedScheffe);

    /// <summary>Every contrast against S₂, valid only where the effects are known not to be all zero.</summary>
    public static Method S2 => new(Catalog.s2);

    /// <summary>All pairs, each by its own ranks, with limits for the shift.</summary>
    public static Method SteelDwass => new(Catalog.steelDwass);

    /// <summary>Each level against a control by the pair's own ranks, with limits for the shift.</summary>
    public static Method Steel => new(Catalog.steel);

    /// <summary>Dunn's test: differences of mean joint ranks, with Bonferroni's adjustment. It gives no limits.</summary>
    public static Method Dunn => new(Catalog.dunn);

    /// <summary>Nemenyi's test: all pairs, by ranks within blocks. It gives no limits.</summary>
    public static Method Nemenyi => new(Catalog.nemenyi);

    /// <summary>Wilcoxon's signed ranks of each pair, on the blocks that have both, with limits for the shift.</summary>
    public static Method SignedRank => new(Catalog.signedRank);

    /// <summary>The methods that need a fit of ranks. The tool offers these too.</summary>
    public static IReadOnlyList<Method> ForRanks => Catalog.rankCatalog.Map(procedure => new Method(procedure));

    /// <summary>Every method of the tool that takes any normal fit.</summary>
    public static IReadOnlyList<Method> All => Catalog.catalog.Map(procedure => new Method(procedure));

    /// <summary>The name on the command line and in JSON.</summary>
    public string Name => Inner.Name;

    /// <summary>One line on what the method is for.</summary>
    public string Summary => Inner.Summary;

    /// <summary>Whether it gives limits, and not tests alone.</summary>
    public bool GivesLimits => Inner.GivesLimits;

    /// <summary>Whether its level also holds for contrasts that the data suggested.</summary>
    public bool ProtectsEveryContrast => Inner.ProtectsEveryContrast;

    /// <summary>Whether its level is a joint one, and not for each row alone.</summary>
    public bool Adjusts => Inner.Adjusts;

    /// <summary>Whether it gives each group its own variance.</summary>
    public bool SeparatesVariances => Inner.SeparatesVariances;

    /// <summary>Whether it is for a fit of ranks.</summary>
    public bool UsesRanks => Inner.UsesRanks;

    /// <summary>Whether it may sample, so that <see cref="Computation.Precision"/> can matter.</summary>
    public bool MaySample => Inner.MaySample;

    /// <summary>Whether it has a basis of I:J comparisons.</summary>
    public bool HasBasis => Inner.HasBasis;

    internal Core.Procedure Inner { get; }

    /// <summary>A procedure of the F# library, such as the one that a plan recommends.</summary>
    public static implicit operator Method(Core.Procedure procedure) => new(procedure);

    /// <summary>Whether two methods are equal.</summary>
    public static bool operator ==(Method? left, Method? right) => Equals(left, right);

    /// <summary>Whether two methods differ.</summary>
    public static bool operator !=(Method? left, Method? right) => !Equals(left, right);

    /// <summary>The procedure that protects all I:J comparisons of a basis such as <c>"1:1,1:2"</c>.</summary>
    public static Method Intermediate(
        string basis,
        CalibrationKind calibration = CalibrationKind.Exact,
        DecompositionKind decomposition = DecompositionKind.Optimal) =>
        new(Catalog.intermediateWith(Bridge.Basis(basis), calibration.ToCore(), decomposition.ToCore()));

    /// <summary>
    /// A single-step method of one's own, whose intervals are estimate ± critical value × standard error. Its guarantee
    /// is approximate, and it is equal only to itself. The functions must be safe to call from several threads.
    /// </summary>
    /// <param name="name">Its name in reports, whose first word is no built-in method's.</param>
    /// <param name="critical">The critical value at an error rate.</param>
    /// <param name="tail">The adjusted p at a row's |t|. It is capped at 1.</param>
    public static Method Custom(string name, Func<MethodContext, double, double> critical, Func<MethodContext, double, double> tail) =>
        Custom(name, critical, tail, new());

    /// <summary>A method of one's own, with a scale for contrasts or its author's declarations.</summary>
    public static Method Custom(
        string name, Func<MethodContext, double, double> critical, Func<MethodContext, double, double> tail, CustomMethodSettings settings)
    {
        ArgumentNullException.ThrowIfNull(critical);
        ArgumentNullException.ThrowIfNull(tail);
        ArgumentNullException.ThrowIfNull(settings);
        return new(Catalog.customWith(settings.ToCore(), name, MethodContext.Curry(critical), MethodContext.Curry(tail)));
    }

    /// <summary>A method by its name, or as it prints: <c>"intermediate 1:1,2:2 greedy"</c>.</summary>
    public static Method Parse(string name) => new(Catalog.ofName(name).Unwrap());

    /// <summary>
    /// The method with its critical value taken from data sets that are drawn from the fitted model and refitted, or for
    /// ranks from permutations. That restores the level of an approximate analysis.
    /// </summary>
    /// <param name="runs">The number of data sets; by default from 2,000 to 20,000, by the cost of a fit.</param>
    /// <param name="seed">The same seed gives the same result.</param>
    public Method Calibrated(int? runs = null, int seed = 1) => new(Catalog.calibratedWith(runs.AsOption(), seed, Inner).Unwrap());

    /// <summary>The name, followed by any settings that are not the usual ones.</summary>
    public override string ToString() => Inner.ToString();

    /// <inheritdoc/>
    public bool Equals(Method? other) => Inner.Equals(other?.Inner);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Method);

    /// <inheritdoc/>
    public override int GetHashCode() => Inner.GetHashCode();

    internal static Core.Procedure OrAuto(Method? method, bool welch = false) => welch ? Catalog.withWelch((method ?? Auto).Inner).Unwrap() : (method ?? Auto).Inner;
}
