using Inference.Core;

namespace Inference.Data;

/// <summary>The orders of <see cref="ReadOptions.Levels"/>: those of named factors, and that of the compared levels.</summary>
internal sealed class GivenOrders
{
    private readonly List<(string Factor, string[] Levels)> named = [];

    public GivenOrders(Table table)
        : this(table.Options, text => table.Columns.Exists(column => column.Name == text || column.Holds(text)))
    {
    }

    /// <param name="options">The orders, as they were typed.</param>
    /// <param name="isLevel">Tells a level such as <c>dose=0</c> from a factor's name and its first level.</param>
    public GivenOrders(ReadOptions options, Func<string, bool> isLevel)
    {
        foreach (string text in options.Levels)
        {
            string first = text.Split(',')[0].Trim();
            if (first.IndexOf('=') > 0 && first[0] != '"' && !isLevel(first) && text.Split('=', 2) is [string factor, string levels])
            {
                named.Add((factor.Trim(), [.. NameList.Parse(levels)]));
            }
            else
            {
                OfCompared = OfCompared is null ? [.. NameList.Parse(text)] : throw Twice();
            }
        }
    }

    public string[]? OfCompared { get; }

    /// <summary>The order for a sample that has one factor, which goes by any of some names.</summary>
    public string[]? OfOnly(params string[] factor)
    {
        named.ForEach(order => Find(order.Factor, factor));
        return named.Count + (OfCompared is null ? 0 : 1) > 1 ? throw Twice() : named is [var only] ? only.Levels : OfCompared;
    }

    /// <param name="formula">The model.</param>
    /// <param name="factors">Its factors.</param>
    /// <param name="compared">The factor whose levels are compared, if that is one alone.</param>
    public Formula AddTo(Formula formula, string[] factors, string? compared)
    {
        formula = named.Aggregate(formula, (model, order) => Refusal.Unwrap(FormulaModule.withLevels(Find(order.Factor, factors), order.Levels, model)));
        return compared is null || OfCompared is null ? formula : Refusal.Unwrap(FormulaModule.withLevels(compared, OfCompared, formula));
    }

    private static string Find(string name, string[] factors) =>
        Array.Find(factors, factor => factor == name) ?? Array.Find(factors, factor => CellText.Folded(factor) == CellText.Folded(name))
        ?? throw Refusal.Unknown("factor of the analysis", name, factors);

    private static InferenceException Twice() =>
        Refusal.Request($"The compared levels are given two orders. For another factor, start with its name, as in {Setting.Levels.To("visit=start,end")}.");
}
