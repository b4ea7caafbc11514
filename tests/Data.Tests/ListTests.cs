namespace Inference.Data.Tests;

public class ListTests
{
    [Theory]
    [InlineData("label,0,5,high\ntrend,-1,,1\n\"mean, all\",1/3, 1 / 3,-2/3\n")]
    [InlineData("Label;0;5;high\r\ntrend;\u22121;0;1,0\r\nmean, all;1/3;0,5/1,5;-2/3\r\n")]
    public void ContrastsAreReadFromATable(string text)
    {
        IReadOnlyList<NamedWeights> contrasts = Contrasts(text);
        Assert.Equal(["trend", "mean, all"], contrasts.Select(contrast => contrast.Label));
        Assert.Equal(["0", "5", "high"], contrasts[0].Weights.Select(weight => weight.Key));
        Assert.Equal([-1, 0, 1, 1 / 3.0, 1 / 3.0, -2 / 3.0],
            contrasts.SelectMany(contrast => contrast.Weights).Select(weight => weight.Value));
    }

    [Theory]
    [InlineData("label,a,b\nx,1,1/0\n", "invalid-data", "Row 2, column 'b'")]
    [InlineData("label,a,b\nx,1,NA\n", "invalid-data", "'NA'")]
    [InlineData("label,a,b\n\nx,1/2,-\ny,1,-1\n", "invalid-data", "Row 3")]
    [InlineData("a,b\n1,-1\n", "invalid-data", "'label'")]
    [InlineData("label,a,a\nx,1,-1\n", "duplicate-name", "'a'")]
    public void ABadContrastTableIsExplained(string text, string code, string words) =>
        AssertRefused(() => Contrasts(text), code, words);

    [Fact]
    public void ListsFollowCsvQuoting()
    {
        Assert.Equal(["a", "b,c", "d \"e\"", "5\" pipe"], NameList.Parse("a, \"b,c\" ,\"d \"\"e\"\"\",5\" pipe"));
        AssertRefused(() => NameList.Parse("a,\"b"), "invalid-request", "not closed");
        AssertRefused(() => NameList.Parse("a,,b"), "invalid-request", "empty");
    }

    private static IReadOnlyList<NamedWeights> Contrasts(string text)
    {
        using var folder = new TemporaryFolder();
        return ContrastTable.Read(folder.Write("contrasts.csv", text));
    }
}
