namespace Inference.Cli.Commands;

internal sealed class AnovaCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<SumsOfSquares?> Squares =
        Own.Value("--ss", "1|2|3", ParseSquares, "The type of the sums of squares. The default is 2.");
    private static readonly ToolOption<Coding?> Codes = Own.Value("--coding", "NAME", Parsers.Choice<Coding>, "dummy (default) or effect.");
    private static readonly ToolOption<string?> Reference = Own.Text("--reference", "LEVEL", "The level that the coding leaves out.");
    private static readonly ToolOption<bool> Welch = Own.Flag("--welch", "Give each compared level its own variance: for plain groups, Welch's test.");

    public AnovaCommand()
        : base(
            "anova",
            "The ANOVA table, means and coefficients.",
            "examples/memory.csv --coding effect",
            "examples/immer.csv --model \"Y2 ~ Loc + Y1 + Var\" --ss 1")
    {
        Declare(Own, AcrossOptions.All);
        Declare(AccuracyOptions.Level);
        DataOptions.Declare(this);
        DeclareOutput(Figure.Means, Figure.Groups, Figure.Interaction, Figure.Curves, Figure.Shares, Figure.Survival, Figure.Residuals, Figure.Quantiles);
    }

    protected override Result Analyse(Arguments arguments)
    {
        SumsOfSquares type = arguments.Get(Squares) ?? SumsOfSquares.TypeII;
        (Coding coding, double level) = (arguments.Get(Codes) ?? Coding.Dummy, AccuracyOptions.ReadLevel(arguments));
        bool welch = arguments.Get(Welch);
        var settings = new AnovaSettings { SumsOfSquares = type, Coding = coding, Reference = arguments.Get(Reference), Welch = welch, Level = level };
        Responses<AnovaResult> results =
            AccuracyOptions.ForEach(arguments, DataOptions.Read(arguments, welch: welch), (fit, computation) => fit.Anova(settings with { Computation = computation }));
        FindIdle(arguments, results.Kept);
        return arguments.Get(AcrossOptions.Across) is AcrossMethod adjustment ? results.Across(adjustment) : results;
    }

    private static void FindIdle(Arguments arguments, IReadOnlyList<AnovaResult> results)
    {
        if (results.All(result => result.Rows is [{ SumOfSquares: null, Statistic: null }] && result.Fit.RSquared is not null))
        {
            arguments.Idle("Welch's test has no sums of squares", Squares);
        }

        if (results.All(result => result.Fit.Observations is null))
        {
            arguments.Idle("given estimates have no model to code or to split into terms", Squares, Codes, Reference);
        }

        // The coefficient of a level is named factor[level].
        if (arguments.Has(Codes) && !results.SelectMany(result => result.Coefficients).Any(row => row.Term.Contains('[')))
        {
            arguments.Idle("the model has no factor", Codes);
        }

        if (arguments.Has(AccuracyOptions.Level) && results.All(result => result.Means.Count == 0))
        {
            arguments.Idle("it sets the limits of the means, and this table has none", AccuracyOptions.Level);
        }
    }

    private static SumsOfSquares? ParseSquares(string option, string text) => Parsers.OneOf("1", "2", "3")(option, text) switch
    {
        "1" => SumsOfSquares.TypeI,
        "2" => SumsOfSquares.TypeII,
        _ => SumsOfSquares.TypeIII,
    };
}
