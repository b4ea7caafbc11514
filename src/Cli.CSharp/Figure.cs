namespace Inference.Cli;

/// <summary>A picture that a command can draw, and what a result needs in order to have it.</summary>
internal sealed record Figure(string Name, string Needs = "")
{
    private const string NeedsObservations = "It needs the observations, which summaries, estimates and very large inputs do not keep.";

    public static readonly Figure Intervals = new("intervals");
    public static readonly Figure Means = new("means", "It needs a factor whose levels are compared; --group names one.");
    public static readonly Figure Groups = new("groups", "It needs from 2 to 60 compared levels; --group names a factor.");
    public static readonly Figure Interaction =
        new("interaction", "It needs two factors, one with at most 8 levels: give --by, --group a:b, or a --model with their interaction.");
    public static readonly Figure Curves = new("curves", "It needs a model with a covariate, and at most 8 compared levels.");
    public static readonly Figure Shares = new("shares", "It needs an ordinal response with at most 8 grades, and at most 60 compared levels.");
    public static readonly Figure Survival = new("survival", "It needs --status, and at most 8 compared levels.");
    public static readonly Figure Residuals = new("residuals", NeedsObservations);
    public static readonly Figure Quantiles = new("quantiles", NeedsObservations);
    public static readonly Figure Ratios = new("ratios", "The data cannot bound the ratios, so the outcome is an ellipsoid.");
    public static readonly Figure Joint = new("joint", "The methods proper, box and scheffe draw it, for two ratios with one denominator, where the data restrict them.");
    public static readonly Figure Set = new("set", "It shows a direction, or the outcome ellipsoid, in two dimensions only.");
    public static readonly Figure Extent = new("extent", "The method proper draws it where the outcome is an ellipsoid.");
    public static readonly Figure CriticalDifference = new("critical-difference", "It needs ranks within blocks, and all pairs of at most 60 levels, tested two-sided.");
    public static readonly Figure Graph = new("graph", "It needs --graph or --primary, with at most 16 hypotheses.");
    public static readonly Figure GraphAfter = Graph with { Name = "graph-after" };
    public static readonly Figure Band = new("band");
    public static readonly Figure Widths = new("widths");
    public static readonly Figure Power = new("power");

    /// <summary>Those of a command whose rows compare the levels of a fit.</summary>
    public static readonly Figure[] OfComparisons = [Intervals, Groups, Interaction, Curves, Means, Shares, Survival, Residuals, Quantiles];
}
