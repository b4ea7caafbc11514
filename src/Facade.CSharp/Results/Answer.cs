namespace Inference;

/// <summary>The answer to a question about a fit.</summary>
[JsonConverter(typeof(ResultJson))]
public abstract class Answer : Result
{
    private readonly Core.Answer inner;

    private protected Answer(Core.Answer inner) : base(inner) => this.inner = inner;

    /// <summary>The fit as the question took it, with its variances settled.</summary>
    public Fit Fit => new(inner.Fit);

    /// <summary>The name of the response.</summary>
    public string Response => inner.Response;

    /// <summary>The name of the method.</summary>
    public string Method => inner.Method;

    /// <summary>How the real joint level relates to the stated one.</summary>
    public Guarantee Guarantee => inner.Guarantee;

    /// <summary>The joint confidence level.</summary>
    public double Level => inner.Level;

    /// <summary>The family that the level covers. It can be larger than the rows shown.</summary>
    public string Protects => inner.Protects;

    /// <summary>The real joint level, over data sets that are drawn from the fitted model and refitted.</summary>
    public Simulation Simulate(RefitSettings? settings = null)
    {
        settings ??= new();
        Core.Options watch = Bridge.Watch(settings.Computation);
        return new(Core.Simulate.ofResultWith(new(settings.Runs.AsOption(), settings.Seed, watch.Cancellation, watch.Progress), inner).Unwrap(settings.Computation));
    }
}
