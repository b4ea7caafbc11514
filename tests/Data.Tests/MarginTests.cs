using System.Text;

namespace Inference.Data.Tests;

/// <summary>Rows and columns that summarise others. The statistics are worked out here, from the values of Base or of a long table.</summary>
public class MarginTests
{
    private const string Wide = "zeta,mid,alpha\n10.5,5.5,4.5\n11.5,6.5,5.5\n12.5,7.5,6.5\n";
    private const string Repeats = "group,rep,y\nzeta,1,10.5\nzeta,2,11.5\nzeta,3,12.5\nmid,1,5.5\nmid,2,6.5\nmid,3,7.5\nalpha,1,4.5\nalpha,2,5.5\nalpha,3,6.5\n";
    private static readonly ReadOptions Named = new() { Group = "group", Responses = ["y"] };
    private static readonly ReadOptions Unpaired = new() { Unpaired = true };

    public static TheoryData<string> Confirmed =>
    [
        Base + "Total,70.5\nMean,7.83\nMedian,6.5\nS.D.,2.92\nSEM,0.97\nCV (%),37.2\nn,9\nMin,4.5\nMax,12.5\n",
        Base.Replace("y\n", "y\nGrand Total,70.5\n"),
        Base.Replace("mid,5.5", "Subtotal,34.5\nmid,5.5").Replace("alpha,4.5", "Subtotal,19.5\nalpha,4.5") + "Subtotal,16.5\n",
        Base.Replace("y\n", "y\nTotal zeta,34.5\n").Replace("mid,5.5", "Total mid,19.5\nmid,5.5").Replace("alpha,4.5", "Total alpha,16.5\nalpha,4.5"),
        Base + "Mean of zeta,11.5\nMean of mid,6.5\nMean of alpha,5.5\n",
        Base + "Yhteensä,70.5\n",
        Base + "Итого,70.5\n",
        Base + ",70.5\n",
        "group,y\nzeta,10.5\n,11.5\n,12.5\nzeta Total,34.5\nmid,5.5\n,6.5\n,7.5\nmid Total,19.5\nalpha,4.5\n,5.5\n,6.5\nalpha Total,16.5\nGrand Total,70.5\n",
        Repeats + "zeta,Mean,11.5\nmid,Mean,6.5\nalpha,Mean,5.5\n",
        Repeats.Replace("mid,1", "zeta,Mean,11.5\nzeta,SD,1\nmid,1").Replace("alpha,1", "mid,Mean,6.5\nmid,SD,1\nalpha,1") + "alpha,Mean,5.5\nalpha,SD,1\n",
        Wide + "\n11.50,6.50,5.50\n1.00,1.00,1.00\n",
        ",zeta,mid,alpha\n,10.5,5.5,4.5\n,11.5,6.5,5.5\n,12.5,7.5,6.5\nAverage,11.5,6.5,5.5\nSD,1,1,1\n",
        "zeta,mid,alpha,Total,Mean,SD\n10.5,5.5,4.5,20.5,6.83,3.21\n11.5,6.5,5.5,23.5,7.83,3.21\n12.5,7.5,6.5,26.5,8.83,3.21\n",
        "Sum,zeta,mid,alpha\n20.5,10.5,5.5,4.5\n23.5,11.5,6.5,5.5\n26.5,12.5,7.5,6.5\n",
        "zeta,mid,alpha,\n10.5,5.5,4.5,6.833\n11.5,6.5,5.5,7.833\n12.5,7.5,6.5,8.833\n",
        "group,n,mean,sd\nzeta,3,11.5,1\nmid,3,6.5,1\nalpha,3,5.5,1\nTotal,9,7.83,2.92\n",
    ];

    [Theory]
    [MemberData(nameof(Confirmed))]
    public void AConfirmedSummaryIsSkippedWithANote(string text) =>
        Assert.All(TextAndWorkbook(text), file =>
        {
            GroupedSample sample = AssertBase(Read(file, text.Contains(",rep,") ? Named with { Ignore = ["rep"] } : text.StartsWith("group") ? null : Unpaired));
            Assert.Contains(sample.Notes, note => note.Contains("totals or other statistics"));
        });

