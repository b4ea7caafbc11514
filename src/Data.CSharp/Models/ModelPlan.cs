using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The formula that a request comes to, and the columns of its variables.</summary>
internal sealed class ModelPlan
{
    private const int MostCrossedFactors = 9;

    private readonly List<List<Column>> terms;
    private readonly ReadOptions options;

    public ModelPlan(Table table, Roles roles)
    {
        Roles = roles;
        options = table.Options;
        terms = options.Model is string model ? Written(table, model) : Additive();
        roles.InferResponses();
        List<Column> variables = [.. terms.SelectMany(term => term).Distinct()];
        Factors = variables.FindAll(roles.IsFactor);
        Covariates = variables.FindAll(column => !roles.IsFactor(column));
        if (roles.Factors.Find(column => !variables.Contains(column)) is Column unused)
        {
            throw NotInModel(Setting.Factors, unused);
        }
    }

    public Roles Roles { get; }

    /// <summary>The factors, in the order of the formula's variables.</summary>
    public List<Column> Factors { get; }

    /// <summary>The covariates, in the order of the formula's variables.</summary>
    public List<Column> Covariates { get; }

    public ModelSample Sample(int response, ModelRows rows, IEnumerable<Observation> observations)
    {
        Formula formula = Refusal.Unwrap(FormulaModule.ofTerms(Roles.Responses[response].Name, terms.Select(Names)));
        Options usual = OptionsModule.defaults;
        IProgress<double> progress = new Part(options.FitProgress, response, Roles.Responses.Count);
        var watch = new Options(usual.Level, usual.Alternative, usual.Null, usual.Precision, options.Cancellation, new(progress));
        return new ModelSample(formula, rows.Remarks[response], Names(Factors), Names(Roles.Group), Roles.By?.Name, observations)
        {
            Watch = watch,
            OrderOf = compared => rows.TableOrder(response, compared),
        };
    }

    private static InferenceException NotInModel(Setting setting, Column column) =>
        Refusal.Request($"{setting.To(column.Name)} names a column that is not in the model. Add it to the model.");

    private static string[] Names(List<Column> columns) => columns.ConvertAll(column => column.Name).ToArray();

    private static IEnumerable<List<Column>> MainEffects(IEnumerable<Column> columns) =>
        columns.Select(column => new List<Column> { column });

    private List<List<Column>> Additive()
    {
        if (!options.GroupOptional || Roles.Covariates.Count == 0 || Roles.By is not null)
        {
            Roles.InferGroup();
        }

        List<Column> factors = Roles.By is null ? Roles.Group : [.. Roles.Group, Roles.By];
        if (factors.Count > MostCrossedFactors)
        {
            throw Refusal.Limit("crossed factors", MostCrossedFactors, $"Name fewer columns in {Setting.Group}.");
        }

        List<List<Column>> crossed = [];
        foreach (Column factor in factors)
        {
            crossed = [.. crossed, [factor], .. crossed.ConvertAll<List<Column>>(term => [.. term, factor])];
        }

        return [.. MainEffects(Roles.Blocks.Concat(Roles.Covariates)), .. crossed];
    }

    private List<List<Column>> Written(Table table, string model)
    {
        Formula formula = Refusal.Unwrap(FormulaModule.parse(model));
        List<List<Column>> written = [.. formula.Terms.Select(term => term.Select(table.Find).Distinct().ToList())];
        List<Column> variables = [.. formula.Variables.Select(table.Find)];
        if (Roles.Responses.Count == 0 && !options.AllResponses)
        {
            Roles.Responses.Add(table.Find(formula.Response));
        }
        else if (table.TryFind(formula.Response) is Column replaced && !options.AllResponses
            && !Roles.Responses.Contains(replaced))
        {
            table.Remarks.Note($"{Setting.Responses} takes the place of {Quote(replaced.Name)} in the model.");
        }

        if (Roles.Group.Find(column => !variables.Contains(column)) is Column group)
        {
            throw NotInModel(Setting.Group, group);
        }

        if (Roles.By is Column by && !variables.Contains(by))
        {
            throw NotInModel(Setting.By, by);
        }

        variables.ForEach(Roles.Reserve);
        return [.. written, .. MainEffects(Roles.Blocks.Concat(Roles.Covariates).Except(variables))];
    }

    /// <summary>The fit of one response is an equal part of the fitting of all.</summary>
    private sealed class Part(IProgress<double>? whole, int place, int parts) : IProgress<double>
    {
        public void Report(double value) => whole?.Report((place + value) / parts);
    }
}
