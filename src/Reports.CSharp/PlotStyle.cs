using Inference.Core;
using static System.FormattableString;

namespace Inference.Reports;

/// <summary>How the figure <c>groups</c> shows its tests. The figure <c>interaction</c> takes letters or none.</summary>
public enum Annotation
{
    /// <summary>Levels that do not differ significantly share a letter.</summary>
    Letters,

    /// <summary>A bracket with its p-value for each pair; against a control, a p-value above each level.</summary>
    Brackets,

    /// <summary>The same with stars in place of p-values.</summary>
    Stars,

    /// <summary>No tests.</summary>
    None,
}

/// <summary>The words and the size of a plot. Whatever is left unset keeps the plot's own.</summary>
public sealed record PlotStyle
{
    private const double LeastWidth = 50;
    private const double LeastHeight = 20;
    private const double MostLength = 5000;

    /// <summary>The heading. An empty one leaves it out.</summary>
    public string? Title { get; init; }

    /// <summary>The name of the horizontal axis.</summary>
    public string? XLabel { get; init; }

    /// <summary>The name of the upright axis.</summary>
    public string? YLabel { get; init; }

    /// <summary>In millimetres, from 50; usually 120. Text keeps its size on paper, which is 8 points for most.</summary>
    public double? Width { get; init; }

    /// <summary>Of the whole picture, in millimetres. By default it suits the content.</summary>
    public double? Height { get; init; }

    /// <summary>By default letters where all pairs of three or more levels were compared, and p-values otherwise.</summary>
    public Annotation? Annotation { get; init; }

    /// <summary>Whether the figure <c>groups</c> joins the observations of each block or subject.</summary>
    public bool Join { get; init; }

    /// <summary>Whether the figures <c>groups</c> and <c>means</c> put the levels in order of size, from the highest.</summary>
    public bool Sort { get; init; }

    /// <summary>False leaves <see cref="Plot.Caption"/> out of the picture, for a page that sets it as text.</summary>
    public bool ShowCaption { get; init; } = true;

    /// <summary>Refuses a size that no plot can have.</summary>
    /// <exception cref="InferenceException">The width or the height is out of range.</exception>
    public void Validate()
    {
        foreach (var (name, value, least) in new[] { ("width", Width, LeastWidth), ("height", Height, LeastHeight) })
        {
            if (value is { } length && !(length >= least && length <= MostLength))
            {
                throw new InferenceException(InferenceError.NewOutOfRange(name + " of a figure", length, Invariant($"from {least} to {MostLength} mm")));
            }
        }
    }
}
