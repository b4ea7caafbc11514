namespace Inference.Cli.Commands;

internal sealed class DirectionCommand : ToolCommand
{
    public DirectionCommand()
        : base(
            "direction",
            "A confidence cone for the direction of a vector of effects.",
            "examples/gradient.csv --model \"yield ~ temperature + time\" --contains 1,1")
    {
        AddValue("--terms", "x1,x2", "Coefficients of the model. The default is its slopes, or every given estimate.");
        AddRepeatable("--contrast", "TEXT", "A combination of the levels, as one coordinate.");
        AddFlag("--unoriented", "Count a direction and its opposite as the same.");
        AddValue("--method", "NAME", "proper (default), or box, which is unoriented.");
        AddValue("--mu", "X", "The exponent of the proper method. The default keeps the level.");
        AddValue("--contains", "1,2,0", "Say whether the set contains this vector.");
        AddLevel();
        DataOptions.Declare(this);
        Output.Declare(this, "set, for two dimensions");
    }

    protected override Result Analyse(Arguments arguments)
    {
        UsageException.ThrowIf(arguments.Has("--terms") && arguments.Has("--contrast"), "Give either --terms or --contrast.");
        Coordinates coordinates =
            arguments.NameList("--terms") is { } terms ? Coordinates.Terms(terms)
            : arguments.Has("--contrast") ? Coordinates.Of(arguments.Texts("--contrast"))
            : Coordinates.Default;
        DirectionMethod method =
            arguments.OneOf("--method", "proper", "box") == 1 ? DirectionMethod.Box
            : arguments.Has("--unoriented") ? DirectionMethod.ProperUnoriented
            : DirectionMethod.Proper;
        RadiusRule? rule = arguments.Positive("--mu") is double mu ? RadiusRule.Exponent(mu) : null;
        (double[]? vector, double level) = (arguments.Numbers("--contains"), arguments.Level);
        Responses<DirectionResult> results = DataOptions.Read(arguments, groupOptional: !arguments.Has("--contrast"))
            .Select(fit => fit.Direction(coordinates, method, level, rule));
        return vector is null ? results : results.Select(result => result.Testing(vector));
    }
}
