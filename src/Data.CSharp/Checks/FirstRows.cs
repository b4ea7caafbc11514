using Inference.Core;

namespace Inference.Data;

/// <summary>The rows that a table holds, as observations of a model with one more factor.</summary>
internal sealed class FirstRows(Table table, Formula formula, Column response, List<Column> factors, List<Column> covariates)
{
    /// <summary>The tests of a column as a factor: by itself, and then within the levels of some of the model's.</summary>
    public (FTest? Alone, FTest? Within) Test(Column added, List<Column> within)
    {
        var tests = Core.Units.leftOut(formula, Names(factors), Names(within), Observations(added));
        return (tests.Item1?.Value, tests.Item2?.Value);
    }

    /// <summary>Whether each level of a column lies within one level of some of the others.</summary>
    public bool IsNested(Column column, List<Column> outer) =>
        outer.Exists(parent => table.FirstRows.GroupBy(row => row.Text(column.Index)).All(level => level.Key == "" || level.DistinctBy(row => row.Text(parent.Index)).Count() == 1));

    public bool IsNamedCovariate(Column column) => table.Options.Covariates.Any(name => table.TryFind(name) == column);

    private static string[] Names(List<Column> columns) => [.. columns.Select(column => column.Name)];

    private IEnumerable<Observation> Observations(Column added)
    {
        LevelColumn[] labels = [.. factors.Append(added).Select(table.Levels)];
        NumberColumn[] numbers = [.. covariates.Select(column => table.Numbers(column))];
        var values = new ResponseColumn(table, response, new ResponseModel(formula.Parts.Settings));
        foreach (Row row in table.FirstRows)
        {
            string[] levels = [.. labels.Select(label => label.Read(row)).OfType<string>()];
            double[] slopes = Array.ConvertAll(numbers, number => number.Read(row, out DecimalNumber value) ? value.ToDouble() : double.NaN);
            if (values.Read(row, out double origin, out double offset) && levels.Length == labels.Length && !Array.Exists(slopes, double.IsNaN))
            {
                yield return new Observation(levels, slopes, origin, offset);
            }
        }
    }
}
