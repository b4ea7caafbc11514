namespace Inference.Benchmarks;

/// <summary>Time and peak memory of whole commands when one size grows tenfold.</summary>
internal static class Growth
{
    public static void Run(Tool tool)
    {
        Console.WriteLine($"| What grows ({tool.Name} tool) | From | To | Time | Memory |\n|---|---|---|---|---|");
        void Step(string title, string options, string small, string large)
        {
            (double Seconds, double Megabytes) Of(string file) => (
                Measure.Median(Enumerable.Range(0, 3).Select(_ => tool.Run($"{options} \"{file}\"").Seconds)),
                tool.Run($"{options} \"{file}\"", watchMemory: true).PeakMegabytes);
            var (from, to) = (Of(small), Of(large));
            Console.WriteLine(
                $"| {title} | {Measure.Show(from.Seconds)}, {from.Megabytes:F0} MB | {Measure.Show(to.Seconds)}, {to.Megabytes:F0} MB "
                + $"| × {to.Seconds / from.Seconds:F1} | × {to.Megabytes / from.Megabytes:F1} |");
        }

        Step("Rows, 10 to 100 million", "anova", Inputs.Balanced(10, 1_000_000), Inputs.Balanced(10, 10_000_000));
        Step("Rows of a linear model, 1 to 10 million", "anova --model y~group+y2", Inputs.Balanced(10, 100_000, 2), Inputs.Balanced(10, 1_000_000, 2));
        Step("Groups in an ANOVA, 5,000 to 50,000", "anova", Inputs.Balanced(5000, 4), Inputs.Balanced(50_000, 4));
        Step("Groups against a control, 500 to 5,000", "compare --control g0001", Inputs.Unequal(500), Inputs.Unequal(5000));
        Step("Groups under Tukey, 100 to 1,000 (100 times the rows)", "compare", Inputs.Balanced(100, 10), Inputs.Balanced(1000, 10));
        Step("A max-t family, 190 to 1,891 pairs", "compare --method max-t", Inputs.Unequal(20), Inputs.Unequal(62));
        Step("A max-t family, 1,891 to 18,915 pairs", "compare --method max-t", Inputs.Unequal(62), Inputs.Unequal(195));
        Step("Responses, 1,000 to 10,000", "compare --all-responses --format csv", Inputs.Balanced(4, 10, 1000), Inputs.Balanced(4, 10, 10_000));
    }
}
