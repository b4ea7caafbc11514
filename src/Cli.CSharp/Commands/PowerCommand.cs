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
    private static readonly ToolOption<double[]?> Deviation = Own.Value("--sd", "X", ParseDeviations, "The planning value of sigma, or one for each group.");
    private static readonly ToolOption<double?> Sigma =
        Own.Value("--sigma", "X", Parsers.Positive, "The same, when the analysis will know it: infinite df.");
    private static readonly ToolOption<PowerTarget?> Target =
        Own.Value("--target", "NAME", Parsers.Choice<PowerTarget>, "single (default), all, f-test, any-pair, all-pairs, best or equivalence.");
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
            "--groups 5 --control g1 --half-width 2 --sd 3",
            "--proportions 0.10,0.12 --power 0.8",
            "examples/chickwts.csv --effect 50 --power 0.8")
    {
        Declare(DesignOptions.All, Own, StudyOptions.All);
        MethodOptions.Declare(this);
        DataOptions.Declare(this, isOptional: true);
        DeclareOutput(Figure.Power);
    }

    protected override Result Analyse(Arguments arguments)
    {
        UsageException.ThrowIf(arguments.Has(Sigma) && (arguments.Has(Deviation) || arguments.Has(DesignOptions.Df)), "--sigma stands in place of --sd and --df.");
        Fit? pilot = ReadPilot(arguments);
        double[] means = arguments.Get(Means) ?? [];
        double[]? deviations = arguments.Get(Deviation);
        bool isStudy = pilot is not null || deviations is { Length: > 1 } || StudyOptions.AreGiven(arguments);
        UsageException.ThrowIf(
            means.Length > 0 && pilot is null && StudyOptions.Values(arguments) is null && !arguments.Has(Deviation) && !arguments.Has(Sigma),
            $"{Means} needs the standard deviation within a group, as in {Deviation} 2.5. If the means are in standard deviations, give {Deviation} 1.");
        int? count = pilot?.Levels.Count ?? (means.Length > 0 ? means.Length : StudyOptions.Values(arguments)?.Length ?? (deviations is { Length: > 1 } ? deviations.Length : isStudy ? 2 : null));
        PowerAnalysis question = WithSizes(arguments, count, pilot is not null) with
        {
            Target = arguments.Get(Target) ?? StudyOptions.ImpliedTarget(arguments) ?? ImpliedTarget(arguments),
            Pilot = pilot,
            Deviations = deviations is { Length: > 1 } ? deviations : null,
            Method = MethodOptions.ReadMethod(arguments),
            Family = MethodOptions.ReadFamily(arguments),
            Effect = arguments.Get(Effect),
            Power = arguments.Get(Power),
            Deviation = arguments.Get(Sigma) ?? (deviations is [double only] ? only : 1),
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

        question = StudyOptions.Apply(arguments, question);
        if (!isStudy && question.Target is not (PowerTarget.AnyPair or PowerTarget.AllPairs or PowerTarget.Best))
        {
            arguments.Forbid("belongs to the simulated targets, any-pair and all-pairs.", Runs, Seed);
        }

        if (question.Target == PowerTarget.FTest)
        {
            MethodOptions.RowsIdle(arguments, "the target f-test tests all the means at once. For the comparisons of a family, give --target any-pair or all-pairs");
        }

        // A curve needs only one of the three; it is then drawn around the usual power.
        bool lacksSecond = question.Design is null || (question.Effect is null && means.Length == 0 && StudyOptions.Values(arguments) is null);
        PowerResult result = (question is { Curve: true, Power: null, HalfWidth: null } && lacksSecond ? question with { Power = UsualPower } : question).Solve();
        if (question.Target is PowerTarget.Best or PowerTarget.Equivalence || question.Graph is not null)
        {
            arguments.Idle("this target has a method of its own", MethodOptions.Named);
        }
        else
        {
            MethodOptions.FindIdle(arguments, result.Method);
        }

        return result;
    }

    private static double[]? ParseDeviations(string option, string text) =>
        Parsers.Numbers(option, text) is { Length: > 1 } several ? several : [Parsers.Positive(option, text)!.Value];

    private static Fit? ReadPilot(Arguments arguments)
    {
        if (arguments.File is null)
        {
            ToolOption[] ofData = [.. DataOptions.All.Members.Concat(ResponseKindOptions.All.Members).Where(option => option.Name is not ("--levels" or "--sigma" or "--dispersion" or "--encoding"))];
            arguments.Forbid("belongs to the file of a pilot.", ofData);
            return null;
        }

        arguments.Forbid("cannot be given with a pilot, which has its own variances.", Deviation, Sigma, DesignOptions.Df);
        Responses<Fit> fits = DataOptions.Read(arguments);
        UsageException.ThrowIf(fits.Count > 1, "A study is planned from one response of the pilot. Name it with --response.");
        UsageException.ThrowIf(fits[0].Levels.Count == 0, "Name the factor of the pilot whose levels will be compared, with --group.");
        return fits[0];
    }

    private static double? ParsePower(string option, string text) => text.EndsWith('%') ? Parsers.Share(option, text) : Parsers.Number(option, text);

    private static PowerTarget ImpliedTarget(Arguments arguments) =>
        arguments.Has(HalfWidth) ? PowerTarget.HalfWidth
        : arguments.Has(Means) || StudyOptions.Values(arguments) is { Length: > 2 } ? (MethodOptions.NamesComparisons(arguments) ? PowerTarget.AnyPair : PowerTarget.FTest)
        : arguments.Has(MaxEffect) ? PowerTarget.All
        : PowerTarget.Single;

    private static PowerAnalysis WithSizes(Arguments arguments, int? impliedCount, bool hasPilot)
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
        int? groups = (hasPilot ? null : DesignOptions.Count(arguments)) ?? (impliedCount == 2 && arguments.Has(Allocation) ? null : impliedCount);
        int[] shares = arguments.Get(Allocation)
            ?? [.. Enumerable.Repeat(1, groups ?? throw new UsageException("Give a design (--sizes 20,20,10), or --allocation 2,2,1 or --groups 4 to solve for the sizes."))];
        UsageException.ThrowIf(groups is not null && groups != shares.Length, $"--allocation has {shares.Length} groups, but another option has {groups}.");
        return new() { Allocation = shares, Levels = hasPilot ? null : arguments.Get(DesignOptions.Levels), KnownSigma = knownSigma };
    }
}
