using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>A label and a weight for each level.</summary>
public sealed class NamedWeights
{
    internal NamedWeights(string label, IReadOnlyList<KeyValuePair<string, double>> weights)
    {
        Label = label;
        Weights = weights;
    }

    /// <summary>The name of the contrast.</summary>
    public string Label { get; }

    /// <summary>Each level of the table's header with its weight, zeros included.</summary>
    public IReadOnlyList<KeyValuePair<string, double>> Weights { get; }

    /// <summary>A sign that the row was not meant as a contrast, or null.</summary>
    public string? Warning { get; internal set; }
}

/// <summary>Reads contrasts from a table whose header is <c>label</c> and then the names of levels.</summary>
public static class ContrastTable
{
    /// <summary>Reads one contrast a row. A blank weight is 0, and a weight may be a fraction such as 1/3.</summary>
    /// <param name="path">Delimited text or a workbook, or <c>-</c> for standard input.</param>
    public static IReadOnlyList<NamedWeights> Read(string path) => Read(path, null);

    /// <summary>Reads one contrast a row, with options for the file's format.</summary>
    /// <param name="path">A table in any format, or <c>-</c> for standard input.</param>
    /// <param name="options">The sheet, delimiter, decimal mark, encoding and Parquet reader are used.</param>
    public static IReadOnlyList<NamedWeights> Read(string path, ReadOptions? options) => Open(path, options, Read);

    /// <summary>Reads a table of weights as it stands, with none of the rules for tables of data.</summary>
    internal static T Open<T>(string path, ReadOptions? options, Func<Table, string, T> read)
    {
        ArgumentNullException.ThrowIfNull(path);
        // As in the wide layout, the header may hold numbers.
        options = (options ?? new ReadOptions()) with { Layout = Layout.Wide, Missing = null, Header = null, Cells = null, Skip = [], Keep = [RowFilter.Hidden, RowFilter.Comment], HoldsContrasts = true };
        using Input input = Input.Open(path, options);
        try
        {
            var remarks = new Remarks();
            using RowSource rows = Formats.OpenRows(input, Formats.Recognise(input, options), options, remarks);
            return read(new Table(rows, input.Name, options, remarks), input.Name);
        }
        catch (Exception thrown) when (Refusal.IsInputOutput(thrown))
        {
            throw Refusal.Unreadable(input.Name, thrown);
        }
    }

    private static List<NamedWeights> Read(Table table, string name)
    {
        Column? labels = table.Columns.Find(column => CellText.Key(column.Name) is "label" or "contrast")
            ?? table.Columns.Take(1).FirstOrDefault(column => !column.IsNamed);
        List<NumberColumn> levels = [.. table.Columns
            .Where(column => column != labels && (column.IsNamed || !column.IsIdentifier))
            .Select(column => table.Numbers(column))];
        if (labels is null || levels.Count == 0 || levels.Exists(level => !level.Column.IsNamed))
        {
            throw Refusal.Data(
                $"The header of {name} must be 'label' and then the name of each level, as in label,a,b,c.");
        }

        if (levels.GroupBy(level => level.Column.Name).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw Refusal.Duplicate("level", repeated.Key);
        }

        table.IsRagged = true;
        int most = Math.Min(Limits.comparisons, ReadLimits.ContrastWeights / levels.Count);
        List<NamedWeights> contrasts = [];
        foreach (Row row in table.Rows())
        {
            string label = row[labels.Index].IsEmpty ? "row " + Digits(row.Number) : CellText.Name(row[labels.Index]);
            contrasts.Add(
                new(label, levels.ConvertAll(level => KeyValuePair.Create(level.Column.Name, Weight(row, level, "the contrasts")))));
            if (contrasts.Count > most)
            {
                throw Refusal.Limit(
                    $"contrasts in {name}", most, "Use a method that protects every contrast, and list fewer.");
            }
        }

        contrasts[^1].Warning = SumsUp(contrasts)
            ? $"The last row of the contrasts, {Quote(contrasts[^1].Label)}, is read as a contrast. Delete it if it sums up the rows above."
            : null;
        return contrasts;
    }

    // One contrast can well be the sum of two others, so only a row without a name of its own is doubted.
    private static bool SumsUp(List<NamedWeights> contrasts) =>
        contrasts is [_, _, .., NamedWeights last]
        && (StatisticName.IsTotal(last.Label) || last.Label.StartsWith("row ", StringComparison.Ordinal))
        && (CellText.Key(last.Label) is "total" or "totals" or "grandtotal" or "sum" || Enumerable.Range(0, last.Weights.Count).All(
            level => Math.Abs(contrasts.Sum(contrast => contrast.Weights[level].Value) - (2 * last.Weights[level].Value)) < 0.01));

    /// <summary>A number or a fraction, and 0 for an empty cell.</summary>
    internal static double Weight(Row row, NumberColumn level, string table)
    {
        ReadOnlySpan<char> text = row[level.Column.Index];
        if (text.IsEmpty)
        {
            return 0;
        }

        int slash = text.IndexOf('/');
        DecimalNumber divisor = new(1, 0);
        bool isTyped = row.IsTypedNumber(level.Column.Index);
        if (level.Parse(slash < 0 ? text : text[..slash].Trim(), isTyped, out DecimalNumber number) == CellState.Number
            && (slash < 0 || level.Parse(text[(slash + 1)..].Trim(), false, out divisor) == CellState.Number)
            && double.IsFinite(number.ToDouble() / divisor.ToDouble()))
        {
            return number.ToDouble() / divisor.ToDouble();
        }

        throw Refusal.Data(
            $"{level.Place(row)} of {table}: {Quote(text)} is not a weight. "
            + "Write a number such as 0.5, a fraction such as 1/3, or nothing for 0.");
    }
}
