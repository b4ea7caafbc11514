namespace Inference.Cli;

/// <summary>The options that choose the method.</summary>
internal static class MethodOptions
{
    private static readonly OptionSet All = new();
    public static readonly ToolOption<Method?> Named =
        All.Value("--method", "NAME", ParseMethod, "The default is tukey for pairs, dunnett for a control, max-t for other families, and tukey-scheffe once a contrast is typed. Where the variances differ or the df are few, it can be sidak, scheffe or bonferroni." + MethodList);
    private static readonly ToolOption<bool> Planned =
        All.Flag("--planned", "The typed contrasts were fixed before the data were seen, so the default method protects them alone.");
    private static readonly ToolOption<string?> Basis =
        All.Text("--basis", FamilyOptions.UsualBasis, "The I:J types of the intermediate method, or of the family basis.");
    private static readonly ToolOption<DecompositionKind?> Decomposition =
        All.Value("--decomposition", "NAME", Parsers.Choice<DecompositionKind>, "optimal (default) or greedy, for the intermediate method.");

    public static readonly ToolOption<bool> Welch = new OptionSet().Flag("--welch", "Give each compared level its own variance, and each row its own df, whatever the data say.");

    private static Method[] Offered => [.. Method.All, .. Method.ForRanks];

    private static string MethodList => string.Concat(Offered.Select(method => $"\n  {method.Name}: {method.Summary}"));

    public static void Declare(ToolCommand command)
    {
        command.Declare(All);
        FamilyOptions.Declare(command);
    }

    public static Family ReadFamily(Arguments arguments) => FamilyOptions.Read(arguments, () => arguments.Get(Basis));

    public static bool NamesComparisons(Arguments arguments) => FamilyOptions.ListsRows(arguments) || arguments.Has(Named);

    /// <summary>The method, or null for the default. Options of the intermediate method imply it.</summary>
    public static Method? ReadMethod(Arguments arguments, bool mayBeSimulated = false)
    {
        if (!mayBeSimulated)
        {
            FamilyOptions.ForbidSimulated(arguments);
        }

        Method? named = arguments.Get(Named);
        ToolOption[] own = IntermediateOptions(arguments);
        if (named is not null || own.Any(arguments.Has))
        {
            arguments.Idle("it only changes the default method", Planned);
        }

        if (named is null ? !own.Any(arguments.Has) : !named.HasBasis)
        {
            arguments.Forbid("belongs to --method intermediate.", own);
            return named ?? (arguments.Get(Planned) ? Method.Planned : null);
        }

        return UsageException.Checking(() => Method.Intermediate(
            arguments.Get(Basis) ?? FamilyOptions.UsualBasis,
            FamilyOptions.ReadCalibration(arguments),
            arguments.Get(Decomposition) ?? DecompositionKind.Optimal));
    }

    /// <summary>Warns of the options that the methods which ran have no use for.</summary>
    public static void FindIdle(Arguments arguments, params IEnumerable<string> methodsRun)
    {
        Method? named = arguments.Get(Named);
        if (named is { ProtectsEveryContrast: false })
        {
            FamilyOptions.SpaceIdleUnlessTyped(arguments, $"{named} depends only on the listed rows, and all are contrasts");
        }

        if (named is { SeparatesVariances: true })
        {
            arguments.Idle($"{named} always gives each row its own variance", Welch);
        }

        if (FamilyOptions.IsSimulated(arguments))
        {
            arguments.Idle("--runs sets the numerical error of a calibration by simulation", AccuracyOptions.Precision);
        }
        else if (FamilyOptions.ReadCalibration(arguments) == CalibrationKind.Siotani)
        {
            AccuracyOptions.NothingSampled(arguments, "Siotani's approximation");
        }
        else if (arguments.Has(AccuracyOptions.Precision) && !methodsRun.Any(name => Method.Parse(name).MaySample))
        {
            AccuracyOptions.NothingSampled(arguments, "the method " + methodsRun.First());
        }
    }

    /// <summary>Warns of the options that list comparisons, where the result does not depend on the list.</summary>
    public static void RowsIdle(Arguments arguments, string reason)
    {
        FamilyOptions.RowsIdle(arguments, reason);
        arguments.Idle(reason, Basis);
    }

    /// <summary>Warns of what a critical value alone does not depend on, under a method that was asked for.</summary>
    public static void FindIdleForCriticalValue(Arguments arguments, Method method)
    {
        if (!method.HasBasis)
        {
            if (method.ProtectsEveryContrast)
            {
                string reason = $"the critical value of {method.Name} is the same for any list of contrasts";
                FamilyOptions.RowsIdle(arguments, reason, alsoNamed: FamilyOptions.Name(arguments) != "pairwise");
                arguments.Idle(reason, Basis);
            }
            else if (!method.Adjusts)
            {
                RowsIdle(arguments, $"the critical value of {method.Name} is that of one comparison alone");
            }

            return;
        }

        ToolOption chooser = IntermediateOptions(arguments).Prepend(Named).First(arguments.Has);
        FamilyOptions.RowsIdle(
            arguments,
            $"{chooser} {(chooser == Named ? "names" : "implies")} the intermediate method, whose critical value is that of "
            + $"the basis {arguments.Get(Basis) ?? FamilyOptions.UsualBasis}, not of the comparisons named",
            alsoNamed: FamilyOptions.Name(arguments) != "basis");
        if (chooser != Decomposition)
        {
            arguments.Idle("the critical value does not depend on how contrasts are decomposed", Decomposition);
        }
    }

    private static ToolOption[] IntermediateOptions(Arguments arguments) =>
    [
        .. FamilyOptions.IsSimulated(arguments) ? [] : new ToolOption[] { FamilyOptions.Calibration },
        Decomposition,
        .. FamilyOptions.Name(arguments) == "basis" ? [] : new ToolOption[] { Basis },
    ];

    private static Method? ParseMethod(string option, string text) =>
        UsageException.Checking(() =>
        {
            // Settings have options of their own, and s2 holds its level only under a condition that the tool cannot be told.
            Method method = Method.Parse(text.ToLowerInvariant());
            return Offered[Names.IndexOf("method", method.ToString(), Offered.Select(known => known.Name))];
        });
}
