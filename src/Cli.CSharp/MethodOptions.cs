namespace Inference.Cli;

/// <summary>The options that choose the comparisons and the method.</summary>
internal static class MethodOptions
{
    public const string UsualBasis = "1:1,1:2";

    private static string[] FamilyNames => [.. Family.KnownNames, "basis"];

    public static void DeclareFamily(ToolCommand command)
    {
        command.AddRepeatable("--contrast", "TEXT", "\"a - (b + c)/2\", \"label = a - b\", \"[wt-1] - [0.5]\", or weights such as 1,-1,0.");
        command.AddValue("--contrasts", "FILE", "A table of contrasts, whose header is label and then level names.");
        command.AddValue("--family", "NAME", string.Join(", ", FamilyNames) + ". With no contrast, the default is pairwise.");
        command.AddValue("--control", "LEVEL", "Compare each level with this one.");
        command.AddValue("--scores", "0,5,50", "The spacing of a polynomial family.");
        command.AddValue("--space", "NAME", "contrasts (default), or all for weights that need not sum to zero.");
        command.AddValue("--alternative", "NAME", "two-sided (default), less or greater.");
        command.AddValue("--calibration", "NAME", "exact (default) or siotani, for intermediate procedures.");
        command.AddValue("--precision", "X", "The largest numerical error of a sampled critical value.");
        command.AddLevel();
    }

    public static void Declare(ToolCommand command)
    {
        string methods = string.Concat(Method.All.Select(method => $"\n  {method.Name}: {method.Summary}"));
        command.AddValue("--method", "NAME", "The default is tukey for pairs, dunnett for a control, max-t for other families, and tukey-scheffe once a contrast is typed." + methods);
        command.AddValue("--basis", UsualBasis, "The I:J types of the intermediate method, or of the family basis.");
        command.AddValue("--decomposition", "NAME", "optimal (default) or greedy, for the intermediate method.");
        DeclareFamily(command);
    }

    public static Alternative ReadAlternative(Arguments arguments) =>
        arguments.Text("--alternative") is "two.sided" ? Alternative.TwoSided : arguments.Choice<Alternative>("--alternative") ?? Alternative.TwoSided;

    public static bool InAllCombinations(Arguments arguments) => arguments.OneOf("--space", "contrasts", "all") == 1;

    public static Family ReadFamily(Arguments arguments)
    {
        Family family = NamedFamily(arguments).With(arguments.Texts("--contrast"));
        family = arguments.Text("--contrasts") is string table ? family.With(Contrast.ReadTable(table)) : family;
        return InAllCombinations(arguments) ? family.InAllCombinations() : family;
    }

    /// <summary>The method, or null for the default. Options of the intermediate method imply it.</summary>
    public static Method? ReadMethod(Arguments arguments)
    {
        Method? named = arguments.Text("--method") is string name ? UsageException.Checking(() => Method.Parse(name.ToLowerInvariant())) : null;
        string[] own = FamilyName(arguments) == "basis" ? ["--calibration", "--decomposition"] : ["--calibration", "--decomposition", "--basis"];
        if (named is null ? !own.Any(arguments.Has) : named.Name != "intermediate")
        {
            arguments.Forbid("belongs to --method intermediate.", own);
            return named;
        }

        return UsageException.Checking(() => Method.Intermediate(
            arguments.Text("--basis") ?? UsualBasis,
            arguments.Choice<CalibrationKind>("--calibration") ?? CalibrationKind.Exact,
            arguments.Choice<DecompositionKind>("--decomposition") ?? DecompositionKind.Optimal));
    }

    private static string? FamilyName(Arguments arguments) =>
        arguments.Has("--family") ? FamilyNames[arguments.OneOf("--family", FamilyNames)]
        : arguments.Has("--control") ? "control"
        : arguments.Has("--scores") ? "polynomial"
        : null;

    private static Family NamedFamily(Arguments arguments)
    {
        string? name = FamilyName(arguments);
        UsageException.ThrowIf(arguments.Has("--control") && name != "control", $"--control belongs to the family control. For {name}, put the levels in order with --levels.");
        UsageException.ThrowIf(arguments.Has("--scores") && name != "polynomial", "--scores belongs to the family polynomial.");
        return name switch
        {
            null => Family.Unspecified,
            "control" when arguments.Text("--control") is string level => Family.Control(level),
            "polynomial" => Family.Polynomial(arguments.Numbers("--scores")),
            "basis" => UsageException.Checking(() => Family.Basis(arguments.Has("--basis") ? string.Join(',', arguments.Texts("--basis")) : UsualBasis)),
            _ => Family.Parse(name),
        };
    }
}
