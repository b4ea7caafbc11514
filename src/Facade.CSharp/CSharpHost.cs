using Inference.Core;

namespace Inference;

/// <summary>Words the remedies of messages as C# calls.</summary>
internal sealed class CSharpHost : Host
{
    public static readonly CSharpHost Instance = new();

    public static InferenceException Refusal(InferenceError error) => new(error, Instance);

    /// <summary>Does the work of a reader, whose refusals are in the words of F#.</summary>
    public static T Speaking<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InferenceException refusal)
        {
            throw Refusal(refusal.Error);
        }
    }

    public override string Call(Remedy remedy) => remedy switch
    {
        { IsAllCombinations: true } => "Family.InAllCombinations",
        { IsRatiosOfAllCombinations: true } => "Ratios.InAllCombinations",
        { IsChooseFactor: true } => "Fit.MarginalMeans",
        { IsCompareCells: true } => "Fit.MarginalMeans with two factors",
        { IsCompareWithin: true } => "by in Fit.MarginalMeans",
        { IsAtValues: true } => "Fit.At",
        { IsCompareSlopes: true } => "Fit.Slopes",
        { IsAcrossResponses: true } => "CompareSettings.Across, or Responses.Across",
        { IsAllRows: true } => "Result.InFull",
        { IsPlanned: true } => "Method.Planned",
        { IsNameControl: true } => "Family.Control",
        { IsNameContrasts: true } => "Coordinates.Of",
        { IsNameTerms: true } => "Coordinates.Terms",
        { IsFitModel: true } => "Anova.Model",
        { IsOneVariance: true } => "Fit.WithPooledVariance",
        { IsGiveSizes: true } => "Design.FromSizes",
        { IsGiveMeans: true } => "PowerAnalysis.Means",
        { IsMoreRuns: true } => "PowerAnalysis.Runs",
        { IsUnstructured: true } => "Covariance.Unstructured, or us in the formula",
        { IsCountModel: true } => "Distribution.Poisson",
        { IsBinomialModel: true } => "ResponseOptions.Trials or Event",
        { IsFirth: true } => "ResponseOptions.Firth",
        { IsEstimatedDispersion: true } => "Dispersion.Estimated",
        { IsFixedDispersion: true } => "Dispersion.Fixed",
        { IsNormalResponse: true } => "Distribution.Normal",
        { IsResponseScale: true } => "ComparisonScale.Response",
        { IsRanks: true } => "ResponseOptions.Ranks",
        { IsBinomialDistribution: true } => "Distribution.Binomial",
        { IsTransform: true } => "Transformation.Log or Sqrt",
        { IsLogScale: true } => "Transformation.Log",
        { IsRandom: true } => "a random term in the formula",
        { IsUnequalVariances: true } => "Fit.WithUnequalVariances",
        { IsGiveScores: true } => "Family.Polynomial",
        { IsNameMethod: true } => "a Method",
        { IsCalibrate: true } => "Method.Calibrated",
        _ => base.Call(remedy),
    };
}
