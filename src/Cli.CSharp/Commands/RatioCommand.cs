namespace Inference.Cli.Commands;

internal sealed class RatioCommand : ToolCommand
{
    public RatioCommand()
        : base(
            "ratio",
            "Confidence sets for ratios of means or contrasts.",
            "examples/chickwts.csv --control casein",
            "examples/potency.csv --response response --covariate logdose --ratio \"(test - standard) / logdose\"")
    {
        AddValue("--control", "LEVEL", "Each other level over this one.");
        AddRepeatable("--ratio", "TEXT", "\"(a - placebo) / (b - placebo)\". A covariate stands for its slope.");
        AddValue("--method", "NAME", "proper (default), box, scheffe, fieller, bonferroni (default with --control) or max-t.");
        AddValue("--space", "all", "Protect the ratios of all linear combinations, as ratios picked after seeing the data require.");
        AddValue("--mu", "X", "The exponent of the proper method. The default keeps the level.");
        AddValue("--precision", "X", "The largest numerical error of a sampled critical value.");
        AddLevel();
        DataOptions.Declare(this);
        Output.Declare(this, "ratios or joint");
    }

    protected override Result Analyse(Arguments arguments)
    {
        UsageException.ThrowIf(arguments.Has("--control") == arguments.Has("--ratio"), "Give either --control LEVEL, or --ratio \"a / b\".");
        Ratios ratios = arguments.Text("--control") is string control ? Ratios.ToControl(control) : Ratios.Of(arguments.Texts("--ratio"));
        ratios = arguments.OneOf("--space", "span", "all") == 1 ? ratios.InAllCombinations() : ratios;
        RadiusRule? rule = arguments.Positive("--mu") is double mu ? RadiusRule.Exponent(mu) : null;
        (RatioMethod? method, double level) = (arguments.Choice<RatioMethod>("--method"), arguments.Level);
        return DataOptions.Read(arguments).Select(fit => fit.Ratio(ratios, method, level, rule, arguments.Computation));
    }
}
