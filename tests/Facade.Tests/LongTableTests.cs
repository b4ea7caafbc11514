using Inference.Reports;

namespace Inference.Facade.Tests;

/// <summary>A long table's rows are made as they are written.</summary>
public class LongTableTests
{
    private static Fit Groups(int count) =>
        Anova.FromSummaries(Enumerable.Range(0, count).Select(i => ($"g{i:D3}", 5, 0.3 * i, 1.0)));

    [Theory]
    [InlineData(ReportFormat.Text)]
    [InlineData(ReportFormat.Json)]
    [InlineData(ReportFormat.Csv)]
    [InlineData(ReportFormat.Markdown)]
    [InlineData(ReportFormat.Html)]
    [InlineData(ReportFormat.Latex)]
    public void Streamed_rows_print_as_held_ones_do(ReportFormat format)
    {
        Core.Report held = Core.Compare.run(Core.ProcedureModule.tukey, Core.FamilyModule.pairwise, Groups(70).ToCore()).ResultValue.Report;

        Assert.Equal(70 * 69 / 2, held.Tables.Single(table => table.Key == "comparisons").Rows.Count(row => row is not null));
        Assert.Equal(ReportWriter.Render(Core.ReportParts.inFull(held), format).Replace("Fit.withUnequal", "Fit.WithUnequal"), Groups(70).Compare(Method.Tukey).InFull().Render(format));
    }

    [Fact]
    public void Rows_keep_their_order_across_blocks()
    {
        Comparison result = Groups(200).Compare();

        string[] lines = result.Render(ReportFormat.Csv).TrimEnd().Split('\n')[1..];

        Assert.Equal(result.Rows.Count, lines.Length);
        Assert.All(result.Rows.Zip(lines), pair => Assert.Contains(pair.First.Label + ",", pair.Second, StringComparison.Ordinal));
    }
}
