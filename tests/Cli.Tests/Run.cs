using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

/// <summary>One run of the tool, in a scratch folder that holds copies of the examples and of the tests' inputs.</summary>
internal sealed record Run(int Code, string Output, string Errors)
{
    public JsonNode Json
    {
        get
        {
            Assert.True(Code == 0, Errors);
            return JsonNode.Parse(Output)!;
        }
    }

    public static Run Of(string commandLine) => Of([.. CommandLineParser.SplitCommandLine(commandLine)]);

    public static Run Of(string[] arguments)
    {
        using MemoryStream output = new(), errors = new();
        int code = Tool.Run(arguments, new Terminal(output, errors, () => false), default);
        return new(code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(errors.ToArray()));
    }

    public static JsonNode AsJson(string commandLine) => Of(commandLine + " --format json").Json;

    /// <summary>Runs dotnet as a process of its own, with an optional NAME=VALUE in its environment.</summary>
    public static Run Dotnet(string commandLine, string? variable = null, string input = "")
    {
        var start = new ProcessStartInfo("dotnet", commandLine) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        if (variable?.Split('=') is [string name, string value])
        {
            start.Environment[name] = value;
        }

        using Process process = Process.Start(start)!;
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, errors.Result);
    }

    public static string File(string content, string extension = ".csv")
    {
        string name = Guid.NewGuid().ToString("N") + extension;
        System.IO.File.WriteAllText(name, content);
        return name;
    }

    [ModuleInitializer]
    internal static void EnterScratchFolder()
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("inference-tests-");
        foreach ((string name, string source) in new[] { ("examples", "examples"), ("stored", "tests/stored"), ("faults", "tests/faults"), ("workbooks", "tests/Data.Tests/fixtures") })
        {
            DirectoryInfo copy = scratch.CreateSubdirectory(name);
            foreach (FileInfo file in new DirectoryInfo(Repository.PathOf(source)).GetFiles())
            {
                file.CopyTo(Path.Combine(copy.FullName, file.Name));
            }
        }

        Environment.CurrentDirectory = scratch.FullName;
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            Environment.CurrentDirectory = Repository.Root;
            scratch.Delete(recursive: true);
        };
    }
}
