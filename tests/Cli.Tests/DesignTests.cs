using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Xunit.Abstractions;
using static Inference.Cli.Tests.Sheets;

namespace Inference.Cli.Tests;

/// <summary>The plain command analyses the design that a file shows, or stops with options that settle it.</summary>
public class DesignTests(ITestOutputHelper output)
{
    private const string Plain = "--response y --group g";

    private static readonly Dictionary<string, (Func<Sheets, string> File, string Command, string[] Options)> Stops = new()
    {
        ["litters"] = (s => s.Litters(), "compare " + Plain, ["--random litter", "--ignore litter"]),
        ["litters, by ranks"] = (s => s.Litters(), "compare --ranks " + Plain, ["--ignore litter"]),
        ["trials"] = (s => s.Trials(), "compare " + Plain, ["--subject id", "--random g:id", "--ignore id"]),
        ["tanks"] = (s => s.RestartedTanks(), "compare " + Plain, ["--random g:tank", "--ignore tank"]),
        ["plots in blocks"] = (s => s.RestartedTanks(), "compare --block tank " + Plain, ["--random tank:g", "--model \"y ~ tank + g\""]),
        ["cages of subjects"] = (s => Csv("cage,id,g,y", from g in "ab" from m in To(9) from _ in To(3) select Row($"{g}{m % 3},{g}{m},{g},{s.Y(s.Of(g, m))}")), "compare --subject id " + Plain, ["--random cage"]),
        ["pairs"] = (s => Csv("who,g,y", from id in To(8) from g in "ab" select Row($"{id},{g},{s.Y(s.Of(id))}")), "compare " + Plain, ["--subject who", "--block who", "--ignore who"]),
        ["lines"] = (s => Csv("a,b", from id in To(8) select Row($"{s.Y(s.Of(id))},{s.Y(s.Of(id))}")), "compare", ["--paired", "--unpaired"]),
        ["lines, on a log scale"] = (s => Csv("a,b", from id in To(8) select Row($"{s.Y(s.Of(id))},{s.Y(s.Of(id))}")), "compare --transform log", ["--paired", "--unpaired"]),
        ["stacked lines"] = (s => Csv("id,a,b", from id in To(8) select Row($"p{id},{s.Y(s.Of(id))},{s.Y(s.Of(id))}")), "compare --stack a,b", ["--paired", "--unpaired"]),
        ["subcolumns"] = (s => s.TimeCourse(), "compare --group column", ["--subject column:replicate", "--unpaired"]),
        ["an age"] = (s => Csv("age,pre,post", from id in To(8) select Row($"{20 + (7 * id)},{s.Y(s.Of(id))},{s.Y(s.Of(id))}")), "compare --paired", ["--ignore age", "--covariate age", "--stack age..post"]),
        ["another measure"] = (s => Csv("pre,mid,post,pulse", from id in To(20) select Row($"{s.Y(s.Of(id))},{s.Y(s.Of(id))},{s.Y(s.Of(id))},{s.Noise(50, 5)}")), "compare --paired", ["--ignore pulse"]),
        ["an arm"] = (s => Csv("arm,pre,post", from id in To(8) select Row($"{"AB"[id % 2]},{s.Y(s.Of(id))},{s.Y(s.Of(id))}")), "compare --paired", ["--by arm", "--group arm --by column", "--ignore arm"]),
        ["frequencies"] = (_ => "g,sex,y,people\na,f,yes,30\na,f,no,12\na,m,yes,7\na,m,no,9\nb,f,yes,4\nb,f,no,31\nb,m,yes,8\nb,m,no,5\n", "compare --event yes " + Plain, ["--frequency people", "--ignore people"]),
        ["tallied scores"] = (_ => "g,y,Freq\na,1,3\na,2,12\na,3,7\nb,1,9\nb,2,4\nb,3,0\n", "compare " + Plain, ["--frequency Freq"]),
        ["denominators"] = (_ => "g,y,seeds sown\na,10,20\na,12,25\nb,19,100\nb,22,90\n", "compare " + Plain, ["--trials \"seeds sown\"", "--ignore \"seeds sown\""]),
        ["summaries"] = (_ => "g,site,n,mean,sd\na,N,30,4.9,1\na,S,5,9.1,1\nb,N,5,4.9,1\nb,S,30,9,1\n", "compare --group g", ["--block site", "--by site", "--random site", "--ignore site"]),
        ["a Latin square"] = (s => Csv("r,c,g,y", from r in To(4) from c in To(4) select Row($"{r},{c},{"abcd"[(r + c) % 4]},{s.Y()}")), "compare --model y~r+c+g --group g --factor c", ["--factor r", "--covariate r"]),
        ["a control with no dose"] = (_ => "g,dose,y\nnone,,1\nnone,,2\nP,1,3\nP,2,5\nQ,1,4\nQ,2,9\n", "compare --block dose " + Plain, ["--missing none"]),
        ["a parabola"] = (s => Csv("x,y", from x in To(30) select Row($"{x},{s.Y((x - 15.5) * (x - 15.5) / 10)}")), "band --response y --over x", ["--model \"y ~ x + I(x^2)\"", "--model \"y ~ x\""]),
        ["a regression within subjects"] = (s => s.Slopes(), "band --response y --over t --ignore g", ["--subject id", "--block id", "--ignore id"]),
        ["incomplete blocks"] = (s => Csv("k,g,y", from k in To(7) from step in new[] { 0, 1, 3 } select Row($"{k},v{(k + step) % 7},{s.Y(s.Of(k))}")), "compare " + Plain, ["--block k"]),
        ["blocks in strata"] = (s => Csv("id,g,time,y", from id in To(6) from g in "ab" from t in To(3) select Row($"s{id},{g},t{t},{s.Y(s.Of(id, "t", t))}")), "compare --by time --block id " + Plain, ["--random id:time"]),
        ["a tally of outcomes"] = (_ => "g,fate,count\na,dead,3\na,alive,12\nb,dead,9\nb,alive,4\n", "compare --group g", ["--response count"]),
        ["a contingency table"] = (_ => "g,yes,no\na,10,30\nb,24,16\n", "compare", ["--stack yes..no --group g --frequency value --event yes", "--paired"]),
        ["words"] = (s => s.Litters(), "compare --random litter --family polynomial " + Plain, ["--levels a,b,c"]),
    };

