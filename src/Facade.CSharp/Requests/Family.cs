using Families = Inference.Core.FamilyModule;

namespace Inference;

/// <summary>
/// The comparisons to show: a named family, contrasts of one's own, or both. A method may protect more. Two are equal
/// when they ask for the same things in the same order.
/// </summary>
[Core.TypeFormatterSource]
[JsonConverter(typeof(FamilyJson))]
public sealed class Family : IEquatable<Family>
{
    private Family(Core.Family inner) => Inner = inner;

    /// <summary>No choice yet: all pairs, unless contrasts are added.</summary>
    public static Family Unspecified => new(Families.unspecified);

    /// <summary>Every pair: the later level minus the earlier.</summary>
    public static Family Pairwise => new(Families.pairwise);

    /// <summary>Each level minus the one before.</summary>
    public static Family Successive => new(Families.successive);

    /// <summary>Each level minus the mean of all, weighted by group size.</summary>
    public static Family GrandMean => new(Families.grandMean);

    /// <summary>The mean of the last j levels, weighted by group size, minus the first level.</summary>
    public static Family Williams => new(Families.williams);

    /// <summary>The mean of the last j levels minus the mean of the rest, both weighted by group size.</summary>
    public static Family Changepoint => new(Families.changepoint);

    /// <summary>Every difference of differences among the cells of two factors.</summary>
    public static Family Interaction => new(Families.interaction);

    /// <summary>Each cell of two factors less its row and column means, plus the grand mean. The means are unweighted.</summary>
    public static Family InteractionEffects => new(Families.interactionEffects);

    /// <summary>The names that <see cref="Parse"/> knows.</summary>
    public static IReadOnlyList<string> KnownNames => Families.names.Copy();

    internal Core.Family Inner { get; }

    /// <summary>Whether two families are equal.</summary>
    public static bool operator ==(Family? left, Family? right) => Equals(left, right);

    /// <summary>Whether two families differ.</summary>
    public static bool operator !=(Family? left, Family? right) => !Equals(left, right);

    /// <summary>Each level minus the control.</summary>
    public static Family Control(string level) => new(Families.control(level));

    /// <summary>Orthonormal trends. Without scores, numbers, amounts, dates and numbered names give their own; other levels are evenly spaced.</summary>
    public static Family Polynomial(IEnumerable<double>? scores = null) =>
        new(scores is null ? Families.polynomial : Families.polynomialAt(scores));

    /// <summary>Every I:J comparison of a basis such as <c>"1:1,1:2"</c>.</summary>
    public static Family Basis(string types) => new(Families.basis(Bridge.Basis(types)));

    /// <summary>Contrasts written as text, such as <c>"normal - (fast + slow)/2"</c> or <c>"1,-1,0"</c>.</summary>
    public static Family Of(params IEnumerable<string> contrasts) => Unspecified.With(contrasts);

    /// <summary>Contrasts of one's own.</summary>
    public static Family Of(params IEnumerable<Contrast> contrasts) => Unspecified.With(contrasts);

    /// <summary>A family by its name on the command line. <c>control</c> takes the level that is named as one.</summary>
    public static Family Parse(string name) => new(Families.ofName(name).Unwrap());

    /// <summary>This family and contrasts written as text.</summary>
    public Family With(params IEnumerable<string> contrasts) => new(Families.withText(contrasts, Inner));

    /// <summary>This family and contrasts of one's own.</summary>
    public Family With(params IEnumerable<Contrast> contrasts) =>
        new(Families.withContrasts(contrasts.Select(contrast => contrast.Inner), Inner));

    /// <summary>Declares the space to be all linear combinations, so that weights need not sum to zero.</summary>
    public Family InAllCombinations() => new(Families.inAllCombinations(Inner));

    /// <summary>The rows that a comparison on this design would have.</summary>
    public IReadOnlyList<Contrast> Contrasts(Design design) =>
        Core.Algebra.Family.contrasts(design.Inner, Inner).Unwrap().Map(contrast => new Contrast(contrast));

    /// <summary>A basis of its span: each contrast that is no combination of those before it.</summary>
    public IReadOnlyList<Contrast> Span(Design design) =>
        Core.Algebra.Family.span(design.Inner, Inner).Unwrap().Map(contrast => new Contrast(contrast));

    /// <summary>The dimension of its span.</summary>
    public int Rank(Design design) => Core.Algebra.Family.rank(design.Inner, Inner).Unwrap();

    /// <summary>Whether a contrast is a linear combination of the family's.</summary>
    public bool Spans(Contrast contrast, Design design) => Core.Algebra.Family.spans(design.Inner, contrast.Inner, Inner).Unwrap();

    /// <summary>Uncorrelated contrasts with the same span: each of <see cref="Span"/>, less its regression on those before it.</summary>
    public IReadOnlyList<Contrast> OrthogonalBasis(Design design) =>
        Core.Algebra.Family.orthogonalBasis(design.Inner, Inner).Unwrap().Map(contrast => new Contrast(contrast));

    /// <summary>A small table as an HTML fragment, which is how notebooks show it.</summary>
    public string ToHtml() => Core.Display.tryHtml(Inner)!.Value;

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();

    /// <inheritdoc/>
    public bool Equals(Family? other) => Inner.Equals(other?.Inner);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Family);

    /// <inheritdoc/>
    public override int GetHashCode() => Inner.GetHashCode();

    internal static Core.Family OrDefault(Family? family) => family?.Inner ?? Families.unspecified;
}
