using Inference.Core;
using Microsoft.FSharp.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The formula that a request comes to, and the columns of its variables.</summary>
internal sealed class ModelPlan
{
    private const int MostCrossedFactors = 9;

    private readonly Func<string, Formula> ownFormula;
    private readonly Units units;
    private readonly ReadOptions options;

    public ModelPlan(Table table, Roles roles)
    {
        Roles = roles;
        options = table.Options;
        units = new Units(table);
        roles.ReserveGroupings(units.Columns);
        ResponseOptions kind = options.ResponseOptions;
        ResponseModel = (kind with { Trials = Reserved(table, kind.Trials), Exposure = Reserved(table, kind.Exposure) }).ToCore();
        ownFormula = options.Model is string model ? Written(table, model) : Additive();
        if (ResponseModel.Settings.Levels.IsEmpty)
        {
            roles.InferResponses();
        }
        else
        {
            roles.InferResponsesHolding(ResponseModel.Settings.Levels);
        }

        List<Column> variables = [.. FormulaFor(roles.Responses[0]).Variables.Select(table.Find)];
        Factors = variables.FindAll(roles.IsFactor);
        Covariates = variables.FindAll(column => !roles.IsFactor(column));
        if (roles.Factors.Find(column => !variables.Contains(column)) is Column unused)
        {
            throw NotInModel(Setting.Factors, unused);
        }
    }

    public Roles Roles { get; }

    public ResponseModel ResponseModel { get; }

    /// <summary>The checks of a row's values, which are the same for every response.</summary>
    public Expansion Expansion => new(FormulaFor(Roles.Responses[0]), Names(Factors));

    /// <summary>The factors, in the order of the formula's variables.</summary>
    public List<Column> Factors { get; }

    /// <summary>The covariates, in the order of the formula's variables.</summary>
    public List<Column> Covariates { get; }

    public ModelSample Sample(int response, ModelRows rows, IEnumerable<Observation> observations)
    {
        Options usual = OptionsModule.defaults;
        IProgress<double> progress = new Part(options.FitProgress, response, Roles.Responses.Count);
        var watch = new Options(usual.Level, usual.Alternative, usual.Null, usual.Precision, options.Cancellation, new(progress));
        return new ModelSample(FormulaFor(Roles.Responses[response]), rows.Remarks[response], Names(Factors), Names(Roles.Group), Roles.By?.Name, observations)
        {
            Watch = watch,
            OrderOf = compared => rows.TableOrder(response, compared),
        };
    }

    private static InferenceException NotInModel(Setting setting, Column column) =>
        Refusal.Request($"{setting.To(column.Name)} names a column that is not in the model. Add it to the model.");

    private static string[] Names(List<Column> columns) => columns.ConvertAll(column => column.Name).ToArray();

    private Formula FormulaFor(Column response) => units.AddTo(Refusal.Unwrap(FormulaModule.withResponse(ResponseModel, ownFormula(response.Name))));

    /// <summary>The table's spelling of a column, which is kept from any role that is inferred.</summary>
    private string? Reserved(Table table, string? name)
    {
        if (name is null)
        {
            return null;
        }

        Column column = table.Find(name);
        Roles.Reserve(column);
        return column.Name;
    }

    /// <summary>Blocks and covariates add to every crossing of the compared, stratifying and repeated factors.</summary>
    private Func<string, Formula> Additive()
    {
        Roles.InferResponsesHolding(ResponseModel.Settings.Levels);
        if (!options.GroupOptional || Roles.Covariates.Count == 0 || Roles.By is not null)
        {
            Roles.InferGroup(units.Visit == Roles.By ? null : units.Visit);
        }

        List<Column> factors = [.. Roles.Group.Append(Roles.By).Append(units.Visit).OfType<Column>().Distinct()];
        if (factors.Count > MostCrossedFactors)
        {
            throw Refusal.Limit("crossed factors", MostCrossedFactors, $"Name fewer columns in {Setting.Group}.");
        }

        List<List<Column>> crossed = [];
        foreach (Column factor in factors)
        {
            crossed = [.. crossed, [factor], .. crossed.ConvertAll<List<Column>>(term => [.. term, factor])];
        }

        List<List<Column>> terms = [.. Roles.Blocks.Concat(Roles.Covariates).Select(column => new List<Column> { column }), .. crossed];
        return response => Refusal.Unwrap(FormulaModule.ofTerms(response, terms.Select(Names)));
    }

    private Func<string, Formula> Written(Table table, string model)
    {
        Formula formula = Refusal.Unwrap(FormulaModule.parse(model));
        List<Column> variables = [.. formula.Variables.Select(table.Find)];
        List<Column> fixedColumns = [.. formula.FixedColumns.Select(table.Find)];
        if (Roles.Responses.Count == 0 && !options.AllResponses)
        {
            Roles.Responses.Add(table.Find(formula.Response));
        }
        else if (table.TryFind(formula.Response) is Column replaced && !options.AllResponses
            && !Roles.Responses.Contains(replaced))
        {
            table.Remarks.Note($"{Setting.Responses} takes the place of {Quote(replaced.Name)} in the model.");
        }

        InferenceException NotFixed(Setting setting, Column column) => variables.Contains(column)
            ? Refusal.Request($"{setting.To(column.Name)} names a column that is only in a random term. Only the levels of a fixed term can be compared.")
            : NotInModel(setting, column);

        if (Roles.Group.Find(column => !fixedColumns.Contains(column)) is Column group)
        {
            throw NotFixed(Setting.Group, group);
        }

        if (Roles.By is Column by && !fixedColumns.Contains(by))
        {
            throw NotFixed(Setting.By, by);
        }

        variables.ForEach(Roles.Reserve);
        Roles.ReserveGroupings(formula.Groupings.Select(table.Find));
        FSharpFunc<string, string> asInTable = FuncConvert.FromFunc((string name) => table.Find(name).Name);
        return response => Roles.Blocks.Concat(Roles.Covariates).Except(fixedColumns).Aggregate(
            Refusal.Unwrap(FormulaModule.rename(response, asInTable, formula)),
            (sum, column) => Refusal.Unwrap(FormulaModule.withTerm([column.Name], sum)));
    }

    /// <summary>The fit of one response is an equal part of the fitting of all.</summary>
    private sealed class Part(IProgress<double>? whole, int place, int parts) : IProgress<double>
    {
        public void Report(double value) => whole?.Report((place + value) / parts);
    }
}
