using Inference.Core;

namespace Inference.Data;

/// <summary>The random terms and repeated measures that options add to a model.</summary>
internal sealed class Units
{
    private readonly List<List<Column>> random;
    private readonly Column? subject;
    private readonly Covariance covariance;

    public Units(Table table)
    {
        ReadOptions options = table.Options;
        if (options.Repeated is not null && options.Subject is null)
        {
            throw Refusal.Request($"{Setting.Repeated} needs {Setting.Subject}, the column that says which rows belong together.");
        }

        random = [.. options.Random.Select(table.FindGroup)];
        covariance = options.Covariance ?? Covariance.Unstructured;
        if (options.Repeated is not null)
        {
            (subject, Visit) = (table.Find(options.Subject!), table.Find(options.Repeated));
        }
        else if (options.Subject is not null)
        {
            random.Add(table.FindGroup(options.Subject));
        }
    }

    /// <summary>The factor whose levels are repeated.</summary>
    public Column? Visit { get; }

    public IEnumerable<Column> Columns => random.SelectMany(term => term).Concat(Visit is null ? [] : [Visit, subject!]);

    public Formula AddTo(Formula formula)
    {
        formula = random.Aggregate(formula, (model, term) => Refusal.Unwrap(FormulaModule.withRandom(term.Select(column => column.Name), model)));
        return Visit is null
            ? formula
            : Refusal.Unwrap(FormulaModule.withRepeated(covariance.ToString().ToLowerInvariant(), Visit.Name, subject!.Name, formula));
    }
}
