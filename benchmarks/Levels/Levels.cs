namespace Inference.Benchmarks;

/// <summary>The real joint level of the whole default rule, its choice of variances included.</summary>
internal static class Levels
{
    private const int DataSets = 4_000;

    /// <summary>False if a line falls short of its target by more than two standard errors. A star marks any that falls short.</summary>
    public static bool Run(IEnumerable<LevelCase> grid, string filter)
    {
        Console.WriteLine("| Question | Design | Default | `--welch` | Length |\n|---|---|---|---|---|");
        bool holds = true;
        string Shown(double level, double target)
        {
            holds &= level >= target - (2 * Math.Sqrt(target * (1 - target) / DataSets));
            return $"{level:F3}{(level < target - 0.0005 ? "*" : "")}";
        }

        foreach (LevelCase own in grid.Where(own => own.Question.Contains(filter, StringComparison.OrdinalIgnoreCase)))
        {
            string plain = own.NamesMethod ? "" : Shown(own.Level(DataSets), own.Target);
            string welch = own.HasVariances ? Shown(own.Level(DataSets, welch: true), LevelCase.UsualTarget) : "";
            Console.WriteLine($"| {own.Question} | {own.Design} | {plain} | {welch} | {(own is { Question: "pairs", HasVariances: true } ? own.Length(DataSets / 4) : (double?)null):F2} |");
        }

        return holds;
    }
}
