using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Inference.Cli.Tests;

/// <summary>Runs the reference cases of ../shared/reference/cases by the rules of that folder's README and check script.</summary>
public class SharedCaseTests
{
    private static readonly string[] Files =
    [
        "endpoints.json",
        "faults.json",
        "layouts.json",
        "levels.json",
        "mixed.json",
        "models.json",
        "questions.json",
        "responses.json",
        "tables.json",
        "units.json",
        "variances.json",
        "warnings.json",
    ];



    private static readonly string Folder = Repository.PathOf("..", "shared", "reference", "cases");
    private static readonly string[] RowKeys = ["response", "label", "level", "term"];
    private static readonly string[] Magnitudes = ["estimate", "lower", "upper", "se"];

    /// <summary>Earlier cases whose warning has given way to a stop that matches the same pattern, or to the right answer.</summary>
    private static readonly Dictionary<string, string> WarningBecomes = new()
    {
        ["paired-wide 1"] = "refusal",
        ["paired-long 1"] = "refusal",
        ["tanks 1"] = "refusal",
        ["numbered-blocks 1"] = "refusal",
        ["doses-with-units 1"] = "quiet",
        ["far-covariate 1"] = "quiet",
        ["yes-no 1"] = "quiet",
        ["ratio-spreads 1"] = "quiet",
        ["small-groups 1"] = "quiet",
        ["spreads-in-blocks 1"] = "quiet",
    };

    /// <summary>Earlier cases that expect a classical answer, by a pattern of their file and arguments, with the option that asks for it.</summary>
    private static readonly (string Pattern, string Option)[] Classical =
    [
        ("^(faults.*nested|questions.*(warpbreaks|mtept)|responses.*pigs)", "--pooled"),
        ("^(responses|faults|questions)(?!.*--dispersion).*--(distribution|trials|event|exposure)", "--dispersion fixed"),
        ("^(responses|faults|questions)(?!.*--firth).*--(distribution|trials|event|exposure)", "--limits wald"),
        ("^responses.json compare immer.*--ranks$", "--method nemenyi"),
    ];

    public static IEnumerable<object[]> Cases => Files.SelectMany(file => Read(file).Select(one => new object[] { file, (string)one["id"]! }));

    /// <summary>A workbook has no quotes, and no short rows.</summary>
    public static IEnumerable<object[]> Tables =>
        Read("tables.json").Select(one => (string)one["id"]!).Except(["quoted-with-na 1", "cut-off 1"]).Select(id => new object[] { id });

    [SharedTheory]
    [MemberData(nameof(Cases))]
    public void The_case_holds(string file, string id) => Check(file, id, path => path);

    [SharedTheory]
    [MemberData(nameof(Tables))]
    public void The_case_holds_as_a_workbook(string id) => Check("tables.json", id, path =>
    {
        // A spreadsheet stores "4,000" as a number.
        IEnumerable<string> lines = File.ReadLines(path).Select(line => Regex.Replace(line, @"""(\d+),(\d+)""", "$1$2"));
        string name = Path.GetFileName(path) + ".xlsx";
        File.WriteAllBytes(name, Data.Tests.Workbook.Of([.. lines.Select(line => line.Split(','))]));
        return name;
    });

