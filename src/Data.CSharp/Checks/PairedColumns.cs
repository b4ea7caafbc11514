using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Under <see cref="ReadOptions.Paired"/> every numeric column is a condition, which is wrong for an age, and blind to an arm.</summary>
internal static class PairedColumns
{
    public static void Require(Table wide, List<Column> conditions, List<Column> withoutRole, ReadOptions options)
    {
        double[] ValuesOf(Column column)
        {
            NumberColumn numbers = wide.Peek(column);
            return [.. wide.FirstRows.Select(row => Stated.In(row, numbers).Value)];
        }

        if (Conditions.stranger([.. conditions.Select(column => column.Name)], [.. conditions.Select(ValuesOf)])?.Value is (string name, string why))
        {
            throw Refusal.Ambiguous(
                $"{Setting.Paired} takes each of {Listing(conditions)} as a condition, but {Quote(name)} may not be one: {why}. "
                + $"To leave it out, give {Setting.Ignore.To(name)}; to adjust for it, {Setting.Covariates.To(name)}; to compare within its levels, {Setting.By.To(name)}. "
                + $"If it is a condition, add {TwoWayTable.Stack(wide, conditions)}.");
        }

        if (options is { Group: null, By: null, Model: null, Blocks: [] }
            && withoutRole.Find(column => column.IsText && !column.IsConstant && 2 * column.DistinctValues <= column.Texts) is Column groups)
        {
            throw Refusal.Ambiguous(
                $"{Quote(groups.Name)} puts the subjects in groups, but has no part in the analysis. To compare the columns within each group, give {Setting.By.To(groups.Name)}. "
                + $"To compare the groups at each column, give {Setting.Group.To(groups.Name)}{Message.And}{Setting.By.To(StackedRows.Factor)}. "
                + $"To take all the subjects together, give {Setting.Ignore.To(groups.Name)}.");
        }
    }
}
