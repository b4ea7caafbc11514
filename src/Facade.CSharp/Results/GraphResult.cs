using System.Text.Json.Serialization;

namespace Inference;

/// <summary>A graph, run on plain p-values.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class GraphResult : Result
{
    internal GraphResult(Core.GraphResult inner)
        : base(inner) => (Adjusted, Rejected) = (inner.Adjusted.ToDictionary(own => own.Item1, own => own.Item2).AsReadOnly(), inner.Rejected.Copy());

    /// <summary>Each hypothesis's adjusted p, by its name.</summary>
    public IReadOnlyDictionary<string, double> Adjusted { get; }

    /// <summary>The names of the rejected hypotheses, in the order of their steps.</summary>
    public IReadOnlyList<string> Rejected { get; }
}
