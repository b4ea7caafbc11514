namespace Inference;

/// <summary>The side on which a difference is looked for.</summary>
[JsonConverter(typeof(ChoiceJson<Alternative>))]
public enum Alternative
{
    /// <summary>Both limits.</summary>
    TwoSided,

    /// <summary>Upper limits only.</summary>
    Less,

    /// <summary>Lower limits only.</summary>
    Greater,
}

/// <summary>What each term of an ANOVA table is adjusted for.</summary>
[JsonConverter(typeof(ChoiceJson<SumsOfSquares>))]
public enum SumsOfSquares
{
    /// <summary>The terms before it.</summary>
    TypeI,

    /// <summary>Every term that does not contain it.</summary>
    TypeII,

    /// <summary>Every other term, under sum-to-zero coding.</summary>
    TypeIII,
}

/// <summary>How the levels of a factor become coefficients.</summary>
[JsonConverter(typeof(ChoiceJson<Coding>))]
public enum Coding
{
    /// <summary>Differences from a reference level.</summary>
    Dummy,

    /// <summary>Differences from the plain average of the levels.</summary>
    Effect,
}

/// <summary>Where an intermediate procedure's critical value comes from.</summary>
[JsonConverter(typeof(ChoiceJson<CalibrationKind>))]
public enum CalibrationKind
{
    /// <summary>The exact value.</summary>
    Exact,

    /// <summary>The paper's approximation, which may be too long or too short.</summary>
    Siotani,
}

/// <summary>How a contrast is written as a sum of comparisons.</summary>
[JsonConverter(typeof(ChoiceJson<DecompositionKind>))]
public enum DecompositionKind
{
    /// <summary>The shortest, by linear programming.</summary>
    Optimal,

    /// <summary>The paper's dominance decomposition.</summary>
    Greedy,
}

/// <summary>Where the critical value of a set for ratios comes from.</summary>
[JsonConverter(typeof(ChoiceJson<RatioMethod>))]
public enum RatioMethod
{
    /// <summary>Scheffé's Theorem 2: every ratio of the space, and never a trivially true statement about all.</summary>
    Proper,

    /// <summary>Exact for every ratio of the space, but all the sets can be the whole line.</summary>
    Box,

    /// <summary>Conservative for every ratio of the space.</summary>
    Scheffe,

    /// <summary>Each ratio alone.</summary>
    Fieller,

    /// <summary>Conservative for the listed ratios.</summary>
    Bonferroni,

    /// <summary>Approximate for the listed ratios.</summary>
    MaxT,
}

/// <summary>The shape of a joint set of ratios.</summary>
[JsonConverter(typeof(ChoiceJson<SectionKind>))]
public enum SectionKind
{
    /// <summary>Bounded: an ellipse for two ratios.</summary>
    Ellipsoid,

    /// <summary>One unbounded sheet.</summary>
    Paraboloid,

    /// <summary>Two unbounded sheets.</summary>
    Hyperboloid,

    /// <summary>Everything.</summary>
    All,
}

/// <summary>The kind of confidence set for a direction.</summary>
[JsonConverter(typeof(ChoiceJson<DirectionMethod>))]
public enum DirectionMethod
{
    /// <summary>A cone of one nappe if the F test rejects, and otherwise the ellipsoid around the origin.</summary>
    Proper,

    /// <summary>The same with two nappes.</summary>
    ProperUnoriented,

    /// <summary>Exact for the unoriented direction, but sometimes the whole space.</summary>
    Box,
}

/// <summary>The shape of a confidence set for a direction.</summary>
[JsonConverter(typeof(ChoiceJson<DirectionSetKind>))]
public enum DirectionSetKind
{
    /// <summary>A cone from the origin.</summary>
    Cone,

    /// <summary>An ellipsoid around the origin: the data do not bound the direction.</summary>
    Ellipsoid,

    /// <summary>Every direction.</summary>
    All,
}

/// <summary>What an experiment is to achieve.</summary>
[JsonConverter(typeof(ChoiceJson<PowerTarget>))]
public enum PowerTarget
{
    /// <summary>Finding one contrast, with the right sign.</summary>
    Single,

    /// <summary>Finding, by Scheffé's method, every contrast as large as the effect.</summary>
    All,

    /// <summary>The F test rejecting, at given means.</summary>
    FTest,

    /// <summary>Finding at least one real difference, at given means.</summary>
    AnyPair,

    /// <summary>Finding every real difference, at given means.</summary>
    AllPairs,

    /// <summary>One contrast's interval having a given expected half-width.</summary>
    HalfWidth,

    /// <summary>Leaving the level with the best true mean as the only one that can be the best.</summary>
    Best,

    /// <summary>Showing that every row of the family lies within the margins.</summary>
    Equivalence,
}
