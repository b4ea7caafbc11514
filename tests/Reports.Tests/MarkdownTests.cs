namespace Inference.Reports.Tests;

public class MarkdownTests
{
    [Fact]
    public void ShowsWhatReadersSeeInOrder()
    {
        const string expected = """
            # Scheffé's method

            **Warning:** A warning.

            - Level: 0.95

            ## Rows

            | Label | Value |
            | :-- | --: |
            | b - a | -1234.57 |
            | c - a |  |
            | Total | 9.00 |

            Note: A note.

            The conclusion.

            ## Methods

            The methods.

            """;
        Assert.Equal(expected, Markdown(Ordinary()));
    }

    [Theory]
    [InlineData("a|b\\|", @"a\|b\\\|")]
    [InlineData("a\nb", @"a\\u000ab")]
    [InlineData("<b>&amp;", "&lt;b&gt;&amp;amp;")]
    [InlineData("![a](b)", @"!\[a\](b)")]
    [InlineData("*a* _b_ `c` ~d~ $e$ #", @"\*a\* \_b\_ \`c\` \~d\~ \$e\$ \#")]
    [InlineData("https://a.invalid", "https:&#8288;//a.invalid")]
    [InlineData("www.a.invalid", "www&#8288;.a.invalid")]
    [InlineData("a@b.invalid", "a@&#8288;b.invalid")]
    [InlineData("1:1 a:b:c d", "1:1 a:&#8288;b:c d")]
    public void TextStaysTextEverywhere(string text, string escaped)
    {
        var markdown = Markdown(Saying(text));
        Assert.Contains($"\n| {escaped} |\n", markdown);
        Assert.Equal(Markdown(Saying("WORD")).Replace("WORD", escaped), markdown);
    }

    [Theory]
    [InlineData("- a", @"\- a")]
    [InlineData("    + a", @"\+ a")]
    [InlineData("12. a", @"12\. a")]
    [InlineData("95% limits", "95% limits")]
    public void AParagraphCannotOpenAnotherKindOfBlock(string text, string escaped) =>
        Assert.EndsWith($"\n\n{escaped}\n", Markdown(Saying(text)));

    private static string Markdown(Report report) => ReportWriter.Render(report, ReportFormat.Markdown);
}
