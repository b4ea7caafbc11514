namespace Inference.Benchmarks;

/// <summary>The tool as a user installs it.</summary>
internal sealed record Tool(string Name, string Path)
{
    public Finished Run(string arguments, bool watchMemory = false) =>
        Measure.Process(Path, arguments, watchMemory) ?? throw new InvalidOperationException($"inference {arguments} failed.");
}

internal static class Tools
{
    /// <summary>Packs and installs the native tool, where it can be built, and the portable one.</summary>
    public static Tool[] Install()
    {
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
