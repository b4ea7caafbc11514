using System.IO.Compression;

namespace Inference.Data;

/// <summary>Checks a workbook's file before it is decoded. Neither the decoder nor ZipArchive reads the checksums.</summary>
internal static class WorkbookFile
{
    public static void RequireSize(double bytes)
    {
        if (bytes > ReadLimits.WorkbookBytes)
        {
            throw Refusal.Limit("bytes in the unpacked workbook", ReadLimits.WorkbookBytes, "Save the sheet as CSV.");
        }
    }

    public static void RequireSoundZip(Stream stream, string name, CancellationToken cancellation)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (!archive.Entries.Any(entry => entry.FullName.Contains("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw Refusal.File(
                $"Cannot read {name}: it is a zip archive but not an Excel workbook. "
                + "Unpack it, or save the table as .xlsx or CSV.");
        }

        RequireSize(archive.Entries.Sum(entry => (double)entry.Length));
        foreach (ZipArchiveEntry entry in archive.Entries.Where(entry => !IsMedia(entry)))
        {
            using Stream content = entry.Open();
            if (Crc32.Of(content, entry.Length, cancellation) != entry.Crc32)
            {
                throw Refusal.File(
                    $"Cannot read {name}: the workbook is damaged, since its part {Wording.Quote(entry.FullName)} "
                    + "does not match its checksum. Get a fresh copy of the file.");
            }
        }
    }

    private static bool IsMedia(ZipArchiveEntry entry) => entry.FullName.StartsWith("xl/media/", StringComparison.Ordinal);
}
