namespace Inference;

/// <summary>How confidence sets for ratios are made.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record RatioSettings
{
    /// <summary>By default the proper one, or Bonferroni's against a control. Naming one means one variance, unless the fit has more.</summary>
    public RatioMethod? Method { get; init; }

    /// <summary>The function f(F) of a proper method.</summary>
    public RadiusRule? Rule { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }

    internal Core.RatioMethod ToCore(Ratios ratios) => Method is null && Rule is null
        ? Core.RatioMethod.Auto
        : Bridge.Pick(
            Method ?? ratios.Usual,
            Core.RatioMethod.NewProper(RadiusRule.For((Method ?? ratios.Usual) == RatioMethod.Proper, Rule)),
            Core.RatioMethod.Box,
            Core.RatioMethod.Scheffe,
            Core.RatioMethod.Fieller,
            Core.RatioMethod.Bonferroni,
            Core.RatioMethod.MaxT);
}

/// <summary>How a confidence set for a direction is made.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record DirectionSettings
{
    /// <summary>By default a linear model's slopes, or every one of given estimates.</summary>
    public Coordinates? Coordinates { get; init; }

    /// <summary>The kind of set.</summary>
    public DirectionMethod Method { get; init; } = DirectionMethod.Proper;

    /// <summary>The function f(F) of a proper method.</summary>
    public RadiusRule? Rule { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    internal Core.DirectionMethod ToCore()
    {
        Core.RadiusRule radius = RadiusRule.For(Method != DirectionMethod.Box, Rule);
        return Bridge.Pick(Method, Core.DirectionMethod.NewProper(radius), Core.DirectionMethod.NewProperUnoriented(radius), Core.DirectionMethod.Box);
    }
}

/// <summary>How a confidence ellipsoid is made.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record EllipsoidSettings
{
    /// <summary>By default a linear model's slopes, or every one of given estimates.</summary>
    public Coordinates? Coordinates { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;
}
