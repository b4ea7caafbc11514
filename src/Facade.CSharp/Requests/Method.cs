using Catalog = Inference.Core.ProcedureModule;

namespace Inference;

/// <summary>A method of simultaneous inference.</summary>
public sealed class Method
{
    private Method(Core.Procedure inner) => Inner = inner;

    /// <summary>Unadjusted t intervals, each at the stated level alone.</summary>
    public static Method None => new(Catalog.none);

    /// <summary>Bonferroni's method: conservative for the listed rows.</summary>
    public static Method Bonferroni => new(Catalog.bonferroni);

    /// <summary>Šidák's method: conservative for the listed rows.</summary>
    public static Method Sidak => new(Catalog.sidak);

    /// <summary>Tukey's method, or Tukey-Kramer: all pairs, and through them every contrast.</summary>
    public static Method Tukey => new(Catalog.tukey);

    /// <summary>Scheffé's method: exact for every combination of the declared space.</summary>
    public static Method Scheffe => new(Catalog.scheffe);

    /// <summary>The exact single-step method for the listed rows.</summary>
    public static Method MaxT => new(Catalog.maxT);

    /// <summary>Dunnett's method: exact for each level against a control, by default the first.</summary>
    public static Method Dunnett => new(Catalog.dunnett);

    /// <summary>The shorter of Tukey's and Scheffé's intervals for every contrast, at the exact joint level.</summary>
    public static Method TukeyScheffe => new(Catalog.tukeyScheffe);

    /// <summary>The Games-Howell method for unequal variances: approximate.</summary>
    public static Method GamesHowell => new(Catalog.gamesHowell);

    /// <summary>Holm's step-down tests. They give no limits.</summary>
    public static Method Holm => new(Catalog.holm);

    /// <summary>Step-down max-t tests. They give no limits.</summary>
    public static Method StepDown => new(Catalog.stepDown);

    /// <summary>The F test, then every contrast against S₂. It gives no limits.</summary>
    public static Method ModifiedScheffe => new(Catalog.modifiedScheffe);

    /// <summary>Every contrast against S₂, valid only where the effects are known not to be all zero.</summary>
    public static Method S2 => new(Catalog.s2);

    /// <summary>Every method that the tool offers.</summary>
    public static IReadOnlyList<Method> All => Catalog.catalog.Map(procedure => new Method(procedure));

    /// <summary>The name on the command line and in JSON.</summary>
    public string Name => Inner.Name;

    /// <summary>One line on what the method is for.</summary>
    public string Summary => Inner.Summary;

    internal Core.Procedure Inner { get; }

    /// <summary>The procedure that protects all I:J comparisons of a basis such as <c>"1:1,1:2"</c>.</summary>
    public static Method Intermediate(
        string basis,
        CalibrationKind calibration = CalibrationKind.Exact,
        DecompositionKind decomposition = DecompositionKind.Optimal) =>
        new(Catalog.intermediateWith(Bridge.Basis(basis), calibration.ToCore(), decomposition.ToCore()));

    /// <summary>A method by its name.</summary>
    public static Method Parse(string name) => new(Catalog.ofName(name).Unwrap());

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static Core.Procedure Choose(
        Method? method, bool welch, Core.Options options, Core.Family family, Func<Core.Design> design) =>
        (method, welch) switch
        {
            (null, false) => Catalog.defaultFor(options, family, design()),
            (null, true) => Catalog.defaultForUnequalVariances(options, family, design()),
            (_, false) => method.Inner,
            (_, true) => Catalog.withWelch(method.Inner).Unwrap(),
        };
}
