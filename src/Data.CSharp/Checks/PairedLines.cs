using Inference.Core;

namespace Inference.Data;

/// <summary>Whether the lines of a wide table move together, as they do if each is one subject.</summary>
internal static class PairedLines
{
    // These are enough to show it, and keep the fit small.
    private const int MostLines = 200;
    private const int MostColumns = 20;

    public static IEnumerable<Doubt> Doubts(Table table, List<NumberColumn> groups)
    {
        List<Observation> cells = [];
        foreach (Row row in table.FirstRows.Take(MostLines))
        {
            foreach (NumberColumn group in groups.Take(MostColumns))
            {
                if (group.Read(row, out DecimalNumber value))
                {
                    cells.Add(new Observation([group.Column.Name, Wording.Digits(row.Number)], [], value.Split(out double offset), offset));
                }
            }
        }

        Formula oneWay = Refusal.Unwrap(FormulaModule.ofTerms<string[]>(StackedRows.Response, [[StackedRows.Group]]));
        return Core.Units.leftOut(oneWay, [StackedRows.Group], [], cells).Item1?.Value is { F: >= 1.5 } test && test.P < ResidualChecks.falseAlarm
            ? [LeftOutColumns.Paired(test)]
            : [];
    }
}
