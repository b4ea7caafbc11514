using System.Text.Json;

namespace Inference.Reports.Tests;

public class JsonTests
{
    [Fact]
    public void HoldsEveryFactAndColumnButNoFooter()
    {
        const string expected = """
            {"schema":1,"level":0.95,"n":71,"mu":null,
            "rows":[{"label":"b - a","value":-1234.5678,"extra":true},{"label":"c - a","value":null,"extra":false}],
            "notes":["A warning.","A note."],"warnings":["A warning."],"conclusion":"The conclusion.","methodsText":"The methods."}
            """;
        Assert.Equal(expected.ReplaceLineEndings(""), JsonSerializer.Serialize(Parse(Ordinary())));
    }

    [Theory]
    [InlineData(0.1 + 0.2)]
    [InlineData(double.Epsilon)]
    [InlineData(double.MinValue)]
    [InlineData(1e12 + 0.001)]
    public void NumbersRoundTrip(double value) => Assert.Equal(value, Written(Number(value)).GetDouble());

    [Fact]
    public void NestedCellsBecomeArraysAndObjects()
    {
        var cell = Cell.NewFields([new("limits", Cell.NewItems([Number(-Infinity), Number(Infinity), Cell.Missing]))]);
        Assert.Equal("""{"limits":["-Infinity","Infinity",null]}""", JsonSerializer.Serialize(Written(cell)));
    }

    [Fact]
    public void NonAsciiTextStaysReadable() =>
        Assert.Contains("\"Scheffé + 対照\"", ReportWriter.Render(Saying("Scheffé + 対照"), ReportFormat.Json));

    [Fact]
    public void ControlCharactersRoundTrip() => Assert.Equal("a\r\n\"\u001b", Written(Text("a\r\n\"\u001b")).GetString());

    [Fact]
    public void ALargeTableArrivesWhole()
    {
        var rows = Enumerable.Range(0, 19_900).Select(i => new[] { Text("g"), Number(i), Cell.Missing });
        var written = Parse(ReportOf(TableOf([.. rows]))).GetProperty("rows").EnumerateArray();
        Assert.Equal(Enumerable.Range(0, 19_900), written.Select(row => row.GetProperty("value").GetInt32()));
    }

    private static JsonElement Parse(Report report) => JsonElement.Parse(ReportWriter.Render(report, ReportFormat.Json));

    private static JsonElement Written(Cell cell) =>
        Parse(ReportOf(TableOf([Text(""), cell, Cell.Missing]))).GetProperty("rows")[0].GetProperty("value");
}
