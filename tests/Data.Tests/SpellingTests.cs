using static Inference.Data.Tests.MarginTests;

namespace Inference.Data.Tests;

/// <summary>Levels that are typed in several ways or written once, and values that may be missing codes.</summary>
public class SpellingTests
{
    private static readonly ReadOptions Named = new() { Group = "g", Responses = ["y"] };

    [Theory]
    [InlineData("control", "Control")]
    [InlineData("control", "CONTROL")]
    [InlineData("high dose", "High  Dose")]
    [InlineData("siRNA", "SiRNA")]
    [InlineData("t1", "T1")]
    [InlineData("ctrl", "ctrl.")]
    [InlineData("2021-03-04", "4 Mar 2021")]
    [InlineData("04.03.2021", "4.3.2021")]
    [InlineData("5 mg", "5.0mg")]
    [InlineData("1", "1.0")]
    [InlineData("7", "007")]
    [InlineData("0.5", ".50")]
    [InlineData("0.3", "0.30000000000000004")]
    [InlineData("mid", "ｍｉｄ")]
    [InlineData("5 µM", "5 μM")]
    public void OneThingTypedTwoWaysIsOneLevel(string usual, string other)
    {
        string text = $"g,y\n{other},1\n{usual},2\n{usual},6\n88,4\n88,5\n";
        GroupedSample sample = Grouped(text, Named);
        Assert.Equal(3, sample.Summaries[sample.Levels.ToList().IndexOf(usual)].Mean, 12);
        Assert.Contains(sample.Notes, note => note.Contains($"'{other}' is read as '{usual}'"));
        Assert.Equal([usual, "88"], ((ModelSample)Read(text, new() { Model = "y ~ g", Factors = ["g"] })[0]).Rows.Select(row => row.Levels[0]).Distinct());
    }

    [Theory]
    [InlineData("Aa", "aa")]
    [InlineData("A", "a")]
    [InlineData("AaBb", "aaBb")]
    [InlineData("5 mM", "5 MM")]
    [InlineData("SOD1", "Sod1")]
    [InlineData("1.1", "1.10")]
    public void ASpellingThatMayBeTheMeaningStopsUntilTheLevelsAreListed(string one, string other)
    {
        string text = $"g,y\n{one},1\n{one},2\n{other},4\n{other},5\n";
        AssertRefused(() => Read(text, Named), "ambiguous-data", $"Levels = [\"g={one},{other}\"]");
        Assert.All([Named with { Levels = [$"g={one},{other}"] }, Named with { Keep = ["g"] }], options => Assert.Equal([one, other], Grouped(text, options).Levels));
        Assert.Equal([other], Grouped(text, Named with { Levels = [other] }).Levels);
    }

    [Theory]
    [InlineData("1 2", "12")]
    [InlineData("1.10.2020", "1.1.2020")]
    [InlineData("12345678901234567", "12345678901234568")]
    [InlineData("A+", "A-")]
    public void DifferentNamesStayApart(string one, string other) => Assert.Equal(2, Grouped($"g,y\n{one},1\n{other},2\n", Named).Levels.Count);

    [Fact]
    public void ALateSpellingJoinsItsLevelOnAnyNumberOfThreads()
    {
        string text = "g,y\n" + string.Concat(Enumerable.Range(0, 300_000).Select(i => $"{(i < 100_000 ? "early" : i < 200_000 ? "Late" : "late")},{i % 50}\n"));
        Assert.All([1, 4], threads => Assert.Equal(["early", "Late"], Grouped(text, Named with { MaxThreads = threads }).Levels));
    }

    [Fact]
    public void LooseAccentsAreKnownWithoutTheRuntime()
    {
        Assert.True(Spelling.MayBeComposedAs("C\u030Cene\u030Ck", "Čeněk"));
        Assert.False(Spelling.MayBeComposedAs("C\u030Cene\u030Ck", "Čenek"));
    }

    [Theory]
    [InlineData("yes", "Yes", "yes", "No")]
    [InlineData("TRUE", "True", "True", "False")]
    [InlineData("true", "t", "t", "f")]
    [InlineData("1", "1.0", "1", "0.0")]
    public void AnEventIsFoundHoweverItIsSpelled(string named, string one, string other, string failure) =>
        Assert.Equal(
            [1, 0, 1, 0.0],
            ((ModelSample)Read($"g,y\na,{one}\na,{failure}\nb,{other}\nb,{failure}\n", new() { Group = "g", ResponseOptions = new() { Event = named } })[0]).Rows.Select(row => row.Origin));

