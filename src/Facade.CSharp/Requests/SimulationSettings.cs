namespace Inference;

/// <summary>The comparison whose level is simulated on a fit, and how.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record FitSimulationSettings
{
    /// <summary>By default, the one that a comparison takes.</summary>
    public Method? Method { get; init; }

    /// <summary>The rows; by default all pairs.</summary>
    public Family? Family { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The side tested.</summary>
    public Alternative Alternative { get; init; } = Alternative.TwoSided;

    /// <summary>Gives each compared level its own variance.</summary>
    public bool Welch { get; init; }

    /// <summary>The number of data sets; by default from 1,000 to 20,000, by the cost of a fit.</summary>
    public int? Runs { get; init; }

    /// <summary>The same seed gives the same result.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }
}

/// <summary>The experiments to simulate on a design, and how each is analysed.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record SimulationSettings
{
    /// <summary>The number of experiments.</summary>
    public int Runs { get; init; } = Core.Simulate.defaults.Runs;

    /// <summary>The same seed gives the same result.</summary>
    public int Seed { get; init; } = Core.Simulate.defaults.Seed;

    /// <summary>The true mean of each level; all 0 if empty.</summary>
    public IReadOnlyList<double> Means { get; init => field = [.. value ?? []]; } = [];

    /// <summary>One standard deviation for all, or one for each group.</summary>
    public IReadOnlyList<double> Deviations { get; init => field = [.. value ?? []]; } = [1];

    /// <summary>By default, the one that a comparison takes.</summary>
    public Method? Method { get; init; }

    /// <summary>The rows; by default all pairs.</summary>
    public Family? Family { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The side tested.</summary>
    public Alternative Alternative { get; init; } = Alternative.TwoSided;

    /// <summary>Gives each level its own variance.</summary>
    public bool Welch { get; init; }

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }

    internal Core.SimulationSettings ToCore()
    {
        Core.Options options = Bridge.Options(Level, Alternative, computation: Computation);
        return new(Runs, Seed, Means.AsList(), Deviations.AsList(), Level, options.Alternative, options.Precision, options.Cancellation, options.Progress);
    }
}

/// <summary>How many data sets are drawn from the fit of an answer.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record RefitSettings
{
    /// <summary>By default from 1,000 to 20,000, by the cost of a fit.</summary>
    public int? Runs { get; init; }

    /// <summary>The same seed gives the same result.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Progress and cancellation.</summary>
    public Computation? Computation { get; init; }
}
