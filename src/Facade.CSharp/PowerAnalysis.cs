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

    /// <summary>Each group's own standard deviation, in place of <see cref="Deviation"/>.</summary>
    public IReadOnlyList<double>? Deviations { get; init => field = value is null ? null : [.. value]; }

    /// <summary>Each group's chance of the event, in place of the means. One alone is the chance before the effect is added.</summary>
    public IReadOnlyList<double>? Proportions { get; init => field = value is null ? null : [.. value]; }

    /// <summary>Each group's mean count in one row, in place of the means.</summary>
    public IReadOnlyList<double>? Rates { get; init => field = value is null ? null : [.. value]; }

    /// <summary>The variance of a count over its mean. The default is 1.</summary>
    public double? Dispersion { get; init; }

    /// <summary>The rows of a unit, where whole units get the treatments. The sizes then count units.</summary>
    public int? UnitSize { get; init; }

    /// <summary>The intraclass correlation of a unit's rows.</summary>
    public double? Icc { get; init; }

    /// <summary>The correlation of a subject's values, where each gets every level. The sizes then count subjects.</summary>
    public double? Correlation { get; init; }

    /// <summary>A fit whose model and variances the study is taken to have.</summary>
    [JsonIgnore]
    public Fit? Pilot { get; init; }

    /// <summary>For the target Best, whether the lowest mean is the best.</summary>
    public bool Lowest { get; init; }

    /// <summary>For the target Equivalence, its margins.</summary>
    public Margin? Margin { get; init; }

    /// <summary>The hypotheses whose rejection the targets AnyPair and AllPairs then count.</summary>
    public Graph? Graph { get; init; }

    /// <summary>For a graph of several responses, each one's true means in standard deviations.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Endpoints { get; init; }

    /// <summary>The correlation of any two of those responses.</summary>
    public double EndpointCorrelation { get; init; }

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
            CoreStudy(),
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

    private Core.Study CoreStudy()
    {
        Core.Study study = (Deviations, Proportions, Rates, Pilot) switch
        {
            _ when Dispersion is not null && Rates is null => throw Bridge.Invalid("A dispersion belongs to rates. For proportions, give the size of a unit and the intraclass correlation."),
            (null, null, null, null) => Core.StudyModule.normal,
            _ when Deviation != 1 => throw Bridge.Invalid("Proportions, rates, a pilot and the groups' own standard deviations each give the variances, so they take no other standard deviation."),
            ({ } own, null, null, null) => Core.StudyModule.unequalSds(own),
            (null, { } chances, null, null) => Core.StudyModule.proportions(chances),
            (null, null, { } means, null) => Core.StudyModule.rates(Dispersion ?? 1, means),
            (null, null, null, { } pilot) => Core.Power.likePilot(pilot.Inner),
            _ => throw Bridge.Invalid("Give only one of proportions, rates, standard deviations and a pilot."),
        };
        study = (UnitSize, Icc) switch
        {
            (int size, double icc) => Core.StudyModule.inUnits(size, icc, study),
            (null, null) => study,
            _ => throw Bridge.Invalid("The size of a unit and the intraclass correlation go together. Give both."),
        };
        return Correlation is double correlation ? Core.StudyModule.inBlocks(correlation, study) : study;
    }

    private Core.PowerTarget OfGraph(Graph graph)
    {
        IEnumerable<(string Name, IEnumerable<double> Means)> responses =
            Endpoints?.Select(own => (own.Key, own.Value.AsEnumerable())) ?? [(graph.Hypotheses[0].Response, Means.Select(mean => mean / Deviation))];
        return Target is PowerTarget.AnyPair or PowerTarget.AllPairs
            ? Core.PowerTarget.NewGraph(graph.Inner, responses.Select(own => Tuple.Create(own.Name, own.Means.AsList())).AsList(), EndpointCorrelation, Target == PowerTarget.AllPairs)
            : throw Bridge.Invalid("The target of a graph is any-pair, for at least one rejection, or all-pairs, for all.");
    }

    private Core.PowerTarget CoreTarget()
    {
        bool takesMeans = Target is PowerTarget.FTest or PowerTarget.AnyPair or PowerTarget.AllPairs or PowerTarget.Best or PowerTarget.Equivalence;
        string? stray =
            Means.Count > 0 && !takesMeans ? "True means belong to the targets f-test, any-pair, all-pairs, best and equivalence."
            : Margin is not null != (Target == PowerTarget.Equivalence) ? "A margin and the target equivalence go together."
            : Endpoints is not null && (Graph is null || Means.Count > 0) ? "The means of several responses belong to a graph, and take the place of the other means."
            : !double.IsPositiveInfinity(MaxEffect) && Target != PowerTarget.All ? "A largest effect belongs to the target all."
            : HalfWidth.HasValue != (Target == PowerTarget.HalfWidth) ? "A half-width and the target half-width go together."
            : null;
        return stray is not null
            ? throw Bridge.Invalid(stray)
            : Graph is not null ? OfGraph(Graph)
            : Bridge.Pick(
                Target,
                Core.PowerTarget.Single,
                Core.PowerTarget.NewAll(MaxEffect),
                Core.PowerTarget.NewFTest(Means.AsList()),
                Core.PowerTarget.NewAnyPair(Means.AsList()),
                Core.PowerTarget.NewAllPairs(Means.AsList()),
                Core.PowerTarget.NewHalfWidth(HalfWidth ?? 0),
                Core.PowerTarget.NewBest(Means.AsList(), Lowest),
                Core.PowerTarget.NewEquivalence(Means.AsList(), (Margin ?? Margin.Within(1)).Inner));
    }
}
