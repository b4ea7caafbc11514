namespace Inference.Benchmarks;

/// <summary>The time that each kind of plan takes.</summary>
internal static class Plans
{
    private static readonly string[] Requests =
    [
        "--proportions 0.10,0.12", "--groups 2 --effect 0.5 --unit-size 10 --icc 0.1", "examples/chickwts.csv --effect 50", "--proportions 0.2,0.35 --unit-size 20 --icc 0.05",
        "--means 0,2,3 --sd 1,2,4 --control g1 --target all-pairs", "--means 0,0.5,1 --sd 1 --target best", "--groups 3 --margin 0.5",
    ];

    public static void Run(Tool tool)
    {
        Console.WriteLine("| `power --power 0.8` with | Time |\n|---|--:|");
        foreach (string request in Requests)
        {
            Console.WriteLine($"| `{request}` | {Measure.Show(tool.Cost($"power {request} --power 0.8").Seconds)} |");
        }
    }
}
