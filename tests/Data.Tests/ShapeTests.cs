using System.Text;
using System.Text.RegularExpressions;

namespace Inference.Data.Tests;

/// <summary>Each shape holds the values of Base, and is read as a workbook and as text saved in several ways.</summary>
public class ShapeTests
{
    private const string Wide = "10.5|5.5|4.5\n11.5|6.5|5.5\n12.5|7.5|6.5\n";
    private const string Prism = "|WT|||KO||\nvéhicule|10.5|11.5|12.5|5.5|6.5|7.5\ndrug|4.5|5.5|6.5|1.5|2.5|\n";
    private const string Varieties = "zeta|10.5|11.5|12.5\nmid|5.5|6.5|7.5\nalpha|4.5|5.5|6.5\n";

    private static readonly string Rows = Base[(Base.IndexOf('\n') + 1)..].Replace(',', '|');
    private static readonly string Wells = Each((row, place) => $"A{place + 1}|{row}");
    private static readonly string Settings = string.Concat(Enumerable.Range(1, 40).Select(i => (i % 4) switch
    {
        0 => $"Cycles of stage {i}|{i}\n",
        1 => $"Date of step {i}|2021-03-04 10:15:00\n",
        2 => $"Operator {i}|Zoë\n",
        _ => $"Gain {i}|{i}.25\n",
    }));

    private static readonly string Prose = string.Concat(Enumerable.Range(1, 40).Select(i => $"* Setting number {i} = {i} on 4 March 2021\n"));
    private static readonly ReadOptions Named = new() { Group = "Sample Name", Responses = ["CT"] };

    private static readonly Dictionary<string, (string Text, ReadOptions Options, string[] Merged)> Shapes = new()
    {
        ["settings"] = (Settings + "\nSample Name|CT\n" + Rows, new(), []),
        ["settings, no gap"] = (Settings + "Well|Sample Name|CT\n" + Wells, new(), []),
        ["settings, named"] = ("Sample Name|run 7\n" + Settings + "Sample Name|CT\n" + Rows, Named, []),
        ["settings, header given"] = (Settings + "Sample Name|CT\n" + Rows, new() { Header = 41 }, []),
        ["prose"] = (Prose + "\nWell|Sample Name|CT\n" + Wells, Named, []),
        ["survey"] = ("ResponseId|condition|Q1\nResponse ID|condition|1. How much?\n{\"ImportId\":\"id\"}|{\"ImportId\":\"c\"}|{\"ImportId\":\"QID1\"}\n" + Wells, new() { Responses = ["Q1"] }, []),
        ["banner"] = ("Details|Values\ngroup|weight\n" + Rows, new() { Responses = ["weight"] }, []),
        ["banner, not named"] = ("Details|Values\ngroup|weight\n" + Rows, new(), []),
        ["merged banner"] = ("Details||Values\nwell|group|weight\n" + Wells, new(), ["A1:B1"]),
        ["varieties"] = ("Variety|Rep1|Rep2|Rep3\n" + Varieties, new() { Stack = ["Rep1..Rep3"], Group = "Variety" }, []),
        ["varieties under a banner"] = ("Variety|Replicate||\n|1|2|3\n" + Varieties, new() { Stack = ["1..3"], Group = "Variety" }, ["A1:A2", "B1:D1"]),
        ["side by side"] = ("Figure 1a|||Figure 1b|\ng|y||g|y\n" + Each((row, place) => $"b|{place}.25||{row}"), new() { Cells = "D2:E11" }, ["A1:B1", "D1:E1"]),
        ["one below another"] = ("Figure 1\nSample Name|CT\n" + Rows + "\nFigure 2\nSample Name|Tm\n" + Rows.Replace(".5", ".75"), Named, []),
        ["no header"] = (Wide, new() { Layout = Layout.Wide, Header = HeaderRow.None }, []),
        ["percentages"] = ("group|germinated\n" + Rows.Replace("\n", "%\n"), new(), []),
        ["wide percentages"] = ("zeta|mid|alpha\n" + Wide.Replace(".5", ".5%"), new(), []),
        ["control"] = ("drug|dose|y\n" + Rows.Replace("zeta", "none|").Replace("mid", "P|0.5").Replace("alpha", "P|2"), new() { Group = "drug:dose" }, []),
    };

