using Inference.Core;

namespace Inference.Reports;

/// <summary>Keeps content from being saved under the name of another format.</summary>
internal static class FileKinds
{
    private static readonly string[] Known =
    [
        ".txt", ".json", ".csv", ".md", ".markdown", ".html", ".htm", ".svg",
        ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".avif", ".heic", ".ico", ".svgz", ".emf", ".wmf",
        ".pdf", ".ps", ".eps", ".doc", ".docx", ".odt", ".rtf", ".tex", ".ppt", ".pptx", ".odp", ".ipynb",
        ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods", ".tsv", ".parquet", ".feather", ".arrow", ".zip", ".gz",
    ];

    /// <summary>Refuses a path whose extension names a format. The caller has already accepted those that it writes.</summary>
    public static void RequireNone(string path, string remedy)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (Known.Contains(extension))
        {
            throw new InferenceException(InferenceError.NewInvalidRequest($"Cannot save '{path}' as {extension}. {remedy}"));
        }
    }
}
