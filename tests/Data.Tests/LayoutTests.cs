namespace Inference.Data.Tests;

public class LayoutTests
{
    private const string Wide = "zeta,mid,alpha\n10.5,5.5,4.5\n11.5,6.5,5.5\n12.5,7.5,6.5\n";
    private const string Estimates = """{"names": ["a", "b"], "estimates": [1.5, -2], "covariance": [[1, 0.2], [0.2, 2]], "df": 12}""";

    [Fact]
    public void WideIsRecognisedAndNoted() => Assert.Contains("wide", Assert.Single(AssertBase(Read(Wide)).Notes));

    [Fact]
    public void PaddingBelowAShortColumnIsNotDropped()
    {
        GroupedSample sample = Grouped("case,control\n1,2\n,4\n3,9\nNA,5\n,7\n");
        Assert.Equal([2L, 5L], sample.Summaries.Select(summary => summary.Count));
        Assert.Equal(1, sample.Dropped);
    }

    [Fact]
    public void AnUnlabelledTotalIsSkipped() =>
        Assert.Contains(AssertBase(Read(Wide + "34.5,19.5,16.5\n", new() { Unpaired = true })).Notes, note => note.StartsWith("Skipped row 5"));

    [Fact]
    public void TheWideLayoutCanBeGiven()
    {
        var wide = new ReadOptions { Layout = Layout.Wide, Unpaired = true };
        Assert.Equal(["0", "5", "10"], Grouped("10,0,5\n1,2,3\n4,5,7\n", wide with { Header = 1 }).Levels);
        Assert.Equal(["a", "b"], Grouped("id,a,b,note\n1,2,3,\n2,5,7,late\n", wide).Levels);
        AssertRefused(() => Read("a,,b\n1,2,3\n4,5,7\n", wide), "invalid-data", "Column 2");
        AssertRefused(() => Read("a,a,b\n1,2,3\n4,5,7\n", wide), "duplicate-name", "'a'");
    }

    [Theory]
    [InlineData("g,x,y\na,1,2\na,3,4\nb,5,6\n", "ReadOptions.Responses = [\"x\"]")]
    [InlineData("g,h,y\na,u,2\na,v,4\nb,u,6\n", "ReadOptions.Group = \"g\"")]
    [InlineData("code,y\n1,2.5\n2,3.5\n1,4.1\n2,6.2\n", "ReadOptions.Group = \"code\"")]
    [InlineData("subject,a,b\n1,2.5,3\n2,3.5,7\n3,1.5,9\n", "ReadOptions.Layout = Layout.Wide")]
    [InlineData("plot,a,b\n1,2.5,3\n2,3.5,7\n3,1.5,9\n4,1,8\n5,2,4\n", "counts the rows")]
    [InlineData("g,2020\na,5\na,2\nb,4\n", "ReadOptions.Responses = [\"2020\"]")]
    [InlineData("0,5\n1,2\n3,4\n", "ReadOptions.Layout = Layout.Wide")]
    public void TwoReadingsNameTheOptionToType(string text, string option) =>
        AssertRefused(() => Read(text), "ambiguous-data", option);

    [Fact]
    public void ColumnsAreFoundInAnyCase()
    {
        Assert.Equal("y", AssertBase(Read(Base, new() { Group = "GROUP", Responses = ["Y"] })).Response);
        AssertRefused(() => Read(Base, new() { Group = "gruop" }), "unknown-name", "Did you mean 'group'?");
        AssertRefused(() => Read(Base, new() { Group = "y", Responses = ["y"] }), "invalid-request", "both");
    }

    [Fact]
    public void EachResponseDropsItsOwnRows()
    {
        var samples = Read("id,g,x,y\n1,a,1,\n2,a,3,4\n3,b,5,6\n", new() { AllResponses = true });
        Assert.Equal([("x", 0L), ("y", 1L)], samples.Select(sample => (sample.Response, sample.Dropped)));
    }

    [Theory]
    [InlineData("group,n,mean,sd\nzeta,3,11.5,1\nmid,3,6.5,1\nalpha,3,5.5,1\n")]
    [InlineData("Mean;Std. Deviation;N;Feed\n11,5;1;3;zeta\n6,5;1;3;mid\n5,5;1;3;alpha\n7,83;2,9;9;Total\n")]
    [InlineData("g,count,y_mean,y_var\nzeta,3,11.5,1\nmid,3,6.5,1\nalpha,3,5.5,1\nTotal,9,7.8,8.5\n")]
    [InlineData(
        "g,n,Mean (kg),SEM\nzeta,3,11.5,0.57735026918962576\nmid,3,6.5,0.57735026918962576\nalpha,3,5.5,0.57735026918962576\n")]
    [InlineData("g,n,avg,variance\nzeta,2,11,0.5\nmid,3,6.5,1\nzeta,1,12.5,NA\nalpha,3,5.5,1\n")]
    public void SummariesGiveTheResultOfTheirObservations(string text) => Assert.Null(AssertBase(Read(text)).Values);

    [Theory]
    [InlineData("g,n,mean,sd\na,2.5,1,1\n", "Row 2, column 'n'")]
    [InlineData("g,n,mean,sd\na,3,1,-1\n", "negative")]
    [InlineData("g,n,mean,sd\na,3,1,1\nb,3,1,\n", "Row 3, column 'sd'")]
    [InlineData("g,mean,sd\na,3,1\n", "no column for n")]
    public void ABadSummaryIsExplained(string text, string words) =>
        AssertRefused(() => Read(text), "invalid-data", words);

    [Fact]
    public void EstimatesAreReadFromJson()
    {
        var sample =
            Assert.IsType<EstimatesSample>(Assert.Single(Read("\uFEFF" + Estimates.Replace("12", "\"Infinity\""))));
        Assert.Equal(["a", "b"], sample.Names);
        Assert.Equal([1.5, -2], sample.Estimates);
        Assert.Equal([[1, 0.2], [0.2, 2]], sample.Covariance);
        Assert.Equal(double.PositiveInfinity, sample.Df);
    }

    [Theory]
    [InlineData("\"df\"", "\"fd\"", "invalid-data", "no 'df'")]
    [InlineData("[0.2, 2]", "[0.2]", "wrong-length", "row 2 of covariance")]
    [InlineData("1.5", "null", "invalid-data", "estimates")]
    [InlineData("}", "", "invalid-data", "Line 1")]
    public void BadEstimatesAreExplained(string old, string changed, string code, string words) =>
        AssertRefused(() => Read(Estimates.Replace(old, changed)), code, words);
}
