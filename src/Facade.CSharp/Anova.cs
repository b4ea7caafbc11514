using System.Globalization;
using Inference.Data;
using MathNet.Numerics.LinearAlgebra;

namespace Inference;

/// <summary>Fits models. Data that cannot be analysed throw an <see cref="InferenceException"/>.</summary>
public static class Anova
{
    /// <summary>A one-way layout from rows. Levels come in the order of their names if those have one, else as they first appear.</summary>
    public static Fit OneWay<TRow, TLevel>(IEnumerable<TRow> rows, Func<TRow, TLevel> group, Func<TRow, double> response) =>
        new(Core.OneWay.ofObservations(
            LevelNames.Apply(rows.Select(row => (new object?[] { group(row) }, response(row))), factors: 1)
                .Select(row => Tuple.Create(row.Levels[0], row.Values))).Unwrap());

    /// <summary>A one-way layout from each group's name and observations, as in a dictionary.</summary>
    public static Fit OneWay<TValues>(IEnumerable<KeyValuePair<string, TValues>> groups)
        where TValues : IEnumerable<double> =>
        new(Core.OneWay.ofGroups(groups.Select(group => Tuple.Create(group.Key, group.Value))).Unwrap());

    /// <summary>A one-way layout from arrays. The levels are g1, g2 and so on.</summary>
    public static Fit OneWay(params double[][] groups) =>
        OneWay(Core.Levels.numbered(groups.Length).Zip(groups, KeyValuePair.Create));

    /// <summary>A one-way layout from a published table. Rows with the same level merge.</summary>
    public static Fit FromSummaries(IEnumerable<(string Level, int Count, double Mean, double StandardDeviation)> groups) =>
        new(Core.OneWay.ofMoments(groups.Select(group => group.ToTuple())).Unwrap());

    /// <summary>Any estimates with their estimated covariance, which may be singular, and its df, which may be infinite.</summary>
    public static Fit FromEstimates(IEnumerable<string> names, IEnumerable<double> estimates, double[,] covariance, double df) =>
        new(Core.FitModule.ofEstimates(names, estimates, Bridge.Rows(covariance), df).Unwrap());

    /// <summary>Any estimates, with their estimated covariance as a MathNet matrix.</summary>
    public static Fit FromEstimates(IEnumerable<string> names, IEnumerable<double> estimates, Matrix<double> covariance, double df) =>
        new(Core.FitModule.ofEstimates(names, estimates, covariance.ToRowArrays(), df).Unwrap());

    /// <summary>A MathNet design matrix as it is, with no intercept added.</summary>
    public static Fit FromMatrix(IEnumerable<string> names, Matrix<double> matrix, IEnumerable<double> response) =>
        new(Core.LinearModel.ofDesignMatrix(names, matrix, response).Unwrap());

    /// <summary>A design matrix as it is, with no intercept added. Its coefficients are the estimates compared.</summary>
    public static Fit FromMatrix(IEnumerable<string> names, double[,] matrix, IEnumerable<double> response) =>
        new(Core.LinearModel.ofMatrix(names, Bridge.Rows(matrix), response).Unwrap());

    /// <summary>A linear model such as <c>"y ~ block + dose + age"</c>, fitted in one pass over the rows.</summary>
    /// <param name="rows">The data.</param>
    /// <param name="formula">Main effects and interactions, and perhaps random terms such as <c>(1|block)</c> or repeated measures such as <c>us(visit|subject)</c>.</param>
    /// <param name="response">The value of the response.</param>
    /// <param name="factors">The level of each factor, by its name in the formula.</param>
    /// <param name="covariates">The value of each covariate, by its name in the formula.</param>
    public static Fit Model<TRow>(
        IEnumerable<TRow> rows,
        string formula,
        Func<TRow, double> response,
        IReadOnlyDictionary<string, Func<TRow, object>>? factors = null,
        IReadOnlyDictionary<string, Func<TRow, double>>? covariates = null)
    {
        Core.Formula parsed = Core.FormulaModule.parse(formula).Unwrap();
        return Model(rows, parsed, response, factors ?? new Dictionary<string, Func<TRow, object>>(), covariates ?? new Dictionary<string, Func<TRow, double>>());
    }

