#:property RestorePackagesWithLockFile=false
#:property PublishAot=false

// Runs the notebooks in the .NET Interactive kernel and under F# Interactive. notebooks.sh starts it in the
// repository's root.
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

const string Usage = """
    usage: eng/notebooks.sh [--no-build] [NAME...]           run the notebooks and save their outputs
           eng/notebooks.sh [--no-build] --check [NAME...]   run them in the kernel and under fsi, saving nothing
           eng/notebooks.sh [--no-build] --fsi NAME          run one under fsi and print its tables
           eng/notebooks.sh --prepare                        build the libraries and restore the tools, running nothing
    NAME is any part of a notebook's file name that picks it out, such as 2 or cornell.
    """;

string[] flags = [.. args.Where(argument => argument.StartsWith('-'))];
string[] names = [.. args.Except(flags)];
bool check = flags.Contains("--check"), fsi = flags.Contains("--fsi"), prepare = flags.Contains("--prepare");
if (flags.Contains("--help"))
{
    Console.WriteLine(Usage);
    return 0;
}

if (flags.Except(["--check", "--fsi", "--no-build", "--prepare"]).Any()
    || (fsi && (check || names.Length != 1))
    || (prepare && args.Length != 1))
{
    Console.Error.WriteLine(Usage);
    return 2;
}

Console.OutputEncoding = new UTF8Encoding(false);
DirectoryInfo scratch = Directory.CreateTempSubdirectory("notebooks");
try
{
    Notebook[] notebooks = prepare ? [] : Notebook.Find(names);
    if (fsi && !notebooks[0].IsFSharp)
    {
        throw new RunFailure($"{notebooks[0].Name} is in C#, so it does not run under fsi.");
    }

    if (!flags.Contains("--no-build"))
    {
        Dotnet.Require("publish", "src/Facade.CSharp", "-c", "Release", "-f", "net10.0", "-o", "notebooks/bin");
    }

    if (fsi)
    {
        Console.Write(Fsi.Run(notebooks[0], scratch.FullName));
        return 0;
    }

    Dotnet.Require("tool", "restore");
    if (prepare)
    {
        Console.WriteLine("Built notebooks/bin and restored the tools. The notebooks are ready to open.");
        return 0;
    }

    bool[] passed = new bool[notebooks.Length];
    var limit = new ParallelOptions { MaxDegreeOfParallelism = Math.Min(4, Environment.ProcessorCount) };
    Parallel.For(0, notebooks.Length, limit, i => passed[i] = Passes(notebooks[i]));
    return passed.Contains(false) ? 1 : 0;
}
catch (RunFailure failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}
finally
{
    scratch.Delete(recursive: true);
}

bool Passes(Notebook saved)
{
    try
    {
        Notebook fresh = saved.WithOutputsOf(Kernel.Run(saved, scratch.FullName));
        string shown = Display.Verify(fresh, "the kernel's output");
        if (!check)
        {
            fresh.Save();
            Console.WriteLine($"{saved.Name}: saved {shown}");
            return true;
        }

        Display.Verify(saved, "the saved output");
        if (saved.IsFSharp)
        {
            Display.VerifyText(fresh, Fsi.Run(saved, scratch.FullName));
        }

        // Not a failure: a last digit may differ between processors.
        string stale = fresh.SameAs(saved) ? "" : "; the saved outputs differ, and eng/notebooks.sh refreshes them";
        Console.WriteLine($"{saved.Name}: ok, {shown}{(saved.IsFSharp ? ", and under fsi" : "")}{stale}");
        return true;
    }
    catch (RunFailure failure)
    {
        Console.Error.WriteLine($"{saved.Name}: FAILED: {failure.Message}");
        return false;
    }
}

internal sealed class RunFailure(string message) : Exception(message);

/// <summary>An .ipynb file. Its code cells are numbered from 1.</summary>
internal sealed class Notebook(string path, JsonNode root)
{
    public static readonly string Folder = Path.GetFullPath("notebooks");

    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        IndentSize = 1,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public string FullName => path;

    public string Name => Path.GetFileNameWithoutExtension(path);

    public bool IsFSharp => (string?)root["metadata"]?["kernelspec"]?["language"] == "F#";

    public JsonNode[] Code =>
        [.. root["cells"]!.AsArray().OfType<JsonNode>().Where(cell => (string?)cell["cell_type"] == "code")];

