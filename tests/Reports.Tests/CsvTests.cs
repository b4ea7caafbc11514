namespace Inference.Reports.Tests;

public class CsvTests
{
    [Fact]
    public void HoldsTheMainTableUnrounded() =>
        Assert.Equal("label,value,extra\nb - a,-1234.5678,true\nc - a,,false\n", Csv(Ordinary()));

    [Fact]
    public void HoldsTheFactsWhenThereIsNoMainTable() => Assert.Equal("level,n,mu\n0.95,71,\n", Csv(ReportOf(TableOf(), "")));

    [Theory]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("5\" pot", "\"5\"\" pot\"")]
    [InlineData("a\nb", "\"a\nb\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("", "\"\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+a", "'+a")]
    [InlineData("-a", "'-a")]
    [InlineData("@a", "'@a")]
    [InlineData("  =1", "'  =1")]
    [InlineData("\ta", "\"'\ta\"")]
    [InlineData(" \ra", "\"' \ra\"")]
    [InlineData("a\u001b[2J", "a\\u001b[2J")]
    public void TextIsQuotedAndNeverAFormula(string text, string field) => Assert.Equal($"label\n{field}\n", Csv(Saying(text)));

    [Fact]
    public void ListsAreFlattenedAndCountAsText()
    {
        Cell[] row = [Cell.NewFields([new("=a", Number(0.125)), new("b", Number(-1))]), Number(-Infinity), Cell.NewItems([Number(-1), Number(2)])];
        Assert.EndsWith("\n\"'=a: 0.125; b: -1\",-Infinity,\"'-1; 2\"\n", Csv(ReportOf(TableOf(row))));
    }

    private static string Csv(Report report) => ReportWriter.Render(report, ReportFormat.Csv);
}
