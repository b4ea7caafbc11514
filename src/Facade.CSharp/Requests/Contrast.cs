using Inference.Data;
using MathNet.Numerics.LinearAlgebra;

namespace Inference;

/// <summary>
/// A labelled linear combination of levels. Levels that it does not name have weight zero. Contrasts add, subtract and
/// scale as vectors do, and two are equal when their weights are, whatever their labels.
/// </summary>
[Core.TypeFormatterSource]
[JsonConverter(typeof(ContrastJson))]
public sealed class Contrast : IEquatable<Contrast>
{
    /// <summary>A contrast from weights by level name.</summary>
    public Contrast(string label, IEnumerable<KeyValuePair<string, double>> weights)
        : this(Core.ContrastModule.ofWeights(label, weights.Select(weight => Tuple.Create(weight.Key, weight.Value))))
    {
    }

    internal Contrast(Core.Contrast inner) => Inner = inner;

    /// <summary>The combination with no weights, from which a sum starts.</summary>
    public static Contrast Zero => new(Core.Contrast.Zero);

    /// <summary>The name of its row.</summary>
    public string Label => Inner.Label;

    /// <summary>The weights by level name, as given.</summary>
    public IReadOnlyList<KeyValuePair<string, double>> Weights =>
        Inner.Weights.Map(weight => KeyValuePair.Create(weight.Item1, weight.Item2));

    internal Core.Contrast Inner { get; }

    /// <summary>A contrast of the F# library, such as the one that a row holds.</summary>
    public static implicit operator Contrast(Core.Contrast contrast) => new(contrast);

    /// <summary>The sum. Like every result of arithmetic, it is labelled by its formula.</summary>
    public static Contrast operator +(Contrast left, Contrast right) => new(left.Inner + right.Inner);

    /// <summary>The difference.</summary>
    public static Contrast operator -(Contrast left, Contrast right) => new(left.Inner - right.Inner);

    /// <summary>The negative.</summary>
    public static Contrast operator -(Contrast contrast) => new(-contrast.Inner);

    /// <summary>A multiple.</summary>
    public static Contrast operator *(double factor, Contrast contrast) => new(factor * contrast.Inner);

    /// <summary>A multiple.</summary>
    public static Contrast operator *(Contrast contrast, double factor) => new(contrast.Inner * factor);

    /// <summary>A fraction.</summary>
    public static Contrast operator /(Contrast contrast, double divisor) => new(contrast.Inner / divisor);

    /// <summary>Whether two contrasts are equal.</summary>
    public static bool operator ==(Contrast? left, Contrast? right) => Equals(left, right);

    /// <summary>Whether two contrasts differ.</summary>
    public static bool operator !=(Contrast? left, Contrast? right) => !Equals(left, right);

    /// <summary>The mean of one level, from which any combination can be built.</summary>
    public static Contrast Level(string name) => new(Core.ContrastModule.level(name));

    /// <summary>From one weight for each level, in order. A MathNet vector will do.</summary>
    public static Contrast FromVector(string label, IEnumerable<string> levels, IEnumerable<double> weights) =>
        new(Core.ContrastModule.ofVector(label, levels, weights).Unwrap());

    /// <summary>One level minus another.</summary>
    public static Contrast Difference(string plus, string minus) => new(Core.ContrastModule.difference(plus, minus));

    /// <summary>The mean of some levels minus the mean of others: an I:J comparison.</summary>
    public static Contrast Between(IEnumerable<string> plus, IEnumerable<string> minus) =>
        new(Core.ContrastModule.between(plus, minus));

    /// <summary>Reads <c>"normal - (fast + slow)/2"</c>, <c>"label = a - b"</c>, or weights in level order.</summary>
    public static Contrast Parse(string text, IEnumerable<string> levels) =>
        new(Core.Expression.contrast(levels, text).Unwrap());

    /// <summary>Reads a table whose header is <c>label</c> and then level names.</summary>
    public static IReadOnlyList<Contrast> ReadTable(string path) =>
        ContrastTable.Read(path).Map(row => new Contrast(row.Label, row.Weights));

    /// <summary>Every I:J comparison of a basis such as <c>"1:1,1:2"</c>, made as it is asked for.</summary>
    public static IEnumerable<Contrast> OfBasis(string basis, IEnumerable<string> levels) =>
        Core.BasisModule.comparisons(levels, Bridge.Basis(basis)).Select(contrast => new Contrast(contrast));

    /// <summary>Whether this is positive wherever the other is, and negative wherever the other is.</summary>
    public bool Dominates(Contrast other) => Core.ContrastModule.dominates(Inner, other.Inner);

    /// <summary>The same weights under another label.</summary>
    public Contrast WithLabel(string label) => new(Core.ContrastModule.withLabel(label, Inner));

    /// <summary>One weight for each level of a design, in order.</summary>
    public Vector<double> ToVector(Design design) => Core.Algebra.Contrast.toVector(design.Inner, Inner).Unwrap();

    /// <summary>The variance of its estimate, in units of σ².</summary>
    public double Variance(Design design) => Core.Algebra.Contrast.variance(design.Inner, Inner).Unwrap();

    /// <summary>The covariance of its estimate with another's, in units of σ².</summary>
    public double Covariance(Contrast other, Design design) => Core.Algebra.Contrast.covariance(design.Inner, Inner, other.Inner).Unwrap();

    /// <summary>The correlation of its estimate with another's.</summary>
    public double Correlation(Contrast other, Design design) => Core.Algebra.Contrast.correlation(design.Inner, Inner, other.Inner).Unwrap();

    /// <summary>Whether the two estimates are uncorrelated, to within 1e-10. It depends on the group sizes.</summary>
    public bool IsOrthogonalTo(Contrast other, Design design) => Core.Algebra.Contrast.areOrthogonal(design.Inner, Inner, other.Inner).Unwrap();

    /// <summary>Its value on a fit.</summary>
    public double Estimate(Fit fit) => Core.Algebra.Contrast.estimate(fit.Inner, Inner).Unwrap();

    /// <summary>The standard error of its estimate.</summary>
    public double StandardError(Fit fit) => Core.Algebra.Contrast.standardError(fit.Inner, Inner).Unwrap();

    /// <summary>The degrees of freedom of its standard error. In some models each contrast has its own.</summary>
    public double Df(Fit fit) => Core.Algebra.Contrast.df(fit.Inner, Inner).Unwrap();

    /// <summary>Its squared estimate over its variance in units of σ²: one df of the ANOVA table. It needs a least-squares fit.</summary>
    public double SumOfSquares(Fit fit) => Core.Algebra.Contrast.sumOfSquares(fit.Inner, Inner).Unwrap();

    /// <summary>A small table as an HTML fragment, which is how notebooks show it.</summary>
    public string ToHtml() => Core.Display.tryHtml(Inner)!.Value;

    /// <inheritdoc/>
    public override string ToString() => Label;

    /// <inheritdoc/>
    public bool Equals(Contrast? other) => Inner.Equals(other?.Inner);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Contrast);

    /// <inheritdoc/>
    public override int GetHashCode() => Inner.GetHashCode();
}
