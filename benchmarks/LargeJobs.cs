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
        Job("ANOVA of a 2⁷ factorial", Crossed(7), () => Inputs.Factorial(7));
        Job("ANOVA of a 2¹⁰ factorial", Crossed(10), () => Inputs.Factorial(10));
        Job("`--by` over 90 strata of 4 groups", By, () => Inputs.Strata(90, 4, 3));
        Job("`--by` over 900", By, () => Inputs.Strata(900, 4, 3));
        Job("`--by` over 900, with unequal sizes", By, () => Inputs.Strata(900, 4, 3, equal: false));
        Job("Tukey on 1,000 groups as CSV, 499,500 rows", "compare --pooled --format csv", () => Inputs.Balanced(1000, 10));
        Job("200 responses of 100 groups as CSV", "compare --all-responses --pooled --format csv", () => Inputs.Balanced(100, 3, 200));
        Job("2,000 responses of 100 groups as CSV", "compare --all-responses --pooled --format csv", () => Inputs.Balanced(100, 3, 2000));
        Job("20,000 responses of 4 groups, `--across fdr`", "compare --all-responses --across fdr --format csv", () => Inputs.Balanced(4, 5, 20_000));
        Job("Games-Howell on 300 unequal groups", "compare --method games-howell", () => Inputs.Unequal(300));
        Job("`power` for 1,000 groups", "power --groups 1000 --effect 1 --power 0.8");
        Job("`step-down` on 435 pairs", "compare --method step-down", () => Inputs.Unequal(30));
        Job("One contrast among 3,000 given estimates", "compare --contrast e1-e2", () => Inputs.Estimates(3000));
        Job("`decompose` on 1,000 groups", "decompose --contrast " + Inputs.Contrast(1000));
    }
}