    public IEnumerable<(int Cell, JsonNode Output)> Outputs =>
        Code.SelectMany((cell, i) => (cell["outputs"]?.AsArray() ?? []).Select(output => (i + 1, output!)));

    private JsonNode Root => root;

    public static Notebook Load(string path)
    {
        try
        {
            return JsonNode.Parse(File.ReadAllText(path)) is JsonObject root && root["cells"] is JsonArray
                ? new(path, root)
                : throw new JsonException("It has no cells.");
        }
        catch (JsonException error)
        {
            throw new RunFailure($"{Path.GetFileName(path)} is not a notebook. {error.Message}");
        }
    }

    /// <summary>The notebook that each name picks out; with no names, all of them.</summary>
    public static Notebook[] Find(string[] names)
    {
        string[] all = [.. Directory.GetFiles(Folder, "*.ipynb").Order(StringComparer.Ordinal)];
        string Pick(string name)
        {
            string wanted = Path.GetFileName(name);
            string[] starting = [.. all.Where(file => Path.GetFileName(file).StartsWith(wanted + "-", StringComparison.Ordinal))];
            string[] holding = [.. all.Where(file => Path.GetFileName(file).Contains(wanted, StringComparison.OrdinalIgnoreCase))];
            return (starting.Length > 0 ? starting : holding) is [string only]
                ? only
                : throw new RunFailure(
                    $"'{name}' must pick out one of {string.Join(", ", all.Select(Path.GetFileNameWithoutExtension))}.");
        }

        return all.Length == 0
            ? throw new RunFailure("There are no notebooks.")
            : [.. (names.Length == 0 ? all : names.Select(Pick).Distinct()).Select(Load)];
    }

    /// <summary>The format stores text either whole or as a list of lines.</summary>
    public static string Text(JsonNode? text) =>
        text is JsonArray lines ? string.Concat(lines.Select(line => (string?)line)) : (string?)text ?? "";

    /// <summary>This notebook with the outputs of a run, and none of the run's time stamps.</summary>
    public Notebook WithOutputsOf(Notebook run)
    {
        var copy = new Notebook(path, root.DeepClone());
        if (run.Code.Length != Code.Length)
        {
            throw new RunFailure($"the kernel ran {run.Code.Length} of {Code.Length} code cells.");
        }

        foreach (var (i, cell) in copy.Code.Index())
        {
            cell["execution_count"] = i + 1;
            cell["outputs"] = new JsonArray([.. run.Outputs.Where(o => o.Cell == i + 1).Select(o => Display.ForHosts(o.Output))]);
        }

        return copy;
    }

    public bool SameAs(Notebook other) => JsonNode.DeepEquals(root, other.Root);

    public void Save() => File.WriteAllText(path, root.ToJsonString(Layout) + "\n");
}

internal static class Kernel
{
    /// <summary>The notebook as the kernel returns it, if every cell succeeded.</summary>
    public static Notebook Run(Notebook notebook, string scratch)
    {
        string result = Path.Combine(scratch, notebook.Name + ".ipynb");
        var (code, output, errors) = Dotnet.Run(
            Notebook.Folder, "repl", "--run", notebook.FullName, "--exit-after-run", "--output-path", result);
        Notebook run = File.Exists(result) ? Notebook.Load(result) : throw new RunFailure($"the kernel stopped.\n{output}{errors}");
        foreach (var (cell, error) in run.Outputs.Where(o => (string?)o.Output["output_type"] == "error"))
        {
            throw new RunFailure($"code cell {cell}: {error["evalue"]}");
        }

        return code == 0 ? run : throw new RunFailure($"the kernel exited with code {code}.\n{errors}");
    }
}

internal static class Fsi
{
    /// <summary>Runs each cell as one interaction, and returns the text of the cells' values.</summary>
    public static string Run(Notebook notebook, string scratch)
    {
        var script = new StringBuilder();
        foreach (var (i, cell) in notebook.Code.Index())
        {
            // F# Interactive binds a cell's last expression to `it`. A cell without one leaves the unit, which boxes to null.
            script.Append($"""
                let it = ()
                ;;
                # 1 "code cell {i + 1}"
                {Notebook.Text(cell["source"])}
                ;;
                if not (isNull (box it)) then stdout.WriteLine((Inference.Core.Display.text it).Trim('\n') + "\n")
                ;;

                """);
        }

        string file = Path.Combine(scratch, notebook.Name + ".fsx");
        File.WriteAllText(file, script.ToString());
        var (code, output, errors) = Dotnet.Run(Notebook.Folder, "fsi", "--utf8output", $"--lib:{Notebook.Folder}", file);
        return code == 0 ? output : throw new RunFailure($"under fsi:\n{errors.Trim()}");
    }
}

