using Microsoft.FSharp.Core;

namespace Inference;

/// <summary>The ratios to estimate.</summary>
[JsonConverter(typeof(RatiosJson))]
public sealed class Ratios
{
    private Ratios(Core.Ratios inner, RatiosJson.Parts? parts) => (Inner, Parts) = (inner, parts);

    /// <summary>Each level's share of the sum of all the levels' means.</summary>
    public static Ratios Shares => new(Core.RatiosModule.shares, new(Shares: []));

    internal Core.Ratios Inner { get; }

    /// <summary>How they were asked for; null unless that was in words.</summary>
    internal RatiosJson.Parts? Parts { get; }

    internal RatioMethod Usual => (RatioMethod)Inner.UsualMethod.Tag;

    /// <summary>Each other level over the control. The default method is Bonferroni's.</summary>
    public static Ratios ToControl(string level) => new(Core.RatiosModule.toControl(level), new(Control: level));

    /// <summary>Ratios such as <c>"(a - placebo) / (b - placebo)"</c>. Covariates stand for their slopes.</summary>
    public static Ratios Of(params IEnumerable<string> ratios) =>
        new(Core.RatiosModule.ofText(ratios), new(Ratios: [.. ratios]));

    /// <summary>Ratios of linear combinations.</summary>
    public static Ratios Of(params IEnumerable<(string Label, Contrast Numerator, Contrast Denominator)> ratios) =>
        new(
            Core.RatiosModule.ofContrasts(ratios.Select(r => Tuple.Create(r.Label, r.Numerator.Inner, r.Denominator.Inner))), null);

    /// <summary>Each part's share of the sum of the parts, which are linear combinations such as <c>"a - placebo"</c>.</summary>
    public static Ratios SharesOf(params IEnumerable<string> parts) => new(Core.RatiosModule.sharesOf(parts), new(Shares: [.. parts]));

    /// <summary>Protects the ratios of all linear combinations, as ratios picked after seeing the data require.</summary>
    public Ratios InAllCombinations() => new(Core.RatiosModule.inAllCombinations(Inner), Parts is null ? null : Parts with { AllCombinations = true });
}

/// <summary>The effects whose vector is estimated.</summary>
[JsonConverter(typeof(CoordinatesJson))]
public sealed class Coordinates
{
    private Coordinates(Core.Coordinates inner) => Inner = inner;

    /// <summary>A linear model's slopes, or every one of given estimates.</summary>
    public static Coordinates Default => new(Core.Coordinates.Default);

    internal Core.Coordinates Inner { get; }

    /// <summary>Coefficients of a linear model, or given estimates, by name.</summary>
    public static Coordinates Terms(params IEnumerable<string> names) => new(Core.Coordinates.NewTerms(names.AsList()));

    /// <summary>Linear combinations of the compared levels, written as text.</summary>
    public static Coordinates Of(params IEnumerable<string> contrasts) => new(Core.Coordinates.NewText(contrasts.AsList()));

    /// <summary>Linear combinations of the compared levels.</summary>
    public static Coordinates Of(params IEnumerable<Contrast> contrasts) =>
        new(Core.Coordinates.NewContrasts(contrasts.Select(contrast => contrast.Inner).AsList()));
}

/// <summary>The function f(F) of a proper confidence set (Scheffé 1970).</summary>
[JsonConverter(typeof(RadiusRuleJson))]
public sealed class RadiusRule
{
    private RadiusRule(Core.RadiusRule inner) => Inner = inner;

    /// <summary>Equation 10, with an exponent that keeps the level.</summary>
    public static RadiusRule Default => new(Core.RadiusRule.Default);

    internal Core.RadiusRule Inner { get; }

    /// <summary>Equation 10 with a given exponent μ.</summary>
    public static RadiusRule Exponent(double mu) => new(Core.RadiusRule.NewExponent(mu));

    /// <summary>Any non-increasing function of the F statistic with values from S₁ down to S₂.</summary>
    public static RadiusRule Custom(Func<double, double> f) => new(Core.RadiusRule.NewCustom(FuncConvert.FromFunc(f)));

    internal static Core.RadiusRule For(bool proper, RadiusRule? rule) =>
        proper || rule is null
            ? (rule ?? Default).Inner
            : throw Bridge.Invalid("The exponent mu, or any f(F), belongs to the proper method only.");
}
