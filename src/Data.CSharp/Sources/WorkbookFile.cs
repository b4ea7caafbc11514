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

    public static ZipArchive OpenZip(Stream stream, string name, CancellationToken cancellation)
    {
        var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (!OpenDocumentRows.Holds(archive) && !archive.Entries.Any(entry => entry.FullName.Contains("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw Refusal.File(archive.GetEntry("document.json") is null
                ? $"Cannot read {name}: it is a zip archive but not a workbook. Unpack it, or save the table as .xlsx or CSV."
                : $"Cannot read {name}: it is a GraphPad Prism file. Export the table as CSV: in Prism, File > Export.");
        }

        RequireSize(archive.Entries.Sum(entry => (double)entry.Length));
        foreach (ZipArchiveEntry entry in archive.Entries.Where(entry => !IsMedia(entry)))
        {
            using Stream content = entry.Open();
            cancellation.ThrowIfCancellationRequested();
            var checksum = new System.IO.Hashing.Crc32();
            checksum.Append(content);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw Refusal.File(
                    $"Cannot read {name}: the workbook is damaged, since its part {Wording.Quote(entry.FullName)} "
                    + "does not match its checksum. Get a fresh copy of the file.");
            }
        }

        return archive;
    }

    private static bool IsMedia(ZipArchiveEntry entry) => entry.FullName.StartsWith("xl/media/", StringComparison.Ordinal);
}
