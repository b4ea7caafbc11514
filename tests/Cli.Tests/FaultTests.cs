using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Inference.Cli.Tests;

/// <summary>Requests on which an answer or a sentence is easily wrong.</summary>
public class FaultTests
{
    [Fact]
    public void A_nested_test_does_not_depend_on_the_labels()
    {
        JsonNode TestOfA(string file) => Run.AsJson($"anova faults/{file} --model \"y ~ a/b\" --ss 3 --pooled")["anova"]![0]!;
        Assert.All(["nested-1.csv", "nested-2.csv"], file =>
        {
            // With sum-to-zero coding, a is tested on the unweighted means of its cells.
            (double Mean, double Weight)[] parents =
            [
                .. File.ReadLines("faults/" + file).Skip(1).Select(line => line.Split(',')).GroupBy(row => row[0])
                    .Select(parent => parent.GroupBy(row => row[1], row => double.Parse(row[2])).ToArray())
                    .Select(cells => (cells.Average(cell => cell.Average()), cells.Length * cells.Length / cells.Sum(cell => 1.0 / cell.Count()))),
            ];
            double centre = parents.Sum(parent => parent.Weight * parent.Mean) / parents.Sum(parent => parent.Weight);
            Assert.Equal(parents.Length - 1, (double)TestOfA(file)["df"]!);
            Assert.Equal(parents.Sum(parent => parent.Weight * Math.Pow(parent.Mean - centre, 2)), (double)TestOfA(file)["ss"]!, 1e-9);
        });
    }

    [Theory]
    [InlineData("y1", "y2")]
    [InlineData("y2", "y1")]
    public void Stacked_tables_keep_each_value_under_its_key(string first, string second)
    {
        const string Request = "compare faults/one-constant-group.csv --group g --welch";
        JsonArray stacked = Run.AsJson($"{Request} --response {first} --response {second}")["anova"]!.AsArray();
        Assert.All([first, second], response =>
        {
            JsonNode row = stacked.First(line => (string)line!["response"]! == response)!;
            Assert.All(Run.AsJson($"{Request} --response {response}")["anova"]![0]!.AsObject(), alone => Assert.Equal($"{alone.Value}", $"{row[alone.Key]}"));
        });
    }

    [Theory]
    [InlineData("compare faults/control-missing.csv --all-responses --family control", "Left out .*, the control")]
    [InlineData("compare faults/dose-missing.csv --all-responses --family polynomial --levels low,mid,high,top", "at their usual scores")]
    public void A_response_that_lacks_a_level_is_warned_of(string command, string warning) => Assert.Matches("warning: .*" + warning, Run.Of(command).Errors);

    [Theory]
    [InlineData("--group g", "b - a")]
    [InlineData("--group g --block h", "b - a")]
    [InlineData("--model y~g", "b - a")]
    [InlineData("--group g --by h", "b - a | u")]
    [InlineData("--group g:h", "b:u - a:u")]
    public void A_gap_in_the_first_row_does_not_turn_a_row_round(string roles, string label)
    {
        string data = Run.File("g,h,y,z\na,u,,1\n" + string.Concat(Enumerable.Range(1, 17).Select(row => $"{"abc"[row % 3]},{"uv"[row % 2]},{row % 5},{row % 7}\n")));
        ILookup<string, string> labels = Run.AsJson($"compare {data} {roles} --all-responses --method none")["comparisons"]!.AsArray()
            .ToLookup(row => (string)row!["response"]!, row => (string)row!["label"]!);
        Assert.Contains(label, labels["y"]);
        Assert.Equal(labels["z"].Order(), labels["y"].Order());
    }

