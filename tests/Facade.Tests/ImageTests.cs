using System.Text;
using Inference.Reports;
using SkiaSharp;

namespace Inference.Facade.Tests;

public class ImageTests
{
    private static readonly Plot Column = Examples.Fit.Compare().Plot("groups").With(new() { Title = "µ χ² é Ж", Width = 85, Height = 90 });

    [Fact]
    public void A_png_has_the_size_and_the_marks_of_the_svg()
    {
        byte[] png = Column.ToPng(new() { Dpi = 254 });
        using SKBitmap image = SKBitmap.Decode(png);
        Assert.Equal((850, 900), (image.Width, image.Height));

        // 254 dpi are 10,000 pixels a metre. The last four bytes are the chunk's checksum, as zlib gives it.
        Assert.Equal("0000000970485973000027100000271001" + "94695119", Convert.ToHexString(png, 33, 21));
        Assert.All(new Drawn(Column).Circles, point => Assert.NotEqual(SKColors.White, image.GetPixel((int)(2 * (point.X + 2)), (int)(2 * (point.Y + 2)))));
        Assert.Equal(png, Column.ToPng(new() { Dpi = 254 }));
    }

    [Fact]
    public void A_pdf_has_the_size_and_its_font_and_is_the_same_each_time()
    {
        byte[] pdf = Column.ToPdf();
        string text = Encoding.Latin1.GetString(pdf);
        Assert.Matches(@"/MediaBox \[0 0 240\.9\d* 255\.1\d*\]", text);
        Assert.Contains("/FontFile2", text);
        Assert.Equal(pdf, Column.ToPdf());
    }

    [Theory]
    [InlineData("対照", "U+5BFE")]
    [InlineData("שלום", "right to left")]
    public void A_character_that_cannot_be_drawn_is_refused(string title, string cause) =>
        Assert.Contains(cause, Assert.Throws<InferenceException>(() => Column.With(new() { Title = title }).ToPng()).Message);
}
