namespace Inference.Data.Tests;

/// <summary>What people write beyond RFC 4180. Each text has two rows of one level, with the values 1 and 3.</summary>
public class QuotingTests
{
    [Theory]
    [InlineData("y,g\n1,5\" pot\n3,\"5\"\" pot\"\n", ',', "5\" pot")]
    [InlineData("y,g\n1, \t\"a, \"\"b\"\"  \"\n3,\"a, \"\"b\"\"\" \n", ',', "a, \"b\"")]
    [InlineData("y\tg\n1\t  \"a\tb\"\n3\t\"a\tb\"\n", '\t', "a\tb")]
    [InlineData("y g\n  1 \t a  \r\n3\ta\r\n", ' ', "a")]
    [InlineData("x y g\n \"\"  1 \"a  b\"\n\"\" 3\t\"a  b\" \n", ' ', "a  b")]
    public void QuotesAndBlanksAreReadAsMeant(string text, char delimiter, string level)
    {
        GroupedSample sample = Grouped(text, new() { Delimiter = delimiter, Group = "g", Responses = ["y"] });
        Assert.Equal((level, 2L, 2.0), (Assert.Single(sample.Levels), sample.Summaries[0].Count, sample.Summaries[0].Mean));
    }
}
