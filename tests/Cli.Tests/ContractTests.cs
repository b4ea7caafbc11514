using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Inference.Cli.Tests;

/// <summary>Options, JSON keys and formats that scripts rely on.</summary>
public class ContractTests
{
    private const string Means = "observations dropped total.df total.ss anova.term anova.df anova.ss anova.ms anova.f anova.p means.level means.n means.estimate means.se means.lower means.upper ";

    public static TheoryData<string, string> Keys => new()
    {
        { "anova examples/memory.csv", Means + "coefficients.term coefficients.estimate coefficients.se coefficients.t coefficients.p" },
        { "anova examples/memory.csv --welch", "anova.df2" },
        {
            "compare examples/memory.csv",
            Means + "means.letters method guarantee protects level alternative df critical criticalError comparisons.label comparisons.coefficients comparisons.estimate "
            + "comparisons.se comparisons.df comparisons.t comparisons.multiplier comparisons.lower comparisons.upper comparisons.p comparisons.decision"
        },
        {
            "ratio examples/memory.csv --control fast --method proper",
            "method guarantee level f critical outcome ratios.label ratios.numerator ratios.denominator ratios.estimate ratios.set ratios.lower ratios.upper"
        },
        { "direction examples/gradient.csv --response yield --covariate temperature --covariate time", "outcome f critical axis angle mu contains" },
        {
            "plan --groups 4 --n 5",
            "recommended methods.method methods.basis methods.protects methods.guarantee methods.critical methods.meanHalfWidth methods.worstRatio widths.label widths.method widths.basis widths.halfWidth"
        },
        { "power --groups 3 --effect 1 --curve", "sizes df critical effect power curve.power" },
        { "critical --groups 4 --df inf --method tukey-scheffe", "critical criticalError guarantee inflation" },
        { "decompose --contrast=-1,-1,2", "length terms.weight terms.type terms.coefficients" },
        { "simulate --sizes 3,4,5 --runs 1000", "runs coverage se" },
    };

    [Theory]
    [MemberData(nameof(Keys))]
    public void Json_has_its_keys_and_every_format_renders(string command, string keys)
    {
        JsonNode json = Run.AsJson(command);
        Assert.Equal(1, (int)json["schema"]!);
        foreach (string[] path in ("notes " + keys).Split(' ').Select(key => key.Split('.')))
        {
            JsonNode owner = path.Length == 1 ? json : json[path[0]] is JsonArray rows ? rows[0]! : json[path[0]]!;
            Assert.True(owner.AsObject().ContainsKey(path[^1]), string.Join('.', path));
        }

        foreach ((string format, string mark) in new[] { ("text", "\n"), ("csv", ","), ("markdown", "# "), ("html", "</html>") })
        {
            Run run = Run.Of($"{command} --format {format}");
            Assert.Contains(mark, run.Output);
            Assert.DoesNotContain("NaN", run.Output);
        }
    }

    [Theory]
    [InlineData("compare examples/chickwts.csv")]
    [InlineData("compare examples/chickwts.csv --method holm --figure means")]
    [InlineData("anova examples/immer.csv --response Y1 --group Var --block Loc --figure quantiles")]
    [InlineData("ratio examples/memory.csv --control fast --method box --figure joint")]
    [InlineData("direction examples/memory.csv --contrast normal-fast --contrast slow-fast --unoriented")]
    [InlineData("plan --sizes 3,4,5")]
    [InlineData("power --sizes 5,5 --effect 1")]
    public void Plots_are_svg(string command)
    {
        string file = Run.File("", ".svg");
        Assert.Equal(0, Run.Of($"{command} --plot {file}").Code);
        Assert.Equal("svg", XDocument.Load(file).Root!.Name.LocalName);
    }

    [Fact]
    public void A_missing_value_is_left_out_and_counted()
    {
        JsonNode json = Run.AsJson("compare " + Run.File("g,y\nA,1\nA,2\nA,\nB,2\nB,3\nB,4\nC,5\nC,6\nC,7\n"));
        Assert.Equal((1, 5), ((int)json["dropped"]!, (int)json["df"]!));
        Assert.Equal(1.682030, (double)json["comparisons"]![1]!["lower"]!, 1e-6);
        Assert.Equal(0.008021534, (double)json["comparisons"]![1]!["p"]!, 1e-9);
    }

