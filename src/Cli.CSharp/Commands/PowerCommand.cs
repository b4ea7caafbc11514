namespace Inference.Cli.Commands;

internal sealed class PowerCommand : ToolCommand
{
    private const double UsualPower = 0.8;

    private static readonly OptionSet Own = new();
    private static readonly ToolOption<int[]?> Allocation =
        Own.Value("--allocation", "2,2,1", Parsers.Wholes, "Solve for the smallest whole multiple of these sizes. --groups alone means equal sizes.");
    private static readonly ToolOption<double?> Effect =
        Own.Value("--effect", "X", Parsers.Number, "The true value of --contrast (default g1 - g2, or the family's first row), in sigma or in the units of --sd.");
    private static readonly ToolOption<double?> Power = Own.Value("--power", "0.8", ParsePower, "The power wanted.");
    private static readonly ToolOption<double?> Deviation = Own.Value("--sd", "X", Parsers.Positive, "The planning value of sigma.");
    private static readonly ToolOption<double?> Sigma =
        Own.Value("--sigma", "X", Parsers.Positive, "The same, when the analysis will know it: infinite df.");
    private static readonly ToolOption<PowerTarget?> Target =
        Own.Value("--target", "NAME", Parsers.Choice<PowerTarget>, "single (default), all, f-test, any-pair or all-pairs.");
    private static readonly ToolOption<double?> MaxEffect =
        Own.Value("--max-effect", "X", Parsers.Positive, "For the target all, a bound on the largest effect. The default is inf.");
    private static readonly ToolOption<double[]?> Means =
        Own.Value("--means", "0,0,1", Parsers.Numbers, "The true means, with --sd. The target is then f-test, or any-pair if a family or a method is named.");
    private static readonly ToolOption<double?> HalfWidth =
        Own.Value("--half-width", "X", Parsers.Positive, "The expected half-width wanted, in place of the effect and the power.");
    private static readonly ToolOption<bool> Curve = Own.Flag("--curve", "Add the power curve as a table.");
    private static readonly ToolOption<int?> Runs =
        Own.Value("--runs", "N", Parsers.Whole, "The runs of a simulated target. The default is 20,000.");
    private static readonly ToolOption<int?> Seed = Own.Value("--seed", "N", Parsers.Whole, "The seed of a simulated target.");

    public PowerCommand()
        : base(
            "power",
            "Power, detectable effect or sample size: whichever is left out is solved for.",
            "--allocation 2,2,2,1,1,1 --method scheffe --effect 1 --power 0.9",
            "--groups 4 --n 12 --target f-test --means 10,10,12,12 --sd 2",
            "--groups 5 --control g1 --half-width 2 --sd 3")
    {
        Declare(DesignOptions.All, Own);
        MethodOptions.Declare(this);
        DeclareOutput(Figure.Power);
    }

    protected override Result Analyse(Arguments arguments)
    {
        UsageException.ThrowIf(arguments.Has(Sigma) && (arguments.Has(Deviation) || arguments.Has(DesignOptions.Df)), "--sigma stands in place of --sd and --df.");
        double[] means = arguments.Get(Means) ?? [];
        UsageException.ThrowIf(
            means.Length > 0 && !arguments.Has(Deviation) && !arguments.Has(Sigma),
            $"{Means} needs the standard deviation within a group, as in {Deviation} 2.5. If the means are in standard deviations, give {Deviation} 1.");
        PowerAnalysis question = WithSizes(arguments, means.Length > 0 ? means.Length : null) with
        {
            Target = arguments.Get(Target) ?? ImpliedTarget(arguments),
            Method = MethodOptions.ReadMethod(arguments),
            Family = MethodOptions.ReadFamily(arguments),
            Effect = arguments.Get(Effect),
            Power = arguments.Get(Power),
            Deviation = arguments.Get(Sigma) ?? arguments.Get(Deviation) ?? 1,
            MaxEffect = arguments.Get(MaxEffect) ?? double.PositiveInfinity,
            Means = means,
            HalfWidth = arguments.Get(HalfWidth),
            Level = AccuracyOptions.ReadLevel(arguments),
            Alternative = FamilyOptions.ReadAlternative(arguments),
            Curve = arguments.Get(Curve),
            Runs = arguments.Get(Runs),
            Seed = arguments.Get(Seed),
            Computation = AccuracyOptions.ReadComputation(arguments),
        };

        if (question.Target is not (PowerTarget.AnyPair or PowerTarget.AllPairs))
        {
            arguments.Forbid("belongs to the simulated targets, any-pair and all-pairs.", Runs, Seed);
        }

        if (question.Target == PowerTarget.FTest)
        {
            MethodOptions.RowsIdle(arguments, "the target f-test tests all the means at once. For the comparisons of a family, give --target any-pair or all-pairs");
        }

        // A curve needs only one of the three; it is then drawn around the usual power.
        bool lacksSecond = question.Design is null || (question.Effect is null && means.Length == 0);
        PowerResult result = (question is { Curve: true, Power: null, HalfWidth: null } && lacksSecond ? question with { Power = UsualPower } : question).Solve();
        MethodOptions.FindIdle(arguments, result.Method);
        return result;
    }

    private static double? ParsePower(string option, string text) => text.EndsWith('%') ? Parsers.Share(option, text) : Parsers.Number(option, text);

    private static PowerTarget ImpliedTarget(Arguments arguments) =>
        arguments.Has(HalfWidth) ? PowerTarget.HalfWidth
        : arguments.Has(Means) ? (MethodOptions.NamesComparisons(arguments) ? PowerTarget.AnyPair : PowerTarget.FTest)
        : arguments.Has(MaxEffect) ? PowerTarget.All
        : PowerTarget.Single;

    private static PowerAnalysis WithSizes(Arguments arguments, int? impliedCount)
    {
        bool knownSigma = arguments.Has(Sigma) || arguments.Get(DesignOptions.Df) is double.PositiveInfinity;
        bool hasEffect = arguments.Has(Effect) || arguments.Has(Means);
        bool solvesSizes = arguments.Has(Allocation) || arguments.Has(HalfWidth) || !arguments.Has(DesignOptions.Df) || (hasEffect && arguments.Has(Power));
        if (arguments.Has(DesignOptions.Sizes) || arguments.Has(DesignOptions.N) || !solvesSizes)
        {
            arguments.Forbid("solves for the sizes, so they cannot be given too.", Allocation);
            return new() { Design = DesignOptions.Read(arguments, impliedCount, knownSigma ? double.PositiveInfinity : null) };
        }

        UsageException.ThrowIf(arguments.Has(DesignOptions.Df) && !knownSigma, "When the sizes are solved for, the df follow from them. Only --df inf can be given.");
        int? groups = DesignOptions.Count(arguments) ?? impliedCount;
        int[] shares = arguments.Get(Allocation)
            ?? [.. Enumerable.Repeat(1, groups ?? throw new UsageException("Give a design (--sizes 20,20,10), or --allocation 2,2,1 or --groups 4 to solve for the sizes."))];
        UsageException.ThrowIf(groups is not null && groups != shares.Length, $"--allocation has {shares.Length} groups, but another option has {groups}.");
        return new() { Allocation = shares, Levels = arguments.Get(DesignOptions.Levels), KnownSigma = knownSigma };
    }
}
