using System.Text.RegularExpressions;

namespace Inference.Cli;

/// <summary>The libraries' messages name a C# call or a property of ReadOptions. This names the flag in its place.</summary>
internal static partial class Flags
{
    public static readonly (string Call, string Flag)[] Table =
    [
        ("(Family.InAllCombinations)", "(--space all)"),
        ("(Ratios.InAllCombinations)", "(--space all)"),
        ("(Fit.MarginalMeans)", "(--group)"),
        ("(Fit.MarginalMeans with two factors)", "(--group a:b)"),
        ("(by in Fit.MarginalMeans)", "(--by)"),
        ("(Fit.At)", "(--at)"),
        ("(Fit.Slopes)", "(--slope)"),
        ("(CompareSettings.Across, or Responses.Across)", "(--across)"),
        ("(Family.Control)", "(--control)"),
        ("(Coordinates.Of)", "(--contrast)"),
        ("(Coordinates.Terms)", "(--terms)"),
        ("(Anova.Model)", "(--model)"),
        ("(Fit.WithPooledVariance)", "(--pooled)"),
        ("(Design.FromSizes)", "(--sizes, or --groups with --n)"),
        ("(PowerAnalysis.Means)", "(--means)"),
        ("(PowerAnalysis.Runs)", "(--runs)"),
        ("(Covariance.Unstructured, or us in the formula)", "(--covariance unstructured)"),
        ("(Distribution.Poisson)", "(--distribution poisson)"),
        ("(ResponseOptions.Trials or Event)", "(--trials or --event)"),
        ("(ResponseOptions.Firth)", "(--firth)"),
        ("(Dispersion.Estimated)", "(--dispersion estimated)"),
        ("(Dispersion.Fixed)", "(--dispersion fixed)"),
        ("(Distribution.Normal)", "(--distribution normal)"),
        ("(ComparisonScale.Response)", "(--scale response)"),
        ("(ResponseOptions.Ranks)", "(--ranks)"),
        ("(Distribution.Binomial)", "(--distribution binomial)"),
        ("(Transformation.Log or Sqrt)", "(--transform log, or sqrt)"),
        ("(Transformation.Log)", "(--transform log)"),
        ("(a random term in the formula)", "(--random)"),
        ("(Fit.WithUnequalVariances)", "(--welch)"),
        ("(Family.Polynomial)", "(--scores)"),
        ("(a Method)", "(--method)"),
        ("(Method.Calibrated)", "(--calibration simulated)"),
        ("ResponseOptions.Dispersion", "--dispersion"),
        ("ResponseOptions.Event", "--event"),
        ("ResponseOptions.Order", "--order"),
        ("ResponseOptions.Trials", "--trials"),
        ("ResponseOptions.Exposure", "--exposure"),
        ("ReadOptions.Covariates", "--covariate"),
        ("ReadOptions.Ignore", "--ignore"),
        ("ReadOptions.Frequency", "--frequency"),
        ("ReadOptions.Levels", "--levels"),
        ("ReadOptions.Unpaired", "--unpaired"),
        ("ReadOptions.Paired", "--paired"),
        ("ReadOptions.Responses", "--response"),
        ("ReadOptions.AllResponses", "--all-responses"),
        ("ReadOptions.Group", "--group"),
        ("ReadOptions.By", "--by"),
        ("ReadOptions.Blocks", "--block"),
        ("ReadOptions.Factors", "--factor"),
        ("ReadOptions.Model", "--model"),
        ("ReadOptions.Random", "--random"),
        ("ReadOptions.Subject", "--subject"),
        ("ReadOptions.Repeated", "--repeated"),
        ("ReadOptions.Covariance", "--covariance"),
        ("ReadOptions.Layout", "--layout"),
        ("ReadOptions.Stack", "--stack"),
        ("ReadOptions.Sheet", "--sheet"),
        ("ReadOptions.Header", "--header"),
        ("ReadOptions.Cells", "--cells"),
        ("ReadOptions.Delimiter", "--delimiter"),
        ("ReadOptions.Decimal", "--decimal"),
        ("ReadOptions.Encoding", "--encoding"),
        ("ReadOptions.Missing", "--missing"),
        ("ReadOptions.Skip", "--skip"),
        ("ReadOptions.Keep", "--keep"),
    ];

    // The value of a property: a string, a list of one string, a character, a number, or a member of an enum.
    private const string Text = """
        "(?<text>(?:[^"\\]|\\.)*)"
        """;

    private const string Value = $@"{Text}|\[{Text}\]|'(?<plain>.)'|(?<plain>\d+)|\w+\.(?<plain>\w+)";

    // The search comes first because it is much quicker to start than a pattern.
    public static string Reword(string message) =>
        Array.Exists(Table, entry => message.Contains(entry.Call, StringComparison.Ordinal)) ? Calls().Replace(message, AsFlag) : message;

    private static string AsFlag(Match found) =>
        Array.Find(Table, entry => entry.Call == found.Groups["call"].Value).Flag is not string flag ? found.Value
        : found.Groups["plain"] is { Success: true } plain ? $"{flag} {plain.Value.ToLowerInvariant()}"
        : found.Groups["text"] is { Success: true } text ? $"{flag} {ForShell(text.Value)}"
        : flag;

    // Between double quotes, a shell escapes a quote and a backslash as C# does, and also expands $ and `.
    private static string ForShell(string text) => text.All(c => char.IsLetterOrDigit(c) || c is '_' or '.' or '-' or '/' or ':' or '=' or ',') ? text : $"\"{text.Replace("$", "\\$").Replace("`", "\\`")}\"";

    // Settings that go together have commas between them, and flags have none.
    [GeneratedRegex($@"{Remedies.OwnText}|(?<call>(?:Read|Response)Options\.\w+)(?: = (?:{Value})(?:,(?= ReadOptions\.(?:\w+ = |Unpaired)))?)?|(?<call>\((?!ReadOptions)[^()']+\))")]
    private static partial Regex Calls();
}
