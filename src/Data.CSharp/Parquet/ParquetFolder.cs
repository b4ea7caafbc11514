using System.Text.Json;
using System.Text.Json.Nodes;

namespace Inference.Data;

/// <summary>A table as Spark and Hive write it: parts, perhaps in key=value folders, beside files that start with _ or a dot.</summary>
internal static class ParquetFolder
{
    private const string NullKey = "__HIVE_DEFAULT_PARTITION__";
    private const int DeepestFolder = 32;

    /// <summary>The parts in the order of their paths, and the names of the keys.</summary>
    public static (List<ParquetPart> Parts, string[] Keys) List(string folder)
    {
        List<string> files = [.. Files(folder, folder, 0)];
        if (files.Count == 0)
        {
            throw Refusal.File($"The folder '{folder}' holds no Parquet files.");
        }

        List<string[][]> keys = files.ConvertAll(file => Path.GetRelativePath(folder, file).Split(Path.DirectorySeparatorChar)[..^1]
            .Where(name => name.IndexOf('=') > 0).Select(name => Array.ConvertAll(name.Split('=', 2), Uri.UnescapeDataString)).ToArray());
        string[] names = Array.ConvertAll(keys[0], key => key[0]);
        if (keys.FindIndex(own => !own.Select(key => key[0]).SequenceEqual(names)) is > 0 and int odd)
        {
            throw Refusal.File($"Cannot read the folder '{folder}' as one table: '{files[0]}' and '{files[odd]}' lie under different key=value folders.");
        }

        return ([.. files.Zip(keys, (file, own) => new ParquetPart($"'{file}'", () => File.OpenRead(file), true, Array.ConvertAll(own, key => key[1] is NullKey ? null : key[1])))], names);
    }

    private static IEnumerable<string> Files(string root, string folder, int depth)
    {
        (HashSet<string> Added, HashSet<string> Removed)? commits = Commits(folder);
        foreach (string path in Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal))
        {
            string name = Path.GetFileName(path);
            string? obstacle = name switch
            {
                "_delta_log" or ".hoodie" or "_spark_metadata" => $"it has a log, '{name}', and its files may hold rows that were since deleted. Write the table out as plain Parquet",
                "_temporary" => "its '_temporary' folder shows that a job is still writing it, or has failed",
                [not ('_' or '.'), ..] when commits is var (added, removed) && File.Exists(path) && !added.Contains(name) && !removed.Contains(name) =>
                    $"no '_committed_' file lists '{name}', so a job is still writing it, or has failed. Move that part away, or write the table out afresh",
                _ when depth > DeepestFolder => "its folders are nested too deeply, or linked in a loop",
                _ => null,
            };
            if (obstacle is not null)
            {
                throw Refusal.File($"Cannot read the folder '{root}': {obstacle}.");
            }

            if (name[0] is '.' || (name[0] is '_' && !name.Contains('=')) || commits?.Removed.Contains(name) == true)
            {
                continue;
            }

            foreach (string file in Directory.Exists(path) ? Files(root, path, depth + 1) : [RequireParquet(root, path)])
            {
                yield return file;
            }
        }
    }

    /// <summary>The parts that Databricks's jobs have added to a folder and removed from it, or null if it has no such marks.</summary>
    private static (HashSet<string> Added, HashSet<string> Removed)? Commits(string folder)
    {
        (HashSet<string> added, HashSet<string> removed) = ([], []);
        string[] commits = Directory.GetFiles(folder, "_committed_*");
        foreach (string path in commits)
        {
            try
            {
                JsonNode? lists = JsonNode.Parse(File.ReadAllText(path));
                added.UnionWith(lists?["added"]?.AsArray().GetValues<string>() ?? []);
                removed.UnionWith(lists?["removed"]?.AsArray().GetValues<string>() ?? []);
            }
            catch (Exception thrown) when (thrown is JsonException or InvalidOperationException)
            {
                throw Refusal.Corrupt($"'{path}'", "a list of committed parts", thrown);
            }
        }

        return commits.Length + Directory.GetFiles(folder, "_started_*").Length > 0 ? (added, removed) : null;
    }

    private static string RequireParquet(string root, string path)
    {
        Span<byte> magic = stackalloc byte[4];
        // A pipe has no length, and opening it would wait for a writer.
        using Stream file = new FileInfo(path) is { Length: 0, LinkTarget: null } ? Stream.Null : File.OpenRead(path);
        return file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false) == magic.Length && magic.SequenceEqual("PAR1"u8)
            ? path
            : throw Refusal.File($"'{root}' is a folder, which is read only if it holds Parquet parts alone, but '{path}' is not Parquet. Name one file, or move that one away.");
    }
}
