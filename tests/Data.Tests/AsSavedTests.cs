using System.Globalization;
using System.Text;

namespace Inference.Data.Tests;

public class AsSavedTests
{
    private static readonly Dictionary<string, string> Variants = new()
    {
        ["plain"] = Base,
        ["CRLF"] = Base.Replace("\n", "\r\n"),
        ["CR"] = Base.Replace("\n", "\r"),
        ["no last line end"] = Base.TrimEnd(),
        ["tabs"] = Base.Replace(',', '\t'),
        ["bars"] = Base.Replace(',', '|'),
        ["aligned with spaces"] = EachLine((line, place) => "  " + line.Replace(",", new string(' ', place + 1)) + " "),
        ["spaces and decimal commas"] = Base.Replace(',', ' ').Replace('.', ','),
        ["semicolons and decimal commas"] = Base.Replace(',', ';').Replace('.', ','),
        ["quoted decimal commas"] = EachLine((line, _) => line.Replace(",", ",\"").Replace('.', ',') + "\""),
        ["sep line"] = "sep=;\r\n" + Base.Replace(',', ';'),
        ["title"] = "Feeding trial\n\n" + Base,
        ["wide title"] = "Trial, spring, barn two, north\n" + Base,
        ["title above spaces"] = "The feeding trial of spring\n" + Base.Replace(',', ' '),
        ["export details"] = "Exported:,2020-01-01\nOperator:,Kim\n" + Base,
        ["comments"] = "# a, b\n# c\n" + Base.Replace("mid,5.5", "# note\nmid,5.5"),
        ["units"] = Base.Replace("y\n", "y\n,(kg)\n"),
        ["empty rows and columns"] = EachLine((line, _) => $",{line.Replace(",", ",,")},\n,,,,"),
        ["padding"] = EachLine((line, _) => $" {line.Replace(",", "\u00A0 ,\t")} "),
        ["padded quotes"] = EachLine((line, _) => $" \"{line.Replace(",", "\" , \"")}\" "),
        ["R write.csv"] = EachLine((line, place) => $"\"{(place == 0 ? "" : place)}\",\"{line.Replace(",", "\",")}"),
        ["R write.table"] =
            EachLine((line, place) => (place == 0 ? "" : $"\"{place}\" ") + $"\"{line.Replace(",", "\" ")}"),
        ["id column"] = EachLine((line, place) => $"{(place == 0 ? "id" : 100 + place)},{line}"),
        ["names of rows"] = EachLine((line, place) => $"{(place == 0 ? "name" : "r" + place)},{line}"),
        ["inch marks"] = EachLine((line, place) => $"{line},{(place == 0 ? "note" : place + "\" pipe")}"),
        ["Markdown"] = EachLine((line, place) => $"| {line.Replace(",", " | ")} |{(place == 0 ? "\n|---|--:|" : "")}"),
        ["total"] = Base + "Total,70.5\n",
        ["mean and SD"] = Base + "\nMean,7.83\nSD,2.9\n",
        ["footnote"] = Base + "\nSource: invented\n",
        ["joined files"] = Base.Replace("mid,5.5", "group,y\nmid,5.5"),
        ["no header"] = Base["group,y\n".Length..],
        ["exponents"] = Base.Replace("10.5", "1.05E+01").Replace("4.5", "+45e-1"),
    };

    public static TheoryData<string> VariantNames => [.. Variants.Keys];

    [Theory]
    [MemberData(nameof(VariantNames))]
    public void AFileAsSavedReadsLikeTheCleanOne(string variant) =>
        Assert.Empty(AssertBase(Read(Variants[variant])).Warnings);

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void EncodingsAreRecognised(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Base.Replace("group", "Größe"))];
        Assert.Equal("Größe", AssertBase(Read(bytes)).Factor);
    }

    [Fact]
    public void ACodePageCanBeNamed()
    {
        byte[] bytes = [.. "g,y\n"u8, 0xE4, 0xE0, .. ",1\n"u8, 0x80, .. ",2\n"u8];
        Assert.Equal(["да", "Ђ"], Only(Read(bytes, new() { Encoding = "cp1251" })).Levels);
        Assert.Equal(["äà", "€"], Only(Read(bytes, new() { Encoding = "windows-1252" })).Levels);
        AssertRefused(() => Read(bytes), "file-access", "0xE4", "Encoding = \"windows-1252\"");
        AssertRefused(() => Read([.. Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(Base, 20_000))), .. bytes[4..], .. Encoding.UTF8.GetBytes(Base)]), "file-access", "0xE4");
        AssertRefused(() => Read(Encoding.Unicode.GetBytes(Base)), "file-access", "utf-16");
        AssertBase(Read(Encoding.Unicode.GetBytes(Base), new() { Encoding = "utf-16" }));
        AssertRefused(() => Read(bytes, new() { Encoding = "windows-1215" }), "unknown-name", "encoding");
    }

    [Fact]
    public void TheLocaleChangesNothing()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var other = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        other.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = other;
        try
        {
            AssertBase(Read(Base));
            AssertBase(SampleReader.Read(Fixture("offset.xls")));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("g,y\na,\"1,234.5\"\nb,\"2,000\"\n", 1234.5, 2000)]
    [InlineData("g;y\na;1.234,5\nb;2.000\n", 1234.5, 2000)]
    [InlineData("g;y\na;1 234,5\nb;\u22122,000\n", 1234.5, -2)]
    [InlineData("g\ty\na\t1'234.5\nb\t12,34,567\n", 1234.5, 1234567)]
    [InlineData("g\ty\na\t1.234\nb\t2.000\n", 1.234, 2)]
    public void TheFileSettlesItsSeparators(string text, double first, double second) =>
        Assert.Equal([first, second], Grouped(text).Summaries.Select(summary => summary.Mean));

    [Theory]
    [InlineData("g;y\na;1,234\nb;987\n", ',', 1.234)]
    [InlineData("g,y\na,\"1,234\"\nb,987\n", '.', 1234)]
    [InlineData("g;y\na;1.234\nb;2.345\n", ',', 1234)]
    [InlineData("g\ty\na\t1.234\nb\t987\n", '.', 1.234)]
    public void ANumberWithTwoReadingsIsAskedAbout(string text, char mark, double first)
    {
        AssertRefused(() => Read(text), "ambiguous-data", "Row 2", "'y'", "ReadOptions.Decimal = ','");
        Assert.Equal(first, Grouped(text, new() { Decimal = mark }).Summaries[0].Mean);
    }

    [Fact]
    public void MissingValuesAreCounted()
    {
        AssertBase(Read(Base + "mid,NA\nmid,n/a\nmid,NaN\nmid,.\nmid,#N/A\nmid,\n,3\n"), dropped: 7);
        AssertBase(Read(Base + "mid,-999.0\nmid,?\n?,4\n", new() { Missing = ["-999", "?"] }), dropped: 3);
    }

    [Theory]
    [InlineData("gone,NA\n", "'gone'")]
    [InlineData(",1\n", "no level")]
    [InlineData("mid", "Row 11 has fewer fields")]
    public void DoubtfulRowsAreWarnedOf(string rows, string warning) =>
        Assert.Contains(warning, Assert.Single(Grouped(Base + rows).Warnings));

    [Fact]
    public void LevelsKeepTheirNames() => Assert.Equal(
        ["None", "a, \"b\"", "two\nlines", "5\" pipe", "é", "\""],
        Grouped("g,y\nNone,1\n\"a, \"\"b\"\"\",2\n\"two\r\nlines\",3\n5\" pipe,4\ne\u0301,5\né,6\n\"\"\"\",7\n")
            .Levels);

    [Fact]
    public void NumericLevelsAreSortedAsNumbers()
    {
        Assert.Equal(["2", "10"], Grouped("g,y\n10,1\n2,2\nNA,3\n", new() { Group = "g" }).Levels);
        Assert.Equal(["0,5", "2", "10,5"], Grouped("g;y\n10,5;1\n2;2\n0,5;3\n", new() { Group = "g" }).Levels);
    }

    [Theory]
    [InlineData("mid,<0.05\n", "Row 11, column 'y': '<0.05'")]
    [InlineData("\n\nmid,12 mg\n", "Row 13, column 'y': '12 mg'")]
    [InlineData("\"a\nb\",1\n\nmid,x\n", "Row 14, column 'y'")]
    [InlineData("mid,1e999\n", "'1e999'")]
    [InlineData("mid,-Inf\n", "finite")]
    [InlineData("mid,\"1,5\"\n", "decimal comma")]
    [InlineData("mid,1,5\n", "Row 11 has 3 fields")]
    [InlineData("\"mid,1\nmid,2\n", "Row 11 opens a quotation mark")]
    [InlineData("\"mid,1\nmid,2\n\"mid,3\n", "Row 11 opens a quotation mark")]
    public void ABadCellIsNamed(string rows, string words) =>
        AssertRefused(() => Read(Base + rows), "invalid-data", words);

    [Theory]
    [InlineData("g,y\na,<1\na,2\nb,3\nb,4\n", "Row 2, column 'y'")]
    [InlineData("g,y\na,oops\na,2\nb,3\nb,4\n", "Row 2, column 'y'")]
    [InlineData("g,y\na,1 mg\na,2 mg\nb,2 mg\nb,4 mg\n", "Row 2, column 'y'")]
    [InlineData("a b c\n1 2 3\n4   6\n7 8 9\n", "Row 3 has 2 fields")]
    [InlineData("y,g\n1,5,a\n2,5,a\n3,5,b\n", "Row 2 has 3 fields")]
    [InlineData("a,b\n1,2\n3,4\n5,8\n\n<0.05,\n", "Row 6, column 'a'")]
    [InlineData("g,y\n,1\n,2\n", "no values in 'g'")]
    [InlineData("g,y\n", "no rows")]
    [InlineData("\n \n", "empty")]
    public void ABadTableIsExplained(string text, string words) =>
        AssertRefused(() => Read(text), "invalid-data", words);
}
