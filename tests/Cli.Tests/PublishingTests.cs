namespace Inference.Cli.Tests;

/// <summary>What goes from the tool into a paper: pictures, tables, findings and the methods paragraph.</summary>
public class PublishingTests
{
    private const string Chicks = "compare examples/chickwts.csv ";
    private const string Oats = "examples/oats.csv --model \"yield ~ variety * nitrogen + (1|block/variety)\" ";

    [Theory]
    [InlineData(Chicks, "response was weight, with 71", "weight ~ feed", "all pairs of levels", "null value was 0", "software was Inference 0.")]
    [InlineData(Chicks + "--control casein --null 5 --sigma 50", "control 'casein'", "null value was 5", "known, at 50")]
    [InlineData(Chicks + "--contrast \"meat = casein - meatmeal\" --explore linseed-soybean", "meat = casein - meatmeal", "after the data were seen")]
    [InlineData("compare examples/immer.csv --response Y1 --group Var --block Loc --covariate Y2 --transform log", "log(Y1) ~", "equal weights over Loc", "Y2 at its mean of 93.1333", "the ratio 1")]
    [InlineData("compare " + Oats + "--group variety --by nitrogen --separately", "(1|block:variety)", "within each nitrogen", "separately")]
    [InlineData("equivalence examples/chickwts.csv --control casein --margin 80", "weight ~ feed", "control 'casein'", "between -80 and 80")]
    [InlineData("best examples/recovery.csv --lowest", "minutes ~ blanket", "the lowest of the others")]
    [InlineData("band examples/whiteside.csv --model Gas~Insul*Temp --over Temp", "the covariate Temp", "from -0.8 to 10.2")]
    [InlineData("compare stored/estimates.json", "estimates with their covariance")]
    [InlineData("power --groups 4 --effect 1.5 --sd 2 --power 0.8", "an effect of 1.5", "standard deviation of 2", "software was")]
    public void The_methods_paragraph_names_what_was_done(string command, params string[] parts)
    {
        string methods = (string)Run.AsJson(command)["methodsText"]!;
        Assert.All(parts, part => Assert.Contains(part, methods));
    }

    [Fact]
    public void It_names_the_rows_left_out_and_what_a_count_is_out_of() => Assert.StartsWith(
        "The response was up, a count out of sown, with 4 observations, after leaving out 1 row",
        (string)Run.AsJson($"compare {Run.File("seed,up,sown\na,3,9\na,4,9\nb,8,9\nb,,9\nb,6,9\n")} --response up --trials sown --group seed")["methodsText"]!);

    [Theory]
    [InlineData(Chicks, "8 of the 15 comparisons are significant at a family-wise error rate of 5%. Most clearly, the mean is higher for 'sunflower' than for 'horsebean': the difference is 168.7")]
    [InlineData(Chicks + "--method none", "at the 5% level for each comparison alone")]
    [InlineData(Chicks + "--level 0.99999999999", "None of the 15")]
    [InlineData(Chicks + "--ranks", "median is highest for 'casein' (342)")]
    [InlineData("anova " + Oats, "The test of nitrogen (p = 2.5e-12) is significant")]
    public void The_findings_agree_with_the_tables(string command, string part) => Assert.Contains(part, (string)Run.AsJson(command)["findings"]!);

    [Theory]
    [InlineData(Chicks, "Difference in weight", "95% simultaneous confidence intervals, by the Tukey-Kramer method")]
    [InlineData(Chicks + "--method none --level 0.9", "90% confidence intervals, for each alone")]
    [InlineData(Chicks + "--method holm", "gives no intervals", ">not significant<")]
    [InlineData(Chicks + "--figure groups --transform log", "each geometric mean", "weight (log scale)")]
    [InlineData(Chicks + "--figure groups --ranks", "each median")]
    [InlineData(Chicks + "--figure quantiles", "95% envelope", "fill-opacity=\"0.28\"")]
    [InlineData("compare examples/immer.csv --group Var --block Loc --all-responses --across fdr --figure Y1:intervals", "false discovery rate of 5% over the 2 responses")]
    [InlineData("compare " + Oats + "--group variety --by nitrogen --separately --figure interaction", "for each nitrogen separately")]
    [InlineData("equivalence examples/chickwts.csv --margin 80", "Dashed lines are the margins", ">not shown equivalent<")]
    public void The_picture_says_what_its_marks_are(string command, params string[] parts)
    {
        string path = Run.File("", ".svg");
        Assert.Equal(0, Run.Of($"{command} --plot {path}").Code);
        Assert.All(parts, part => Assert.Contains(part, File.ReadAllText(path)));
    }

