using System.Globalization;
using Inference.Core;

namespace Inference.Data.Tests;

public class DigitsTests
{
    [NistTheory]
    [InlineData("SiRstv")]
    [InlineData("AtmWtAg")]
    [InlineData("SmLs01")]
    [InlineData("SmLs04")]
    [InlineData("SmLs07")]
    public void NistSumsOfSquaresHaveThirteenDigits(string name)
    {
        string[] lines = File.ReadAllLines(Path.Combine(NistFolder, name + ".dat"));
        double Certified(string source) =>
            Number(lines.First(line => line.StartsWith(source)).Split(' ', StringSplitOptions.RemoveEmptyEntries)[3]);
        var groups = Grouped("g y\n" + string.Join('\n', lines[60..]), new() { Group = "g" }).Summaries;
        double Mean(GroupSummary group) => group.Origin - groups[0].Origin + group.Offset;
        double grand = groups.Sum(group => group.Count * Mean(group)) / groups.Sum(group => group.Count);
        AssertClose(Certified("Between"), groups.Sum(group => group.Count * Math.Pow(Mean(group) - grand, 2)), 1e-13);
        AssertClose(Certified("Within"), groups.Sum(group => group.SumOfSquares), 1e-13);
    }

    [Fact]
    public void IdenticalValuesHaveNoSpread() => Assert.All(
        Grouped("g,y\n" + string.Concat(
            Enumerable.Repeat("a,0.1\na,0.10\na,1e-1\nb,0.7\nc,0.3333333333333333333333\n", 30_000))).Summaries,
        summary => Assert.Equal(0, summary.SumOfSquares));

    [Fact]
    public void EachGroupKeepsItsOwnDigits()
    {
        GroupedSample sample = Grouped(
            "g,y\na,1000000000000.1\na,1000000000000.3\nb,1.1e-20\nb,1.3e-20\nc,10000000000000000000.1\nc,10000000000000000000.3\n");
        Assert.Equal([1000000000000.1, 1.1e-20, 1e19], sample.Summaries.Select(summary => summary.Origin));
        AssertClose(0.2, sample.Summaries[0].Origin - 1e12 + sample.Summaries[0].Offset, 1e-15);
        AssertClose(0.3, sample.Summaries[0].Origin - 1e12 + sample.Values![0][1], 1e-15);
        AssertClose(0.02, sample.Summaries[0].SumOfSquares, 1e-15);
        AssertClose(2e-42, sample.Summaries[1].SumOfSquares, 1e-15);
        AssertClose(0.02, sample.Summaries[2].SumOfSquares, 1e-14);
    }

    [Fact]
    public void MergedSummariesKeepTheirDigits() => AssertClose(
        0.04, Grouped("g,n,mean,sd\na,2,1000000000000.1,0\na,2,1000000000000.3,0\n").Summaries[0].SumOfSquares, 1e-15);

    [Fact]
    public void ModelRowsKeepTheirDigits()
    {
        var sample = (ModelSample)Read("g,y\na,1000000000000.1\nb,2\n", new() { Model = "y ~ g" })[0];
        AssertClose(0.1, sample.Rows.First().Origin - 1e12 + sample.Rows.First().Offset, 1e-15);
    }

    [Fact]
    public void EveryDoubleSurvivesItsText()
    {
        var random = new Random(1);
        for (int run = 0; run < 50_000; run++)
        {
            double value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-280, 300));
            string text = run % 2 == 0 ? Invariant($"{value:R}") : Invariant($"{value:E25}");
            Assert.True(NumberText.TryParse(text, '.', out DecimalNumber number), text);
            Assert.Equal(value, number.ToDouble());
        }
    }

    [Fact]
    public void DifferencesAgreeWithDecimalArithmetic()
    {
        var random = new Random(2);
        for (int run = 0; run < 20_000; run++)
        {
            decimal first = random.NextInt64(-1L << 50, 1L << 50) / (decimal)Math.Pow(10, random.Next(12));
            decimal second = first + (random.Next(-999, 999) / (decimal)Math.Pow(10, random.Next(3)));
            Assert.True(NumberText.TryParse(Invariant($"{first:N12}"), '.', out DecimalNumber a));
            Assert.True(NumberText.TryParse(Invariant($"{second}").Replace('.', ','), ',', out DecimalNumber b));
            AssertClose((double)(first - second), a.Minus(b), 1e-15);
        }
    }

    [Fact]
    public void RandomTextIsANumberExactlyWhenTheRuntimeSaysSo()
    {
        var random = new Random(3);
        for (int run = 0; run < 100_000; run++)
        {
            string text = new(random.GetItems("00123456789.-+eEx".AsSpan(), random.Next(8)));
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected)
                && double.IsFinite(expected);
            Assert.True(isNumber == NumberText.TryParse(text, '.', out DecimalNumber number), text);
            Assert.True(!isNumber || Math.Abs(expected) < 1e-290 || expected == number.ToDouble(), text);
        }
    }
}
