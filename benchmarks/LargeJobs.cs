namespace Inference.Benchmarks;

/// <summary>Time and peak memory of requests with many terms, strata, rows of output or responses.</summary>
internal static class LargeJobs
{
    public static void Run(Tool[] tools, string filter)
    {
        Console.WriteLine($"| Job | {string.Join(" | ", tools.Select(tool => tool.Name))} |\n|---|{string.Concat(tools.Select(_ => "---|"))}");
        void Job(string title, string options, Func<string>? file = null)
        {
            if (title.Contains(filter, StringComparison.OrdinalIgnoreCase))
            {
                string arguments = file is null ? options : $"{options} \"{file()}\"";
                var costs = tools.Select(tool => tool.Cost(arguments));
                Console.WriteLine($"| {title} | {string.Join(" | ", costs.Select(cost => $"{Measure.Show(cost.Seconds)}, {cost.Megabytes:F0} MB"))} |");
            }
        }

        static string Crossed(int factors) => "anova --model y~" + string.Join('*', Enumerable.Range(1, factors).Select(i => $"f{i}"));
        const string By = "compare --response y --group group --by stratum";
        const string Entries = "--response y --group group", Fdr = "compare --all-responses --group group --across fdr --format csv";
        Job("300 entries, 3 replicates in random blocks of 10, against a check", $"compare {Entries} --random block --control g0001", () => Inputs.Trial(300, 10));
        Job("The same in complete blocks, with three plots lost", $"compare {Entries} --block block --control g0001", () => Inputs.Trial(300, 300, lost: 3));
        Job("`best` of 100 entries in random blocks of 10", $"best {Entries} --random block", () => Inputs.Trial(100, 10));
        Job("`anova` of 1,000 entries in such blocks", $"anova {Entries} --random block", () => Inputs.Trial(1000, 10));
        Job("Bands for all 190 pairs of 20 lines", "band --model y~group*x --group group --over x --family pairwise", () => Inputs.Strata(1, 20, 12));
        Job("20,000 responses of 24 rows, `--across fdr`, as CSV", Fdr, () => Inputs.Balanced(4, 6, 20_000));
        Job("The same with `--random`", Fdr + " --random unit", () => Inputs.ResponsesInUnits(20_000));
        Job("100,000 responses of 24 rows, `--across fdr`, as CSV", Fdr, () => Inputs.Balanced(4, 6, 100_000));
        Job("2,000 responses of 100 groups as CSV, 9.9 million rows", "compare --all-responses --pooled --format csv", () => Inputs.Balanced(100, 3, 2000));
        Job("Tukey on 1,000 groups as CSV, 499,500 rows", "compare --pooled --format csv", () => Inputs.Balanced(1000, 10));
        Job("ANOVA of a 2¹⁰ factorial", Crossed(10), () => Inputs.Factorial(10));
        Job("`--by` over 900 strata of 4 unequal groups", By, () => Inputs.Strata(900, 4, 3, equal: false));
        Job("`step-down` on 435 pairs", "compare --method step-down", () => Inputs.Unequal(30));
        Job("One contrast among 3,000 given estimates", "compare --contrast e1-e2", () => Inputs.Estimates(3000));
    }
}
