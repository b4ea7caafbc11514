using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace Inference.Cli.Tests;

/// <summary>How the tool behaves as a process: its streams, signals, limits and progress.</summary>
public class ProcessTests
{
    private static readonly string Inference = $"dotnet '{typeof(Tool).Assembly.Location}'";

    private readonly string folder = Directory.CreateDirectory(Guid.NewGuid().ToString("N")).Name;

    [LinuxFact]
    public void Closed_standard_input_is_refused()
    {
        Run run = Shell($"exec {Inference} compare - <&-");
        Assert.Equal(1, run.Code);
        Assert.Contains("standard input: it is closed", run.Errors);
    }

    [LinuxFact]
    public void A_missing_temporary_folder_is_named()
    {
        Run run = Shell($"cat workbooks/sheets.xlsx | TMPDIR={folder}/absent {Inference} compare -");
        Assert.Equal(1, run.Code);
        Assert.Matches("^error: Cannot write a temporary file in '.*absent/'.*TMPDIR", run.Errors);
    }

    // The runtime maps its own code through a file, which the limit would stop, unless that is turned off.
    [LinuxFact]
    public void A_limit_on_file_size_leaves_nothing_behind()
    {
        Run run = Shell($"ulimit -f 4; DOTNET_EnableWriteXorExecute=0 exec {Inference} compare examples/chickwts.csv --output {folder}/r.html");
        Assert.Equal(1, run.Code);
        Assert.Contains("limit on the size of a file", run.Errors);
        Assert.Empty(Directory.GetFiles(folder));
    }

    [LinuxFact]
    public void A_hang_up_while_writing_leaves_no_temporary_file()
    {
        string data = Run.File("g,y\n" + string.Concat(Enumerable.Range(0, 600).Select(row => $"g{row / 2},{row % 7}\n")));
        Shell($"""
            {Inference} compare {data} --method bonferroni --output {folder}/r.json &
            until [ -s {folder}/.*.tmp ] || [ -e {folder}/r.json ]; do :; done
            kill -HUP $!; wait
            """);
        Assert.Equal(["r.json"], Directory.GetFiles(folder).Select(Path.GetFileName));
        Assert.Equal(300 * 299 / 2, System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText($"{folder}/r.json"))!["comparisons"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("compare examples/chickwts.csv --family successive")]
    [InlineData("ratio examples/immer.csv --group Var --all-responses --control M --method max-t")]
    public void Progress_has_two_stages_and_never_goes_back(string command)
    {
        var errors = new MemoryStream();
        Assert.Equal(0, Tool.Run(command.Split(' '), new Terminal(Stream.Null, errors, () => true, new HurriedClock()), default));
        (bool IsComputing, int Share)[] shown =
        [
            .. Regex.Matches(Encoding.UTF8.GetString(errors.ToArray()), @"(Reading|Computing): (\d+)%")
                .Select(match => (match.Groups[1].Value == "Computing", int.Parse(match.Groups[2].Value))),
        ];
        Assert.Equal(shown.Order(), shown);
        Assert.Contains((false, 100), shown);
        Assert.True(shown[^1].IsComputing);
    }

    private static Run Shell(string script)
    {
        using Process process = Process.Start(new ProcessStartInfo("bash", ["-c", script]) { RedirectStandardError = true })!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail("The tool did not end.");
        }

        return new(process.ExitCode, "", errors.Result);
    }

    /// <summary>A second passes at each look, so that every report is shown.</summary>
    private sealed class HurriedClock : TimeProvider
    {
        private long seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => seconds++;
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This needs the shell and signals of Linux.";
    }
}
