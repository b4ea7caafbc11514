using System.Text;
using Inference.Reports;

namespace Inference.Cli;

/// <summary>The options that set a picture's words, size and format. They are read and checked before any work is done.</summary>
internal sealed class PlotLookOptions
{
    public static readonly OptionSet OfGroups = new();
    private static readonly ToolOption<Annotation?> Annotate =
        OfGroups.Value("--annotate", "NAME", Parsers.Choice<Annotation>, "The tests above the figure groups: letters, brackets (with p), stars or none.");
    private static readonly ToolOption<bool> Join = OfGroups.Flag("--join", "In the figure groups, join the points of each block or subject.");
    private static readonly ToolOption<bool> Sort = OfGroups.Flag("--sort", "In the figures groups and means, put the levels in order of size, from the highest.");

    public static readonly OptionSet All = new();
    private static readonly ToolOption<string?> Title = All.Text("--title", "TEXT", "The picture's heading; \"\" for none.");
    private static readonly ToolOption<string?> XLabel = All.Text("--x-label", "TEXT", "The name of the horizontal axis.");
    private static readonly ToolOption<string?> YLabel = All.Text("--y-label", "TEXT", "The name of the upright axis.");
    private static readonly ToolOption<double?> Width = All.Value("--width", "MM", Parsers.Number, "In millimetres: usually 120, and 85 for a journal's column.");
    private static readonly ToolOption<double?> Height = All.Value("--height", "MM", Parsers.Number, "In millimetres. By default it suits the content.");
    private static readonly ToolOption<bool> NoCaption = All.Flag("--no-caption", "Leave the caption out of the picture. It becomes a note of the report.");
    private static readonly ToolOption<double?> Dpi = All.Value("--dpi", "N", Parsers.Number, "The resolution of a PNG. The default is 300.");
    public static readonly ToolOption<string?> Font = All.Text("--font", "FILE", "A font for characters that PNG and PDF lack, such as Chinese ones.");

    private readonly PlotStyle style;
    private readonly string extension;
    private readonly double? dpi;
    private readonly string? font;

    public PlotLookOptions(Arguments arguments, string path)
    {
        extension = Path.GetExtension(path).ToLowerInvariant();
        UsageException.ThrowIf(extension is not (".svg" or ".png" or ".pdf"), "--plot writes SVG, PNG or PDF, so its file must end in .svg, .png or .pdf.");
        bool hasGroups = arguments.Declares(Annotate);
        style = new()
        {
            Title = arguments.Get(Title),
            XLabel = arguments.Get(XLabel),
            YLabel = arguments.Get(YLabel),
            Width = arguments.Get(Width),
            Height = arguments.Get(Height),
            ShowCaption = !arguments.Get(NoCaption),
            Annotation = hasGroups ? arguments.Get(Annotate) : null,
            Sort = hasGroups && arguments.Get(Sort),
            Join = hasGroups && arguments.Get(Join),
        };
        (dpi, font) = (arguments.Get(Dpi), arguments.Get(Font));
        if (extension != ".png")
        {
            arguments.Idle("only a PNG has pixels", Dpi);
        }

        if (extension == ".svg")
        {
            arguments.Idle("an SVG uses the fonts of whatever shows it", Font);
        }

        UsageException.Checking(Validate);
    }

    public bool ShowsCaption => style.ShowCaption;

    public static void ForbidAll(Arguments arguments, string reason) =>
        arguments.Forbid(reason, OfGroups.Members.Concat(All.Members).Where(arguments.Declares));

    public Plot Apply(Plot plot) => plot.With(style);

    // Whatever names a type of Inference.Images is in a method of its own, so that only a PNG or a PDF loads it.
    public byte[] Render(Plot plot) => extension == ".svg" ? Encoding.UTF8.GetBytes(plot.Svg) : RenderImage(plot);

    private bool Validate()
    {
        style.Validate();
        if (extension != ".svg")
        {
            ValidateImage();
        }

        return true;
    }

    private void ValidateImage() => Settings().Validate();

    private byte[] RenderImage(Plot plot) => extension == ".png" ? plot.ToPng(Settings()) : plot.ToPdf(Settings());

    private ImageSettings Settings() => dpi is double given && extension == ".png" ? new() { Dpi = given, Font = font } : new() { Font = font };
}
