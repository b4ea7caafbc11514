namespace Inference;

/// <summary>A way to hold one error rate over the p-values of many responses.</summary>
[JsonConverter(typeof(ChoiceJson<AcrossMethod>))]
public enum AcrossMethod
{
    /// <summary>The Benjamini-Hochberg method: it bounds the expected share of false findings, and not the chance of any.</summary>
    Fdr,

    /// <summary>Holm's method: it bounds the chance of any false finding.</summary>
    Holm,

    /// <summary>Bonferroni's method: the same bound, with less power, and with limits.</summary>
    Bonferroni,

    /// <summary>The max-t method: shorter limits than Bonferroni's, from the correlation of the responses.</summary>
    MaxT,

    /// <summary>The rows of the first response, then those of the next, each at the whole level, until one fails.</summary>
    FixedSequence,

    /// <summary>Hochberg's method: more power than Holm's, if the tests are positively dependent.</summary>
    Hochberg,

    /// <summary>Hommel's method: it rejects all that Hochberg's does, under the same condition.</summary>
    Hommel,
}

/// <summary>How a family is compared.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record CompareSettings
{
    /// <summary>By default Tukey for pairs, Dunnett for a control, max-t for other named families, and a method that protects every contrast once one is typed.</summary>
    public Method? Method { get; init; }

    /// <summary>The rows; by default all pairs.</summary>
    public Family? Family { get; init; }

    /// <summary>The joint confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The side tested.</summary>
    public Alternative Alternative { get; init; } = Alternative.TwoSided;

    /// <summary>The value that every row is tested against: a ratio where the rows are ratios. On any scale, 0 means no difference.</summary>
    public double NullValue { get; init; }

    /// <summary>Gives each row its own variance and Welch-Satterthwaite df.</summary>
    public bool Welch { get; init; }

    /// <summary>Adds standardised differences. It needs a normal model, and means one error variance.</summary>
    public bool EffectSizes { get; init; }

    /// <summary>Gives the letter a to the highest mean, in place of the lowest.</summary>
    public bool LettersFromHighest { get; init; }

    /// <summary>Takes the rows of all the responses as one family, in place of a <see cref="Method"/>.</summary>
    public AcrossMethod? Across { get; init; }

    /// <summary>Hypotheses that take the place of the family, the method and <see cref="Across"/>.</summary>
    public Graph? Graph { get; init; }

    /// <summary>Precision, progress and cancellation.</summary>
    public Computation? Computation { get; init; }

    internal Comparison Finish(Core.Comparison found)
    {
        found = LettersFromHighest ? Core.Compare.withLettersFromHighest(found) : found;
        return new(EffectSizes ? Core.Compare.withEffectSizes(found).Unwrap() : found);
    }
}
