using Inference.Reports;

namespace Inference.Cli;

/// <summary>The options that pick one of a command's figures. With several responses a figure's name is response:figure.</summary>
internal sealed class PlotOptions
{
    private readonly Figure[] figures;
    private readonly ToolOption<string?> file;
    private readonly ToolOption<string?> chosen;

    public PlotOptions(Figure[] figures)
    {
        this.figures = figures;
        file = All.Text("--plot", "FILE", "Write a picture: .svg, .png or .pdf.");
        chosen = All.Text("--figure", "NAME", $"Which picture: {string.Join(", ", figures.Select(figure => figure.Name))}. The default is the first.");
    }

    public OptionSet All { get; } = new();

    /// <summary>The file to draw in, if any. A figure that the command never draws is refused here, before the work.</summary>
    public string? ReadPath(Arguments arguments)
    {
        string? path = arguments.Get(file);
        if (path is null)
        {
            arguments.Forbid("needs --plot.", chosen);
            PlotLookOptions.ForbidAll(arguments, "needs --plot.");
        }
        else if (arguments.Get(chosen) is string name)
        {
            Find(name);
        }

        return path;
    }

    public Plot Pick(Arguments arguments, IReadOnlyList<Plot> plots)
    {
        string? name = arguments.Get(chosen);
        Figure figure = name is null ? figures[0] : Find(name);
        UsageException.ThrowIf(arguments.Declares(SimulationOptions.Simulate) && arguments.Has(SimulationOptions.Simulate), "A simulation has no picture.");
        UsageException.ThrowIf(plots.Count == 0, $"This result has no picture. It lacks the figure '{figure.Name}'. {figure.Needs}".TrimEnd());
        bool byResponse = plots[0].Key.Contains(':');
        if (name is null)
        {
            if (byResponse && plots.Count > 1)
            {
                arguments.Warn(file, $"{file} draws only the first response, as '{plots[0].Key}'. For another, give {chosen} \"{plots[1].Key}\".");
            }

            return plots[0];
        }

        string reason =
            byResponse ? "With several responses, the first few have their main figure each; for any other, analyse that response alone."
            : name.Contains(':') ? "A response is named only when there are several."
            : figure.Needs;
        return plots.FirstOrDefault(plot => plot.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new UsageException($"This result has no figure '{name}'. {reason} It has {string.Join(", ", plots.Select(plot => $"'{plot.Key}'"))}.");
    }

    private Figure Find(string name) =>
        figures[UsageException.Checking(() => Names.IndexOf("figure", name[(name.LastIndexOf(':') + 1)..], figures.Select(figure => figure.Name)))];
}
