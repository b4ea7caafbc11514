using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Tells whether a table's first row is already data.</summary>
internal static class Headerless
{
    public static bool Fits(List<StoredRow> rows, ReadOptions options)
    {
        StoredRow first = rows[0];
        if (Labels.Fill(first))
        {
            return false;
        }

        if (options.Layout == Layout.Wide)
        {
            if (!options.HoldsContrasts)
            {
                RefuseIfLikeData(rows);
            }

            return false;
        }

        int numbers = first.FilledCells.Count(cell => NumberText.IsNumber(cell));
        if (first.FilledCells.Any(cell => cell == options.Group || options.StackedNames.Contains(cell)
            || (options.Responses is [string one, ..] && cell == one)))
        {
            return false;
        }

        bool isByPosition = options.Group?.StartsWith("column ", StringComparison.OrdinalIgnoreCase) == true;
        if (isByPosition || Labels.Recur(rows, 0))
        {
            return true;
        }

        Message byPosition = Setting.Group.To("column 1");
        if (numbers == first.Filled)
        {
            Message wide = Setting.Layout.To(Layout.Wide);
            return options.NamesColumns || options.Layout is not null ? true : throw Refusal.Ambiguous(
                $"Row {Digits(first.Number)} holds only numbers. If they name the groups, give {wide}. "
                + $"If they are data and each column is a group, give {wide}{Message.And}{Setting.Header.To("HeaderRow.None")}. "
                + $"If one column holds the groups, name it by position, as in {byPosition}.");
        }

        // A name and a number can be a header such as "group,2020" or the only row of a group.
        if (numbers == 1 && first.Filled == 2 && rows.Count > 1 && !options.NamesColumns && !Labels.Fill(rows[1])
            && !rows[1].FilledCells.All(cell => NumberText.IsNumber(cell)))
        {
            string number = first.FilledCells.First(cell => NumberText.IsNumber(cell));
            throw Refusal.Ambiguous(
                $"If row {Digits(first.Number)} is the header, give {Setting.Responses.To(number)}. "
                + $"If it is data, give {Setting.Header.To("HeaderRow.None")}.");
        }

        return false;
    }

    /// <summary>Doses as names would not each lie among the values of their own column, and data would not rise in whole numbers above fractions.</summary>
    private static void RefuseIfLikeData(List<StoredRow> rows)
    {
        bool IsAmongValues(int column)
        {
            double[] below = [.. rows.Skip(1).Select(row => Value(row.Text(column))).OfType<double>()];
            return Value(rows[0].Text(column)) is double name && below.Length > 1
                && Math.Abs(name - below.Average()) <= 3 * (below.Max() - below.Min());
        }

        double?[] names = [.. rows[0].FilledCells.Select(Value)];
        List<double> values = [.. rows.Skip(1).SelectMany(row => row.FilledCells).Select(Value).OfType<double>()];
        bool areDoses = names.Length > 2 && Array.TrueForAll(names, name => name % 1 == 0) && names.SequenceEqual(names.Order()) && 4 * values.Count(double.IsInteger) < values.Count;
        if (!areDoses && Enumerable.Range(0, rows[0].Count).All(column => rows[0].Text(column).Length == 0 || IsAmongValues(column)))
        {
            throw Refusal.Ambiguous(
                $"Row {Digits(rows[0].Number)} may name the groups, but its numbers are like those below it. "
                + $"If it is data, give {Setting.Header.To("HeaderRow.None")}; if not, {Setting.Header.To(rows[0].Number)}.");
        }
    }

    public static double? Value(string text) =>
        NumberText.TryParse(NumberText.WithoutPercent(text), '.', out DecimalNumber number)
        || NumberText.TryParse(NumberText.WithoutPercent(text), ',', out number) ? number.ToDouble() : null;
}