    private static void Check(string file, string id, Func<string, string> saved)
    {
        JsonObject one = Read(file).Single(other => (string)other["id"]! == id);
        string InFolder(string argument) => File.Exists(Path.Combine(Folder, argument)) ? saved(Path.Combine(Folder, argument)) : argument;
        string[] arguments = [.. one["arguments"]!.AsArray().Select(argument => (string)argument!)];
        IEnumerable<string> added = Classical.Where(own => Regex.IsMatch($"{file} {string.Join(' ', arguments)}", own.Pattern)).SelectMany(own => own.Option.Split(' '));
        Run run = Run.Of([.. arguments.Select(InFolder), .. added, "--format", "json"]);
        if (WarningBecomes.TryGetValue(id, out string? rule))
        {
            one[rule] = rule == "quiet" ? true : one["warning"]!.DeepClone();
            one.Remove("warning");
        }

        if ((one["refusal"] ?? (run.Code == 0 ? null : one["orRefusal"])) is { } refusal)
        {
            Assert.InRange(run.Code, 1, 2);
            Assert.Matches(Pattern(refusal), run.Errors);
            return;
        }

        JsonNode answer = run.Json;
        string[] differences = [.. Differences(answer, one["expect"]?.AsObject() ?? [], one, "")];
        Assert.True(differences.Length == 0, string.Join('\n', differences));
        string[] warnings = [.. answer["warnings"]!.AsArray().Select(text => (string)text!)];
        if (one["warning"] is { } warning)
        {
            Assert.Contains(warnings, Pattern(warning).IsMatch);
        }

        if ((bool?)one["quiet"] == true)
        {
            Assert.Empty(warnings);
        }
    }

    private static IEnumerable<JsonObject> Read(string file) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, file)))!.AsArray().Select(one => one!.AsObject());

    private static Regex Pattern(JsonNode text) => new((string)text!, RegexOptions.IgnoreCase);

    private static IEnumerable<string> Differences(JsonNode got, JsonObject want, JsonObject rules, string place) =>
        want.SelectMany(pair =>
            pair.Value is JsonArray rows ? rows.SelectMany(row => RowDifferences(got[pair.Key] as JsonArray ?? [], row!.AsObject(), rules, pair.Key))
            : Agrees(pair.Key, got[pair.Key], want, rules) ? []
            : [$"{place}.{pair.Key}: {got[pair.Key]}, want {pair.Value}"]);

    private static IEnumerable<string> RowDifferences(JsonArray table, JsonObject want, JsonObject rules, string place)
    {
        string[] keys = [.. RowKeys.Where(want.ContainsKey)];
        JsonNode?[] found = [.. table.Where(row => keys.All(key => JsonNode.DeepEquals(row![key], want[key])))];
        string name = $"{place}[{string.Join(' ', keys.Select(key => want[key]))}]";
        return found is [{ } only] ? Differences(only, want, rules, name) : [$"{name}: {found.Length} rows"];
    }

    private static bool Agrees(string key, JsonNode? found, JsonObject row, JsonObject rules)
    {
        if (row[key] is JsonObject range)
        {
            return NumberIn(found) >= (double)range["from"]! && NumberIn(found) <= (double)range["to"]!;
        }

        if (NumberIn(row[key]) is not double want || NumberIn(found) is not double got)
        {
            return JsonNode.DeepEquals(found, row[key]);
        }

        (double tolerance, bool sampled, double gap) = ((double)rules["tolerance"]!, (bool)rules["sampled"]!, Math.Abs(got - want));
        return key switch
        {
            "p" when sampled => gap <= 2e-3,
            "p" or "pAcross" or "shapiroWilkP" => got > 0 && Math.Abs(Math.Log(got / want)) <= 10 * tolerance * Math.Max(1, Math.Abs(Math.Log(want))),
            "lower" or "upper" when sampled => gap <= (3e-3 * Math.Abs(want - (double)row["estimate"]!)) + (tolerance * Math.Abs(want)),
            "estimate" or "lower" or "upper" => gap <= tolerance * Magnitudes.Max(other => Math.Abs(NumberIn(row[other]) ?? 0)),
            "remlCriterion" => gap <= 1e-3,
            "t" or "f" or "d" or "dLower" or "dUpper" => gap <= tolerance * Math.Max(1, Math.Abs(want)),
            _ => gap <= tolerance * Math.Abs(want) * (key.StartsWith("ratio") || key.StartsWith("back") ? 10 : 1),
        };
    }

    private static double? NumberIn(JsonNode? node) => node?.GetValueKind() == JsonValueKind.Number ? (double)node : null;

    private sealed class SharedTheoryAttribute : TheoryAttribute
    {
        public SharedTheoryAttribute() => Skip = Directory.Exists(Folder) ? null : "The folder ../shared/reference/cases is absent.";
    }
}
