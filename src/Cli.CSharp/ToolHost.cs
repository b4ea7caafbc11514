using Inference.Core;

namespace Inference.Cli;

/// <summary>Words the remedies of messages as flags.</summary>
internal sealed class ToolHost(bool showsOneTable = false, IProgress<double>? progress = null) : Host
{
    public static readonly ToolHost Instance = new();

    public override string Separator => " ";

    public override bool ShowsOneTable => showsOneTable;

    public override void Made(double share) => progress?.Report(share);

    public static string MessageOf(InferenceException refusal) => refusal.Error.Reason.In(Instance);

    public override string Call(Remedy remedy) => remedy switch
    {
        { IsAllCombinations: true } => "--space all",
        { IsRatiosOfAllCombinations: true } => "--space all",
        { IsChooseFactor: true } => "--group",
        { IsCompareCells: true } => "--group a:b",
        { IsCompareWithin: true } => "--by",
        { IsAtValues: true } => "--at",
        { IsCompareSlopes: true } => "--slope",
        { IsAcrossResponses: true } => "--across",
        { IsAllRows: true } => "--all-rows",
        { IsPlanned: true } => "--planned",
        { IsNameControl: true } => "--control",
        { IsNameContrasts: true } => "--contrast",
        { IsNameTerms: true } => "--terms",
        { IsFitModel: true } => "--model",
        { IsOneVariance: true } => "--pooled",
        { IsGiveSizes: true } => "--sizes, or --groups with --n",
        { IsGiveMeans: true } => "--means",
        { IsMoreRuns: true } => "--runs",
        { IsUnstructured: true } => "--covariance unstructured",
        { IsCountModel: true } => "--distribution poisson",
        { IsBinomialModel: true } => "--trials or --event",
        { IsFirth: true } => "--firth",
        { IsEstimatedDispersion: true } => "--dispersion estimated",
        { IsFixedDispersion: true } => "--dispersion fixed",
        { IsNormalResponse: true } => "--distribution normal",
        { IsResponseScale: true } => "--scale response",
        { IsRanks: true } => "--ranks",
        { IsBinomialDistribution: true } => "--distribution binomial",
        { IsTransform: true } => "--transform log, or sqrt",
        { IsLogScale: true } => "--transform log",
        { IsRandom: true } => "--random",
        { IsUnequalVariances: true } => "--welch",
        { IsGiveScores: true } => "--scores",
        { IsNameMethod: true } => "--method",
        { IsCalibrate: true } => "--calibration simulated",
        _ => base.Call(remedy),
    };

    public override string Name(Setting setting) => setting.Property switch
    {
        "Covariates" => "--covariate",
        "Responses" => "--response",
        "AllResponses" => "--all-responses",
        "Blocks" => "--block",
        "Factors" => "--factor",
        string property => "--" + property.ToLowerInvariant(),
    };

    // A member, or a number that is written as one, has a name in lower case.
    public override string Assign(Setting setting, string value) =>
        $"{Name(setting)} {(setting.Kind.IsText || setting.Kind.IsList ? ForShell(value) : setting.Kind.IsCharacter ? value : value.Split('.')[^1].ToLowerInvariant())}";

    private static string ForShell(string text) =>
        text.All(c => char.IsLetterOrDigit(c) || c is '_' or '.' or '-' or '/' or ':' or '=' or ',')
            ? text
            : $"\"{string.Concat(text.Select(c => c is '\\' or '"' or '$' or '`' ? $"\\{c}" : $"{c}"))}\"";
}
