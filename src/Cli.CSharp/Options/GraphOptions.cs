using Inference.Data;

namespace Inference.Cli;

/// <summary>The options that test hypotheses in an order of importance.</summary>
internal static class GraphOptions
{
    public static readonly OptionSet All = new();

    private static readonly ToolOption<string?> File =
        All.Text("--graph", "FILE", "Hypotheses that pass on their share of the error rate: name, response, comparison, weight, and a column for each name.");

    private static readonly ToolOption<string[]> Primary =
        All.Repeatable("--primary", "COL", "A primary response. A comparison is tested on the others once it is significant on this.");

    /// <summary>The graph of the file, which leaves no other option anything to list or to adjust.</summary>
    public static Graph? Read(Arguments arguments)
    {
        if (arguments.Has(File) || arguments.Has(Primary))
        {
            arguments.Forbid("cannot be combined with a graph, which is the method.", AcrossOptions.Across, MethodOptions.Named, FamilyOptions.Calibration, ComparisonOptions.Explore);
        }

        if (arguments.Get(File) is not string path)
        {
            return null;
        }

        UsageException.ThrowIf(FamilyOptions.ListsRows(arguments) || arguments.Has(Primary), $"The rows of {File} are the family, so no other option can list comparisons.");
        return Graph.Read(path, new() { Encoding = arguments.Get(DataOptions.Encoding) });
    }

    /// <summary>The request, with the graph of the file or that of the primary responses in place of its family.</summary>
    public static CompareSettings Apply(Arguments arguments, Graph? graph, Responses<Fit> fits, CompareSettings settings)
    {
        string[] primary = [.. arguments.Get(Primary).SelectMany(text => fits.Names.Contains(text) ? [text] : NameList.Parse(text))];
        graph ??= primary.Length > 0 ? Graph.OfEndpoints(fits, settings.Family, primary) : null;
        return graph is null ? settings : settings with { Graph = graph, Family = null, Method = null };
    }
}
