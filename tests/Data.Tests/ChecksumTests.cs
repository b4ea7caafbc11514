using System.IO.Compression;
using System.Text;
using Inference.Data.Columnar;

namespace Inference.Data.Tests;

/// <summary>Each damaged file here would still decode, to other numbers.</summary>
public class ChecksumTests
{
    private static readonly ReadOptions Parquet = new() { Group = "group", Responses = ["y"], ParquetReader = ColumnarReader.OpenParquet };

    [Fact]
    public void AWorkbookWithAChangedDigitIsRefused() =>
        AssertRefused(() => SampleReader.Read(Path.Combine(Root, "tests", "faults", "damaged.xlsx")), "file-access", "damaged", "checksum");

    [Theory]
    [InlineData("<v>10.5</v>", "<v>90.5</v>")]
    [InlineData(">zeta<", ">beta<")]
    public void EveryPartOfAWorkbookIsChecked(string sound, string damaged)
    {
        byte[] workbook = Uncompressed(Fixture("sheets.xlsx"));
        AssertBase(Read(workbook, new() { Sheet = "Data" }), dropped: 1);
        AssertRefused(() => Read(Replace(workbook, Encoding.UTF8.GetBytes(sound), Encoding.UTF8.GetBytes(damaged))), "file-access", "checksum");
    }

    [Fact]
    public void ParquetWithSoundChecksumsIsRead() => AssertBase(Read(File.ReadAllBytes(Fixture("checksums.parquet")), Parquet));

    // The values are on the first page of their column and on the second; neither is in a header as a minimum or maximum.
    [Theory]
    [InlineData(11.5)]
    [InlineData(6.5)]
    public void AChangedValueOnAnyParquetPageIsRefused(double value)
    {
        byte[] damaged = Replace(File.ReadAllBytes(Fixture("checksums.parquet")), BitConverter.GetBytes(value), BitConverter.GetBytes(99.0));
        AssertRefused(() => Read(damaged, Parquet), "file-access", "'y'", "checksum");
    }

    [Fact]
    public void DamageInAParquetColumnWithoutARoleStopsNothing()
    {
        byte[] damaged = Replace(File.ReadAllBytes(Fixture("checksums.parquet")), "zeta"u8, "beta"u8);
        Assert.Equal(3, Only(Read(damaged, Parquet with { Group = "moment" })).Levels.Count);
    }

    [Fact]
    public void AChangedParquetDictionaryIsRefused()
    {
        byte[] damaged = Replace(File.ReadAllBytes(Fixture("checksums.parquet")), "zeta"u8, "beta"u8);
        AssertRefused(() => Read(damaged, Parquet), "file-access", "'group'", "checksum");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50_000)]
    public void GzipWithAChangedDigitIsRefused(int laterRows)
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.NoCompression))
        {
            packer.Write(Encoding.UTF8.GetBytes(Base + string.Concat(Enumerable.Repeat("mid,6.5\n", laterRows))));
        }

        AssertRefused(() => Read(Replace(packed.ToArray(), "10.5"u8, "90.5"u8)), "file-access", "corrupt");
    }

    private static byte[] Replace(byte[] bytes, ReadOnlySpan<byte> first, ReadOnlySpan<byte> replacement)
    {
        replacement.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf(first)));
        return bytes;
    }

    private static byte[] Uncompressed(string path)
    {
        var copy = new MemoryStream();
        using (ZipArchive source = ZipFile.OpenRead(path), target = new(copy, ZipArchiveMode.Create))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                using Stream from = entry.Open(), to = target.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                from.CopyTo(to);
            }
        }

        return copy.ToArray();
    }
}
