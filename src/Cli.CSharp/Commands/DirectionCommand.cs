namespace Inference.Cli.Commands;

internal sealed class DirectionCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<IReadOnlyList<string>?> Terms =
        Own.Value("--terms", "x1,x2", Parsers.NameList, "Coefficients of the model. The default is its slopes, or every given estimate.");
    private static readonly ToolOption<string[]> Typed = Own.Repeatable("--contrast", "TEXT", "A combination of the levels, as one coordinate.");
    private static readonly ToolOption<bool> Unoriented = Own.Flag("--unoriented", "Count a direction and its opposite as the same.");
    private static readonly ToolOption<string?> Named =
        Own.Value("--method", "NAME", Parsers.OneOf("proper", "box"), "proper (default), or box, which is unoriented.");
    private static readonly ToolOption<double?> Mu =
        Own.Value("--mu", "X", Parsers.Positive, "The exponent of the proper method. The default keeps the level.");
    private static readonly ToolOption<double[]?> Contains =
        Own.Value("--contains", "1,2,0", Parsers.Numbers, "Say whether the set contains this vector.");

    public DirectionCommand()
        : base(
            "direction",
            "A confidence cone for the direction of a vector of effects.",
            "examples/gradient.csv --model \"yield ~ temperature + time\" --contains 1,1")
    {
        Declare(Own);
        Declare(AccuracyOptions.Level);
        DataOptions.Declare(this);
        DeclareOutput(Figure.Set);
    }

    protected override Result Analyse(Arguments arguments)
    {
        UsageException.ThrowIf(arguments.Has(Terms) && arguments.Has(Typed), "Give either --terms or --contrast.");
        Coordinates coordinates =
            arguments.Get(Terms) is { } terms ? Coordinates.Terms(terms)
            : arguments.Has(Typed) ? Coordinates.Of(arguments.Get(Typed))
            : Coordinates.Default;
        DirectionMethod method =
            arguments.Get(Named) == "box" ? DirectionMethod.Box
            : arguments.Get(Unoriented) ? DirectionMethod.ProperUnoriented
            : DirectionMethod.Proper;
        if (method == DirectionMethod.Box)
        {
            arguments.Idle("Box's set is always unoriented", Unoriented);
        }

        RadiusRule? rule = arguments.Get(Mu) is double mu ? RadiusRule.Exponent(mu) : null;
        (double[]? vector, double level) = (arguments.Get(Contains), AccuracyOptions.ReadLevel(arguments));
        Responses<DirectionResult> results = DataOptions.Read(arguments, groupOptional: !arguments.Has(Typed))
            .Select(fit => fit.Direction(coordinates, method, level, rule));
        return vector is null ? results : results.Select(result => result.Testing(vector));
    }
}
