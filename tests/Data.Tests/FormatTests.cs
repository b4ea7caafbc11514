using System.IO.Compression;
using System.Text;
using Inference.Data.Columnar;
using Microsoft.Data.Analysis;

namespace Inference.Data.Tests;

public class FormatTests
{
    [Fact]
    public void OfSeveralSheetsWithTablesOneMustBeSettled()
    {
        AssertRefused(() => SampleReader.Read(Fixture("sheets.xlsx")), "ambiguous-data", "'Data', 'Wide'", "ReadOptions.Sheet");
        Assert.Contains("sheet 'Wide'", AssertBase(SampleReader.Read(Fixture("sheets.xlsx"), new() { Stack = ["zeta..alpha"], Unpaired = true })).Notes[0]);
    }

    [Theory]
    [InlineData("sheets.xlsx", "wide")]
    [InlineData("sheets.xlsx", "4")]
    [InlineData("offset.xls", null)]
    public void WorkbooksAreRead(string file, string? sheet) =>
        AssertBase(SampleReader.Read(Fixture(file), new() { Sheet = sheet }));

    [Theory]
    [InlineData("Error", "invalid-data", "Row 11, column 'y': '#DIV/0!'")]
    [InlineData("Date", "invalid-data", "'2020-05-01'")]
    [InlineData("Dta", "unknown-name", "Did you mean 'Data'?")]
    public void ABadSheetIsExplained(string sheet, string code, string words) =>
        AssertRefused(() => SampleReader.Read(Fixture("sheets.xlsx"), new() { Sheet = sheet }), code, words);

    [Fact]
    public void AWorkbookThatUnpacksTooLargeIsRefused()
    {
        var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        using (Stream entry = archive.CreateEntry("xl/workbook.xml", CompressionLevel.Fastest).Open())
        {
            byte[] zeros = new byte[1_000_000];
            Enumerable.Range(0, 501).ToList().ForEach(_ => entry.Write(zeros));
        }

        AssertRefused(() => Read(packed.ToArray()), "limit-exceeded", "unpacked");
    }

    [Fact]
    public void GzipIsReadInOneMemberOrSeveral()
    {
        AssertBase(Read(Gzip(Base)));
        AssertBase(Read([.. Gzip(Base[..30]), .. Gzip(Base[30..])]));
    }

    [Fact]
    public void GzipCutAnywhereIsRefused()
    {
        byte[] packed = Gzip(Base);
        Assert.All(Enumerable.Range(2, packed.Length - 2),
            length => AssertRefused(() => Read(packed[..length]), "file-access", "truncated"));
    }

    [Theory]
    [InlineData("y")]
    [InlineData("single")]
    [InlineData("exact")]
    public void ParquetIsRead(string response) =>
        AssertBase(ColumnarReader.ReadParquet(
            Fixture("types.parquet"), new() { Group = "group", Responses = [response] }), dropped: 1);

    [Theory]
    [InlineData("code", "1 2 3")]
    [InlineData("flag", "TRUE FALSE")]
    [InlineData("day", "2020-01-01")]
    [InlineData("bytes", "zeta mid alpha")]
    public void AnyParquetTypeCanBeTheGroup(string group, string levels) => Assert.Equal(
        levels.Split(' '), Only(
            ColumnarReader.ReadParquet(Fixture("types.parquet"), new() { Group = group, Responses = ["y"] })).Levels);

    [Fact]
    public void ParquetWithoutItsPackageNamesIt() =>
        AssertRefused(() => SampleReader.Read(Fixture("types.parquet")), "file-access", "Inference.Data.Columnar");

    [Fact]
    public void AFrameIsRead()
    {
        DataFrame frame =
            DataFrame.LoadCsvFromString(Base, cultureInfo: System.Globalization.CultureInfo.InvariantCulture);
        frame.Append(["mid", null], inPlace: true);
        AssertBase(ColumnarReader.Read(frame), dropped: 1);
    }

    [Fact]
    public void WhatIsNotATableIsRefused()
    {
        AssertRefused(() => SampleReader.Read(Fixture("absent.csv")), "file-access", "no file", "absent.csv");
        AssertRefused(() => SampleReader.Read(Root), "file-access", "folder");
        AssertRefused(() => Read("<!DOCTYPE html>\n<p>1,2</p>"), "file-access", "CSV");
        AssertRefused(() => Read(File.ReadAllBytes(Fixture("sheets.xlsx"))[..2000]), "file-access", "truncated");
    }

    [Theory]
    [InlineData("sheets.xlsx")]
    [InlineData("offset.xls")]
    [InlineData("types.parquet")]
    public void ADamagedFileGivesAResultOrARefusal(string file) =>
        Fuzz(File.ReadAllBytes(Fixture(file)), 150, [0, 1, 2, 64, 255]);

    [Theory]
    [InlineData(Base)]
    [InlineData("a;b;c\n1,5;2;3\n4;5;6\nTotal;7;9\n")]
    [InlineData("\"group\" n mean sd\n\"a\" 3 1.5 1\n\"b\" 1 2 NA\n")]
    [InlineData("""{"names":["a"],"estimates":[1],"covariance":[[1]],"df":3}""")]
    public void DamagedTextGivesAResultOrARefusal(string text) =>
        Fuzz(Encoding.UTF8.GetBytes(text), 3_000, [.. "\"\",,;\t  \n\n\r#.:-e019{[\\"u8, 0, 0xC3, 0xFF]);

    private static void Fuzz(byte[] original, int runs, byte[] replacements)
    {
        ReadOptions[] requests = [new(), new() { Group = "group", Responses = ["y"] }, new() { Model = "y ~ group" },
            new() { Layout = Layout.Wide }];
        var random = new Random(7);
        for (int run = 0; run < runs; run++)
        {
            byte[] damaged = original[..(run % 5 == 0 ? random.Next(1, original.Length) : original.Length)];
            for (int changes = random.Next(1, 6); changes > 0; changes--)
            {
                damaged[random.Next(damaged.Length)] = replacements[random.Next(replacements.Length)];
            }

            Exception? thrown = Record.Exception(
                () => Read(damaged, requests[run % 4] with { ParquetReader = ColumnarReader.OpenParquet }));
            Assert.True(thrown is null or InferenceException, $"Run {run}: {thrown}");
        }
    }
}
