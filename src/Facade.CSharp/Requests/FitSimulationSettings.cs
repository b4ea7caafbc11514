namespace Inference;

/// <summary>The comparison whose level is simulated on a fit, and how.</summary>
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
