namespace Inference;

/// <summary>A method's critical value on a design.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class CriticalValue : Result
{
    private readonly Core.CriticalValue inner;

    internal CriticalValue(Core.CriticalValue inner)
        : base(inner) => this.inner = inner;

    /// <summary>The name of the method.</summary>
    public string Method => inner.Method;

    /// <summary>On the t scale: q/√2 for Tukey, and λS for Tukey-Scheffé.</summary>
    public double Value => inner.Value;

    /// <summary>Three standard errors of a sampled value; 0 for one by quadrature.</summary>
    public double Error => inner.Error;

    /// <summary>λ, for Tukey-Scheffé.</summary>
    public double? Inflation => inner.Inflation.OrNull();

    /// <summary>For Siotani's method, the second-order Bonferroni value, if it exists. The exact value is no smaller.</summary>
    public double? LowerBound => inner.LowerBound.OrNull();

    /// <summary>For Siotani's method, Bonferroni's value. The exact value is no larger.</summary>
    public double? UpperBound => inner.UpperBound.OrNull();

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => inner.Guarantee;

    /// <summary>The half-width of a contrast's interval, in units of the estimate of σ. The method must protect the contrast.</summary>
    public double HalfWidth(Contrast contrast) => Core.Critical.halfWidth(contrast.Inner, inner).Unwrap();

    /// <summary>The adjusted p that a contrast would have at this t. Far in the tail of a sampled law it is an upper bound.</summary>
    public double P(Contrast contrast, double t) => Core.Critical.p(contrast.Inner, t, inner).Unwrap();
}

/// <summary>A contrast as a sum of I:J comparisons.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class Decomposition : Result
{
    private readonly Core.Decomposition inner;

    internal Decomposition(Core.Decomposition inner)
        : base(inner) => this.inner = inner;

    /// <summary>The terms, which add up to the contrast.</summary>
    public IReadOnlyList<DecompositionTerm> Terms => field ??= inner.Terms.Copy();

    /// <summary>The contrast's half-width over the critical value, in units of σ.</summary>
    public double Length => inner.Length;
}

/// <summary>The methods that are valid for a design, compared before any data are seen.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class MethodPlan : Result
{
    private readonly Core.MethodPlan inner;

    internal MethodPlan(Core.MethodPlan inner)
        : base(inner) => this.inner = inner;

    /// <summary>The contrasts of interest.</summary>
    public IReadOnlyList<string> Labels => inner.Labels.Copy();

    /// <summary>The methods.</summary>
    public IReadOnlyList<PlannedMethod> Methods => field ??= inner.Methods.Copy();

    /// <summary>The shortest on average, among those that guarantee the level.</summary>
    public PlannedMethod Recommended => inner.Recommended;

    /// <summary>The same among the methods that protect every contrast.</summary>
    public PlannedMethod? RecommendedForExploring =>
        inner.RecommendedForExploring?.Value;
}

/// <summary>A method's real joint coverage.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class Simulation : Result
{
    private readonly Core.Simulation inner;

    internal Simulation(Core.Simulation inner)
        : base(inner) => this.inner = inner;

    /// <summary>The name of the method.</summary>
    public string Method => inner.Method;

    /// <summary>The number of experiments.</summary>
    public int Runs => inner.Runs;

    /// <summary>The share in which every statement about the rows was true.</summary>
    public double Coverage => inner.Coverage;

    /// <summary>The standard error of that share.</summary>
    public double StandardError => inner.StandardError;
}
