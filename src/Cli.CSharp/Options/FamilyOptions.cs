namespace Inference.Cli;

/// <summary>The options that choose the comparisons, with the others that every command with a family takes.</summary>
internal static class FamilyOptions
{
    public const string UsualBasis = "1:1,1:2";
    private const string Simulated = "simulated";

    private static readonly OptionSet All = new();
    private static readonly ToolOption<string[]> Typed =
        All.Repeatable("--contrast", "TEXT", "\"a - (b + c)/2\", \"label = a - b\", \"[wt-1] - [0.5]\", or weights such as 1,-1,0.");
    public static readonly ToolOption<string?> Table =
        All.Text("--contrasts", "FILE", "A table of contrasts, whose header is label and then level names.");
    private static readonly ToolOption<string?> Named =
        All.Value("--family", "NAME", Parsers.OneOf(FamilyNames), string.Join(", ", FamilyNames) + ". With no contrast, the default is pairwise.");
    private static readonly ToolOption<string?> Control = All.Text("--control", "LEVEL", "Compare each level with this one.");
    private static readonly ToolOption<double[]?> Scores = All.Value("--scores", "0,5,50", Parsers.Numbers, "The spacing of a polynomial family.");
    private static readonly ToolOption<string?> Space =
        All.Value("--space", "NAME", Parsers.OneOf("contrasts", "all"), "contrasts (default), or all for weights that need not sum to zero.");
    private static readonly ToolOption<Alternative?> Side =
        All.Value("--alternative", "NAME", ParseAlternative, "two-sided (default), less or greater.");
    public static readonly ToolOption<string?> Calibration = All.Value(
        "--calibration",
        "NAME",
        Parsers.OneOf("exact", "siotani", Simulated),
        "simulated restores the level of an approximate analysis of a file. For intermediate procedures, exact (default) or siotani.");

    private static string[] FamilyNames => [.. Family.KnownNames, "basis"];

    public static void Declare(ToolCommand command)
    {
        command.Declare(All, AccuracyOptions.All);
        command.Declare(DataOptions.Encoding);
    }

    public static bool IsSimulated(Arguments arguments) => arguments.Has(Calibration) && arguments.Get(Calibration) == Simulated;

    /// <summary>The calibration of an intermediate procedure.</summary>
    public static CalibrationKind ReadCalibration(Arguments arguments) =>
        arguments.Get(Calibration) == "siotani" ? CalibrationKind.Siotani : CalibrationKind.Exact;

    public static void ForbidSimulated(Arguments arguments) =>
        UsageException.ThrowIf(IsSimulated(arguments), $"{Calibration} {Simulated} belongs to compare, and to simulate with a file.");

    /// <summary>For a question that has no method to calibrate, and perhaps no side.</summary>
    public static void DeclareRows(ToolCommand command, bool sided)
    {
        foreach (ToolOption option in All.Members.Where(option => option != Calibration && (sided || option != Side)))
        {
            command.Declare(option);
        }
    }

    public static bool ListsRows(Arguments arguments) => Name(arguments) is not null || arguments.Has(Typed) || arguments.Has(Table);

    public static Alternative ReadAlternative(Arguments arguments) => arguments.Get(Side) ?? Alternative.TwoSided;

    /// <summary>Reads the family. The command supplies the types of the family basis, if any are given.</summary>
    public static Family Read(Arguments arguments, Func<string?> basis)
    {
        Family family = NamedFamily(arguments, basis).With(arguments.Get(Typed));
        family = arguments.Get(Table) is string table ? family.With(ReadTable(arguments, table)) : family;
        return arguments.Get(Space) == "all" ? family.InAllCombinations() : family;
    }

    private static IEnumerable<Contrast> ReadTable(Arguments arguments, string path)
    {
        IReadOnlyList<Data.NamedWeights> rows = Data.ContrastTable.Read(path, new() { Encoding = arguments.Get(DataOptions.Encoding) });
        if (rows[^1].Warning is string warning)
        {
            arguments.Warn(Table, warning);
        }

        return [.. rows.Select(row => new Contrast(row.Label, row.Weights))];
    }

    public static string? Name(Arguments arguments) =>
        arguments.Get(Named) ?? (arguments.Has(Control) ? "control" : arguments.Has(Scores) ? "polynomial" : null);

    /// <summary>Warns of the options that list comparisons, where the result does not depend on the list.</summary>
    public static void RowsIdle(Arguments arguments, string reason, bool alsoNamed = true) =>
        arguments.Idle(reason, alsoNamed ? [Typed, Table, Named, Control, Scores] : [Typed, Table]);

    /// <summary>Warns of a wider space that no typed row could need.</summary>
    public static void SpaceIdleUnlessTyped(Arguments arguments, string reason)
    {
        if (!arguments.Has(Typed) && !arguments.Has(Table))
        {
            arguments.Idle(reason, Space);
        }
    }

    private static Alternative? ParseAlternative(string option, string text) =>
        text == "two.sided" ? Alternative.TwoSided : Parsers.Choice<Alternative>(option, text);

    private static Family NamedFamily(Arguments arguments, Func<string?> basis)
    {
        string? name = Name(arguments);
        UsageException.ThrowIf(arguments.Has(Control) && name != "control", $"--control belongs to the family control. For {name}, put the levels in order with --levels.");
        UsageException.ThrowIf(arguments.Has(Scores) && name != "polynomial", "--scores belongs to the family polynomial.");
        return name switch
        {
            null => Family.Unspecified,
            "control" when arguments.Get(Control) is string level => Family.Control(level),
            "polynomial" => Family.Polynomial(arguments.Get(Scores)),
            "basis" => UsageException.Checking(() => Family.Basis(basis() ?? UsualBasis)),
            _ => Family.Parse(name),
        };
    }
}
