namespace Inference;

/// <summary>A confidence set for the direction of a vector of effects.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class DirectionResult : Result
{
    private readonly Core.DirectionResult inner;

    internal DirectionResult(Core.DirectionResult inner)
        : base(inner) => this.inner = inner;

    /// <summary>The shape of the set.</summary>
    public DirectionSetKind Kind => (DirectionSetKind)inner.Set.Tag;

    /// <summary>The set, if it is a cone.</summary>
    public Cone? Cone => inner.Set is Core.DirectionSet.Cone found ? new(found.cone) : null;

    /// <summary>The set, if it is the ellipsoid around the origin.</summary>
    public Ellipsoid? Ellipsoid => inner.Set is Core.DirectionSet.Ellipsoid found ? new(found.ellipsoid) : null;

    /// <summary>The names of the effects.</summary>
    public IReadOnlyList<string> Names => inner.Names.Copy();

    /// <summary>Their estimates.</summary>
    public IReadOnlyList<double> Estimates => inner.Estimates.Copy();

    /// <summary>The F statistic for the hypothesis that the vector is zero.</summary>
    public double F => inner.F;

    /// <summary>f(F) for a proper cone, S₁ for the ellipsoid, and S₂ for Box's set.</summary>
    public double Critical => inner.Critical;

    /// <summary>The exponent of equation 10, where it is used.</summary>
    public double? Mu => inner.Mu.OrNull();

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => inner.Guarantee;

    /// <summary>Whether the set holds a vector. For the ellipsoid its length matters; otherwise only its direction.</summary>
    public bool Contains(params IEnumerable<double> vector) => inner.Set.Contains(vector);

    /// <summary>The same result, whose report also says whether the set contains a vector.</summary>
    public DirectionResult Testing(params IEnumerable<double> vector) => new(Core.Direction.testing(vector, inner).Unwrap());
}

/// <summary>A confidence cone from the origin.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Cone
{
    private readonly Core.Cone inner;

    internal Cone(Core.Cone inner) => this.inner = inner;

    /// <summary>The direction of the estimate, as a unit vector in the effects' own units.</summary>
    public IReadOnlyList<double> Axis => inner.Axis.Copy();

    /// <summary>The semi-vertex angle in degrees, in the space where the errors are spherical.</summary>
    public double Angle => inner.Angle;

    /// <summary>Whether the cone has one nappe.</summary>
    public bool IsOriented => inner.IsOriented;

    /// <summary>In two dimensions, the edges in degrees counterclockwise from the first effect.</summary>
    public (double First, double Last)? BoundingAngles => inner.BoundingAngles?.Value.ToValueTuple();

    /// <summary>The row on one line.</summary>
    public override string ToString() => inner.ToString();
}

/// <summary>A confidence ellipsoid for a vector of effects.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class Ellipsoid : Result
{
    private readonly Core.Ellipsoid inner;

    internal Ellipsoid(Core.Ellipsoid inner)
        : base(inner) => this.inner = inner;

    /// <summary>The names of the effects.</summary>
    public IReadOnlyList<string> Names => inner.Names.Copy();

    /// <summary>Their estimates.</summary>
    public IReadOnlyList<double> Centre => inner.Centre.Copy();

    /// <summary>Scheffé's S: the radius in standard errors.</summary>
    public double Radius => inner.Radius;

    /// <summary>The principal axes, longest first.</summary>
    public IReadOnlyList<(double HalfLength, IReadOnlyList<double> Direction)> Axes =>
        field ??= inner.Axes.Map(axis => (axis.Item1, axis.Item2.Copy()));

    /// <summary>Whether the ellipsoid holds a point.</summary>
    public bool Contains(params IEnumerable<double> point) => inner.Contains(point);

    /// <summary>Its shadow on a linear combination of the effects, which is Scheffé's interval.</summary>
    public (double Lower, double Upper) Project(params IEnumerable<double> weights) => inner.Project(weights).ToValueTuple();
}