/// <summary>What the outputs must look like.</summary>
internal static partial class Display
{
    private const string Html = "text/html";
    private const string Svg = "image/svg+xml";

    /// <summary>Code hosts strip SVG from HTML, so a plot that the kernel displayed is stored as an image.</summary>
    public static JsonNode ForHosts(JsonNode output)
    {
        JsonNode copy = output.DeepClone();
        if (PlotMarkup().Match(Data(output, Html)) is { Success: true } plot)
        {
            copy["data"] = new JsonObject { [Svg] = plot.Groups[1].Value };
        }

        return copy;
    }

    /// <summary>Fails unless there are tables and plots, and no other markup or machine path. Returns their counts.</summary>
    public static string Verify(Notebook notebook, string source)
    {
        foreach (var (cell, output) in notebook.Outputs)
        {
            if (Data(output, Html) is { Length: > 0 } html && !html.StartsWith("<div class=\"inference\">", StringComparison.Ordinal))
            {
                throw new RunFailure($"{source} of code cell {cell} is neither a result's tables, a plot nor plain text.");
            }

            if (Strings(output).Select(text => MachinePath().Match(text)).FirstOrDefault(match => match.Success) is { } path)
            {
                throw new RunFailure($"{source} of code cell {cell} holds a machine path: {path.Value}");
            }
        }

        int tables = Captions(notebook).Count();
        int plots = notebook.Outputs.Count(o => Data(o.Output, Svg).Length > 0);
        return tables > 0 && plots > 0
            ? $"{tables} tables and {plots} plots"
            : throw new RunFailure($"{source} has {tables} HTML tables and {plots} SVG plots, and needs both.");
    }

    /// <summary>Fails unless F# Interactive printed every table that the kernel displayed.</summary>
    public static void VerifyText(Notebook notebook, string text)
    {
        if (Captions(notebook).FirstOrDefault(caption => !text.Contains(caption, StringComparison.Ordinal)) is { } missing)
        {
            throw new RunFailure($"fsi did not print the table '{missing}'.");
        }
    }

    private static string Data(JsonNode output, string type) => Notebook.Text(output["data"]?[type]);

    private static IEnumerable<string> Captions(Notebook notebook) =>
        notebook.Outputs
            .SelectMany(o => TableCaption().Matches(Data(o.Output, Html)))
            .Select(match => WebUtility.HtmlDecode(match.Groups[1].Value));

    private static IEnumerable<string> Strings(JsonNode? node) => node switch
    {
        JsonObject fields => fields.SelectMany(field => Strings(field.Value)),
        JsonArray items => items.SelectMany(Strings),
        _ => [node?.ToString() ?? ""],
    };

    [GeneratedRegex("""\A<div class="inference-plot">(<svg .*</svg>\s*)</div>\z""", RegexOptions.Singleline)]
    private static partial Regex PlotMarkup();

    [GeneratedRegex("<table><caption[^>]*>(.*?)</caption>")]
    private static partial Regex TableCaption();

    // An absolute path of two or more parts, a path from a drive letter, or a file address.
    [GeneratedRegex("""(?<=^|[\s"'=(>])/[A-Za-z_.][\w.-]*/[^\s"'<]*|\b[A-Za-z]:[\\/](?!/)[^\s"'<]+|file:/[^\s"'<]+""")]
    private static partial Regex MachinePath();
}

internal static class Dotnet
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    public static (int Code, string Output, string Errors) Run(string folder, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        using Process process = Process.Start(start)!;
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            throw new RunFailure($"dotnet {arguments[0]} did not finish in {Patience.TotalMinutes} minutes.");
        }

        return (process.ExitCode, output.Result, errors.Result);
    }

    public static void Require(params string[] arguments)
    {
        if (Run(Environment.CurrentDirectory, arguments) is (not 0, var output, var errors))
        {
            throw new RunFailure($"dotnet {string.Join(' ', arguments)} failed:\n{output}{errors}");
        }
    }
}