    [Theory]
    [InlineData("html", "<svg")]
    [InlineData("markdown", "Observations")]
    [InlineData("latex", "Observations")]
    public void A_document_leads_with_warnings_and_findings_and_records_its_source(string format, string next)
    {
        string page = Run.Of($"{Chicks} --precision 0.01 --format {format}").Output;
        string[] parts = ["has no effect", "8 of the 15", next, "Input: chickwts.csv", "Command: inference compare chickwts.csv", "Version: 0.", "Analysis of variance"];
        int[] places = [.. parts.Select(part => page.IndexOf(part, StringComparison.Ordinal))];
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
    }

    [Fact]
    public void Warnings_come_after_the_tables_on_a_terminal()
    {
        using var screen = new MemoryStream();
        Tool.Run(["compare", "examples/chickwts.csv", "--precision", "0.01"], new Terminal(screen, screen, () => false), default);
        Assert.StartsWith("warning: --precision", System.Text.Encoding.UTF8.GetString(screen.ToArray()).TrimEnd().Split('\n')[^1]);
    }

    [Theory]
    [InlineData(Chicks + "--table means", 6, "level,n,", "horsebean,10,")]
    [InlineData(Chicks + "--table residuals", 71, "feed,observed,fitted,residual", "horsebean,179,160.2,18.8")]
    [InlineData("anova " + Oats + "--table residuals", 72, "variety,nitrogen,block,observed,fitted,residual", "Victory,0.0cwt,I,111,")]
    [InlineData("anova examples/chickwts.csv --table coefficients", 6, "term,estimate", "(Intercept),160.2")]
    public void Any_table_can_be_the_csv(string command, int rows, string header, string first)
    {
        string[] lines = Run.Of(command + " --format csv").Output.TrimEnd().Split('\n');
        Assert.Equal(rows + 1, lines.Length);
        Assert.StartsWith(header, lines[0]);
        Assert.StartsWith(first, lines[1]);
    }

    [Fact]
    public void Names_stay_text_in_latex()
    {
        string table = Run.Of(["compare", Run.File("g,y\n[a]\\input{x},1\n[a]\\input{x},2\n*50% & $_#χ,4\n*50% & $_#χ,7\n"), "--table", "means", "--format", "latex"]).Output;
        Assert.Contains("\n" + @"{[}a{]}\textbackslash{}input\{x\} & 2 & $1.50$", table);
        Assert.Contains("\n" + @"{*}50\% \& \$\_\#$\chi$ & ", table);
        Assert.Single(table.Split('\n'), @"\toprule");
    }

    [Theory]
    [InlineData("--plot p.svg --dpi 100", 0, "--dpi has no effect")]
    [InlineData("--plot p.svg --annotate stars", 0, "no effect on the figure 'intervals'")]
    [InlineData("--plot p.svg --figure groups --join", 0, "Joining has no effect")]
    [InlineData("--plot p.svg --figure groups --annotate letters --control casein", 0, "no letters")]
    [InlineData("--table means", 0, "--table has no effect")]
    [InlineData("--table mean --format csv", 2, "Did you mean 'means'")]
    [InlineData("--title x", 2, "--title needs --plot")]
    [InlineData("--plot p.png --dpi 0", 2, "from 30 to 2400")]
    [InlineData("--plot p.pdf --width 8.5", 2, "from 50 to")]
    [InlineData("--plot p.pdf --font nosuch.ttf", 2, "nosuch.ttf")]
    [InlineData("--plot p.pdf --figure interaction", 2, "It needs two factors")]
    public void An_option_that_cannot_be_followed_says_why(string options, int code, string cause)
    {
        Run run = Run.Of(Chicks + options);
        Assert.Equal(code, run.Code);
        Assert.Contains(cause, run.Errors);
    }

    [Theory]
    [InlineData(".png", "PNG")]
    [InlineData(".PDF", "PDF")]
    public void The_extension_sets_the_pictures_format_and_a_caption_left_out_is_a_note(string extension, string signature)
    {
        string path = Run.File("", extension);
        Assert.Contains("Note: The figure's caption: Points are estimates", Run.Of($"{Chicks} --plot {path} --no-caption").Output);
        Assert.Equal(signature, System.Text.Encoding.ASCII.GetString(File.ReadAllBytes(path), 1, 3));
    }

    [Fact]
    public void The_help_has_every_option_once_under_headings_with_the_common_ones_first()
    {
        string[] lines = Run.Of("compare --help").Output.Split('\n');
        Assert.Equal(
            new Commands.CompareCommand().Options.Select(option => option.Name).Order(),
            lines.Where(line => line.StartsWith("  --")).Select(line => line.Split(' ')[2]).Order());
        Assert.StartsWith("  --response", lines[Array.IndexOf(lines, "Common:") + 1]);
        string others = Run.Of("power --help").Output + string.Join('\n', lines);
        Assert.All(CommandHelp.Headings.SelectMany(entry => entry.Options.Split(' ', StringSplitOptions.RemoveEmptyEntries)), name => Assert.Contains($"\n  {name} ", others));
    }
}
