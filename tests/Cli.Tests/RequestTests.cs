using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

/// <summary>Numbers on the scale that the user reads, requests that can hardly be meant, and what a report keeps to itself.</summary>
public class RequestTests
{
    private const string Titres = "examples/titres.csv --transform log --pooled";
    private const string Signups = "examples/signups.csv --trials visitors";
    private const string Potency = "ratio examples/potency.csv --response response --covariate logdose --ratio \"(test - standard) / logdose\"";

    [Theory]
    [InlineData("compare examples/chickwts.csv --level 0.05", "give the level 0.95")]
    [InlineData("critical --groups 3 --df 9 --level 1%", "give the level 0.99")]
    [InlineData("power --groups 3 --effect 1 --power 0.2", "give the power 0.8")]
    [InlineData("power --groups 3 --means 10,10,12 --power 0.8", "--sd")]
    [InlineData("equivalence examples/chickwts.csv --margin 0.8,1.25", "--transform log")]
    [InlineData($"equivalence {Titres} --margin 0.1,0.3", "enclose 1")]
    [InlineData($"equivalence {Titres} --margin 20", "from 0.05 to 20")]
    [InlineData($"equivalence {Signups} --margin=-0.1,0.1", "--scale response")]
    [InlineData($"equivalence {Signups} --scale response --margin 5", "0.05")]
    [InlineData($"compare {Titres} --null=-0.693", "give 0.5")]
    [InlineData("compare examples/chickwts.csv --output --welch", "--output needs a value")]
    public void A_request_that_can_hardly_be_meant_is_refused_with_what_was(string command, string words)
    {
        Run run = Run.Of(command);
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(words, run.Errors);
    }

    [Theory]
    [InlineData("Y1 ~ factor(Loc)", "--factor")]
    [InlineData("Y1 ~ Var + offset(log(Y2))", "--exposure")]
    [InlineData("cbind(Y1, Y2) ~ Var", "--trials")]
    [InlineData("Y1 ~ Var %in% Loc", "a/b")]
    public void A_formula_from_R_is_told_its_option(string model, string option) =>
        Assert.Contains(option, Run.Of(["anova", "examples/immer.csv", "--model", model]).Errors);

    [Fact]
    public void Latex_has_commands_for_names_and_breaks_a_wide_table()
    {
        string names = Run.Of($"compare {Run.File("g,y\nŁąka,1\nŁąka,2\nCO₂,4\nCO₂,7\nCa²⁺,5\nCa²⁺,9\nд,3\nд,4\n")} --format latex").Output;
        Assert.All([@"Ł{\fontencoding{T1}\selectfont\k{a}}ka", @"CO\textsubscript{2}", @"Ca\textsuperscript{2}\textsuperscript{+}", "[U+0434]"], part => Assert.Contains(part, names));
        Assert.Contains("(continued)}", Run.Of($"compare {Signups} --format latex").Output);
    }

    [Theory]
    [InlineData("log", 1)]
    [InlineData("log10", 2.302585092994046)]
    public void The_null_value_is_a_ratio_where_the_rows_are(string transform, double logOfBase)
    {
        string command = $"compare examples/titres.csv --transform {transform} --pooled --null 2";
        JsonNode row = Run.AsJson(command)["comparisons"]![0]!;
        Assert.Equal(((double)row["estimate"]! - (Math.Log(2) / logOfBase)) / (double)row["se"]!, (double)row["t"]!, 10);
        Assert.Contains("the ratio is above 2,", Run.Of(command).Output);
    }

    [Fact]
    public void A_bands_null_value_is_on_the_scale_that_is_shown()
    {
        const string Band = "band examples/whiteside.csv --model \"Gas ~ Temp\" --over Temp --transform log --method scheffe";
        JsonNode[] regions = [.. Run.AsJson($"{Band} --null 4")["regions"]!.AsArray()!];
        string end = ((double)regions[0]["to"]!).ToString(System.Globalization.CultureInfo.InvariantCulture);
        Assert.Equal(4, (double)Run.AsJson($"{Band} --range {end},9")["points"]![0]!["backLower"]!, 4);
        Assert.Contains("Where the band excludes 1", Run.Of($"{Band} --null 1").Output);
    }

    [Fact]
    public void A_ratio_is_set_against_the_value_that_is_named()
    {
        JsonNode row = Run.AsJson(Potency)["ratios"]![0]!;
        (double lower, double upper) = ((double)row["lower"]!, (double)row["upper"]!);
        Assert.Contains("excludes 0", Run.Of(Potency).Output);
        Assert.Contains("excludes 1", Run.Of("ratio examples/chickwts.csv --control casein").Output);
        bool Excludes(double value) => (bool)Run.AsJson(FormattableString.Invariant($"{Potency} --null={value}"))["ratios"]![0]!["excludesNull"]!;
        Assert.Equal((true, false), (Excludes(upper + 0.01), Excludes((lower + upper) / 2)));
    }

    [Fact]
    public void Power_is_that_of_the_family_that_is_named() =>
        Assert.Equal(
            Run.Of("power --means 10,10,12 --sd 2 --n 12 --control g1 --target any-pair").Output,
            Run.Of("power --means 10,10,12 --sd 2 --n 12 --control g1").Output);

