using Inference.Data;

namespace Inference;

/// <summary>A labelled linear combination of levels. Levels that it does not name have weight zero.</summary>
[JsonConverter(typeof(ContrastJson))]
public sealed class Contrast
{
    /// <summary>A contrast from weights by level name.</summary>
    public Contrast(string label, IEnumerable<KeyValuePair<string, double>> weights)
        : this(Core.ContrastModule.ofWeights(label, weights.Select(weight => Tuple.Create(weight.Key, weight.Value))))
    {
    }

    private Contrast(Core.Contrast inner) => Inner = inner;

    /// <summary>The name of its row.</summary>
    public string Label => Inner.Label;

    /// <summary>The weights by level name, as given.</summary>
    public IReadOnlyList<KeyValuePair<string, double>> Weights =>
        Inner.Weights.Map(weight => KeyValuePair.Create(weight.Item1, weight.Item2));

    internal Core.Contrast Inner { get; }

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

    /// <inheritdoc/>
    public override string ToString() => Label;
}