    [Theory]
    [InlineData("g,y\nmid,5\nzeta,10\nalpha,6\nzeta,12\nmid,7\nalpha,4\nzeta,11\nmid,6\nalpha,5\n", ".csv")]
    [InlineData("zeta;mid;alpha\n10,0;5;4\n11;6;5\n12;7;6\n", ".csv")]
    [InlineData("group,n,mean,sd\nzeta,3,11,1\nmid,3,6,1\nalpha,3,5,1\n", ".csv")]
    [InlineData("""{"names":["zeta","mid","alpha"],"estimates":[11,6,5],"covariance":[[0.5,0.16666666666666667,0.16666666666666667],[0.16666666666666667,0.5,0.16666666666666667],[0.16666666666666667,0.16666666666666667,0.5]],"df":6}""", ".json")]
    public void Every_layout_gives_the_same_row(string content, string extension)
    {
        string contrasts = Run.File("label,mid,zeta\nfall,1,-1\n");
        JsonNode row = Run.AsJson($"compare {Run.File(content, extension)} --levels zeta,mid,alpha --level 99% --method tukey --contrasts {contrasts}")["comparisons"]![0]!;
        Assert.Equal("fall", (string)row["label"]!);
        Assert.Equal(-8.654920, (double)row["lower"]!, 1e-6);
    }

    [Fact]
    public void Stacked_columns_blocked_by_row_give_the_paired_t_test()
    {
        // The differences are 1, 2 and 6.
        JsonNode row = Run.AsJson($"compare {Run.File("id,before,after\nx,1,2\ny,5,7\nz,3,9\n")} --stack before..after --block row")["comparisons"]![0]!;
        Assert.Equal(("after - before", 2), ((string)row["label"]!, (double)row["df"]!));
        Assert.Equal(3 / Math.Sqrt(7 / 3.0), (double)row["t"]!, 1e-12);
    }

    [Fact]
    public void One_side_is_infinite_and_tests_have_no_limits()
    {
        Assert.Equal("-Infinity", (string)Run.AsJson("compare examples/recovery.csv --control b0 --alternative less")["comparisons"]![0]!["lower"]!);
        Assert.Null(Run.AsJson("compare examples/recovery.csv --method step-down")["comparisons"]![0]!["lower"]);
    }

    [Fact]
    public void Several_responses_get_a_column_and_a_note()
    {
        JsonNode json = Run.AsJson("compare examples/immer.csv --group Var --block Loc --all-responses");
        Assert.Equal(["Y1", "Y2"], json["comparisons"]!.AsArray().Select(row => (string)row!["response"]!).Distinct());
        Assert.Contains("each response separately", json["notes"]!.ToJsonString());
    }

    [Fact]
    public void Text_never_shows_a_p_of_zero_nor_a_control_character()
    {
        string text = Run.Of("compare " + Run.File("group,n,mean,sd\na\u001b[2J,500,0,1\nb,500,1000,1\n")).Output;
        Assert.Contains("<1e-300", text);
        Assert.DoesNotContain('\u001b', text);
    }

    [Fact]
    public void Thirteen_constant_leading_digits_cost_no_accuracy()
    {
        // Means .3, .4 and .6 with deviations of ±0.1: between 0.14, within 0.06 on 6 df.
        string rows = string.Concat(new[] { 3, 4, 6 }.SelectMany(mean => new[] { -1, 0, 1 }.Select(step => $"g{mean},1000000000000.{mean + step}\n")));
        JsonNode json = Run.AsJson("compare " + Run.File("g,y\n" + rows));
        Assert.Equal(7, (double)json["anova"]![0]!["f"]!, 1e-13);
        Assert.Equal(0.3, (double)json["comparisons"]![1]!["estimate"]!, 1e-15);
    }

    [Fact]
    public void Threads_intrinsics_and_locale_change_nothing()
    {
        string input = "g,y\n" + string.Concat(Enumerable.Range(0, 90).Select(i => string.Create(CultureInfo.InvariantCulture, $"g{i * i % 13},{Math.Sin(i) + (i * i % 13 / 9.0):F3}\n")));
        string Output(string variable) => Run.Dotnet($"\"{typeof(Tool).Assembly.Location}\" compare - --method max-t --format json", variable, input).Output;
        string single = Output("DOTNET_PROCESSOR_COUNT=1");
        Assert.Equal(single, Output("DOTNET_PROCESSOR_COUNT=7"));
        Assert.Equal(single, Output("LC_ALL=de_DE.UTF-8"));
        JsonNode usual = JsonNode.Parse(single)!;
        Assert.InRange((double)usual["criticalError"]!, 1e-7, 1e-3);
        Assert.Equal((double)usual["critical"]!, (double)JsonNode.Parse(Output("DOTNET_EnableHWIntrinsic=0"))!["critical"]!, 1e-9);
    }
}