    /// <summary>Groups, their size, and the options. The file has replicate numbers and unrelated columns of every kind.</summary>
    private static readonly (int Groups, int Size, string Options)[] CleanShapes =
    [
        (2, 3, Plain), (2, 6, Plain), (3, 5, Plain), (3, 12, Plain), (8, 4, Plain), (2, 100, Plain), (4, 12, Plain + " --welch"), (5, 4, Plain + " --block block"),
        (3, 16, Plain + " --covariate x"), (3, 8, "--model y~block+g*sex --group g"), (4, 8, Plain + " --random block"), (4, 8, Plain + " --transform log"), (3, 8, Plain + " --ranks"),
        (2, 40, "--response cured --event yes --group g"), (4, 8, "--response visits --distribution poisson --group g"), (3, 8, "--all-responses --group g --ignore rep"),
    ];

    public static TheoryData<string> StopNames => [.. Stops.Keys];

    [Theory]
    [MemberData(nameof(StopNames))]
    public void A_stop_gives_options_that_each_settle_it(string name)
    {
        (Func<Sheets, string> file, string command, string[] options) = Stops[name];
        command += " " + Run.File(file(new Sheets(1, unitSd: 5)));
        Run stopped = Run.Of(command);
        Assert.Equal((1, ""), (stopped.Code, stopped.Output));
        Assert.All(options, option =>
        {
            Assert.Contains(option, stopped.Errors);
            Run settled = Run.Of($"{command} {option}");
            Assert.True(settled.Code == 0, settled.Errors);
        });
    }