    [Fact]
    public void A_named_response_that_fails_leaves_the_rest_and_exits_with_1()
    {
        string file = Run.File("g,y,z\na,1,0\na,2,3\nb,4,3\nb,7,5\n");
        Run run = Run.Of($"compare {Run.File("g,y,z\na,1,3\na,2,3\nb,4,3\nb,7,3\n")} --response y --response z");
        Assert.Equal(1, run.Code);
        Assert.Contains("b - a", run.Output);
        Assert.Contains("error: The report lacks 'z'", run.Errors);
        Assert.Contains("--distribution poisson", Run.Of($"compare {file} --response y --response z --transform log").Errors);
    }

    [Theory]
    [InlineData("html")]
    [InlineData("md")]
    [InlineData("tex")]
    public void A_document_names_no_folder(string extension)
    {
        string folder = Directory.CreateDirectory("home-of-kim-" + extension).FullName;
        (string data, string contrasts, string report) = (Path.Combine(folder, "data.csv"), Path.Combine(folder, "rows.csv"), Path.Combine(folder, "report." + extension));
        File.WriteAllText(data, "g,y\na,1\na,2\nb,4\nb,7\nc,5\nc,9\n");
        File.WriteAllText(contrasts, "label,a,b,c\nfirst,1,-1,0\nsecond,0,1,-1\nTotal,1,0,-1\n");
        Assert.Equal(0, Run.Of(["compare", data, $"--contrasts={contrasts}", "--contrast", "a/2 - b/2", "--output", report, "--plot", Path.Combine(folder, "plot.svg")]).Code);
        Assert.DoesNotContain("kim", File.ReadAllText(report));
        Assert.Contains("a/2 - b/2", File.ReadAllText(report));
    }

    [Fact]
    public void Notes_go_to_standard_error_beside_a_table() =>
        Assert.Contains("note: Skipped row 6 ('Total')", Run.Of($"compare {Run.File("g,y\na,1\na,2\nb,4\nb,7\nTotal,14\n")} --format csv").Errors);

    [Fact]
    public void An_empty_value_takes_nothing_from_the_next_option()
    {
        Assert.Equal("unequal", (string)Run.AsJson("compare examples/chickwts.csv --plot untitled.svg --title= --welch")["variances"]!);
        Assert.DoesNotContain("--welch", File.ReadAllText("untitled.svg"));
    }

    [Fact]
    public void Equal_means_tie() =>
        Assert.Contains("a tie for the lead: 'a', 'b'", Run.Of($"best {Run.File("g,y\na,0.1\na,0.5\nb,0.2\nb,0.4\nc,0\nc,0.3\n")} --format markdown").Output);

    [Fact]
    public void A_file_of_contrasts_takes_the_encoding_too()
    {
        File.WriteAllBytes("latin.csv", System.Text.Encoding.Latin1.GetBytes("label,g1,g2\nGröße,1,-1\n"));
        Assert.Contains("--encoding windows-1252", Run.Of("plan --groups 2 --n 5 --contrasts latin.csv").Errors);
        Assert.Contains("Größe", Run.Of("plan --groups 2 --n 5 --contrasts latin.csv --encoding windows-1252").Output);
    }

    [Fact]
    public void The_tool_itself_joins_loose_accents_and_refuses_cut_gzip()
    {
        string tool = typeof(Tool).Assembly.Location;
        Assert.Equal(2, Run.Dotnet($"{tool} compare {Run.File("g,y\nGröße,1\nGro\u0308ße,2\nb,4\nb,7\n")} --format json").Json["means"]!.AsArray().Count);
        using (var packer = new System.IO.Compression.GZipStream(File.Create("cut.gz"), System.IO.Compression.CompressionLevel.NoCompression))
        {
            packer.Write(File.ReadAllBytes("examples/chickwts.csv"));
        }

        File.WriteAllBytes("cut.gz", File.ReadAllBytes("cut.gz")[..^100]);
        Assert.Contains("truncated", Run.Dotnet($"{tool} compare cut.gz").Errors);
    }

    [Fact]
    public void A_saved_list_of_outcomes_gives_the_analysis_of_its_rows()
    {
        const string Options = "--response y --group g --event yes";
        Assert.Contains("AS frequency", Run.Of($"query --table t {Options}").Output);
        string rows = Run.File("g,y\n" + string.Concat(new[] { ("a,yes\n", 7), ("a,no\n", 3), ("b,Yes\n", 2), ("b,no\n", 9) }.SelectMany(cell => Enumerable.Repeat(cell.Item1, cell.Item2))));
        string saved = Run.File("g,y,frequency,missing\na,no,3,0\na,yes,7,0\nb,,0,4\nb,Yes,2,0\nb,no,9,0\n");
        Assert.Equal((double)Run.AsJson($"compare {rows} {Options}")["comparisons"]![0]!["p"]!, (double)Run.AsJson($"compare {saved} {Options}")["comparisons"]![0]!["p"]!, 10);
    }
}
