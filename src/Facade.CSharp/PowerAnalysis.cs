namespace Inference;

/// <summary>A question of power. Of the sizes, the effect and the power, the one that is left out is solved for.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals | JsonNumberHandling.AllowReadingFromString)]
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record PowerAnalysis
{
    /// <summary>The design, if the sizes are given.</summary>
    public Design? Design { get; init; }

    /// <summary>To solve for the sizes: the smallest whole multiple of these is found.</summary>
    public IReadOnlyList<int>? Allocation { get; init => field = value is null ? null : [.. value]; }

    /// <summary>The names of an allocation's levels; by default g1, g2 and so on.</summary>
    public IReadOnlyList<string>? Levels { get; init => field = value is null ? null : [.. value]; }

    /// <summary>Whether an allocation's analysis will know σ, and so have infinite df.</summary>
    public bool KnownSigma { get; init; }

    /// <summary>What the experiment is to achieve.</summary>
    public PowerTarget Target { get; init; }

    /// <summary>By default the method that a comparison of this family would use, or Scheffé's for the target All.</summary>
    public Method? Method { get; init; }

    /// <summary>The family to be analysed. Its first typed contrast is the one to find; with none, its first row.</summary>
    public Family? Family { get; init; }

    /// <summary>The true value of the contrast, in the units of <see cref="Deviation"/>.</summary>
    public double? Effect { get; init; }

    /// <summary>The power wanted.</summary>
    public double? Power { get; init; }

    /// <summary>The planning value of σ.</summary>
    public double Deviation { get; init; } = 1;

    /// <summary>For the target All, a bound on the largest effect.</summary>
    public double MaxEffect { get; init; } = double.PositiveInfinity;

    /// <summary>The true means, for the targets FTest, AnyPair and AllPairs.</summary>
    public IReadOnlyList<double> Means { get; init => field = [.. value ?? []]; } = [];

    /// <summary>The expected half-width wanted, for the target HalfWidth.</summary>
    public double? HalfWidth { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = CoreFacts.UsualLevel;

    /// <summary>The side tested.</summary>
    public Alternative Alternative { get; init; }

    /// <summary>Whether the report has the power curve as a table.</summary>
    public bool Curve { get; init; }

    /// <summary>The number of runs for a simulated target.</summary>
    public int? Runs { get; init; }

    /// <summary>The seed for a simulated target.</summary>
    public int? Seed { get; init; }

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }

    /// <summary>Solves for what is left out. An unreachable target throws an <see cref="InferenceException"/>.</summary>
    public PowerResult Solve()
    {
        Core.PowerDesign design = (Design, Allocation) switch
        {
            ({ } given, null) => Core.PowerDesign.NewGiven(given.Inner),
            (null, { } shares) => Core.PowerDesign.NewAllocation(Inference.Design.Named(shares, Levels).AsList(), KnownSigma),
            _ => throw Bridge.Invalid("Give either a design or an allocation."),
        };
        Core.PowerRequest usual = Core.Power.request(design);
        return new(Core.Power.run(new Core.PowerRequest(
            design,
            CoreTarget(),
            Bridge.Options(Level, Alternative, computation: Computation),
            (Method?.Inner).AsOption(),
            Inference.Family.OrDefault(Family),
            Effect.AsOption(),
            Power.AsOption(),
            Deviation,
            Curve,
            Runs ?? usual.Runs,
            Seed ?? usual.Seed)).Unwrap(Computation));
    }

    private Core.PowerTarget CoreTarget()
    {
        bool takesMeans = Target is PowerTarget.FTest or PowerTarget.AnyPair or PowerTarget.AllPairs;
        string? stray =
            Means.Count > 0 && !takesMeans ? "True means belong to the targets f-test, any-pair and all-pairs."
            : !double.IsPositiveInfinity(MaxEffect) && Target != PowerTarget.All ? "A largest effect belongs to the target all."
            : HalfWidth.HasValue != (Target == PowerTarget.HalfWidth) ? "A half-width and the target half-width go together."
            : null;
        return stray is not null
            ? throw Bridge.Invalid(stray)
            : Bridge.Pick(
                Target,
                Core.PowerTarget.Single,
                Core.PowerTarget.NewAll(MaxEffect),
                Core.PowerTarget.NewFTest(Means.AsList()),
                Core.PowerTarget.NewAnyPair(Means.AsList()),
                Core.PowerTarget.NewAllPairs(Means.AsList()),
                Core.PowerTarget.NewHalfWidth(HalfWidth ?? 0));
    }
}
