namespace Inference;

/// <summary>How an analysis of variance is made.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record AnovaSettings
{
    /// <summary>What each term is adjusted for.</summary>
    public SumsOfSquares SumsOfSquares { get; init; } = SumsOfSquares.TypeII;

    /// <summary>How levels become coefficients.</summary>
    public Coding Coding { get; init; } = Coding.Dummy;

    /// <summary>The level left out: by default the first for dummy coding and the last for effect coding.</summary>
    public string? Reference { get; init; }

    /// <summary>Welch's test, which does not assume equal variances.</summary>
    public bool Welch { get; init; }

    /// <summary>The level of each mean's own limits.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Progress and cancellation.</summary>
    public Computation? Computation { get; init; }

    internal Core.AnovaOptions ToCore() => new(
        Bridge.Pick(SumsOfSquares, Core.SumsOfSquares.TypeI, Core.SumsOfSquares.TypeII, Core.SumsOfSquares.TypeIII),
        Coding.ToCore(Reference),
        Welch,
        Level,
        Computation?.Cancellation ?? default,
        (Computation?.Progress).AsOption());
}

/// <summary>How a contrast is decomposed.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record DecomposeSettings
{
    /// <summary>The shortest decomposition, or the paper's.</summary>
    public DecompositionKind Kind { get; init; } = DecompositionKind.Optimal;

    /// <summary>Progress and cancellation.</summary>
    public Computation? Computation { get; init; }
}

/// <summary>How methods are compared on a design.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record PlanSettings
{
    /// <summary>The contrasts of interest; by default all pairs.</summary>
    public Family? Family { get; init; }

    /// <summary>Methods to compare with the usual ones, such as custom ones. One is recommended only if it guarantees the level.</summary>
    public IReadOnlyList<Method> Methods { get; init => field = [.. value ?? []]; } = [];

    /// <summary>The bases of the intermediate procedures; if empty, a few usual ones.</summary>
    public IReadOnlyList<string> Bases { get; init => field = [.. value ?? []]; } = [];

    /// <summary>How their critical values are found.</summary>
    public CalibrationKind Calibration { get; init; } = CalibrationKind.Exact;

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The side tested.</summary>
    public Alternative Alternative { get; init; } = Alternative.TwoSided;

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }
}

/// <summary>Which critical value is wanted.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record CriticalSettings
{
    /// <summary>By default, the one that a comparison takes.</summary>
    public Method? Method { get; init; }

    /// <summary>The rows; by default all pairs.</summary>
    public Family? Family { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The side tested.</summary>
    public Alternative Alternative { get; init; } = Alternative.TwoSided;

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }
}
