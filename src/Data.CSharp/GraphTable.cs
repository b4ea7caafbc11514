using Inference.Core;
using Microsoft.FSharp.Collections;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>
/// Reads a graph of hypotheses from a table whose header is <c>name</c>, <c>response</c>, <c>comparison</c>, <c>weight</c>,
/// and then each hypothesis's name, for the share that is passed to it.
/// </summary>
public static class GraphTable
{
    private const string Title = "the graph";

    /// <summary>Reads one hypothesis a row. A blank weight or share is 0, and either may be a fraction such as 1/3.</summary>
    /// <param name="path">A table in any format, or <c>-</c> for standard input.</param>
    /// <param name="options">The sheet, delimiter, decimal mark and encoding are used.</param>
    public static Graph Read(string path, ReadOptions? options = null) => ContrastTable.Open(path, options, Read);

    private static Graph Read(Table table, string file)
    {
        Column? Find(string key) => table.Columns.Find(column => CellText.Key(column.Name) == key);
        (Column? names, Column? responses, Column? comparisons, Column? weights) = (Find("name"), Find("response"), Find("comparison"), Find("weight"));
        if (names is null || weights is null)
        {
            throw Refusal.Data($"The header of {file} must have 'name', 'response', 'comparison' and 'weight', and then the name of each hypothesis that is passed a share.");
        }

        NumberColumn weight = table.Numbers(weights);
        List<NumberColumn> targets = [.. table.Columns.Except([names, responses, comparisons, weights]).OfType<Column>().Where(column => column.IsNamed).Select(column => table.Numbers(column))];
        if (targets.GroupBy(target => target.Column.Name).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw Refusal.Duplicate("column of the graph", repeated.Key);
        }

        table.IsRagged = true;
        List<string> places = [];
        List<Hypothesis> hypotheses = [];
        foreach (Row row in table.Rows())
        {
            string Text(Column? column) => column is null || row[column.Index].IsEmpty ? "" : CellText.Name(row[column.Index]);
            var passes = targets.Select(target => Tuple.Create(target.Column.Name, ContrastTable.Weight(row, target, Title))).Where(pass => pass.Item2 != 0).ToList();
            hypotheses.Add(new(Text(names), Text(responses), Text(comparisons), ContrastTable.Weight(row, weight, Title), ListModule.OfSeq(passes)));
            places.Add("Row " + Digits(row.Number));
            if (hypotheses.Count > GraphChecks.most)
            {
                break;
            }
        }

        string AsInRows(string heading) =>
            hypotheses.Where(own => own.Name.Equals(heading, StringComparison.OrdinalIgnoreCase)).ToArray() is [Hypothesis only] ? only.Name : heading;
        return Refusal.Unwrap(GraphModule.ofRows([.. places], hypotheses.Select(own => new Hypothesis(
            own.Name, own.Response, own.Comparison, own.Weight, ListModule.OfSeq(own.Passes.Select(pass => Tuple.Create(AsInRows(pass.Item1), pass.Item2)))))));
    }
}
