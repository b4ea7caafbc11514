using System.Text.Json;
using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

/// <summary>
/// What release 0.1.0 answered, and the files that it read. This shows stability, not correctness. New keys pass, and so
/// does rewording: the record holds prose as empty values. A corrected result changes its line in the same commit.
/// </summary>
public class ReleaseTests
{
    /// <summary>Quadrature and root finding may be rearranged within the accuracy that the manual states.</summary>
    private const double Exact = 1e-9;

    private static readonly Dictionary<string, JsonNode> Answers = File.ReadLines(Repository.PathOf("tests", "releases", "0.1.0", "answers.jsonl"))
        .Select(line => JsonNode.Parse(line)!).ToDictionary(entry => (string)entry["command"]!);

    private static readonly string[] Prose = ["notes", "warnings", "conclusion", "methodsText", "protects", "reason", "meaning", "space"];

    private static readonly string[] FromCriticalValue =
        ["critical", "inflation", "multiplier", "lower", "upper", "halfWidth", "meanHalfWidth", "worstRatio", "effect", "power"];

    public static TheoryData<string> Commands => [.. Answers.Keys];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Every_recorded_key_keeps_its_value(string command)
    {
        Run run = Run.Of(command + " --format json");
        Assert.True((int)Answers[command]["exitCode"]! == run.Code, run.Errors);
        if (Answers[command]["answer"] is JsonObject answer)
        {
            Assert.Empty(Differences(answer, run.Json, answer, answer, "", ""));
        }
    }

    [Fact]
    public void A_changed_or_missing_value_is_noticed()
    {
        JsonObject answer = Answers["compare examples/chickwts.csv"]["answer"]!.AsObject();
        JsonNode changed = answer.DeepClone();
        changed["comparisons"]![3]!["p"] = (double)answer["comparisons"]![3]!["p"]! * 1.000001;
        changed.AsObject().Remove("inflation");
        changed["added"] = 1;
        Assert.Equal(2, Differences(answer, changed, answer, answer, "", "").Count());
    }

    private static IEnumerable<string> Differences(JsonNode? recorded, JsonNode? now, JsonObject answer, JsonObject row, string key, string path)
    {
        switch (recorded, now)
        {
            case ({ } prose, { } reworded) when Prose.Contains(key) && prose.GetValueKind() == reworded.GetValueKind():
                return [];
            case (JsonObject fields, JsonObject current):
                return fields.SelectMany(field => current.ContainsKey(field.Key)
                    ? Differences(field.Value, current[field.Key], answer, fields, field.Key, $"{path}.{field.Key}")
                    : [$"{path}.{field.Key} is gone"]);
            case (JsonArray items, JsonArray current) when items.Count == current.Count:
                return items.SelectMany((item, i) => Differences(item, current[i], answer, row, key, $"{path}[{i}]"));
            default:
                bool same = Number(recorded) is double was && Number(now) is double value
                    ? Math.Abs(value - was) <= Allowance(was, key, row, answer)
                    : JsonNode.DeepEquals(recorded, now);
                return same ? [] : [$"{path} was {recorded?.ToJsonString() ?? "null"} and is {now?.ToJsonString() ?? "null"}"];
        }
    }

    /// <summary>A sampled value may move by the error that the release stated for it.</summary>
    private static double Allowance(double value, string key, JsonObject row, JsonObject answer)
    {
        double se = Number(row["se"]) ?? 0;
        bool isSimulated = answer.ContainsKey("coverage") || (answer.ContainsKey("power") && Number(answer["se"]) > 0);

        // plan states no error, so its sampled methods get the default precision of 0.001 on a value of at least 2.
        double share = answer.ContainsKey("recommended") ? 5e-4 : Number(answer["criticalError"]) / Number(answer["critical"]) ?? 0;
        return key switch
        {
            "coverage" or "power" when isSimulated => 3 * se,
            "se" when isSimulated => 0.1 * se,
            "criticalError" => value,
            "p" when row.ContainsKey("decision") && (share > 0 || (string?)answer["method"] == "step-down") => Math.Min(5e-4, 0.05 * value),
            "lower" or "upper" when share > 0 && !row.ContainsKey("level") => share * Math.Abs(value - (Number(row["estimate"]) ?? 0)) + (Exact * Math.Abs(value)),
            _ when share > 0 && FromCriticalValue.Contains(key) && !row.ContainsKey("letters") => share * Math.Abs(value),
            "p" => Exact * value,
            _ => (Exact * Math.Max(Math.Abs(value), se)) + 1e-13,
        };
    }

    private static double? Number(JsonNode? node) => node?.GetValueKind() == JsonValueKind.Number ? (double)node : null;
}
