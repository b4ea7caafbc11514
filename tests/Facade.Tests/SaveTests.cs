using Inference.Reports;

namespace Inference.Facade.Tests;

public sealed class SaveTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();
    private readonly Comparison result = Anova.OneWay([1, 2, 3], [4, 5, 7]).Compare();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData("x.png")]
    [InlineData("x.PDF")]
    [InlineData("x.html")]
    public void A_plot_is_not_saved_under_the_name_of_another_format(string name) => AssertRefused(() => result.Plots[0].Save(In(name)), ".svg");

    [Theory]
    [InlineData("x.pdf")]
    [InlineData("x.xlsx")]
    public void Nor_is_a_report(string name) => AssertRefused(() => result.Save(In(name)), ".html");

    [Fact]
    public void Any_other_name_and_any_named_format_is_written()
    {
        result.Plots[0].Save(In("figure.1"));
        result.Save(In("run.log"));
        result.Save(In("run.xls"), ReportFormat.Json);
        Assert.StartsWith("<svg", File.ReadAllText(In("figure.1")));
        Assert.StartsWith("Comparison", File.ReadAllText(In("run.log")));
        Assert.StartsWith("{", File.ReadAllText(In("run.xls")));
    }

    private string In(string name) => Path.Combine(folder.FullName, name);

    private void AssertRefused(Action save, string remedy)
    {
        Assert.Contains(remedy, Assert.Throws<InferenceException>(save).Message);
        Assert.Empty(folder.GetFiles());
    }
}
