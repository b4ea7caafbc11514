using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

/// <summary>However extreme its numbers, a request ends in a whole result or a plain refusal.</summary>
public class ExtremeTests
{
    /// <summary>The numbers that a command's result, or each row of one of its tables, always has.</summary>
    private static readonly (string Command, string Table, string Keys)[] Required =
    [
        ("compare", "comparisons", "estimate se df t p"),
        ("compare", "means", "estimate se"),
        ("anova", "means", "estimate se lower upper"),
        ("anova", "coefficients", "estimate se t p"),
        ("best", "levels", "estimate lower upper"),
        ("equivalence", "comparisons", "estimate se lower upper p"),
        ("band", "points", "estimate se lower upper"),
        ("ratio", "", "f critical"),
        ("ratio", "ratios", "lower upper"),
        ("direction", "", "f critical"),
        ("plan", "methods", "critical meanHalfWidth worstRatio"),
        ("plan", "widths", "halfWidth"),
        ("power", "", "critical"),
        ("power", "detectable", "effect"),
        ("critical", "", "critical criticalError"),
        ("decompose", "", "length"),
        ("decompose", "terms", "weight se"),
        ("simulate", "", "coverage se"),
    ];

    /// <summary>SWEEP=first,count runs other seeds.</summary>
    [Fact]
    public async Task A_seeded_sweep_ends_well()
    {
        int[] seeds = [.. (Environment.GetEnvironmentVariable("SWEEP") ?? "0,300").Split(',').Select(int.Parse)];
        List<string> faults = [];
        HashSet<string> answered = [];
        foreach (int seed in Enumerable.Range(seeds[0], seeds[1]))
        {
            string command = new ExtremeRequests(seed).Draw();
            (int code, string[] found) = await Outcome(command);
            string[] words = command.Split(' ');
            faults.AddRange(found.Take(1).Select(fault => $"{seed}: {command}: {fault} {(File.Exists(words[1]) ? File.ReadAllText(words[1]) : "")}".ReplaceLineEndings(" ")));
            answered.UnionWith(code == Tool.Done ? words[..1] : []);
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.Equal(ExtremeRequests.Commands, answered.Count);
    }

    [Theory]
    [InlineData("critical --groups 5 --df 0.001 --method tukey-scheffe")]
    [InlineData("plan --groups 4 --df 0.001")]
    [InlineData("power --sd 1 --means 0,0,1e160 --n 5 --groups 3")]
    [InlineData("power --groups 4 --n 5 --sd 1e308 --power 0.8")]
    public async Task A_request_ends_well(string command) => Assert.Empty((await Outcome(command)).Faults);

    [Theory]
    [InlineData("simulate --groups 3 --df 0.001 --level 0.25 --method none", "at least 0.1")]
    [InlineData("plan --groups 2 --df 10 --alternative less --level 0.5", "every width to be positive")]
    [InlineData("ratio examples/memory.csv --ratio 1e9*fast/slow --sigma 1e150", "too large to represent")]
    public void A_result_that_would_mislead_is_refused(string command, string cause) => Assert.Contains(cause, Run.Of(command).Errors);

    [Fact]
    public void Estimates_whose_test_would_overflow_are_refused()
    {
        string file = Run.File("""{ "names": ["a", "b"], "estimates": [1e150, 2e150], "covariance": [[2e-300, 1e-300], [1e-300, 3e-300]], "df": 30 }""", ".json");
        Assert.Contains("times the smallest standard error", Run.Of("anova " + file).Errors);
    }

    private static async Task<(int Code, string[] Faults)> Outcome(string command)
    {
        Task<(int, string[])> check = Task.Run(() =>
        {
            Run json = Run.Of(command + " --format json");
            return (json.Code, Faults(command, json).ToArray());
        });
        return await Task.WhenAny(check, Task.Delay(TimeSpan.FromMinutes(2))) == check ? await check : (Tool.Interrupted, ["It did not end."]);
    }

    private static IEnumerable<string> Faults(string command, Run json)
    {
        Run page = json.Code == 0 ? Run.Of(command + " --format html") : json;
        foreach (Run run in new[] { json, page }.Where(run => run.Errors.Contains("unexpectedly") || (run.Errors + run.Output).Contains("NaN")))
        {
            yield return "NaN or a failure. " + run.Errors;
        }

        if (json.Code != 0)
        {
            yield break;
        }

        JsonNode result = json.Json;
        bool areRanks = command.Contains("--ranks") || Method.ForRanks.Any(method => command.Contains($"--method {method} "));

        // An infinite estimate has no standard error, and rows with their own df have no common critical value.
        bool mayDiverge = command.Contains("--status") || command.Contains("ordinal");
        bool MayLack(string key, JsonNode row) => mayDiverge && row["se"] is null && (key is "estimate" or "se" || row["term"] is not null) ? true
            : key == "critical" ? command.Contains("(1|b)")
            : key == "se" && (areRanks || row["estimate"]?.GetValueKind() != System.Text.Json.JsonValueKind.Number);
        foreach ((_, string table, string keys) in Required.Where(entry => command.StartsWith(entry.Command) && !(entry.Table == "means" && areRanks)))
        {
            IEnumerable<JsonNode?> rows = table == "" ? [result] : result[table]?.AsArray() ?? [];
            foreach (JsonNode? row in rows.Where(row => (string?)row!["decision"] != "undefined" && (string?)row["set"] != "all"))
            {
                string limits = command.StartsWith("compare") && table == "comparisons" && Method.Parse((string)result["method"]!).GivesLimits ? " lower upper" : "";
                foreach (string key in (keys + limits).Split(' ').Where(key => row![key] is null && !MayLack(key, row)))
                {
                    yield return $"There is no {key} in {table}.";
                }
            }
        }

        if (command.StartsWith("power") && result["halfWidth"] is null && (result["power"] is null || result["effect"] is null))
        {
            yield return "There is no power or no effect.";
        }
    }
}
