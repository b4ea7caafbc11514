using System.Text.Json.Serialization;
using Inference.Data;

namespace Inference;

/// <summary>A node of a <see cref="Graph"/>.</summary>
/// <param name="Name">How the other hypotheses, and the report, name it.</param>
/// <param name="Weight">Its first share of the error rate.</param>
public sealed record Hypothesis(string Name, double Weight)
{
    /// <summary>Empty where there is one response, or the graph is for plain p-values.</summary>
    public string Response { get; init; } = "";

    /// <summary>A contrast, such as <c>high - placebo</c>. Empty for plain p-values.</summary>
    public string Comparison { get; init; } = "";

    /// <summary>The share of its weight that each other hypothesis gets once it is rejected.</summary>
    public IDictionary<string, double> Passes { get; init; } = new Dictionary<string, double>();

    /// <summary>Its name and weight.</summary>
    public override string ToString() => $"{Name}, with the weight {Core.Wording.number(Weight)}";
}

/// <summary>Weighted hypotheses that pass on their share of the error rate when they are rejected.</summary>
public sealed class Graph
{
    /// <summary>The weights may add up to at most 1, and so may the shares that each hypothesis passes on.</summary>
    [JsonConstructor]
    public Graph(IReadOnlyList<Hypothesis> hypotheses)
        : this(Core.GraphModule.create(hypotheses.Select(ToCore)).Unwrap())
    {
    }

    private Graph(Core.Graph inner) => Inner = inner;

    /// <summary>The hypotheses, in their order.</summary>
    public IReadOnlyList<Hypothesis> Hypotheses => field ??= Inner.Hypotheses.Map(own => new Hypothesis(own.Name, own.Weight)
    {
        Response = own.Response,
        Comparison = own.Comparison,
        Passes = own.Passes.ToDictionary(pass => pass.Item1, pass => pass.Item2),
    });

    internal Core.Graph Inner { get; }

    /// <summary>Reads a graph file, as <see cref="GraphTable"/> describes it.</summary>
    public static Graph Read(string path, ReadOptions? options = null) => new(CSharpHost.Speaking(() => GraphTable.Read(path, options)));

    /// <summary>The first has the whole error rate, and each passes it to the next.</summary>
    public static Graph Sequence(params IEnumerable<string> names) => new(Core.GraphModule.sequence(names).Unwrap());

    /// <summary>Holm's method: equal weights, and each passes its own to the others equally.</summary>
    public static Graph Holm(params IEnumerable<string> names) => new(Core.GraphModule.holm(names).Unwrap());

    /// <summary>A secondary hypothesis is tested once any primary one is rejected.</summary>
    public static Graph PrimaryFirst(IEnumerable<string> primary, IEnumerable<string> secondary) => new(Core.GraphModule.primaryFirst(primary, secondary).Unwrap());

    /// <summary>Each comparison of the family is tested on the other responses once it is significant on a primary one.</summary>
    public static Graph OfEndpoints(Responses<Fit> fits, Family? family, params IEnumerable<string> primary)
    {
        ArgumentNullException.ThrowIfNull(fits);
        return fits.Failures is [var (_, error), ..]
            ? throw error
            : new(Core.GraphModule.ofEndpoints(primary, Family.OrDefault(family), fits.Results.Select(fit => fit.Inner)).Unwrap());
    }

    /// <summary>Tests the hypotheses, given the p of each by its name.</summary>
    public GraphResult Test(IEnumerable<KeyValuePair<string, double>> p, double alpha = 0.05) =>
        new(Core.GraphModule.test(alpha, p.Select(own => Tuple.Create(own.Key, own.Value)), Inner).Unwrap());

    /// <summary>The names of the hypotheses.</summary>
    public override string ToString() => "A graph of " + string.Join(", ", Hypotheses.Select(own => own.Name));

    private static Core.Hypothesis ToCore(Hypothesis own) =>
        Core.HypothesisModule.about(own.Response, own.Comparison, Core.HypothesisModule.create(own.Name, own.Weight, own.Passes.Select(pass => Tuple.Create(pass.Key, pass.Value))));
}
