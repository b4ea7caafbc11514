using System.IO.Compression;
using System.Text;
using static Inference.Data.Tests.MarginTests;

namespace Inference.Data.Tests;

/// <summary>Comments, repeated tables, hidden cells, doubtful summaries, and the formats of other programs.</summary>
public class TableFaultTests
{
    [Fact]
    public void ARowThatIsCommentedOutStops() =>
        Assert.All(TextAndWorkbook(Base.Replace("mid,6.5", "#mid,30\nmid,6.5")), file =>
        {
            AssertRefused(() => Read(file), "ambiguous-data", "Row 6", "Skip = [\"#\"]");
            AssertBase(Read(file, new() { Skip = ["#"] }));
            Assert.Contains("#mid", Only(Read(file, new() { Keep = ["#"] })).Levels);
        });

    [Theory]
    [InlineData(1)]
    [InlineData(20_000)]
    public void TheSameHeaderAfterAGapStartsAnotherTable(int copies)
    {
        string text = "group,y\n" + string.Concat(Enumerable.Repeat(Base[8..], copies)) + "\n" + Base;
        AssertRefused(() => Read(text), "ambiguous-data", $"\"A1:B{(9 * copies) + 1}\"", $"\"A{(9 * copies) + 3}:B", "as one");
        AssertBase(Read(text, new() { Cells = $"A{(9 * copies) + 3}:B" }));
        Assert.Equal(3 * (copies + 1), Grouped(text, new() { Cells = "A1:B" }).Summaries[0].Count);
    }

    [Fact]
    public void ALastRowThatIsCutOffStops()
    {
        string text = EachLine((line, place) => $"{line},{(place == 0 ? "note" : "x" + place)}") + "alpha,1";
        AssertRefused(() => Read(text), "ambiguous-data", "Row 11", "cut off");
        AssertBase(Read(text, new() { Skip = ["11"] }));
        Assert.Equal(4, Grouped(text, new() { Keep = ["11"] }).Summaries[2].Count);
        AssertRefused(() => Read(Base, new() { Skip = ["Totl"] }), "invalid-data", "matches no row");
    }

