namespace Inference;

/// <summary>
/// The operating characteristics of Scheffé's proper confidence sets (1970, section 4). δ is the length of the true
/// vector in standard units.
/// </summary>
/// <param name="alpha">The error rate.</param>
/// <param name="dimension">The number of effects, q.</param>
/// <param name="df">The error df, which may be infinite.</param>
/// <param name="rule">The function f(F).</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ProperSets(double alpha, int dimension, double df, RadiusRule? rule = null)
{
    private readonly Core.RadiusRule radius = RadiusRule.For(proper: true, rule);

    /// <summary>S₁ and S₂ of equation 5, between which f(F) lies.</summary>
    public (double S1, double S2) Radii => Core.Coverage.radii(alpha, dimension, df).ToValueTuple();

    /// <summary>The crude lower bound on the coverage of equation 23.</summary>
    public double LowerBound => Core.Coverage.lowerBound(alpha, dimension, df);

    /// <summary>Pr{I}, Pr{II} and Pr{III}: covering as the ellipsoid, as the cone, and as its opposite nappe.</summary>
    public (double Ellipsoid, double Cone, double OppositeCone) Coverage(double delta)
    {
        Core.CoverageParts parts = Core.Coverage.parts(alpha, dimension, df, radius, delta).Unwrap();
        return (parts.Ellipsoid, parts.Cone, parts.OppositeCone);
    }

    /// <summary>The least coverage of the oriented set over δ.</summary>
    public double ConfidenceCoefficient() => Core.Coverage.confidenceCoefficient(alpha, dimension, df, radius).Unwrap();

    /// <summary>The largest exponent of equation 10 that keeps the level.</summary>
    public double LargestSafeMu() => Core.Coverage.largestSafeMu(alpha, dimension, df);

    /// <summary>The probability that the proper set is a cone.</summary>
    public double ProbabilityOfCone(double delta) => Core.Coverage.probabilityOfCone(alpha, dimension, df, delta);

    /// <summary>The probability that Box's set is the whole space.</summary>
    public double ProbabilityOfTrivial(double delta) => Core.Coverage.probabilityOfTrivial(alpha, dimension, df, delta);
}
