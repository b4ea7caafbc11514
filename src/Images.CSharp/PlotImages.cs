using System.Buffers.Binary;
using Inference.Core;
using Inference.Reports.Drawing;
using SkiaSharp;
using static System.FormattableString;

namespace Inference.Reports;

/// <summary>Settings of a PNG or a PDF.</summary>
public sealed record ImageSettings
{
    /// <summary>The pixels of a PNG to the inch, from 30 to 2400.</summary>
    public double Dpi { get; init; } = 300;

    /// <summary>A TrueType or OpenType file, for characters beyond the Latin, Greek and Cyrillic ones that are built in.</summary>
    public string? Font { get; init; }

    /// <summary>Refuses settings that no image can have.</summary>
    /// <exception cref="InferenceException">The resolution is out of range, or there is no such font file.</exception>
    public void Validate()
    {
        if (Dpi is not (>= 30 and <= 2400))
        {
            throw new InferenceException(InferenceError.NewOutOfRange("resolution of a PNG", Dpi, "from 30 to 2400 dpi"));
        }
        if (Font is not null && !File.Exists(Font))
        {
            throw new InferenceException(InferenceError.NewFileAccess($"There is no font file '{Font}'."));
        }
    }
}

/// <summary>A plot as PNG or PDF, from the same drawing as its SVG. Neither needs a font to be installed.</summary>
public static class PlotImages
{
    private const double MillimetresPerInch = 25.4;
    private const double PointsPerInch = 72;
    private const double MostPixels = 2e8;

    /// <summary>The plot as a PNG that records its resolution, and so its size on paper.</summary>
    /// <param name="plot">What to draw.</param>
    /// <param name="settings">The resolution, and any further font.</param>
    /// <exception cref="InferenceException">The image would be too large, or has a character that cannot be drawn.</exception>
    public static byte[] ToPng(this Plot plot, ImageSettings? settings = null) => Render(plot, settings, (scene, painter, dpi) =>
    {
        var zoom = dpi / MillimetresPerInch / Scene.UnitsPerMillimetre;
        var (width, height) = (Math.Round(scene.Width * zoom), Math.Round(scene.Height * zoom));
        using var surface = (width * height <= MostPixels ? SKSurface.Create(new SKImageInfo((int)width, (int)height, SKColorType.Rgba8888, SKAlphaType.Opaque)) : null)
            ?? throw Refusal(Invariant($"A PNG of {width:N0} by {height:N0} pixels is too large. Lower the resolution, or use PDF."));
        painter.Paint(scene, surface.Canvas, zoom);
        using var image = surface.Snapshot();
        using var png = image.Encode(SKEncodedImageFormat.Png, 100);
        return WithResolution(png.ToArray(), dpi);
    });

    /// <summary>The plot as a PDF of one page, with its text as text and its fonts embedded.</summary>
    /// <param name="plot">What to draw.</param>
    /// <param name="settings">Any further font.</param>
    /// <exception cref="InferenceException">The plot has a character that cannot be drawn.</exception>
    public static byte[] ToPdf(this Plot plot, ImageSettings? settings = null) => Render(plot, settings, (scene, painter, _) =>
    {
        const double zoom = PointsPerInch / MillimetresPerInch / Scene.UnitsPerMillimetre;
        using var output = new MemoryStream();

        // A page's size is rounded to whole pixels at the raster resolution, though nothing here is rasterised.
        using (var document = SKDocument.CreatePdf(output, new SKDocumentPdfMetadata { Title = scene.Title, RasterDpi = 720, EncodingQuality = 101 }))
        {
            painter.Paint(scene, document.BeginPage((float)(scene.Width * zoom), (float)(scene.Height * zoom)), zoom);
            document.EndPage();
            document.Close();
        }
        return output.ToArray();
    });

    /// <summary>Writes a file in the format that its extension names, replacing any file of that name.</summary>
    /// <param name="plot">What to draw.</param>
    /// <param name="path">A file that ends in <c>.png</c>, <c>.pdf</c> or <c>.svg</c>.</param>
    /// <param name="settings">The resolution, and any further font.</param>
    /// <exception cref="InferenceException">The extension is another, or the plot cannot be drawn or written.</exception>
    public static void SaveImage(this Plot plot, string path, ImageSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(plot);
        ArgumentException.ThrowIfNullOrEmpty(path);
        Plot.WriteFile(path, Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".png" => plot.ToPng(settings),
            ".pdf" => plot.ToPdf(settings),
            ".svg" => System.Text.Encoding.UTF8.GetBytes(plot.Svg),
            _ => throw Refusal($"Cannot save '{path}' as an image. End the name in .png, .pdf or .svg."),
        });
    }

    internal static InferenceException Refusal(string message) => new(InferenceError.NewInvalidRequest(message));

    private static byte[] Render(Plot plot, ImageSettings? settings, Func<Scene, Painter, double, byte[]> render)
    {
        ArgumentNullException.ThrowIfNull(plot);
        (settings ??= new()).Validate();
        try
        {
            using var fonts = new Fonts(settings.Font);
            return render(plot.Scene, new Painter(fonts), settings.Dpi);
        }
        catch (Exception failure) when (failure.GetBaseException() is DllNotFoundException or BadImageFormatException)
        {
            throw Refusal("PNG and PDF need the Skia library, which cannot be loaded on this platform. Use SVG.");
        }
    }

    /// <summary>Skia writes no pHYs chunk, so this puts one after the signature and the header.</summary>
    private static byte[] WithResolution(byte[] png, double dpi)
    {
        const int headerEnd = 33;
        byte[] chunk = [0, 0, 0, 9, .. "pHYs"u8, .. new byte[8], 1, .. new byte[4]];
        var perMetre = (uint)Math.Round(dpi * 1000 / MillimetresPerInch);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(8), perMetre);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(12), perMetre);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(17), System.IO.Hashing.Crc32.HashToUInt32(chunk.AsSpan(4, 13)));
        return [.. png.AsSpan(0, headerEnd), .. chunk, .. png.AsSpan(headerEnd)];
    }
}
