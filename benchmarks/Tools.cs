namespace Inference.Benchmarks;

/// <summary>The tool as a user installs it.</summary>
internal sealed record Tool(string Name, string Path)
{
    public Finished Run(string arguments, bool watchMemory = false, bool keepOutput = false) =>
        Measure.Process(Path, arguments, watchMemory, keepOutput) ?? throw new InvalidOperationException($"inference {arguments} failed.");

    /// <summary>The median of three runs, or of one that is slow, and the peak memory of the first.</summary>
    public (double Seconds, double Megabytes) Cost(string arguments)
    {
        Finished first = Run(arguments, watchMemory: true);
        return (first.Seconds > 3 ? first.Seconds : Measure.Median([first.Seconds, Run(arguments).Seconds, Run(arguments).Seconds]), first.PeakMegabytes);
    }
}

internal static class Tools
{
    /// <summary>
    /// Packs and installs the native tool, where it can be built, and the portable one. INFERENCE_TOOLS can name installed
    /// ones in their place, as in <c>old=/opt/a/inference,new=/opt/b/inference</c>.
    /// </summary>
    public static Tool[] Install()
    {
        if (Environment.GetEnvironmentVariable("INFERENCE_TOOLS") is { Length: > 0 } named)
        {
            return [.. named.Split(',').Select(entry => entry.Split('=', 2)).Select(parts => new Tool(parts[0], parts[^1]))];
        }

        Console.Error.WriteLine("Packing and installing the tool...");
        return
        [
            .. new[]
            {
                Install("native", "bash", "eng/pack-native.sh", "artifacts/native"),
                Install("portable", "dotnet", "pack src/Cli.CSharp -o artifacts/packages", "artifacts/packages"),
            }.OfType<Tool>(),
        ];
    }

    private static Tool? Install(string name, string packer, string arguments, string source)
    {
        string folder = Directory.CreateDirectory(Path.Combine(Inputs.Folder, name)).FullName;
        Directory.Delete(folder, recursive: true);
        if (Measure.Process(packer, arguments) is null
            || Measure.Process("dotnet", $"tool install Inference.Cli --tool-path \"{folder}\" --source {source}") is null)
        {
            Console.WriteLine($"Skipped: the {name} tool, because `{packer} {arguments}` or its installation failed.");
            return null;
        }

        return new(name, Path.Combine(folder, "inference"));
    }
}
