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
    private readonly string? frequency;
    private readonly string? weights;
    private readonly GivenOrders orders;
    private readonly List<Column> undeclared = [];

    public ModelPlan(Table table, Roles roles)
    {
        Roles = roles;
        options = table.Options;
        units = new Units(table);
        roles.ReserveGroupings(units.Columns);
        ResponseOptions kind = options.ResponseOptions;
        ResponseModel = (kind with { Trials = Reserved(table, kind.Trials), Exposure = Reserved(table, kind.Exposure), Status = Reserved(table, kind.Status) }).ToCore();
        Status = kind.Status is null ? null : table.Find(kind.Status);
        ResponseModel = Status is null ? ResponseModel : ResponseModelModule.stratifiedBy(Names(roles.Blocks), ResponseModel);
        frequency = Reserved(table, options.Frequency);
        weights = Reserved(table, options.Weights);
        Sizes = [.. new[] { kind.Trials, options.Frequency }.OfType<string>().Select(table.Find)];
        orders = new GivenOrders(table);
        ownFormula = options.Model is string model ? Written(table, model) : Additive();
        if (ResponseModel.Settings.Levels.IsEmpty)
        {
            roles.InferResponses();
        }
        else
        {
            roles.InferResponsesHolding(ResponseModel.Settings.Levels);
        }

        List<Column> variables = [.. Described(roles.Responses[0]).Variables.Select(table.Find)];
        Factors = variables.FindAll(column => roles.IsFactor(column) && column != Status);
        Covariates = variables.FindAll(column => !Factors.Contains(column));
        if (roles.Factors.Find(column => !variables.Contains(column)) is Column unused)
        {
            throw NotInModel(Setting.Factors, unused);
        }

        List<string> inTerms = [.. Described(roles.Responses[0]).FixedColumns];
        Compared = roles.Group.Count > 0 ? roles.Group : Factors.FindAll(column => inTerms.Contains(column.Name) && column != roles.By && !roles.Blocks.Contains(column));
        Formula = FormulaFor(roles.Responses[0]);
    }

    public Roles Roles { get; }

    public ResponseModel ResponseModel { get; }

    /// <summary>That of the first response. Those of the others differ only in its name.</summary>
    public Formula Formula { get; }

    /// <summary>The column that says whether a time ended in the event.</summary>
    public Column? Status { get; }

    /// <summary>The columns of trials and frequencies.</summary>
    public List<Column> Sizes { get; }

    /// <summary>The factors whose levels are compared, or may be.</summary>
    public List<Column> Compared { get; }

    /// <summary>The checks of a row's values, which are the same for every response.</summary>
    public Expansion Expansion => new(Formula, Names(Factors));

    /// <summary>The factors, in the order of the formula's variables.</summary>
    public List<Column> Factors { get; }

    /// <summary>The covariates, in the order of the formula's variables.</summary>
    public List<Column> Covariates { get; }

    /// <summary>The formula, marked as one that the user did not write.</summary>
    public static Formula FromRoles(Formula formula) => Refusal.Unwrap(FormulaModule.fromTable(false, [], [], formula));

    public ModelSample Sample(int response, ModelRows rows, IEnumerable<Observation> observations, int[]? lines = null)
    {
        Options usual = OptionsModule.defaults;
        IProgress<double> progress = new Part(options.FitProgress, response, Roles.Responses.Count);
        var watch = new Options(usual.Level, usual.Alternative, usual.Null, usual.Precision, options.Cancellation, new(progress));
        return new ModelSample(FormulaFor(Roles.Responses[response]), rows.Remarks[response], Names(Factors), Names(Roles.Group), Roles.By?.Name, observations)
        {
            Watch = watch,
            Lines = lines,
            Orders = rows.Orders,
            Order = Compared.Count == 1 ? null : orders.OfCompared,
        };
    }

    private static InferenceException NotInModel(Setting setting, Column column) =>
        Refusal.Request($"{setting.To(column.Name)} names a column that is not in the model. Add it to the model.");

    private static string[] Names(List<Column> columns) => columns.ConvertAll(column => column.Name).ToArray();

    private Formula Described(Column response)
    {
        Formula formula = units.AddTo(Refusal.Unwrap(FormulaModule.withResponse(ResponseModel, ownFormula(response.Name))));
        formula = weights is null ? formula : Refusal.Unwrap(FormulaModule.withWeights(weights, formula));
        return frequency is null ? formula : Refusal.Unwrap(FormulaModule.withFrequency(frequency, formula));
    }

    private Formula FormulaFor(Column response)
    {
        bool isWritten = options is { Model: not null, IsModelImplied: false };
        Formula formula = Refusal.Unwrap(FormulaModule.fromTable(isWritten, Names(Compared), Names(undeclared), Described(response)));
        return orders.AddTo(formula, Names(Factors), Compared is [Column only] ? only.Name : null);
    }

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

    private IEnumerable<List<Column>> AdjustedFor() => (Status is null ? Roles.BlockTerms : []).Concat(Roles.Covariates.Select(column => new List<Column> { column }));

    /// <summary>Blocks and covariates add to every crossing of the compared, stratifying and repeated factors.</summary>
    private Func<string, Formula> Additive()
    {
        Roles.InferResponsesHolding(ResponseModel.Settings.Levels);
        if (!options.GroupOptional || Roles.Covariates.Count == 0 || Roles.By is not null)
        {
            Roles.InferGroup(units.Visits.Except([Roles.By]).ToList() is [Column only] ? only : null);
        }

        List<Column> factors = [.. Roles.Group.Append(Roles.By).Concat(units.Visits).OfType<Column>().Distinct()];
        if (factors.Count > MostCrossedFactors)
        {
            throw Refusal.Limit("crossed factors", MostCrossedFactors, Say($"Name fewer columns in {Setting.Group}."));
        }

        List<List<Column>> crossed = [];
        foreach (Column factor in factors)
        {
            crossed = [.. crossed, [factor], .. crossed.ConvertAll<List<Column>>(term => [.. term, factor])];
        }

        List<List<Column>> terms = [.. AdjustedFor(), .. crossed];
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

        undeclared.AddRange(fixedColumns.Except(Roles.Covariates).Except(options.Along.Select(table.TryFind).OfType<Column>()));
        variables.ForEach(Roles.Reserve);
        Roles.ReserveGroupings(formula.Groupings.Select(table.Find));
        FSharpFunc<string, string> asInTable = FuncConvert.FromFunc((string name) => table.Find(name).Name);
        return response => AdjustedFor().Where(term => term is not [Column only] || !fixedColumns.Contains(only)).Aggregate(
            Refusal.Unwrap(FormulaModule.rename(response, asInTable, formula)),
            (sum, term) => Refusal.Unwrap(FormulaModule.withTerm(Names(term), sum)));
    }

    /// <summary>The fit of one response is an equal part of the fitting of all.</summary>
    private sealed class Part(IProgress<double>? whole, int place, int parts) : IProgress<double>
    {
        public void Report(double value) => whole?.Report((place + value) / parts);
    }
}
