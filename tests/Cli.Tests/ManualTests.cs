using System.Data;
using System.Text.RegularExpressions;
using DuckDB.NET.Data;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;

namespace Inference.Cli.Tests;

/// <summary>Runs the commands and the code of the README, the manual and the tool's help.</summary>
public class ManualTests
{
    private const string FromSource = "dotnet run --project src/Cli.CSharp -- ";

    private static readonly string[] Pages =
        [Repository.PathOf("README.md"), Repository.PathOf("examples", "README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Order()];

    [Fact]
    public void Every_command_succeeds()
    {
        string help = string.Concat(
            "compare anova best equivalence band ratio direction plan power critical decompose simulate".Split(' ').Select(name => Run.Of(name + " --help").Output));
        string[] commands =
        [
            .. Pages.SelectMany(page => Blocks(page, "sh")).Append(help).SelectMany(block => block.Split('\n'))
                .Select(line => line.Trim().Replace(FromSource, "inference "))
                .Where(line => line.StartsWith("inference ") && !line.Contains("[options]")),
            .. Pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"`(inference \w+ (?:examples/|--)[^`]+)`")).Select(match => match.Groups[1].Value.Replace("\\|", "|")),
        ];
        Assert.True(commands.Length > 30);
        Assert.All(commands, command =>
        {
            Run run = Run.Of(command["inference ".Length..]);
            Assert.True(run.Code == 0, run.Errors);
        });
    }

    [Fact]
    public void The_readme_shows_the_real_output()
    {
        string output = Run.Of("compare examples/chickwts.csv").Output;
        Assert.All(Lines(Blocks(Pages[0], "text").Take(1)), line => Assert.Contains(line, output));
    }

    [Fact]
    public void The_tutorial_shows_the_real_output()
    {
        string page = Repository.PathOf("docs", "tutorial.md"), barley = "compare examples/immer.csv --response Y1 --group Var";
        string output = Run.Of(barley).Errors + Run.Of(barley + " --block Loc").Output + Run.AsJson(barley + " --block Loc")["methodsText"];
        Assert.Contains("22.94 (95% limits 0.89 to 44.99", Run.Of(barley + " --block Loc --explore \"T - (M + S + V + P)/4\"").Output);
        Assert.All(Lines(Blocks(page, "text")), line => Assert.Contains(line, output));
    }

    [Fact]
    public void The_readme_shows_the_real_figure()
    {
        string command = Blocks(Repository.PathOf("docs", "figures.md"), "sh").First().Split('\n')[0]["inference ".Length..];
        string path = Run.File("", ".svg");

        // The parser of command lines drops an empty word.
        Assert.Equal(0, Run.Of([.. System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(command.Replace("\"\"", "EMPTY").Replace("chickwts.svg", path)).Select(word => word.Replace("EMPTY", ""))]).Code);
        Assert.Equal(File.ReadAllText(Repository.PathOf("docs", "chickwts.svg")), File.ReadAllText(path));
    }

    [Fact]
    public async Task Every_csharp_block_runs()
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using IDbCommand create = connection.CreateCommand();
        create.CommandText = "CREATE TABLE trial AS SELECT * FROM 'examples/chickwts.csv'";
        create.ExecuteNonQuery();
        ScriptOptions options = ScriptOptions.Default
            .AddReferences(typeof(Fit).Assembly, typeof(Data.Sample).Assembly, typeof(Reports.Plot).Assembly, typeof(Reports.PlotImages).Assembly, typeof(InferenceException).Assembly, typeof(Enumerable).Assembly)
            .AddImports("System", "System.IO", "System.Linq", "System.Collections.Generic");
        int ran = 0;
        foreach (string page in Pages.Where(page => Blocks(page, "csharp").Any()))
        {
            ScriptState state = await CSharpScript.RunAsync("", options, new Surroundings(connection));
            foreach (string block in Blocks(page, "csharp"))
            {
                state = await state.ContinueWithAsync(block);
                ran++;
            }
        }

        Assert.True(ran >= 5);
    }

    [Fact]
    public void Every_fsharp_block_runs()
    {
        string references = string.Concat(
            new[] { "MathNet.Numerics", "Inference.Core", "Sep", "Inference.Data", "Inference.Reports", "SkiaSharp", "Inference.Images", "Inference" }.Select(name => $"#r @\"{Path.Combine(AppContext.BaseDirectory, name)}.dll\"\n"));
        IEnumerable<string> lines = Pages.SelectMany(page => Blocks(page, "fsharp")).SelectMany(block => block.Split('\n')).Where(line => !line.StartsWith('#'));
        Run run = Run.Dotnet("fsi --nowarn:20 " + Run.File(references + string.Join('\n', lines), ".fsx"));
        Assert.True(run.Code == 0, run.Errors);
        Assert.Contains("Method: tukey", run.Output);
        Assert.Contains(" 15.36 ", run.Output);
    }

    private static IEnumerable<string> Lines(IEnumerable<string> blocks) => blocks.SelectMany(block => block.Split('\n')).Where(line => line.Trim() != "...");

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(File.ReadAllText(page), $"^```{language}\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline).Select(match => match.Groups[1].Value);

    /// <summary>What the manual's code takes as given.</summary>
    public sealed class Surroundings(IDbConnection database)
    {
        public IDbConnection connection => database;
    }
}
