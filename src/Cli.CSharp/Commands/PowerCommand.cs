namespace Inference.Cli.Commands;

internal sealed class PowerCommand : ToolCommand
{
    private const double UsualPower = 0.8;

    public PowerCommand()
        : base(
            "power",
            "Power, detectable effect or sample size: whichever is left out is solved for.",
            "--allocation 2,2,2,1,1,1 --method scheffe --effect 1 --power 0.9",
            "--groups 4 --n 12 --target f-test --means=-0.5,-0.5,0.5,0.5",
            "--groups 5 --control g1 --half-width 2 --sd 3")
    {
        DesignOptions.Declare(this);
        AddValue("--allocation", "2,2,1", "Solve for the smallest whole multiple of these sizes. --groups alone means equal sizes.");
        AddValue("--effect", "X", "The true value of --contrast (default g1 - g2, or the family's first row), in sigma or in the units of --sd.");
        AddValue("--power", "0.8", "The power wanted.");
        AddValue("--sd", "X", "The planning value of sigma.");
        AddValue("--sigma", "X", "The same, when the analysis will know it: infinite df.");
        AddValue("--target", "NAME", "single (default), all, f-test, any-pair or all-pairs.");
        AddValue("--max-effect", "X", "For the target all, a bound on the largest effect. The default is inf.");
        AddValue("--means", "0,0,1", "The true means, for the targets f-test (default), any-pair and all-pairs.");
        AddValue("--half-width", "X", "The expected half-width wanted, in place of the effect and the power.");
        AddFlag("--curve", "Add the power curve as a table.");
        AddValue("--runs", "N", "The runs of a simulated target. The default is 20,000.");
        AddValue("--seed", "N", "The seed of a simulated target.");
        MethodOptions.Declare(this);
        Output.Declare(this, "power");
    }

    protected override Result Analyse(Arguments arguments)
    {
        UsageException.ThrowIf(arguments.Has("--sigma") && (arguments.Has("--sd") || arguments.Has("--df")), "--sigma stands in place of --sd and --df.");
        double[] means = arguments.Numbers("--means") ?? [];
        PowerAnalysis question = WithSizes(arguments, means.Length > 0 ? means.Length : null) with
        {
            Target = arguments.Choice<PowerTarget>("--target") ?? ImpliedTarget(arguments),
            Method = MethodOptions.ReadMethod(arguments),
            Family = MethodOptions.ReadFamily(arguments),
            Effect = arguments.Number("--effect"),
            Power = arguments.Text("--power")?.EndsWith('%') is true ? arguments.Share("--power") : arguments.Number("--power"),
            Deviation = arguments.Positive("--sigma") ?? arguments.Positive("--sd") ?? 1,
            MaxEffect = arguments.Positive("--max-effect") ?? double.PositiveInfinity,
            Means = means,
            HalfWidth = arguments.Positive("--half-width"),
            Level = arguments.Level,
            Alternative = MethodOptions.ReadAlternative(arguments),
            Curve = arguments.Has("--curve"),
            Runs = arguments.Whole("--runs"),
            Seed = arguments.Whole("--seed"),
            Computation = arguments.Computation,
        };

        if (question.Target is not (PowerTarget.AnyPair or PowerTarget.AllPairs))
        {
            arguments.Forbid("belongs to the simulated targets, any-pair and all-pairs.", "--runs", "--seed");
        }

        // A curve needs only one of the three; it is then drawn around the usual power.
        bool lacksSecond = question.Design is null || (question.Effect is null && means.Length == 0);
        return (question is { Curve: true, Power: null, HalfWidth: null } && lacksSecond ? question with { Power = UsualPower } : question).Solve();
    }

    private static PowerTarget ImpliedTarget(Arguments arguments) =>
        arguments.Has("--half-width") ? PowerTarget.HalfWidth
        : arguments.Has("--means") ? PowerTarget.FTest
        : arguments.Has("--max-effect") ? PowerTarget.All
        : PowerTarget.Single;

    private static PowerAnalysis WithSizes(Arguments arguments, int? impliedCount)
    {
        bool knownSigma = arguments.Has("--sigma") || arguments.Number("--df") is double.PositiveInfinity;
        bool hasEffect = arguments.Has("--effect") || arguments.Has("--means");
        bool solvesSizes = arguments.Has("--allocation") || arguments.Has("--half-width") || !arguments.Has("--df") || (hasEffect && arguments.Has("--power"));
        if (arguments.Has("--sizes") || arguments.Has("--n") || !solvesSizes)
        {
            arguments.Forbid("solves for the sizes, so they cannot be given too.", "--allocation");
            return new() { Design = DesignOptions.Read(arguments, impliedCount, knownSigma ? double.PositiveInfinity : null) };
        }

        UsageException.ThrowIf(arguments.Has("--df") && !knownSigma, "When the sizes are solved for, the df follow from them. Only --df inf can be given.");
        int? groups = DesignOptions.Count(arguments) ?? impliedCount;
        int[] shares = arguments.Wholes("--allocation")
            ?? [.. Enumerable.Repeat(1, groups ?? throw new UsageException("Give a design (--sizes 20,20,10), or --allocation 2,2,1 or --groups 4 to solve for the sizes."))];
        UsageException.ThrowIf(groups is not null && groups != shares.Length, $"--allocation has {shares.Length} groups, but another option has {groups}.");
        return new() { Allocation = shares, Levels = arguments.NameList("--levels"), KnownSigma = knownSigma };
    }
}
