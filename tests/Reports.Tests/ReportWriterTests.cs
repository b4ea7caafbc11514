using System.Globalization;
using System.Text;

namespace Inference.Reports.Tests;

public class ReportWriterTests
{
    public static TheoryData<ReportFormat> Formats => [.. Enum.GetValues<ReportFormat>()];

    [Theory]
    [MemberData(nameof(Formats))]
    public void WritesPlainUtf8AndLeavesTheStreamOpen(ReportFormat format)
    {
        using var stream = new MemoryStream();
        ReportWriter.Write(Saying("é \ud800 \u001b"), format, stream);
        var text = new UTF8Encoding(false, throwOnInvalidBytes: true).GetString(stream.ToArray());
        Assert.True(stream.CanWrite);
        Assert.Equal('\n', text[^1]);
        Assert.DoesNotContain(text, character => character is '\r' or '\uFEFF' or '\u001b');
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void TheLocaleChangesNothing(ReportFormat format)
    {
        var expected = ReportWriter.Render(Ordinary(), format);
        var original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        try
        {
            Assert.Equal(expected, ReportWriter.Render(Ordinary(), format));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void OnlyTextCanLoseItsWarnings(ReportFormat format)
    {
        using var stream = new MemoryStream();
        ReportWriter.Write(Ordinary(), format, stream, includeWarnings: false);
        var full = ReportWriter.Render(Ordinary(), format);
        Assert.Equal(format != ReportFormat.Text, full == Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void OnlyHtmlMakesTheFigures(ReportFormat format)
    {
        var report = Ordinary();
        ReportWriter.Render(report, format);
        Assert.Equal(format == ReportFormat.Html, report.Figures.IsValueCreated);
    }

    [Fact]
    public void AnUnknownFormatIsACallersBug() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => ReportWriter.Render(Ordinary(), (ReportFormat)99));

    [Fact]
    public void ThePublicTypesAreTheDocumentedOnes() =>
        Assert.Equal(["Annotation", "Draw", "Plot", "PlotStyle", "ReportFormat", "ReportWriter"], typeof(Plot).Assembly.GetExportedTypes().Select(type => type.Name).Order());
}
