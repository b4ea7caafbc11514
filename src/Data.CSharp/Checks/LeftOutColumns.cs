using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>
/// Looks in a table's first rows for subjects, blocks or units that a model leaves out, or takes as numbers. It only
/// warns, and runs after the model is fitted.
/// </summary>
internal sealed class LeftOutColumns(Table table, Roles roles)
{
    // Each test is a small fit, so a table of thousands of columns or responses has only its first few tested.
    private const int MostColumns = 8;
    private const int MostResponses = 10;

    public IEnumerable<Doubt> Doubts(int response, Func<Formula> model)
    {
        if (response >= MostResponses || (table.Columns.Count == roles.Responses.Count + 1 && roles.Group.Count == 1))
        {
            return [];
        }

        Formula formula = model();
        List<Column> used = [.. formula.Variables.Select(table.Find)];
        var rows = new FirstRows(table, formula, roles.Responses[response], used.FindAll(roles.IsFactor), used.FindAll(column => !roles.IsFactor(column)));
        List<Column> unused = [.. table.Columns.Except(used).Except(roles.Responses).Where(MayMarkUnits).OrderBy(column => !IsNamedLikeUnit(column)).Take(MostColumns)];
        return unused.Select(column => OfUnused(rows, formula, column, unused.Count))
            .Concat(used.Where(column => !roles.IsFactor(column)).Select(column => OfCovariate(rows, formula, column)))
            .OfType<Doubt>();
    }

    public static Doubt Paired(FTest test) => new(
        $"The values in each line move together (p = {Probability(test.P)}), but they are analysed as independent. "
        + $"If each line is one subject or block, give {Setting.Paired}.",
        Core.Units.dependence);

    private static bool IsNamedLikeUnit(Column column) => Core.Units.isNamedLikeUnit(column.Name);

    /// <summary>Whole numbers that recur may be another measurement, unless their name or their balance says otherwise.</summary>
    private static bool MayMarkUnits(Column column) =>
        !column.IsEmpty && !column.IsConstant && !column.IsDistinct
        && (column.IsText || (column.HoldsWholeNumbers && (IsNamedLikeUnit(column) || column.IsBalanced)));

    private static string Probability(double p) => CellModule.display(Cell.NewNumber(p, Rounding.Probability));

    private Doubt? OfUnused(FirstRows rows, Formula formula, Column column, int candidates)
    {
        bool Matters(FTest? test) => test is { F: >= 1.5 } && test.P < ResidualChecks.falseAlarm / (2 * candidates);
        string Evidence(string name, FTest test) =>
            $"The model leaves out {Quote(name)}, but the rows that share a level of it move together (p = {Probability(test.P)}).";
        string AsRandom(string name) => formula.Parts.Settings.Law.IsNormal ? $"give {Setting.Random.To(name)}" : "analyse one value for each unit";

        string combined = string.Join(':', roles.Group.Append(column).Select(part => part.Name));
        (FTest? alone, FTest? within) = rows.Test(column, roles.Group);
        string? warning =
            Matters(alone) && table.Options.Stacks && column.Name == StackedRows.Line ? Paired(alone!).Warning
            : Matters(alone) && rows.IsNested(column, roles.Group) ? $"{Evidence(column.Name, alone!)} If it marks units that were each treated as a whole, {AsRandom(column.Name)}."
            : Matters(within) && IsNamedLikeUnit(column) ? $"{Evidence(combined, within!)} If it marks units that were each treated as a whole, {AsRandom(combined)}."
            : Matters(alone) ? $"{Evidence(column.Name, alone!)} If it marks subjects, blocks or another factor, give {Setting.Blocks.To(column.Name)}."
            : null;
        return warning is null ? null : new Doubt(warning, Core.Units.dependence);
    }

    private static Doubt? OfCovariate(FirstRows rows, Formula formula, Column column)
    {
        bool isPlainSlope = !formula.NumericColumns.Contains(column.Name)
            && formula.Terms.Where(term => term.Contains(column.Name)).ToList() is [{ Length: 1 }]
            && !formula.RandomTerms.Any(term => term.Slopes.Any(slope => slope.Contains(column.Name)));
        bool isNumbering = isPlainSlope && column.HoldsWholeNumbers && column.DistinctValues >= 3 && !column.IsDistinct
            && (IsNamedLikeUnit(column) || (column.IsBalanced && column.Holds("1") && column.Holds(Digits(column.DistinctValues))
                && rows.Test(column, []).Alone?.P < ResidualChecks.falseAlarm));
        return !isNumbering ? null : new Doubt(
            $"{Quote(column.Name)} is fitted as a straight line, but its {Digits(column.DistinctValues)} whole values look like the numbers of blocks. "
            + $"If they are labels, {(rows.IsNamedCovariate(column) ? $"give {Setting.Blocks.To(column.Name)} in its place, or {Setting.Factors} in a model" : $"give {Setting.Factors.To(column.Name)}")}.",
            $"But if {Quote(column.Name)} numbers the blocks, the model is wrong.");
    }
}
