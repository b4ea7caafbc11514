namespace Inference;

/// <summary>Where a band's critical value comes from.</summary>
[JsonConverter(typeof(ChoiceJson<BandMethod>))]
public enum BandMethod
{
    /// <summary>Exact over the range, and the shorter.</summary>
    MaxT,

    /// <summary>Holds for every value of the covariate.</summary>
    Scheffe,
}

/// <summary>How far apart levels may be and still count as the same. On a log or logit scale the margins are ratios.</summary>
[JsonConverter(typeof(MarginJson))]
public sealed class Margin
{
    private Margin(Core.Margin inner) => Inner = inner;

    internal Core.Margin Inner { get; }

    /// <summary>From minus this difference to plus it; or from this ratio to its reciprocal.</summary>
    public static Margin Within(double size) => new(Core.MarginModule.within(size));

    /// <summary>From one difference or ratio to another. With one end infinite, the test is one of non-inferiority.</summary>
    public static Margin Between(double lower, double upper) => new(Core.MarginModule.between(lower, upper));

    /// <summary>The margins, in words.</summary>
    public override string ToString() => Inner.ToString();
}

/// <summary>How equivalence is tested.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record EquivalenceSettings
{
    /// <summary>The rows; by default all pairs.</summary>
    public Family? Family { get; init; }

    /// <summary>One less the chance of any false finding of equivalence. At 0.95, one row has 90% limits.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Progress and cancellation.</summary>
    public Computation? Computation { get; init; }
}

/// <summary>How levels are compared with the best.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record BestSettings
{
    /// <summary>The best is the lowest mean, and not the highest.</summary>
    public bool Lowest { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }
}

/// <summary>How a band is made.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record BandSettings
{
    /// <summary>The differences of the levels' curves. Without it, the band is for the curves themselves.</summary>
    public Family? Family { get; init; }

    /// <summary>The lower end of the range. Give both ends, or neither for the data's range.</summary>
    public double? From { get; init; }

    /// <summary>The upper end of the range.</summary>
    public double? To { get; init; }

    /// <summary>Whether the band holds over the range, or everywhere.</summary>
    public BandMethod Method { get; init; } = BandMethod.MaxT;

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The side tested.</summary>
    public Alternative Alternative { get; init; } = Alternative.TwoSided;

    /// <summary>The value that the regions exclude, on the scale that is analysed.</summary>
    public double NullValue { get; init; }

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }

    internal Core.BandRequest ToCore(string covariate)
    {
        Core.BandRequest request = (From, To) switch
        {
            (null, null) => Core.Band.over(covariate),
            (double low, double high) => Core.Band.between(low, high, Core.Band.over(covariate)),
            _ => throw Bridge.Invalid("Give both ends of the range, or neither."),
        };
        request = Family is null ? request : Core.Band.ofDifferences(Family.Inner, request);
        return Bridge.Pick(Method, request, Core.Band.everywhere(request));
    }
}