    [Theory]
    [InlineData("Total,71.5\n", "Total")]
    [InlineData("Mean,7.83\nLSD (0.05),2\n", "LSD (0.05)")]
    [InlineData("SE,0.3\n", "SE")]
    [InlineData("alpha Total,17.5\n", "alpha Total")]
    [InlineData("Total of the barn,3\n", "Total of the barn")]
    public void ALabelAloneStopsTheReadingUntilAnOptionSettlesIt(string rows, string label) =>
        Assert.All(TextAndWorkbook(Base + rows), file =>
        {
            AssertRefused(() => Read(file), "ambiguous-data", $"Skip = [\"{label}\"]", $"Keep = [\"{label}\"]");
            AssertBase(Read(file, new() { Skip = [label] }));
            Assert.Equal(label, Only(Read(file, new() { Keep = [label] })).Levels[^1]);
        });

    [Fact]
    public void MeansAtTheFootAreFoundUnderNumberedGroups() => Assert.Equal(
        [3L, 3L, 3L],
        Grouped((Repeats + "zeta,Mean,11.5\nmid,Mean,6.5\nalpha,Mean,5.5\n").Replace("zeta", "0").Replace("mid", "5").Replace("alpha", "10"), Named with { Ignore = ["rep"] }).Summaries.Select(group => group.Count));

    [Fact]
    public void OneWrongSubtotalAmongRightOnesStops() => AssertRefused(
        () => Read(Repeats.Replace("mid,1", "zeta,Mean,11.5\nmid,1").Replace("alpha,1", "mid,Mean,7.1\nalpha,1") + "alpha,Mean,5.5\n", Named), "ambiguous-data", "Row 9");

    [Theory]
    [InlineData("a,11.1\na,10.9\na,10.1\nTotal,32.1\nb,10.9\nb,12.7\nb,11.9\nTotal,35.5\nTotal,69.6\n")]
    [InlineData("Total,1\na,11.1\na,10.9\na,10.1\na,9.8\na,9.5\nTotal,2\nb,10.9\nb,12.7\nb,11.9\nb,10.5\nb,11.7\n")]
    public void WrongTotalsThatShareALabelAreNoLevel(string rows) => AssertRefused(() => Read("g,y\n" + rows), "ambiguous-data", "'Total'");

    [Fact]
    public void AColumnThatOnlyItsNameMakesASummaryStops()
    {
        const string Text = "zeta,mid,alpha,Mean\n10.5,5.5,4.5,1.25\n11.5,6.5,5.5,7.83\n12.5,7.5,6.5,8.83\n";
        AssertRefused(() => Read(Text, Unpaired), "ambiguous-data", "Ignore = [\"Mean\"]");
        AssertBase(Read(Text, Unpaired with { Ignore = ["Mean"] }));
        Assert.Equal(4, Grouped(Text, Unpaired with { Keep = ["Mean"] }).Levels.Count);
    }

    [Fact]
    public void ALabelToSkipLeavesTheHeaderThatHasItToo() =>
        AssertBase(Read(",zeta,mid,alpha,Total\n,10.5,5.5,4.5,20.5\n,11.5,6.5,5.5,23.5\n,12.5,7.5,6.5,26.5\nTotal,1,2,3,4\n", Unpaired with { Skip = ["Total"] }));

    [Fact]
    public void AMeanUnderAHeadingIsNoReplicate()
    {
        const string Text = ",WT,,,KO,,\n,1,2,Mean,1,2,Mean\nday 1,1.1,1.5,1.3,2.1,2.7,2.4\nday 2,2.1,2.5,2.3,3.1,3.9,3.5\n";
        Assert.All(TextAndWorkbook(Text), file => Assert.Equal(8, ((ModelSample)Read(file, Unpaired)[0]).Rows.Count()));
        AssertRefused(() => Read(Text.Replace("1.3", "1.9"), Unpaired), "ambiguous-data", "'Mean'");
    }

