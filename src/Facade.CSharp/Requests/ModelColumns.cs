using Inference.Data;

namespace Inference;

/// <summary>The columns of rows in memory, by their names in a formula, and how the response is analysed.</summary>
public sealed record ModelColumns<TRow>
{
    /// <summary>The level of each factor. A response with an event or an order is among them.</summary>
    public IDictionary<string, Func<TRow, object>> Factors { get; init; } = new Dictionary<string, Func<TRow, object>>();

    /// <summary>The value of a numeric response, of each covariate, and of any trials or exposure.</summary>
    public IDictionary<string, Func<TRow, double>> Numbers { get; init; } = new Dictionary<string, Func<TRow, double>>();

    /// <summary>A transformation, a distribution or ranks.</summary>
    public ResponseOptions ResponseOptions { get; init; } = new();
}
