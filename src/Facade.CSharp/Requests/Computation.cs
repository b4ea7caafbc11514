namespace Inference;

/// <summary>How a sampled critical value is computed.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record Computation
{
    /// <summary>The largest acceptable numerical error of the critical value. Null takes the method's default.</summary>
    public double? Precision { get; init; }

    /// <summary>Receives the share of the call that is done. It never falls, and it ends at 1.</summary>
    [JsonIgnore]
    public IProgress<double>? Progress { get; init; }

    /// <summary>Stops the call with an <see cref="OperationCanceledException"/> that carries it. A result does not keep it.</summary>
    [JsonIgnore]
    public CancellationToken Cancellation { get; init; }
}