    public static TheoryData<string> Names => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AShapeIsReadHoweverItIsSaved(string name) =>
        Assert.All(Savings(Shapes[name].Text, Shapes[name].Merged), file =>
        {
            GroupedSample sample = Only(Read(file, Shapes[name].Options));
            Assert.Equal([(3L, 11.5, 2.0), (3L, 6.5, 2.0), (3L, 5.5, 2.0)], sample.Summaries.Select(s => (s.Count, Math.Round(s.Mean, 12), Math.Round(s.SumOfSquares, 12))));
            Assert.Equal(0, sample.Dropped);
            Assert.Empty(sample.Warnings);
        });

    [Theory]
    [InlineData("|WT|||KO||\n", "B1:D1", "E1:G1")]
    [InlineData("Drug|WT|WT|WT|KO|KO|KO\n")]
    [InlineData("Figure 2\n|WT|||KO||\n|1|2|3|1|2|3\n", "B2:D2", "E2:G2")]
    public void AGroupedTableHasTwoFactors(string header, params string[] merged) =>
        Assert.All(Savings(header + Prism[(Prism.IndexOf('\n') + 1)..], merged), file =>
        {
            var sample = Assert.IsType<ModelSample>(Assert.Single(Read(file)));
            Assert.Equal(["row", "column"], sample.Factors);
            Assert.Equal(
                [("véhicule WT", 34.5), ("véhicule KO", 19.5), ("drug WT", 16.5), ("drug KO", 4)],
                sample.Rows.GroupBy(row => string.Join(' ', row.Levels)).Select(cell => (cell.Key, cell.Sum(row => row.Origin))));
            Assert.Equal(0, sample.Dropped);
        });

    [Theory]
    [InlineData("Variety|Rep1|Rep2|Rep3\n" + Varieties, "To compare the rows", "Stack = [\"Rep1..Rep3\"], ReadOptions.Group = \"Variety\", ReadOptions.Blocks = [\"column\"]")]
    [InlineData("Entry|R1|R2|Total\n1|1.5|2.5|4\n2|2.5|4.5|7\n3|1.5|3.5|5\n", "[\"R1..R2\"], ReadOptions.Group = \"Entry\"")]
    [InlineData("|I|II|III\n" + Varieties, "ReadOptions.Group = \"column 1\"")]
    [InlineData("days|a|b\n3.5|1|\n4.5|1|\n6.5||1\n7.5||1\n", "indicators")]
    [InlineData("days|a|b|c\n3.5|1|0|0\n4.5|0|1|0\n6.5|0|0|1\n7.5|0|0|0\n", "indicators")]
    [InlineData("days|a|b\n3.5|x|\n4.5|x|\n6.5||x\n7.5||x\n", "indicators")]
    [InlineData("g|y\na|61%\na|0.62\nb|70%\nb|75%\n", "Row 3", "plain number among percentages")]
    [InlineData("g|y||g|y\na|1.5||a|2.5\na|2.5||a|3.5\nb|4.5||b|1.5\nb|5.5||b|7.5\n", "\"A1:B5\"", "\"D1:E5\"")]
    [InlineData("Day 1\ng|y\na|1.5\na|2.5\nb|4.5\nb|5.5\n\nDay 2\ng|y\na|2.5\na|3.5\nb|1.5\nb|7.5\n", "\"A2:B6\"", "\"A9:B13\"")]
    [InlineData(Wide, "HeaderRow.None")]
    [InlineData(Prism + "|1.5|2.5|3.5|4.5|5.5|6.5\n", "Row 4", "no label")]
    [InlineData("|WT|||KO||\n|Mean|SD|N|Mean|SD|N\na|1.5|0.5|3|2.5|0.5|3\nb|3.5|0.5|4|4.5|0.5|4\n", "Mean")]
    public void AShapeThatHasNoOneReadingIsRefused(string text, params string[] words) =>
        Assert.All(Savings(text, []), file =>
        {
            string message = Assert.Throws<InferenceException>(() => Read(file)).Message;
            Assert.All(words, word => Assert.Contains(word, message));
        });