    [Theory]
    [InlineData("ratio faults/long-ratio.csv --control ctl", @"3\.12 +from 1\.40 to 3407")]
    [InlineData("power --sizes 10,10,10 --control g1 --alternative less --power 0.8", @"g3 - g1 +\S+ +-1\.2749")]
    [InlineData("compare stored/estimates.json", "if the estimates are normal")]
    [InlineData("compare faults/disconnected.csv --group a --block b", "the 2 estimable pairs")]
    [InlineData("compare examples/recovery.csv --family williams", "weighted by group size")]
    [InlineData("compare examples/memory.csv --null -1 --alternative greater", "positive means above -1")]
    public void The_report_says(string command, string pattern) => Assert.Matches(pattern, Run.Of(command).Output);

    [Theory]
    [InlineData("compare examples/memory.csv --method tukey --family pairwise --contrast 1,1,-2", "shorter")]
    [InlineData("compare faults/disconnected.csv --group a --block b", "all 6 pairs|correlated")]
    [InlineData("compare stored/estimates.json", "normal errors")]
    [InlineData("simulate --sizes 5,20,20 --sd 4,1,1 --welch --runs 200", "42 degrees")]
    [InlineData("power --groups 4 --df 10 --effect 3", "1, 1, 1, 1")]
    [InlineData("power --groups 4 --n 5 --power 0.9995", "power of 1|Power: 1")]
    [InlineData("anova examples/memory.csv --sigma 4", "inf error|inf degrees")]
    public void The_report_does_not_say(string command, string pattern)
    {
        Assert.DoesNotMatch(pattern, (string)Run.AsJson(command)["methodsText"]!);
        Assert.DoesNotMatch(pattern, Run.Of(command).Output);
    }

    [Theory]
    [InlineData("just-above.csv", 1)]
    [InlineData("just-below.csv", -1)]
    public void Rounding_shows_the_side(string file, int side)
    {
        string output = Run.Of("compare faults/" + file).Output;
        double[] shown = [.. Regex.Match(output, @"(\S+) +(\S+) +(\S+) +(?:positive|not-significant)").Groups.Values.Skip(1).Select(found => double.Parse(found.Value))];
        JsonNode row = Run.AsJson("compare faults/" + file)["comparisons"]![0]!;
        Assert.Equal(Math.Sign((double)row["p"]! - 0.05), Math.Sign(shown[2] - 0.05));
        Assert.Equal((side, -side), (Math.Sign(shown[2] - 0.05), Math.Sign(shown[0])));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(40)]
    public void A_decomposition_among_many_groups_is_found(int groups) =>
        Assert.Equal(1.224745, (double)Run.AsJson($"decompose --groups {groups} --contrast g1-(g2+g3+g4)/3 --basis 1:1,1:2,2:2")["length"]!, 1e-6);

    [Fact]
    public void The_methods_paragraph_carries_a_warning_of_unequal_variances() =>
        Assert.Contains("variances are unequal", (string)Run.AsJson("compare --pooled " + Run.File("group,n,mean,sd\na,4,0,6\nb,20,1,1\nc,20,2,1\n"))["methodsText"]!);

    [Fact]
    public void Two_groups_with_p_near_1_get_plain_words()
    {
        string output = Run.Of("compare " + Run.File("group,n,mean,sd\na,5,1,1\nb,5,1.0000001,1\n")).Output;
        Assert.Contains(">0.9999", output);
        Assert.DoesNotContain("through them", output);
    }

    [Theory]
    [InlineData("anova faults/damaged.xlsx", 1, "checksum")]
    [InlineData("compare examples/memory.csv --method lsd", 2, "Did you mean 'none'")]
    public void The_refusal_names_the_cause(string command, int code, string cause)
    {
        Run run = Run.Of(command);
        Assert.Equal((code, ""), (run.Code, run.Output));
        Assert.Contains(cause, run.Errors);
    }

    [Theory]
    [InlineData(-170, "")]
    [InlineData(-155, "--welch")]
    public void Squares_that_underflow_are_not_called_no_variation(int exponent, string options) =>
        Assert.Contains("underflow", Run.Of($"compare {Run.File("g,y\na,1#\na,2#\nb,4#\nb,7#\n".Replace("#", "e" + exponent))} {options}").Errors);
}