    [Theory]
    [InlineData("g,n,mean,sd,se\na,4,1.5,2.0,1.0\nb,4,2.5,2.0,2.0\n", "row 3", "contradict")]
    [InlineData("g,n,mean,sd,variance\na,4,1.5,2.0,2.0\nb,4,2.5,2.0,4.0\n", "row 2", "contradict")]
    [InlineData("g,n,mean,stddev_pop\na,4,1.5,2\nb,4,2.5,2\n", "'stddev_pop'")]
    [InlineData("g,n,Mean (geometric),SD\na,4,1.5,2\nb,4,2.5,2\n", "geometric")]
    public void SummariesThatAreNotWhatTheySeemStop(string text, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, Assert.Throws<InferenceException>(() => Read(text)).Message));

    [Fact]
    public void SpreadsThatAgreeWithinTheirRoundingAreRead() =>
        AssertBase(Read("group,n,mean,sd,sem\nzeta,3,11.5,1,0.6\nmid,3,6.5,1,0.58\nalpha,3,5.5,1,0.577\n"));

    [Theory]
    [InlineData("g;events;n\nA;160;4.000\nB;205;4.100\n")]
    [InlineData("g\tevents\tn\nA\t160\t4,000\nB\t205\t4,100\n")]
    public void TrialsHaveNoFraction(string text) =>
        Assert.Equal([4000, 4100], ((ModelSample)Read(text, new() { ResponseOptions = new() { Trials = "n" } })[0]).Rows.Select(row => row.Covariates[0]));

    [Theory]
    [InlineData(",,WT,,,KO,,", "a,", "b,", "a", "b")]
    [InlineData(",X,WT,WT,WT,KO,KO,KO", "a,", "b,", "a", "b")]
    [InlineData(",Time,WT,WT,WT,KO,KO,KO", "a,0", "b,24", "0", "24")]
    [InlineData(",,WT,,,KO,,", ",0", ",24", "0", "24")]
    [InlineData(",Hours,WT,WT,WT,KO,KO,KO", ",0", ",24", "0", "24")]
    [InlineData(",,WT,WT,WT,KO,KO,KO", ",", ",", null, null)]
    [InlineData(",X,WT,,,KO,,", ",", ",", null, null)]
    public void PrismsColumnsOfTitlesAndOfXAreRead(string header, string first, string second, string? firstLevel, string? secondLevel) =>
        Assert.All(TextAndWorkbook($"{header}\n{first},10.5,11.5,12.75,5.5,6.5,7.75\n{second},4.5,5.75,6.5,1.5,2.5,2.25\n"), file =>
        {
            Sample sample = Read(file, new() { Unpaired = true })[0];
            if (sample is GroupedSample groups)
            {
                Assert.Equal([("WT", 51.5), ("KO", 26)], groups.Levels.Zip(groups.Summaries.Select(group => Math.Round(6 * group.Mean, 9))));
                Assert.Null(firstLevel);
                return;
            }

            Assert.Equal(
                [($"{firstLevel} WT", 34.75), ($"{firstLevel} KO", 19.75), ($"{secondLevel} WT", 16.75), ($"{secondLevel} KO", 6.25)],
                ((ModelSample)sample).Rows.GroupBy(row => string.Join(' ', row.Levels)).Select(cell => (cell.Key, cell.Sum(row => row.Origin))));
        });

    [Theory]
    [InlineData("$FL2@(#) IBM SPSS STATISTICS", "SPSS")]
    [InlineData("<stata_dta><header>", "Stata")]
    [InlineData("r\u0002\u0001\0\u0002\0", "Stata")]
    [InlineData("HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "SAS")]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081\u0060", "SAS")]
    [InlineData("<?xml version=\"1.0\"?>\n<GraphPadPrismFile>", "Prism")]
    public void AnotherProgramsFileIsNamed(string head, string program) =>
        AssertRefused(() => Read(Encoding.Latin1.GetBytes(head)), "file-access", program, "Export the table as CSV");

    [Theory]
    [InlineData("hidden-column.xlsx")]
    [InlineData("hidden-column.ods")]
    public void AHiddenColumnStopsUnlessTheOptionsSettleIt(string name)
    {
        IReadOnlyList<Sample> With(ReadOptions options) => SampleReader.Read(Fixture(name), options);
        AssertRefused(() => With(new() { Unpaired = true }), "ambiguous-data", "'old' is hidden");
        AssertBase(With(new() { Unpaired = true, Skip = ["hidden"] }));
        AssertBase(With(new() { Unpaired = true, Ignore = ["old"] }));
        AssertBase(With(new() { Unpaired = true, Stack = ["zeta", "mid", "alpha"] }));
        Assert.Equal(4, Only(With(new() { Unpaired = true, Keep = ["hidden"] })).Levels.Count);
    }

    [Theory]
    [InlineData("hours.xlsx")]
    [InlineData("hours-1904.xlsx")]
    [InlineData("hours.ods")]
    public void HoursGoOnPastMidnight(string name) => Assert.Equal(["00:00", "12:30", "24:00", "48:00"], Only(SampleReader.Read(Fixture(name))).Levels);

    [Fact]
    public void AnOpenDocumentIsReadAsItsWorkbookIs()
    {
        AssertBase(SampleReader.Read(Fixture("sheets.ods"), new() { Sheet = "Data" }), dropped: 1);
        AssertBase(SampleReader.Read(Fixture("sheets.ods"), new() { Sheet = "Wide", Unpaired = true }));
        AssertBase(SampleReader.Read(Fixture("sheets.ods"), new() { Sheet = "Merged" }));
        AssertRefused(() => SampleReader.Read(Fixture("sheets.ods"), new() { Sheet = "Error" }), "invalid-data", "#DIV/0!");
        AssertRefused(() => SampleReader.Read(Fixture("sheets.ods")), "ambiguous-data", "'Data', 'Wide'");
    }

    [Fact]
    public void AnOpenDocumentOfEndlessRepeatsIsRefusedAtOnce()
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            zip.CreateEntry("META-INF/manifest.xml");
            using var writer = new StreamWriter(zip.CreateEntry("content.xml").Open());
            writer.Write("<a xmlns:table='urn:oasis:names:tc:opendocument:xmlns:table:1.0'><b><c><table:table><table:table-row table:number-rows-repeated='2000000000'>"
                + "<table:table-cell table:number-columns-repeated='1000'><p>x</p></table:table-cell></table:table-row></table:table></c></b></a>");
        }

        AssertRefused(() => Read(bytes.ToArray()), "limit-exceeded", "cells");
    }
}