    [Fact]
    public void PercentagesThatAreLevelsStayLevels() =>
        Assert.Equal(["5%", "10%"], Grouped("ethanol,y\n5%,1\n5%,2\n10%,4\n10%,6\n").Levels);

    [Fact]
    public void GroupsAreAllPercentagesOrNone() =>
        AssertRefused(() => Read("a,b\n0.5,61%\n0.25,62%\n", new() { Layout = Layout.Wide }), "invalid-data", "'b' holds percentages");

    [Fact]
    public void ALongColumnOfPercentagesTakesNoPlainNumber() =>
        AssertRefused(() => Read("g,y\n" + string.Concat(Enumerable.Range(0, 30_000).Select(i => $"g{i % 2},{i % 97}%\n")) + "g1,0.5\n"), "invalid-data", "Row 30002");

    [Fact]
    public void AFirstRowLikeTheDataIsDoubtedAsNames()
    {
        var wide = new ReadOptions { Layout = Layout.Wide };
        AssertRefused(() => Read(Wide, wide), "ambiguous-data", "HeaderRow.None", "Header = 1");
        Assert.Equal(["0", "5", "10"], Grouped("0|5|10\n" + Wide, wide).Levels);
        Assert.Empty(Grouped(Wide, wide with { Header = 1 }).Warnings);
        Assert.Empty(Grouped("0|50|100\n" + Wide, wide).Warnings);
    }

    [Fact]
    public void AControlIsACellOnlyIfItNeverHasADose()
    {
        const string Text = "drug,dose,y\nnone,,1\nnone,NA,2\nP,1,3\nP,1,5\nP,,9\n";
        GroupedSample sample = Grouped(Text, new() { Group = "drug:dose" });
        Assert.Equal(["none", "P:1"], sample.Levels);
        Assert.Equal(1, sample.Dropped);
        AssertRefused(() => Read(Text, new() { Model = "y ~ drug + dose" }), "ambiguous-data", "Group = \"drug:dose\"");
    }

    [Fact]
    public void AWrongPlaceIsRefused()
    {
        AssertRefused(() => Read(Base, new() { Header = 30 }), "invalid-data", "Row 30");
        AssertRefused(() => Read(Base, new() { Cells = "B9:A2" }), "invalid-request", "B9:A2");
        AssertRefused(() => Read(Base, new() { Cells = "D1:E9" }), "invalid-data", "D1:E9");
        AssertRefused(() => Read(Base, new() { Group = "mid" }), "unknown-name", "'mid'");
    }

    private static string Each(Func<string, int, string> change) => string.Concat(Rows.TrimEnd().Split('\n').Select((row, place) => change(row, place) + "\n"));

    private static IEnumerable<byte[]> Savings(string text, string[] merged)
    {
        string[][] rows = [.. text.TrimEnd('\n').Split('\n').Select(line => line.Split('|'))];
        yield return Workbook.Of(rows, merged);
        foreach ((char delimiter, string mark) in new[] { (',', "."), (',', ","), (';', ","), (';', "."), ('\t', "."), ('\t', ",") })
        {
            string Field(string cell) => Quoted(Regex.Replace(cell, @"^(\d+)\.(\d+%?)$", $"$1{mark}$2"));
            string Quoted(string cell) => cell.IndexOfAny([delimiter, '"']) >= 0 ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
            foreach ((Encoding encoding, string end, bool pads) in new[] { (Encoding.UTF8, "\r\n", true), (new UTF8Encoding(false), "\n", false), (Encoding.Unicode, "\r", false) })
            {
                int width = pads ? rows.Max(row => row.Length) : 0;
                IEnumerable<string> lines = rows.Select(row => string.Join(delimiter, row.Select(Field).Concat(Enumerable.Repeat("", Math.Max(width - row.Length, 0)))) + end);
                yield return [.. encoding.GetPreamble(), .. encoding.GetBytes(string.Concat(lines))];
            }
        }
    }
}
