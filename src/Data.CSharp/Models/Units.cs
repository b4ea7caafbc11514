using Inference.Core;

namespace Inference.Data;

/// <summary>The columns that the options name as units, subjects and visits. The core chooses their error terms.</summary>
internal sealed class Units
{
    private readonly List<List<Column>> random;
    private readonly List<Column> subject;
    private readonly Covariance? covariance;

    public Units(Table table)
    {
        ReadOptions options = table.Options;
        if (options.Repeated is not null && options.Subject is null)
        {
            throw Refusal.Request($"{Setting.Repeated} needs {Setting.Subject}, the column that says which rows belong together.");
        }

        random = [.. options.Random.Select(table.FindGroup)];
        subject = options.Subject is null ? [] : table.FindGroup(options.Subject);
        Visits = options.Repeated is null ? [] : [.. table.FindGroup(options.Repeated).Distinct()];
        covariance = options.Covariance;
    }

    /// <summary>The factors that are said to vary within subjects.</summary>
    public List<Column> Visits { get; }

    public IEnumerable<Column> Columns => random.SelectMany(term => term).Concat(Visits).Concat(subject);

    public Formula AddTo(Formula formula)
    {
        formula = random.Aggregate(formula, (model, term) => Refusal.Unwrap(FormulaModule.withRandom(Names(term), model)));
        if (subject.Count == 0)
        {
            return formula;
        }

        formula = Refusal.Unwrap(FormulaModule.withSubject(Names(subject), Names(Visits), formula));
        return covariance is { } named ? Refusal.Unwrap(FormulaModule.withCovariance(named.ToString().ToLowerInvariant(), formula)) : formula;
    }

    private static IEnumerable<string> Names(List<Column> columns) => columns.Select(column => column.Name);
}
