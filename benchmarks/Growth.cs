namespace Inference.Benchmarks;

/// <summary>Time and peak memory of whole commands when one size grows tenfold.</summary>
internal sealed class Growth(Tool tool, string filter)
{
    private const string Groups = "--response y --group group";

    public static void Run(Tool tool, string filter)
    {
        Console.WriteLine($"| Analysis ({tool.Name} tool) | What grows, from | Before | Ten times as many |\n|---|---|---|---|");
        var growth = new Growth(tool, filter);
        growth.Rows();
        growth.Levels();
        growth.StrataAndSubjects();
        growth.Responses();
    }

    private void Rows()
    {
        static string Of(int rows) => Inputs.Strata(5, 10, rows / 50);
        Step("One-way ANOVA", "rows", 10_000_000, "anova", rows => Inputs.Balanced(10, rows / 10));
        Step("Linear model", "rows", 100_000, "compare --model y~group*x+stratum --group group", Of);
        Step("Logs", "rows", 100_000, $"compare {Groups} --transform log", Of);
        Step("Poisson", "rows", 100_000, "compare --model count~group+x --group group --distribution poisson", Of);
        Step("Negative binomial", "rows", 10_000, "compare --model count~group+x --group group --distribution negative-binomial", Of);
        Step("Ranks", "rows", 100_000, $"compare {Groups} --ranks", Of);
        Step("Times to an event", "rows", 100_000, $"compare {Groups} --status status --covariate age", MixedInputs.Times);
        Step("Grades", "rows", 100_000, "compare --model count~group+x --group group --distribution ordinal", Of);
        Step("Yes or no, by subject and item", "rows", 50_000, "compare --model y~group+(1|subject)+(1|item)", rows => MixedInputs.Answers(rows / 100, 100));
        Step("`band`", "rows", 100_000, "band --model y~group*x --group group --over x", Of);
        Step("`direction`", "rows", 100_000, "direction --model y~x+count", Of);
        Step("An HTML report", "rows", 100_000, $"compare {Groups} --format html", Of);
    }

    private void Levels()
    {
        static string Blocked(int groups) => Inputs.Strata(4, groups, 1, equal: false);
        Step("One-way ANOVA", "levels", 5_000, "anova", groups => Inputs.Balanced(groups, 4));
        Step("Dunnett", "levels", 500, "compare --control g0001", Inputs.Unequal);
        Step("Tukey, every row as text", "levels", 100, "compare --all-rows", groups => Inputs.Balanced(groups, 10));
        Step("Tukey, with `--effect-sizes`", "levels", 30, "compare --effect-sizes", Inputs.Unequal);
        Step("`max-t`, all pairs", "levels", 20, "compare --method max-t", Inputs.Unequal);
        Step("`tukey-scheffe`, one contrast", "levels", 20, "compare --pooled --contrast g0001-g0002", Inputs.Unequal);
        Step("Blocks, against a control", "levels", 30, $"compare {Groups} --block stratum --control g0001", Blocked);
        Step("Mixed, all pairs", "levels", 10, $"compare {Groups} --random stratum", Blocked);
        Step("Poisson, all pairs", "levels", 10, "compare --response count --group group --distribution poisson", Blocked);
        Step("Ranks", "levels", 10, "compare --ranks", Inputs.Unequal);
        Step("`best`", "levels", 100, "best", Inputs.Unequal);
        Step("`best`, in random blocks of 10", "levels", 100, $"best {Groups} --random block", entries => Inputs.Trial(entries, 10));
        Step("`step-down`, in such blocks", "levels", 30, $"compare {Groups} --random block --control g0001 --method step-down", entries => Inputs.Trial(entries, 10));
        Step("`band`, against a control", "levels", 10, "band --model y~group*x --group group --over x --control g0001", lines => Inputs.Strata(1, lines, 12));
        Step("`decompose`", "levels", 100, "decompose --contrast", levels => string.Join(',', Enumerable.Range(0, levels).Select(i => (2 * i) + 1 - levels)));
        Step("`equivalence`", "levels", 30, "equivalence --margin 1", Inputs.Unequal);
        Step("`ratio`", "levels", 100, "ratio --control g0001", Inputs.Unequal);
        Step("`simulate FILE`", "levels", 10, "simulate", Inputs.Unequal);
        Step("`plan`", "levels", 10, "plan --n 5 --groups");
        Step("`critical`", "levels", 20, "critical --basis 1:1,1:2 --n 5 --groups");
        Step("`power`", "levels", 100, "power --effect 1 --power 0.8 --groups");
    }

    private void StrataAndSubjects()
    {
        Step("`--by`", "strata", 90, $"compare {Groups} --by stratum", strata => Inputs.Strata(strata, 4, 3));
        Step("`--by`, 30 strata of unequal groups", "levels", 4, $"compare {Groups} --by stratum", groups => Inputs.Strata(30, groups, 3, equal: false));
        Step("`--by`, with ranks", "strata", 30, $"compare {Groups} --by stratum --ranks", strata => Inputs.Strata(strata, 4, 6));
        Step("`--by`, with counts", "strata", 20, "compare --response count --group group --by stratum --distribution poisson", strata => Inputs.Strata(strata, 4, 3));
        Step("Fixed blocks", "blocks", 400, $"compare {Groups} --block stratum", blocks => Inputs.Strata(blocks, 4, 1));
        Step("Random slopes", "subjects", 10_000, "compare --model y~group*time+(time|subject) --group group", MixedInputs.Slopes);
        Step("Unstructured visits", "subjects", 1_000, "compare --group group --subject subject --repeated visit", MixedInputs.Visits);
    }

    private void Responses()
    {
        static string Of(int responses) => Inputs.Balanced(4, 10, responses);
        Step("Tukey, as CSV", "responses", 1_000, "compare --all-responses --format csv", Of);
        Step("Games-Howell, as JSON", "responses", 1_000, "compare --all-responses --method games-howell --format json", Of);
        Step("`max-t`, with `--welch`", "responses", 200, "compare --all-responses --welch --method max-t", Of);
        Step("`--across max-t`", "responses", 400, "compare --all-responses --across max-t --format csv", Of);
        Step("`anova`, with `--across fdr`", "responses", 1_000, "anova --all-responses --across fdr --format csv", Of);
        Step("Ranks, as text", "responses", 100, "compare --all-responses --ranks", Of);
    }

    /// <summary>The command's last word is the file of that size, or else the size.</summary>
    private void Step(string title, string what, int size, string command, Func<int, string>? file = null)
    {
        string Cost(int own)
        {
            (double seconds, double megabytes) = tool.Cost(file is null ? $"{command} {own}" : $"{command} \"{file(own)}\"");
            return $"{Measure.Show(seconds)}, {megabytes:F0} MB";
        }

        if ($"{title} {what}".Contains(filter, StringComparison.OrdinalIgnoreCase))
        {
            Console.WriteLine($"| {title} | {size:N0} {what} | {Cost(size)} | {Cost(10 * size)} |");
        }
    }
}