    [Fact]
    public void At_most_one_clean_file_in_fifty_stops_and_one_in_ten_gets_a_warning()
    {
        var s = new Sheets(2);
        string Long(int groups, int size) => Csv("id,rep,g,block,sex,operator,age,rating,x,cured,visits,y",
            from g in To(groups)
            from i in To(size)
            select Row($"{(g * size) + i},{i},g{g},b{i % 4},{"fm"[(i - 1) / 4 % 2]},{"JKLMN"[s.Random.Next(5)]},{s.Random.Next(20, 60)},{s.Random.Next(1, 6)},{s.Noise(40, 8)},{(s.Random.Next(2) == 0 ? "yes" : "no")},{MathNet.Numerics.Distributions.Poisson.Sample(s.Random, 30)},{s.Y(g)}"));
        Func<string>[] commands =
        [
            .. CleanShapes.Select(Func<string> (shape) => () => $"{Run.File(Long(shape.Groups, shape.Size))} {shape.Options}"),
            () => Run.File(Csv("a,b,c", To(8).Select(_ => Row($"{s.Y()},{s.Y(1)},{s.Y(2)}")))),
            () => Run.File(Csv("id,a,b,c", To(12).Select(id => Row($"p{id},{s.Y(s.Of(id))},{s.Y(s.Of(id), 1)},{s.Y(s.Of(id), 2)}")))) + " --paired",
            () => Run.File(Csv(",WT,,,KO,,", To(3).Select(row => Row($"r{row},{s.Y()},{s.Y()},{s.Y()},{s.Y(2)},{s.Y(2)},{s.Y(2)}")))) + " --group column",
        ];
        Run[][] runs = [.. commands.Select(command => To(100).Select(_ => Run.Of($"compare {command()} --method none")).ToArray())];
        int[] stopped = [.. runs.Select(shape => shape.Count(run => run.Code != 0))];
        int warned = runs.Sum(shape => shape.Count(run => run.Errors.Contains("warning")));
        output.WriteLine($"STOPS {string.Join(", ", stopped)}; warned {warned}");
        Assert.True(50 * stopped.Sum() <= 100 * commands.Length && stopped.Max() <= 5, string.Join(", ", stopped));
        Assert.True(10 * warned <= 100 * commands.Length, $"{warned} were warned");
    }

    [Fact]
    public void A_column_that_was_measured_after_the_treatment_draws_no_word()
    {
        var s = new Sheets(3);
        string file = Run.File(Csv("g,returned,stars,y", from g in To(2) from _ in To(150) let y = s.Y(g) select Row($"v{g},{(y > 51.5 ? "yes" : "no")},{Math.Round(y - 47)},{y}")));
        Run run = Run.Of($"compare {file} {Plain}");
        Assert.Equal((0, ""), (run.Code, run.Errors));
        Assert.DoesNotMatch("returned|stars", run.Output);
    }

    [Theory]
    [InlineData(Plain, 1)]
    [InlineData(Plain + " --transform log", 1)]
    [InlineData("--model y~g", 0)]
    public void Units_and_pairs_that_first_show_after_many_rows_are_seen(string options, int code)
    {
        var s = new Sheets(4);
        Run tanks = Run.Of($"compare {Run.File(Csv("g,vat,y", from g in "ab" from vat in To(3) from _ in To(20_000) select Row($"{g},{g}{vat},{s.Y()}")))} {options}");
        Run pairs = Run.Of($"compare {Run.File(Csv("g,who,y", from g in "ab" from id in To(60_000) select Row($"{g},{id},{s.Y(s.Of(id))}")))} {options}");
        Assert.Equal((code, code), (tanks.Code, pairs.Code));
        Assert.Contains("--random vat", tanks.Errors);
        Assert.Contains("--subject who", pairs.Errors);
    }

    [Theory]
    [InlineData("--group g --subject id")]
    [InlineData("--group g --subject id --repeated g --repeated time")]
    [InlineData("--group time --subject id:g --covariance ar1 --family polynomial")]
    [InlineData("--group time --random id --by g --family successive")]
    [InlineData("--group g --ignore time")]
    public void Neither_a_result_nor_a_stop_depends_on_the_order_of_the_rows(string options)
    {
        string[] lines = new Sheets(5, unitSd: 3).TwoWithin().TrimEnd().Split('\n');
        string[] Answer(int seed)
        {
            string[] rows = [.. lines[2..]];
            new Random(seed).Shuffle(rows);
            Run run = Run.Of($"compare {Run.File(string.Join('\n', [lines[0], .. rows]))} --response y {options} --levels g=a,b --method none --format json".Replace("--levels g=a,b", options.Contains("id:g") ? "" : "--levels g=a,b"));
            return run.Code != 0 ? [run.Errors] : [.. run.Json["comparisons"]!.AsArray().Select(row => $"{row!["label"]} {(double)row["t"]!:F4} {(double)row["df"]!:F2}").Order()];
        }

        Assert.All(To(4), seed => Assert.Equal(Answer(0), Answer(seed)));
    }

