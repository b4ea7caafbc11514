using System.Text.Json.Nodes;
using Inference.Distributions;

namespace Inference.Benchmarks;

/// <summary>
/// Runs us and the peers in turn on the same inputs. A peer's script ends with a line of numbers: for work timed inside
/// its process the seconds first, and then the answers that must agree with ours.
/// </summary>
internal sealed class Peers(Tool[] tools, bool skipSlow)
{
    private static readonly string Python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
    private static readonly string WithLimma = Environment.GetEnvironmentVariable("LIMMA_RSCRIPT") ?? "Rscript";
    private readonly SortedSet<string> skipped = [];
    private bool agreed = true;

    public bool Run()
    {
        Console.WriteLine("| Job | Ours | Peer | Times faster | Largest difference |\n|---|---|---|---|---|");
        Command("Tukey, 60 rows", "tukey", Inputs.Balanced(6, 10), "compare --pooled", runs: 15, tolerance: 1e-5);
        Command("Tukey, 200 groups of 10", "tukey", Inputs.Balanced(200, 10), "compare --pooled --all-rows", runs: 7, tolerance: 1e-4);
        if (!skipSlow)
        {
            // multcomp's own critical value moves by 1e-2 from run to run.
            Command("max-t, all pairs of 20 unequal groups", "pairs", Inputs.Unequal(20), "compare --method max-t", runs: 7, tolerance: 1e-2, slowPeer: true);
            Command("196 comparisons of 1:1,1:2, 8 groups", "basis", Inputs.Balanced(8, 6), "compare --pooled --family basis --basis 1:1,1:2", runs: 7, tolerance: 1e-2, slowPeer: true);
        }

        Command("One-way ANOVA, 10 million rows", "anova", Inputs.Balanced(10, 1_000_000), "anova --pooled", runs: 7, tolerance: 1e-9);
        // limma shares variances between responses, so only the estimates are to agree.
        Command("20,000 responses of 24 rows, as CSV", "limma", Inputs.Balanced(4, 6, 20_000), "compare --all-responses --across fdr", runs: 3, tolerance: 1e-9, format: "csv");
        Dunnett();
        StudentizedRanges();
        return Finish();
    }

    /// <summary>Mixed models and responses that are not normal, against R with emmeans.</summary>
    public bool RunModels()
    {
        Console.WriteLine("| Job | Ours | Peer | Times faster | Largest difference |\n|---|---|---|---|---|");
        const string Slopes = "compare --model \"y ~ group * time + (time|subject)\" --group group";
        const string Satterthwaite = " --df-method satterthwaite";
        string oats = Repository.PathOf("examples", "oats.csv");
        Command("Split plot, 72 rows", "split-plot", oats, "compare --model \"yield ~ variety * nitrogen + (1|block/variety)\" --group variety", runs: 5, tolerance: 1e-4);
        Command("Random slopes, 300 subjects", "slopes", MixedInputs.Slopes(300), Slopes, runs: 5, tolerance: 1e-3);
        Command("1,000 subjects, 8 visits with gaps, unstructured", "visits", MixedInputs.Visits(1000), "compare --group group --subject subject --repeated visit", runs: 3, tolerance: 1e-3);
        Command("3,000 raters by 1,000 items, Satterthwaite", "crossed", MixedInputs.Crossed(3000, 1000, 70_000), "compare --model y~group+(1|rater)+(1|item)" + Satterthwaite, runs: 3, tolerance: 1e-3, slowPeer: true);
        // R fits by maximum likelihood and takes z, so only the large jobs are to agree.
        Command("Pups in 24 litters", "litters", Repository.PathOf("examples", "litters.csv"), "compare --response affected --trials pups --group dose --random litter", runs: 5, tolerance: 0.1);
        Command("50,000 answers of 500 subjects to 100 items", "answers", MixedInputs.Answers(500, 100), "compare --model y~group+(1|subject)+(1|item) --distribution binomial", runs: 3, tolerance: 1e-2);
        Alone("Steel-Dwass, 10 groups of 100,000", Inputs.Balanced(10, 100_000), "compare --ranks");
        if (!skipSlow)
        {
            Command("Logistic, a million rows", "logistic", Inputs.Logistic(1_000_000), "compare --model \"y ~ group + site + age\" --group group --distribution binomial", runs: 3, tolerance: 1e-3);
            Command("Cox's model, a million rows", "cox", MixedInputs.Times(1_000_000), "compare --response y --status status --group group --covariate age", runs: 3, tolerance: 1e-3);
            Command("Random slopes, a million rows, Satterthwaite", "many-slopes", MixedInputs.Slopes(100_000), Slopes + Satterthwaite, runs: 3, tolerance: 1e-3, slowPeer: true);
            Alone("The same by Kenward-Roger", MixedInputs.Slopes(100_000), Slopes);
            Alone("Calibrated Games-Howell, 300 responses of 20 groups", Inputs.Balanced(20, 5, 300), "compare --all-responses --method games-howell --calibration simulated");
        }

        return Finish();
    }

    private bool Finish()
    {
        foreach (string peer in skipped)
        {
            Console.WriteLine($"\nSkipped: {peer}. benchmarks/README.md says how to install it.");
        }

        return agreed;
    }