    [Theory]
    [InlineData("group,y\nzeta,10.5\n,11.5\n,12.5\nmid,5.5\n,6.5\n,7.5\nalpha,4.5\n,5.5\n,6.5\n")]
    [InlineData("y,group\n10.5,zeta\n11.5,\n12.5,\n5.5,mid\n6.5,\n7.5,\n4.5,alpha\n5.5,\n6.5,\n")]
    [InlineData("group,y\nzeta,10.5\nzeta,11.5\nzeta,12.5\nmid,5.5\n,6.5\n,7.5\nalpha,4.5\n,5.5\n,6.5\n")]
    [InlineData("id,group,y,note\n1,zeta,10.5,first\n2,,11.5,\n3,,12.5,\n4,mid,5.5,\n5,,6.5,late\n6,,7.5,\n7,alpha,4.5,\n8,,5.5,\n9,,6.5,\n")]
    public void ALabelWrittenOnceAppliesToItsRun(string text) => Assert.All(TextAndWorkbook(text), file => AssertBase(Read(file)));

    [Fact]
    public void TextInTheFirstRowOfARunIsNoHeader() =>
        AssertRefused(() => Read("g,y\na,ND\n,2\n,3\nb,4\n,5\n,7\nc,4\n,6\n"), "invalid-data", "Row 2", "'ND'");

    [Fact]
    public void ALabelIsCarriedPastTheFirstRowsButNotIntoAControlsDose()
    {
        string text = "g,y\n" + string.Concat(Enumerable.Range(0, 90_000).Select(i => $"{(i % 30_000 == 0 ? i / 30_000 : "")},{i % 7}\n"));
        Assert.Equal([30_000L, 30_000L, 30_000L], Grouped(text, Named).Summaries.Select(group => group.Count));
        Assert.Equal(["P:low", "P:high", "none"], Grouped("drug,dose,y\nP,low,1\nP,,2\nP,high,3\nnone,,4\nnone,,5\n", new() { Group = "drug:dose" }).Levels);
    }

    [Fact]
    public void NaIsMissingOrANameAsTheQuotesShow()
    {
        string text = "\"g\",\"y\"\n" + string.Concat(Enumerable.Range(0, 120_000).Select(i => $"{(i % 3 == 0 ? "\"EU\"" : i % 3 == 1 ? "\"NA\"" : "NA")},{i % 50}\n"));
        GroupedSample sample = Grouped(text);
        Assert.Equal([("EU", 40_000L), ("NA", 40_000L)], sample.Levels.Zip(sample.Summaries.Select(group => group.Count)));
        Assert.Equal(40_000, sample.Dropped);
    }

    [Theory]
    [InlineData("NA,1\n", "NA")]
    [InlineData("n/a,1\n", "n/a")]
    [InlineData("-999,1\n", "-999")]
    [InlineData("mid,-999\n", "-999")]
    [InlineData("mid,-9\n", "-9")]
    [InlineData("mid,99\n", "99")]
    [InlineData("mid,999.9\n", "999.9")]
    [InlineData("mid,9999.00\n", "9999")]
    public void APossibleCodeStopsUntilAnOptionSettlesIt(string row, string code) =>
        Assert.All(TextAndWorkbook(Base + row), file =>
        {
            AssertRefused(() => Read(file), "ambiguous-data", $"Missing = [\"{code}\"]", $"Keep = [\"{code}\"]");
            AssertRefused(() => Read(file, new() { Model = "y ~ group", Missing = ["?"] }), "ambiguous-data", code);
            AssertBase(Read(file, new() { Missing = [code] }), dropped: 1);
            Assert.Equal(10, Only(Read(file, new() { Keep = [code] })).Summaries.Sum(group => group.Count));
        });

    [Fact]
    public void ACodeIsFoundDeepInALongFileAndCodesAddToTheUsualOnes()
    {
        string Text(string cell) => "g,y\n" + string.Concat(Enumerable.Range(0, 200_000).Select(i => $"g{i % 2},{(i == 100_000 ? cell : i % 50 + ".5")}\n"));
        AssertRefused(() => Read(Text("-999")), "ambiguous-data", "-999");
        AssertRefused(() => Read(Text("\"4,234\"")), "ambiguous-data", "'4,234'");
        Assert.Equal(["2", "10"], Grouped("g,y\n10,1\n2,2\nNA,3\n.,4\n2,-1\n", Named with { Missing = ["-1"] }).Levels);
        AssertBase(Read(Base + "NA,NA\n"), dropped: 1);
    }

    [Fact]
    public void ThousandsAmongSmallValuesStop()
    {
        AssertRefused(() => Read(Base + "mid,\"1,234\"\n"), "ambiguous-data", "Row 11", "Decimal = '.'");
        Assert.Equal(1234 + 19.5, 4 * Grouped(Base + "mid,\"1,234\"\n", new() { Decimal = '.' }).Summaries[1].Mean, 9);
    }
}
