namespace Inference.Benchmarks;

/// <summary>The real joint level of every approximate method, as it stands and calibrated by simulation.</summary>
internal static class Levels
{
    private const int DataSets = 2_000;

    // The errors of the calibrations average out over the data sets, so each needs few runs.
    private const int CalibrationRuns = 199;

    // A calibration is slow. Past the first data sets, which give the lengths, it is run only where some row has used
    // this share of its half-width, or has a p this small.
    private const int AlwaysCalibrated = 50;
    private const double CloseCall = 0.75;
    private const double CloseP = 0.4;

    private static readonly Computation Rough = new() { Precision = 0.01 };

    /// <summary>False if a method falls below 0.93 without a warning, or below 0.935 with calibration.</summary>
    public static bool Run(string filter, bool calibrate)
    {
        Console.WriteLine("| Method | Design | Level | Warned | Calibrated | Length |\n|---|---|---|---|---|---|");
        bool holds = true;
        foreach (LevelCase own in LevelGrid.All.Where(own => own.Method.StartsWith(filter, StringComparison.OrdinalIgnoreCase)))
        {
            Trial[] trials = [.. Enumerable.Range(0, DataSets).AsParallel().AsOrdered().Select(set => Try(own, set, calibrate)).OfType<Trial>()];
            (double level, double warned) = (trials.Average(trial => trial.Covers ? 1 : 0), trials.Average(trial => trial.Warns ? 1 : 0));
            double? calibrated = trials.Average(trial => trial.CoversCalibrated is bool covers ? (covers ? 1 : 0) : (int?)null);
            double[] lengths = [.. trials.Select(trial => trial.Length).OfType<double>()];
            Console.WriteLine($"| {own.Method} | {own.Design} | {level:F3} | {100 * warned:F0}% | {calibrated:F3} | {(lengths.Length > 0 ? Measure.Median(lengths) : (double?)null):F2} |");
            holds &= (level >= 0.93 || warned >= 0.8) && !(calibrated < 0.935);
        }

        return holds;
    }

    /// <summary>Checks the warning on many more designs of groups, through the library's own quick simulation.</summary>
    public static bool Sweep()
    {
        var designs =
            from groups in (int[])[2, 3, 4, 6, 10, 20, 40]
            from size in (int[])[2, 3, 4, 5, 6, 8, 12]
            from shape in new (int[] Sizes, double[] Sds)[]
            {
                (LevelGrid.Equal(groups, size), [1]),
                (LevelGrid.Equal(groups, size), [.. Enumerable.Range(0, groups).Select(i => i % 2 == 0 ? 3.0 : 1)]),
                ([40, .. LevelGrid.Equal(groups - 1, size)], [1]),
                ([size, .. LevelGrid.Equal(groups - 1, 20)], [3, .. Enumerable.Repeat(1.0, groups - 1)]),
            }
            from method in (Method[])[Method.GamesHowell, Method.Sidak, Method.Scheffe]
            select (shape.Sizes, shape.Sds, Method: method);
        var found = designs.Select(design =>
        {
            Fit fit = Anova.FromSummaries(design.Sizes.Select((n, i) => ($"g{i}", n, 0.0, design.Sds[i % design.Sds.Length])));
            double level = fit.Simulate(new() { Method = design.Method, Welch = true, Runs = 4_000 }).Coverage;
            return (design, Level: level, Warns: Warns(fit.Compare(design.Method, welch: true)));
        }).ToList();
        var missed = found.FindAll(own => own.Level < 0.93 && !own.Warns);
        missed.ForEach(own => Console.WriteLine($"Missed: {own.design.Method} on {string.Join(',', own.design.Sizes)}, SD {string.Join(',', own.design.Sds)}: {own.Level:F3}"));
        Console.WriteLine(
            $"\nOf {found.Count} analyses of groups, {found.Count(own => own.Level < 0.93)} fall below 0.93, and {missed.Count} of those have no warning. "
            + $"Of the {found.Count(own => own.Level >= 0.945)} at 0.945 or more, {found.Count(own => own.Level >= 0.945 && own.Warns)} have one.");
        return missed.Count == 0;
    }

    private static bool Warns(Result result) => result.Warnings.Any(warning => warning.Contains("below its level"));

    /// <summary>Null for a data set that the analysis refuses.</summary>
    private static Trial? Try(LevelCase own, int set, bool calibrate)
    {
        try
        {
            Fit fit = own.Draw(new MathNet.Numerics.Random.Xoshiro256StarStar(set + 1, threadSafe: false));
            return own.Ratio is RatioMethod method ? OfRatios(fit.Ratio(Ratios.ToControl("g1"), method, computation: Rough), own.Truth) : OfRows(own, fit, set, calibrate);
        }
        catch (InferenceException)
        {
            return null;
        }
    }

    private static Trial OfRatios(RatioResult result, double[] means) =>
        new(result.Rows.Select((row, i) => row.Contains(means[i + 1] / means[0])).All(covers => covers), Warns(result), null, null);

    private static Trial OfRows(LevelCase own, Fit fit, int set, bool calibrate)
    {
        Comparison Compare(Method? method) => fit.Compare(method, own.Family, welch: own.Welch, computation: Rough);
        Comparison plain = Compare(own.Named);
        ComparisonRow[] rows = Counted(own, plain);
        bool isClose = rows.Any(row => row.StandardError is null || row.Lower is null ? row.P < CloseP : Miss(own, row) > CloseCall);
        Method method = own.Named ?? fit.DefaultMethod(own.Family, welch: own.Welch);
        if (!calibrate || method == Method.Holm || method == Method.StepDown)
        {
            return new(Covers(own, rows), Warns(plain), null, null);
        }

        if (!isClose && set >= AlwaysCalibrated)
        {
            return new(true, Warns(plain), true, null);
        }

        ComparisonRow[] calibrated = Counted(own, Compare(method.Calibrated(CalibrationRuns, set)));
        double? length = set < AlwaysCalibrated ? calibrated.Zip(rows, (a, b) => a.Multiplier / b.Multiplier).Average() : null;
        return new(Covers(own, rows), Warns(plain), Covers(own, calibrated), length);
    }

    /// <summary>Scheffé's method answers for every contrast, so for the one that the data suggest most strongly.</summary>
    private static ComparisonRow[] Counted(LevelCase own, Comparison result)
    {
        if (own.Named != Method.Scheffe)
        {
            return [.. result.Rows.Where(row => row.Decision != Decision.Undefined)];
        }

        double Weight(MeanRow mean) => Math.Pow(mean.StandardError!.Value, -2);
        double centre = result.Means.Sum(mean => Weight(mean) * mean.Estimate!.Value) / result.Means.Sum(Weight);
        return [result.Explore(Contrast.FromVector("strongest", result.Means.Select(mean => mean.Level), result.Means.Select(mean => Weight(mean) * (mean.Estimate!.Value - centre))))];
    }

    /// <summary>A row's error, as a share of its half-width.</summary>
    private static double Miss(LevelCase own, ComparisonRow row) =>
        Math.Abs(row.Estimate!.Value - (own.Truth.Length == 0 ? 0 : row.Weights.Sum(weight => weight.Value * own.Truth[int.Parse(weight.Key[1..]) - 1])))
        / (row.Upper!.Value - row.Estimate.Value);

    private static bool Covers(LevelCase own, ComparisonRow[] rows) =>
        rows.All(row => own.Truth.Length == 0 ? row.Decision == Decision.NotSignificant : Miss(own, row) <= 1);

    private sealed record Trial(bool Covers, bool Warns, bool? CoversCalibrated, double? Length);
}
