using Inference.Data;

namespace Inference;

/// <summary>The columns of rows in memory, by their names in a formula, and how the response is analysed.</summary>
public sealed record ModelColumns<TRow>
{
    /// <summary>The level of each factor. A response with an event or an order is among them.</summary>
    public IDictionary<string, Func<TRow, object>> Factors { get; init; } = new Dictionary<string, Func<TRow, object>>();

    /// <summary>The value of a numeric response, of each covariate, and of any trials or exposure.</summary>
    public IDictionary<string, Func<TRow, double>> Numbers { get; init; } = new Dictionary<string, Func<TRow, double>>();

    /// <summary>Factors, or <c>a:b</c> for combinations, that name samples of units. Each gets the error terms that it needs.</summary>
    public IReadOnlyList<string> Random { get; init => field = [.. value ?? []]; } = [];

    /// <summary>The factor, or <c>a:b</c>, that names the subjects, as in <see cref="ReadOptions.Subject"/>.</summary>
    public string? Subject { get; init; }

    /// <summary>The one of the <see cref="Numbers"/> that says how many observations each row stands for.</summary>
    public string? Frequency { get; init; }

    /// <summary>The one of the <see cref="Numbers"/> by which a row's variance is σ² over its weight.</summary>
    public string? Weights { get; init; }

    /// <summary>For times to an event, the factors whose combinations each have a baseline hazard of their own.</summary>
    public IReadOnlyList<string> Strata { get; init => field = [.. value ?? []]; } = [];

    /// <summary>The order of the levels of some factors.</summary>
    public IDictionary<string, IReadOnlyList<string>> Levels { get; init; } = new Dictionary<string, IReadOnlyList<string>>();

    /// <summary>A transformation, a distribution or ranks.</summary>
    public ResponseOptions ResponseOptions { get; init; } = new();

    internal Core.Formula Describing(Core.Formula formula)
    {
        string[] Parts(string unit) => Factors.ContainsKey(unit) ? [unit] : unit.Split(':');
        formula = Random.Aggregate(formula, (model, unit) => Core.FormulaModule.withRandom(Parts(unit), model).Unwrap());
        formula = Subject is null ? formula : Core.FormulaModule.withSubject(Parts(Subject), [], formula).Unwrap();
        formula = Frequency is null ? formula : Core.FormulaModule.withFrequency(Frequency, formula).Unwrap();
        formula = Weights is null ? formula : Core.FormulaModule.withWeights(Weights, formula).Unwrap();
        return Levels.Aggregate(formula, (model, order) => Core.FormulaModule.withLevels(order.Key, order.Value, model).Unwrap());
    }
}
