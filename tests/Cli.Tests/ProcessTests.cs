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
    [InlineData("compare examples/chickwts.csv --family grand-mean")]
    [InlineData("ratio examples/immer.csv --group Var --ignore Loc --all-responses --control M --method max-t")]
    public void Progress_has_two_stages_and_never_goes_back(string command)
    {
        (bool IsComputing, int Share)[] shown = [.. Progress(command).Select(step => (step.Stage == "Computing", step.Share))];
        Assert.Equal(shown.Order(), shown);
        Assert.Contains((false, 100), shown);
        Assert.True(shown[^1].IsComputing);
    }

    [Theory]
    [InlineData("--response y")]
    [InlineData("--all-responses")]
    public void The_fit_of_a_model_is_a_stage_between_them(string responses)
    {
        (string Stage, int Share)[] shown = Progress($"compare {Factorial()} --group a:b --method none {responses}");
        Assert.Equal(["Reading", "Fitting", "Computing"], shown.Where((step, i) => i == 0 || step.Stage != shown[i - 1].Stage).Select(step => step.Stage));
        int[] fitting = [.. shown.Where(step => step.Stage == "Fitting").Select(step => step.Share)];
        Assert.Equal(fitting.Order(), fitting);
        Assert.Contains(fitting, share => share is > 50 and < 100);
        Assert.Equal(100, fitting[^1]);
    }

    [Theory]
    [InlineData("compare examples/chickwts.csv --method step-down")]
    [InlineData("simulate --sizes 5,5,5 --runs 5000")]
    [InlineData("power --sd 1 --means 0,0,1 --n 5 --target all-pairs")]
    [InlineData("decompose --groups 12 --contrast g1-(g2+g3+g4)/3")]
    public void Progress_rises_to_the_end(string command)
    {
        int[] shares = [.. Progress(command).Where(step => step.Stage == "Computing").Select(step => step.Share)];
        Assert.Equal(shares.Order(), shares);
        Assert.True(shares[0] < 100 && shares[^1] == 100, string.Join(' ', shares));
    }

    [Fact]
    public void Cancelling_stops_the_fit_of_a_model()
    {
        using var stop = new CancellationTokenSource();
        var stopper = new Stopper(stop);
        var options = new Data.ReadOptions { Model = "y ~ a * b", FitProgress = stopper, Cancellation = stop.Token };
        Assert.Equal(stop.Token, Assert.Throws<OperationCanceledException>(() => Anova.Read(Factorial(), options)).CancellationToken);
        Assert.InRange(stopper.Share, 0, 0.5);
    }

    private static string Factorial() =>
        Run.File("a,b,y,z\n" + string.Concat(Enumerable.Range(0, 128).Select(row => $"a{row % 8},b{row / 16},{row % 7},{row % 5}\n")));

    [Theory]
    [InlineData(false, "Writing: 2 MB")]
    [InlineData(true, "")]
    public void A_long_report_shows_its_size_unless_it_is_on_the_screen(bool onScreen, string expected)
    {
        using var results = new MemoryStream();
        using var messages = new MemoryStream();
        var terminal = new Terminal(results, messages, () => true, new HurriedClock(), () => onScreen);

        terminal.Watching(results).Write(new byte[2_500_000]);

        Assert.Equal(2_500_000, results.Length);
        Assert.Equal(expected, Encoding.UTF8.GetString(messages.ToArray()).Trim());
    }

    private static (string Stage, int Share)[] Progress(string command)
    {
        var errors = new MemoryStream();
        Assert.Equal(0, Tool.Run(command.Split(' '), new Terminal(Stream.Null, errors, () => true, new HurriedClock()), default));
        return [.. Regex.Matches(Encoding.UTF8.GetString(errors.ToArray()), @"(\w+): (\d+)%").Select(match => (match.Groups[1].Value, int.Parse(match.Groups[2].Value)))];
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

    private sealed class Stopper(CancellationTokenSource stop) : IProgress<double>
    {
        public double Share { get; private set; }

        public void Report(double value)
        {
            Share = value;
            stop.Cancel();
        }
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This needs the shell and signals of Linux.";
    }
}
