namespace Inference;

/// <summary>How a sampled critical value is computed.</summary>
public sealed record Computation
{
    /// <summary>The largest acceptable numerical error of the critical value. Null takes the method's default.</summary>
    public double? Precision { get; init; }

    /// <summary>Receives the share done, from 0 to 1, of each long computation.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }
}