    private static double[] Answers(JsonNode json) =>
        json["responses"] is not null ? [json["comparisons"]!.AsArray().Average(row => (double)row!["estimate"]!)]
        : json["comparisons"] is JsonArray rows
            ? [json["distribution"] is null && (double?)json["critical"] is double critical ? critical : (double?)rows[0]!["se"] ?? 0, rows.Average(row => (double)row!["p"]!)]
            : [(double)json["anova"]![0]!["f"]!];

    private static double[] LastLine(Finished run) =>
        [.. run.Output.TrimEnd().Split('\n')[^1].Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(double.Parse)];

    private Finished? Peer(string name, string job, string file = "")
    {
        Finished? run = name == "SciPy"
            ? Measure.Process(Python, $"benchmarks/peers/jobs.py {job}")
            : Measure.Process(job == "limma" ? WithLimma : "Rscript", $"benchmarks/peers/jobs.R {job} \"{file}\"");
        if (run is null)
        {
            skipped.Add(name);
        }

        return run;
    }

    private void Alone(string title, string file, string options)
    {
        foreach (Tool tool in tools)
        {
            (double seconds, double megabytes) = tool.Cost($"{options} \"{file}\"");
            Console.WriteLine($"| {title} ({tool.Name}, {megabytes:F0} MB) | {Measure.Show(seconds)} | | | |");
        }
    }

    /// <summary>A peer that takes half a minute or more is run once.</summary>
    private void Command(string title, string job, string file, string options, int runs, double tolerance, bool slowPeer = false, string format = "text")
    {
        string peer = job switch { "tukey" => "R TukeyHSD", "anova" => "R data.table", "limma" => "R limma", "cox" => "R coxph", "pairs" or "basis" => "R multcomp", _ => "R emmeans" };
        string request = $"{options} \"{file}\"", arguments = $"{request} --format {format}";
        var rounds = Enumerable.Range(0, runs)
            .Select(round => (Ours: tools.Select(tool => tool.Run(arguments).Seconds).ToArray(), Theirs: round == 0 || !slowPeer ? Peer(peer, job, file) : null)).ToArray();
        Finished? last = rounds[0].Theirs;
        for (int i = 0; i < tools.Length; i++)
        {
            JsonNode json = JsonNode.Parse(tools[i].Run(request + " --format json", keepOutput: true).Output)!;
            string detail = $"{tools[i].Name}, {tools[i].Run(arguments, watchMemory: true).PeakMegabytes:F0} MB"
                + ((double?)json["criticalError"] is double error and > 0 ? $", error {error:G2}" : "");
            double[]? theirs = last is null ? null : [Measure.Median(rounds.Select(round => round.Theirs?.Seconds).OfType<double>()), .. LastLine(last)];
            Print($"{title} ({detail})", [Measure.Median(rounds.Select(round => round.Ours[i])), .. Answers(json)], peer, theirs, tolerance);
        }
    }

    private void InProcess(string title, string peer, string job, int calls, Func<double[]> work, double tolerance, string file = "") =>
        Print(title, [Measure.Warm(() => work()) / calls, .. work()], peer, Peer(peer, job, file) is { } run ? LastLine(run) : null, tolerance);

    private void Dunnett()
    {
        foreach ((string kind, string file) in new[] { ("equal", Inputs.Balanced(10, 10)), ("unequal", Inputs.Unequal(10)) })
        {
            Fit fit = Anova.Read(file);
            double[] Work() => fit.Compare(Method.Dunnett, Family.Control("g0001")) is var result ? [result.Critical!.Value, result.Rows.Average(row => row.P!.Value)] : [];
            InProcess($"Dunnett, 10 {kind} groups, limits and p", "R multcomp", "dunnett", 1, Work, 1e-2, file);
        }
    }

    private void StudentizedRanges()
    {
        // A peer that is slow takes every hundredth or tenth call, so the answers compared are those calls'.
        static double[] Tails(Func<double, double> tail) =>
            [Enumerable.Range(0, 10_000).Select(i => tail(0.5 + (i * 0.0007))).ToArray().Where((_, i) => i % 100 == 0).Average()];

        // More values of k than the library remembers, so that no call finds its table ready.
        static double[] Quantiles() =>
            [Enumerable.Range(0, 300).Select(i => StudentizedRange.upperQuantile(3 + i, 10 + (i * 7 % 191), 0.05)).ToArray().Where((_, i) => i % 10 == 0).Average()];

        foreach (string peer in new[] { "R", "SciPy" })
        {
            InProcess("A tail of the range, of 10,000 at one k and df", peer, "tails", 10_000, () => Tails(StudentizedRange.upperTailCurve(10, 30).Invoke), 1e-7);
            InProcess("The same by separate calls", peer, "tails", 10_000, () => Tails(q => StudentizedRange.upperTail(10, 30, q)), 1e-7);
            InProcess("A quantile of the range, k and df changing", peer, "quantiles", 300, Quantiles, 1e-4);
        }
    }

    private void Print(string title, double[] ours, string peer, double[]? theirs, double tolerance)
    {
        double difference = theirs is null ? 0 : ours.Zip(theirs, (a, b) => Math.Abs(a - b) / Math.Max(1, Math.Abs(b))).Skip(1).Max();
        agreed &= difference <= tolerance;
        Console.WriteLine(theirs is null
            ? $"| {title} | {Measure.Show(ours[0])} | {peer}: skipped | | |"
            : $"| {title} | {Measure.Show(ours[0])} | {peer}: {Measure.Show(theirs[0])} | {theirs[0] / ours[0]:#,0.0} | {difference:0e+0}{(difference <= tolerance ? "" : " DISAGREES")} |");
    }
}
