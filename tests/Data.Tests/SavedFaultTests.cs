using System.Text;

namespace Inference.Data.Tests;

/// <summary>What spreadsheets, R, Python and archivers really write.</summary>
public class SavedFaultTests
{
    private const string Estimates = """{"names": ["NaN", "b"], "estimates": [1, 2], "covariance": [[0.125, 0], [0, 2]], "df": 9}""";
    private static readonly ReadOptions Named = new() { Group = "g", Responses = ["y"] };

    [Theory]
    [InlineData("formulas-zero.xlsx", "Row 2, column 'y'", "never calculated")]
    [InlineData("formulas-blank.xlsx", "Row 2, column 'y'", "never calculated")]
    [InlineData("spill.xlsx", "Row 3, column 'y'", "#SPILL!")]
    public void ACellWithoutAResultIsRefused(string file, params string[] words) =>
        Assert.All([null, Named], options => AssertRefused(() => SampleReader.Read(Fixture(file), options), "invalid-data", words));

    [Fact]
    public void AnUncalculatedFormulaMattersOnlyInAColumnWithARole()
    {
        byte[] book = Workbook.Of([["g", "y", "z"], ["a", "1", "=B2"], ["a", "2", "=B3"], ["b", "4", "=B4"]]);
        Assert.Equal(["a", "b"], Only(Read(book, Named)).Levels);
        AssertRefused(() => Read(book, Named with { Group = "z" }), "invalid-data", "never calculated");
    }

    [Fact]
    public void AMergedNumberLabelsEachRowButIsOneObservation()
    {
        GroupedSample doses = Only(SampleReader.Read(Fixture("merged-numbers.xlsx"), Named with { Ignore = ["rep"] }));
        Assert.Equal(["10", "20", "30"], doses.Levels);
        Assert.All(doses.Summaries, summary => Assert.Equal(4, summary.Count));
        byte[] book = Workbook.Of([["g", "y"], ["a", "1"], ["a", ""], ["b", "4"], ["b", "6"]], "B2:B3");
        Assert.Equal([1L, 2L], Only(Read(book, Named)).Summaries.Select(summary => summary.Count));
    }

    [Fact]
    public void HiddenRowsStopTheReadingUnlessTheOptionsSettleThem()
    {
        long Rows(ReadOptions options) => Only(SampleReader.Read(Fixture("filtered.xlsx"), options)).Summaries.Sum(summary => summary.Count);
        AssertRefused(() => Rows(new()), "ambiguous-data", "Row 10 is hidden");
        Assert.Equal(8, Rows(new() { Cells = "A1:B9" }));
        Assert.True(Rows(new() { Keep = ["hidden"] }) > Rows(new() { Skip = ["hidden"] }));
    }

    [Fact]
    public void ATimeHasNoDate() => Assert.Equal(["08:30:00", "09:30:00", "10:30:00"], Only(SampleReader.Read(Fixture("times.xlsx"))).Levels);

    [Fact]
    public void ARoundedVarianceIsWarnedOf()
    {
        Assert.Empty(Read(Estimates)[0].Warnings);
        Assert.Contains("digits = NA", Assert.Single(Read(Estimates.Replace("0.125", "0.0012"))[0].Warnings));
    }

    [Fact]
    public void PythonsInfinityIsRead()
    {
        var sample = (EstimatesSample)Read(Estimates.Replace("9", "Infinity"))[0];
        Assert.Equal((double.PositiveInfinity, "NaN"), (sample.Df, sample.Names[0]));
        AssertRefused(() => Read(Estimates.Replace("[1, 2]", "[NaN, 2]")), "invalid-data", "not a finite number");
    }

    [Theory]
    [InlineData("\"5\\\" pot\"", "5\" pot")]
    [InlineData("\"5\\\"\"", "5\"")]
    [InlineData("\"C:\\data\\\"", "C:\\data\\")]
    public void ABackslashEscapesAQuoteOnlyWhereTheFileShowsIt(string field, string level) =>
        Assert.Equal([level, "b"], Grouped("\"g\"\t\"y\"\n" + string.Concat(Enumerable.Range(0, 40_000).Select(i => $"{(i % 2 == 0 ? field : "\"b\"")}\t{i}\n"))).Levels);

    [Theory]
    [InlineData(1)]
    [InlineData(512)]
    [InlineData(300_000)]
    public void ZerosAfterGzipArePadding(int zeros)
    {
        AssertBase(Read([.. Gzip(Base), .. new byte[zeros]]));
        AssertRefused(() => Read([.. Gzip(Base)[..^12], .. new byte[zeros]]), "file-access", "gzip");
    }

    [Fact]
    public void TheRulesForDataLeaveContrastsAlone()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("contrasts.csv", ",1,2,3\n#first,1,-1,0\nMean,0,1,-1\nlast,1,-1\n");
        Assert.Equal(["#first", "Mean", "last"], ContrastTable.Read(path).Select(contrast => contrast.Label));
    }

    [Theory]
    [InlineData("Total", true)]
    [InlineData("", true)]
    [InlineData("a - c", false)]
    public void ATotalOfContrastsIsWarnedOf(string label, bool isDoubted)
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("contrasts.csv", $"label,a,b,c\nfirst,1,-1,0\nsecond,0,1,-1\n{label},1,0,-1\n");
        Assert.Equal(isDoubted, ContrastTable.Read(path)[^1].Warning is not null);
    }
}