    [Fact]
    public void ADifferenceIsNoCondition()
    {
        var sample = (ModelSample)Read("id,before,after,change\n1,10.31,12.52,2.21\n2,9.74,9.13,-0.61\n3,11.27,14.9,3.63\n4,8.06,9.31,1.25\n", new() { Paired = true })[0];
        Assert.Equal(["before", "after"], sample.Rows.Select(row => row.Levels[0]).Distinct());
    }

    [Theory]
    [InlineData("Total,,{0}\n", 3_000)]
    [InlineData("Total,,{0}\n", 150_000)]
    [InlineData(",Grand total,{0}\n", 150_000)]
    [InlineData("Yhteensä,,{0}\n", 150_000)]
    public void ATotalIsFoundAfterAnyNumberOfRows(string row, int rows)
    {
        (string text, decimal total) = Long(rows, (_, _) => "");
        string whole = text + string.Format(System.Globalization.CultureInfo.InvariantCulture, row, total);
        Assert.All([1, 3], threads => Assert.Equal([rows / 3, rows / 3, rows / 3], Grouped(whole, Named with { MaxThreads = threads }).Summaries.Select(group => (int)group.Count)));
        Assert.Equal(rows, ((ModelSample)Read(whole, new() { Model = "y ~ group" })[0]).Rows.Count());
    }

    [Fact]
    public void SubtotalsAndLevelsNamedLikeStatisticsAreToldApartInALongFile()
    {
        string text = Long(150_000, (name, sum) => Invariant($"{name},Mean,{sum / 50_000:0.0000}\n")).Text;
        GroupedSample sample = Grouped(text.Replace("y\n", Invariant($"y\nTotal,,{Long(150_000, (_, _) => "").Total}\n")), Named);
        Assert.Equal([("a", 50_000L), ("SD", 50_000L), ("total", 50_000L)], sample.Levels.Zip(sample.Summaries.Select(group => group.Count)));
        AssertRefused(() => Read(text.Replace("SD,Mean,", "SD,Mean,1"), Named), "ambiguous-data", "Row 100003");
    }

    [Fact]
    public void AShortTotalIsNoSignOfACutOffFile() =>
        Assert.Empty(Grouped("g,y,note\n" + string.Concat(Enumerable.Range(0, 3_000).Select(i => $"g{i % 2},{i % 3}.5,x\n")) + "Total,4500\n", new() { Group = "g" }).Warnings);

    [Fact]
    public void ATotalIsNoSubjectOfALongWideTable()
    {
        string rows = string.Concat(Enumerable.Range(1, 2_500).Select(line => $"s{line},{line % 7}.5,{line % 11}.5\n"));
        string total = Invariant($"Total,{Enumerable.Range(1, 2_500).Sum(line => (line % 7) + 0.5)},{Enumerable.Range(1, 2_500).Sum(line => (line % 11) + 0.5)}\n");
        Assert.Equal(5_000, ((ModelSample)Read("id,before,after\n" + rows + total, new() { Paired = true })[0]).Rows.Count());
    }

    public static byte[][] TextAndWorkbook(string text) =>
        [Encoding.UTF8.GetBytes(text), Workbook.Of([.. text.TrimEnd('\n').Split('\n').Select(line => line.Split(','))])];

    /// <summary>Three groups in turn, of which two are named like statistics, each followed by some rows that are made from its sum.</summary>
    private static (string Text, decimal Total) Long(int rows, Func<string, decimal, string> after)
    {
        var random = new Random(3);
        var text = new StringBuilder("group,id,y\n");
        decimal total = 0;
        foreach (string name in new[] { "a", "SD", "total" })
        {
            decimal[] values = [.. Enumerable.Range(0, rows / 3).Select(_ => random.Next(10_000, 90_000) / 1000m)];
            text.AppendJoin("", values.Select((value, line) => Invariant($"{name},{name[0]}{line},{value}\n"))).Append(after(name, values.Sum()));
            total += values.Sum();
        }

        return (text.ToString(), total);
    }
}