    /// <summary>A model whose response may be transformed, a proportion, a count, or ranked.</summary>
    public static Fit Model<TRow>(IEnumerable<TRow> rows, string formula, ModelColumns<TRow> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        Core.ResponseModel model = Core.ResponseModelModule.stratifiedBy(columns.Strata, columns.ResponseOptions.ToCore());
        Core.Formula parsed = columns.Describing(Core.FormulaModule.withResponse(model, Core.FormulaModule.parse(formula).Unwrap()).Unwrap());
        var levels = new Core.ResponseLevels(model);
        long number = 0;
        double OfLevel(object level) => levels.ReadRow(++number, parsed.Response, Convert.ToString(level, CultureInfo.InvariantCulture) ?? "").Unwrap();
        Func<TRow, double> response =
            columns.Numbers.TryGetValue(parsed.Response, out Func<TRow, double>? value) ? levels.AreText ? row => OfLevel(value(row)) : value
            : columns.Factors.TryGetValue(parsed.Response, out Func<TRow, object>? text) && levels.AreText ? row => OfLevel(text(row))
            : throw Bridge.Invalid($"The response '{parsed.Response}' must be among the Numbers or, with an event or an order, among the Factors.");
        (Dictionary<string, Func<TRow, object>> factors, Dictionary<string, Func<TRow, double>> numbers) = (new(columns.Factors), new(columns.Numbers));
        if (columns.ResponseOptions is { Status: string status, Event: not null } && factors.Remove(status, out Func<TRow, object>? statusOf))
        {
            var statuses = new Core.ResponseLevels(Core.StatusLevels.model(model.Settings.Event!.Value));
            numbers[status] = row => statuses.ReadRow(++number, status, Convert.ToString(statusOf(row), CultureInfo.InvariantCulture) ?? "").Unwrap();
        }
        else if (columns.ResponseOptions is { Status: not null, Event: not null })
        {
            throw Bridge.Invalid("A status with a named event must be among the Factors.");
        }

        return Model(rows, parsed, response, factors, numbers);
    }

    /// <summary>A binomial model of each arm's events and trials, as from an A/B test.</summary>
    public static Fit Proportions(params IEnumerable<(string Arm, long Events, long Trials)> arms) =>
        new(Core.LinearModel.ofProportions(arms.Select(arm => arm.ToTuple())).Unwrap());

    /// <summary>Reads a file with one response, in any format and layout. <c>-</c> is standard input.</summary>
    public static Fit Read(string path, ReadOptions? options = null) => new(CSharpHost.Speaking(() => SampleReader.Fit(path, options)));

    /// <summary>Reads a stream with one response, as <see cref="SampleReader.ReadAsync"/> does.</summary>
    public static async Task<Fit> ReadAsync(Stream stream, ReadOptions? options = null) =>
        await SampleReader.ReadAsync(stream, options).ConfigureAwait(false) is [Sample only]
            ? FromSample(only)
            : throw Bridge.Invalid("This takes one response, but several are named. Use Responses.ReadAsync.");

    /// <summary>Fits what a reader of <c>Inference.Data</c> returned.</summary>
    public static Fit FromSample(Sample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return new(CSharpHost.Speaking(sample.ToFit));
    }

    private static Fit Model<TRow>(
        IEnumerable<TRow> rows,
        Core.Formula formula,
        Func<TRow, double> response,
        IReadOnlyDictionary<string, Func<TRow, object>> factors,
        IReadOnlyDictionary<string, Func<TRow, double>> covariates)
    {
        string[] known = [.. factors.Keys, .. covariates.Keys];
        if (formula.Variables.Except(known).FirstOrDefault() is string unknown)
        {
            throw new InferenceException(Core.InferenceError.NewUnknownName("factor or covariate", unknown, known.AsList()));
        }

        string[] names = [.. formula.Variables.Intersect(factors.Keys)];
        string[] others = [.. factors.Keys.Except(names).Except([formula.Response])];
        Func<TRow, object>[] levels = [.. names.Select(name => factors[name])];
        Func<TRow, double>[] values = [.. formula.Variables.Except(names).Select(name => covariates[name])];
        string[] Others(TRow row) => Array.ConvertAll(others, name => Convert.ToString(factors[name](row), CultureInfo.InvariantCulture) ?? "");
        IEnumerable<(object?[], (double[] Covariates, double Response, string[] Others))> keyed = rows.Select(row =>
            (Array.ConvertAll(levels, object? (level) => level(row)), (Array.ConvertAll(values, value => value(row)), response(row), Others(row))));
        IEnumerable<Tuple<Core.Observation, string[]>> observations = LevelNames.Apply(keyed, levels.Length)
            .Select(row => Tuple.Create(new Core.Observation(row.Levels, row.Values.Covariates, 0, row.Values.Response), row.Values.Others));
        return new(Core.LinearModel.ofRowsBeside(formula, names, others, observations).Unwrap());
    }
}