    [Fact]
    public void A_subject_that_is_measured_twice_is_given_three_readings()
    {
        string command = $"compare {Run.File(new Sheets(6).RestartedMice())} {Plain} --subject mouse --repeated week";
        string[] readings = [.. Regex.Matches(Run.Of(command).Errors, @"give (--.*?)(?: in place of --repeated)?\.(?: |$)", RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
        Assert.Equal(["--subject g:mouse", "--repeated week:g", "--model \"y ~ g + week + g:week\" --factor week"], readings);
        Assert.Equal(0, Run.Of(command.Replace("--subject mouse", readings[0])).Code);
        Assert.All(readings[1..], reading => Assert.Equal(0, Run.Of(command.Replace("--repeated week", reading)).Code));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    public void A_term_that_is_too_large_to_fit_is_left_out_only_if_the_data_do_not_show_it(double size, int code)
    {
        var s = new Sheets(10);
        string file = Run.File(Csv("rater,item,g,y", from r in To(1_600) from k in To(8) let item = s.Random.Next(1_600) select Row($"r{r},i{item},{k % 2},{s.Y(s.Of(r), s.Of("i", item), size * s.Of(r, k % 2))}")));
        Run run = Run.Of($"compare {file} {Plain} --random rater --random item --df-method satterthwaite");
        Assert.Equal(code, run.Code);
        Assert.Matches(code == 0 ? "cannot be estimated as well" : @"needs the error term \(1\|rater:g\)", run.Output + run.Errors);
    }

    [Fact]
    public void A_stop_of_a_count_model_names_flags() =>
        Assert.Contains("give --random tank", Run.Of($"compare {Run.File(Csv("tank,g,y", from g in "ab" from t in To(3) from i in To(4) select Row($"{g}{t},{g},{t + i}")))} {Plain} --distribution poisson").Errors);

    [Fact]
    public void Fixed_blocks_can_be_the_combinations_of_two_columns()
    {
        string file = Run.File(new Sheets(7).Lattice());
        Assert.Equal(27 - 9 - 8, (double)Run.AsJson($"compare {file} {Plain} --block rep:block")["comparisons"]![0]!["df"]!);
    }

    [Fact]
    public void Times_of_day_that_pass_midnight_keep_the_order_of_the_subjects()
    {
        var s = new Sheets(11);
        string file = Run.File(Csv("id,g,y", from id in To(6) from time in new[] { "20:00", "23:00", "02:00" } select Row($"s{id},{time},{s.Y(s.Of(id))}")));
        Assert.Equal(["23:00 - 20:00", "02:00 - 23:00"], Run.AsJson($"compare {file} {Plain} --subject id --family successive")["comparisons"]!.AsArray().Select(row => (string)row!["label"]!));
    }

    [Fact]
    public void Williams_stops_if_the_control_is_not_the_first_column() =>
        Assert.Contains("'control' is not first", Run.Of($"compare {Run.File("low,high,control\n1,5,2\n3,4,1\n2,6,3\n")} --paired --family williams").Errors);

    [Fact]
    public void The_numbers_of_plots_and_blocks_are_no_responses()
    {
        var s = new Sheets(12);
        string file = Run.File(Csv("plot,block,g,y", from b in To(4) from g in To(3) select Row($"{100 + (3 * b) + g},{b},t{g},{s.Y()}")));
        Assert.StartsWith("Comparison of y by g", Run.Of($"compare {file} --all-responses").Output);
    }

    [Fact]
    public void Blocks_that_restart_in_each_replicate_are_all_counted() =>
        Assert.Equal(9, (int)Run.AsJson($"compare {Run.File(new Sheets(7).Lattice())} {Plain} --block rep --random block")["units"]!["block:rep"]!);

    [Fact]
    public void A_visit_with_no_response_keeps_its_place_on_the_axis()
    {
        var s = new Sheets(8);
        string file = Run.File(Csv("id,g,visit,y", from id in To(8) from v in new[] { "start", "during", "end" } select Row($"s{id},{"ab"[id % 2]},{v},{(id == 1 && v == "start" ? "" : s.Y())}")));
        Assert.Equal(0, Run.Of($"compare {file} {Plain} --subject id --repeated visit --figure interaction --plot visits.svg").Code);
        Assert.Equal(["start", "during", "end"], Regex.Matches(File.ReadAllText("visits.svg"), ">(start|during|end)<").Select(match => match.Groups[1].Value));
        JsonNode reversed = Run.AsJson($"compare {file} {Plain} --subject id --by visit --levels visit=end,during,start --levels a,b --method none");
        Assert.Equal(["b - a | end", "b - a | during", "b - a | start"], reversed["comparisons"]!.AsArray().Select(row => (string)row!["label"]!));
    }

    [Fact]
    public void The_choices_follow_the_findings_and_are_the_same_in_the_library()
    {
        string file = Run.File(new Sheets(9).Trials());
        JsonNode json = Run.AsJson($"compare {file} {Plain} --subject id");
        Comparison library = Anova.Read(file, new() { Responses = ["y"], Group = "g", Subject = "id" }).Compare();
        Assert.Equal("y ~ g + (1|id) + (1|id:g)", (string)json["model"]!);
        Assert.Equal(library.Choices.Select(choice => (choice.What, choice.Chosen, choice.Why)), json["choices"]!.AsArray().Select(one => ((string)one!["what"]!, (string)one["chosen"]!, (string)one["why"]!)));
        Assert.All(json["choices"]!.AsArray(), one => Assert.Matches(@"^--[a-z]+$", (string)one!["option"]!));
        Assert.StartsWith("  - The error terms (1|id) + (1|id:g), since", Run.Of($"compare {file} {Plain} --subject id").Output.Split('\n')[5]);
    }

    [Fact]
    public void Without_a_formula_the_slopes_differ_in_the_tool_and_in_the_library()
    {
        const string Houses = "examples/whiteside.csv";
        IEnumerable<double> Estimates(string options) => Run.AsJson($"compare {Houses} {options} --at Temp=0,8")["comparisons"]!.AsArray().Select(row => Math.Round((double)row!["estimate"]!, 9));
        Assert.Equal(Estimates("--model Gas~Insul*Temp"), Estimates("--response Gas"));
        Assert.Equal(Estimates("--model Gas~Insul*Temp"), Anova.Read(Houses, new() { Responses = ["Gas"], Covariates = ["Temp"] }).At("Temp", 0, 8).Compare().Rows.Select(row => Math.Round(row.Estimate!.Value, 9)));
        Assert.Single(Estimates("--model Gas~Insul+Temp").Distinct());
    }

    [Fact]
    public void A_contingency_table_is_stacked_with_its_cells_as_frequencies()
    {
        JsonNode row = Run.AsJson($"compare {Run.File("g,yes,no\na,10,30\nb,24,16\n")} --stack yes,no --frequency value --group g --event yes")["comparisons"]![0]!;
        Assert.Equal(4.5, (double)row["ratio"]!, 1e-8);
    }

    [Theory]
    [InlineData("--ignore fed", "Did you mean 'feed'")]
    [InlineData("--group feed --ignore feed", "has a part")]
    [InlineData("--paired --unpaired", "contradict")]
    [InlineData("--levels fed=a,b", "Did you mean 'feed'")]
    [InlineData("--levels feed=casein,soybean", "leaves out")]
    [InlineData("--levels casein --levels soybean", "two orders")]
    [InlineData("--response weight --frequency weight", "explain itself")]
    public void A_request_that_cannot_be_meant_is_refused(string options, string words)
    {
        Run run = Run.Of("compare examples/chickwts.csv " + options);
        Assert.NotEqual(0, run.Code);
        Assert.Contains(words, run.Errors);
    }
}
