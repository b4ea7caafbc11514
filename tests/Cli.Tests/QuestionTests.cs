using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

/// <summary>The best, equivalence, bands, strata, effect sizes and many responses, as the tool's user meets them.</summary>
public class QuestionTests
{
    private const string Houses = "examples/whiteside.csv --model Gas~Insul*Temp";
    private const string Barley = "examples/immer.csv --group Var --block Loc --all-responses";

    private static readonly string Counts = Run.File("g,x,y\n" + string.Concat(Enumerable.Range(0, 36).Select(i => $"{"abc"[i % 3]},{i / 3},{2 + (i * 7 % 5) + (i % 3 * i / 6)}\n")));

    public static TheoryData<string> Models =>
    [
        Houses,
        Houses + " --welch",
        Houses + " --transform log",
        Houses + " --transform sqrt",
        Houses + " --sigma 0.3",
        "examples/orthodont.csv --model distance~sex*age+(1|subject)",
        Counts + " --model y~g*x --distribution poisson",
    ];

    [Fact]
    public void Simulate_takes_a_file_or_a_design_but_not_both()
    {
        Assert.InRange((double)Run.AsJson("simulate examples/memory.csv --contrast fast-slow --method scheffe")["coverage"]!, 0.945, 0.955);
        Assert.Equal(2, Run.Of("simulate examples/memory.csv --sizes 3,3").Code);
        Assert.Equal(2, Run.Of("simulate --sizes 3,3 --calibration simulated").Code);
        Assert.Contains("--seed has no effect", Run.Of("compare examples/memory.csv --seed 2").Errors);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_question_has_a_table_a_picture_and_its_words_on_every_model(string model)
    {
        string x = model.Contains("Temp") ? "Temp" : model.Contains("age") ? "age" : "x";
        Assert.All(
            [("best", "", "levels"), ("best", $"--at {x}=8,10", "levels"), ("equivalence", "--margin 2", "comparisons"), ("band", $"--over {x}", "points"),
                ("band", $"--over {x} --family pairwise --method scheffe", "points"), ("compare", $"--at {x}=8,10 --separately", "comparisons"),
                ("compare", $"--slope {x}", "comparisons"), ("compare", "--across holm", "comparisons")],
            ((string Command, string Options, string Table) question) =>
            {
                string picture = Run.File("", ".svg");
                JsonNode answer = Run.AsJson($"{question.Command} {model} {question.Options} --plot {picture}");
                Assert.All(answer[question.Table]!.AsArray(), row => Assert.True(double.IsFinite((double)row!["estimate"]!)));
                Assert.Equal("family-wise", (string)answer["errorRate"]!);
                Assert.Contains("Method: ", (string)answer["conclusion"]!);
                Assert.Contains("assumes", (string)answer["methodsText"]!);
                Assert.Contains("<svg", File.ReadAllText(picture));
            });
    }

    [Theory]
    [InlineData("equivalence examples/chickwts.csv --margin 5,-2", 2, "lower margin must come first")]
    [InlineData("equivalence examples/chickwts.csv --margin 0", 2, "must be positive")]
    [InlineData("equivalence examples/chickwts.csv", 2, "Give one margin or two")]
    [InlineData("equivalence examples/chickwts.csv --transform log --margin 0,1.25", 2, "margins are ratios")]
    [InlineData("equivalence examples/chickwts.csv --margin 5 --ranks", 1, "ranks")]
    [InlineData("best examples/chickwts.csv --ranks", 1, "ranks")]
    [InlineData($"compare {Houses} --at Insul=1", 2, "'Insul' is a factor")]
    [InlineData($"compare {Houses} --at Tmp=1", 1, "Did you mean 'Temp'?")]
    [InlineData($"compare {Houses} --at 4", 2, "a covariate and its values")]
    [InlineData($"compare {Houses} --at Temp=4,4", 1, "given twice")]
    [InlineData($"compare {Houses} --slope Temp --effect-sizes", 1, "slopes")]
    [InlineData("compare examples/whiteside.csv --model Gas~Insul+Temp --slope Temp", 2, "the same slope")]
    [InlineData($"band {Houses} --over Insul", 2, "'Insul' is a factor")]
    [InlineData($"band {Houses} --over Wind", 1, "no covariate 'Wind'")]
    [InlineData($"band {Houses} --over Temp --range 3,3", 2, "is empty")]
    [InlineData($"band {Houses} --over Temp --method scheffe --alternative less", 1, "no one-sided form")]
    [InlineData("band examples/immer.csv --model Y2~log(Y1) --over Y1 --range 0,100", 2, "outside the domain")]
    [InlineData("compare examples/chickwts.csv --separately", 2, "no strata")]
    [InlineData("compare examples/chickwts.csv --welch --effect-sizes", 1, "one error standard deviation")]
    [InlineData($"compare {Barley} --across fdr --method tukey", 2, "Give only one")]
    public void A_bad_request_is_refused_by_name(string command, int code, string words)
    {
        Run run = Run.Of(command);
        Assert.Contains(words, run.Errors);
        Assert.Equal(code, run.Code);
    }

    [Theory]
    [InlineData($"compare {Houses} --at Temp=4,15", "15 is outside their range")]
    [InlineData($"band {Houses} --over Temp --range -5,8", "-5 is outside their range")]
    [InlineData("equivalence examples/chickwts.csv --margin 0,50", "A margin is at no difference")]
    [InlineData("compare examples/chickwts.csv --control casein --letters highest", "--letters has no effect")]
    [InlineData("best examples/chickwts.csv --precision 0.01", "--precision has no effect")]
    [InlineData($"band {Houses} --over Temp --method scheffe --precision 0.01", "--precision has no effect")]
    public void A_doubtful_request_is_warned_of(string command, string words) =>
        Assert.Contains(Run.AsJson(command)["warnings"]!.AsArray(), text => ((string)text!).Contains(words));

    [Fact]
    public void The_covariates_value_is_shown_and_the_advice_is_to_choose_others()
    {
        string report = Run.Of("compare " + Houses).Output;
        Assert.Contains("taken at Temp = 4.875 (its mean)", report);
        Assert.Contains("(--at)", report);
        Assert.DoesNotContain("(--by)", report);
    }

    [Theory]
    [InlineData("compare", "", "family-wise", "for one response alone")]
    [InlineData("compare", "--method none", "per-comparison", "(--across)")]
    [InlineData("compare", "--across fdr", "false-discovery", "not the chance of any")]
    [InlineData("compare", "--across bonferroni", "family-wise", "the 20 listed comparisons of 2 responses")]
    [InlineData("anova", "", "per-comparison", "(--across)")]
    [InlineData("anova", "--across fdr", "false-discovery", "not the chance of any")]
    public void Several_responses_say_which_error_rate_they_have(string command, string options, string rate, string words)
    {
        Run run = Run.Of($"{command} {Barley} {options} --format json");
        Assert.Equal(rate, (string)run.Json["errorRate"]!);
        Assert.Contains(words, run.Output);
        Assert.Equal(!options.Contains("--across"), run.Output.Contains("each response separately"));
    }
}
