namespace Inference.Core

open Inference

/// A family of comparisons under one error rate.
[<Sealed>]
type Comparison internal (analysis: Analysis) =
    inherit
        Answer(
            (fun host -> ComparisonReport.describe host analysis),
            analysis.State,
            analysis.Statement,
            (fun () -> ComparisonTrial.ofAnalysis analysis)
        )
    let rows, means = lazy List.ofArray (analysis.Rows()), lazy List.ofArray analysis.Means.Value
    member _.Alternative: Alternative = analysis.Options.Alternative

    /// The method itself, also where it was left to the default.
    member _.Procedure: Procedure = analysis.Procedure

    /// The critical value on the t scale; None where each row has its own.
    member _.Critical: float option = analysis.Critical |> Option.map _.Point

    /// Three standard errors of a sampled critical value; 0 for one computed by quadrature.
    member _.CriticalError: float option = analysis.Critical |> Option.map _.Error

    member _.Rows: ComparisonRow list = rows.Value

    /// The rows added by Compare.explore.
    member val FollowUps: ComparisonRow list = List.ofArray analysis.FollowUps

    member _.Means: MeanRow list = means.Value

    /// The model's tests of its terms, by type II.
    member _.Terms: AnovaRow list = List.ofArray analysis.Tests.Value.Rows

    /// With Scheffé's method, the contrast that attains the F statistic.
    member _.Strongest: ComparisonRow option = analysis.Strongest |> Option.bind _.Value

    /// The size past which a difference of two levels is significant by this method, where one number serves all rows.
    member _.LeastSignificantDifference: float option = Standardised.leastSignificant analysis.Options (analysis.Rows())

    member internal _.Analysis: Analysis = analysis

[<RequireQualifiedAccess>]
module Compare =
    /// Two-sided, at the 95% level, against 0.
    let defaults: Options = Options.defaults

    let internal each (settings: Options) (procedure: Procedure) (family: Family) (fits: Many<Fit>) : Many<Comparison> =
        (FamilyComparison.each settings procedure family (fits.Map _.State)).Map Comparison

    /// Compares several responses. The family is fixed once, on all their levels, and a response that cannot answer it
    /// gives an error. Those with the same design share their critical values. The level holds for each response apart.
    let runMany
        (settings: Options)
        (procedure: Procedure)
        (family: Family)
        (fits: seq<Fit>)
        : Result<Comparison, InferenceError> list =
        (each settings procedure family (Many.ofSeq fits)).ToList()

    /// The intervals, adjusted p-values and decisions of a family.
    let runWith
        (settings: Options)
        (procedure: Procedure)
        (family: Family)
        (fit: Fit)
        : Result<Comparison, InferenceError> =
        runMany settings procedure family [ fit ] |> List.exactlyOne

    /// The same with the default settings.
    let run (procedure: Procedure) (family: Family) (fit: Fit) : Result<Comparison, InferenceError> =
        runWith defaults procedure family fit

    let private followUp (contrast: OwnContrast) (comparison: Comparison) : Result<Comparison, InferenceError> =
        let analysis = comparison.Analysis
        attempt (fun () ->
            Comparison
                { analysis with
                    FollowUps = Array.append analysis.FollowUps (FamilyComparison.followUp contrast analysis) })

    /// Adds a contrast noticed afterwards, written as text, at no cost in error rate. The planned rows do not change.
    let explore (text: string) (comparison: Comparison) : Result<Comparison, InferenceError> =
        followUp (Written text) comparison

    /// Adds a contrast noticed afterwards, at no cost in error rate. The planned rows do not change.
    let exploreContrast (contrast: Contrast) (comparison: Comparison) : Result<Comparison, InferenceError> =
        followUp (Given contrast) comparison

    /// The same comparison with the letter a at the highest mean, in place of the lowest.
    let withLettersFromHighest (comparison: Comparison) : Comparison = Comparison(comparison.Analysis.Lettered true)

    /// Gives each row its EffectSize, and shows the groups' SDs and the terms' shares. It needs a normal model with one
    /// error variance.
    let withEffectSizes (comparison: Comparison) : Result<Comparison, InferenceError> =
        attempt (fun () -> Comparison(FamilyComparison.withEffectSizes comparison.Analysis))

    /// A fit for a comparison that is to have effect sizes. Asking for them means one variance, unless it was given more.
    let internal forEffectSizes (fit: Fit) : Fit = Fit(Pooling.pooled fit.State)

/// One error rate over many responses.
[<RequireQualifiedAccess>]
module Across =
    let internal each
        (settings: Options)
        (adjustment: Adjustment)
        (family: Family)
        (fits: Many<Fit>)
        : Many<Comparison> =
        (ManyResponses.compare settings adjustment family (fits.Map _.State)).Map Comparison

    /// Takes the rows of all the responses as one family, under one error rate. Only max-t and Bonferroni's method give
    /// limits. A response that cannot answer gives an error, and is not counted.
    let compare
        (settings: Options)
        (adjustment: Adjustment)
        (family: Family)
        (fits: seq<Fit>)
        : Result<Comparison, InferenceError> list =
        (each settings adjustment family (Many.ofSeq fits)).ToList()

    /// Tests the hypotheses of a graph, each a comparison of one response. It gives a result for each response that the graph
    /// names, with limits if the tests are one-sided.
    let graph (settings: Options) (graph: Graph) (fits: seq<Fit>) : Result<Comparison list, InferenceError> =
        Work.run settings (fun options ->
            GraphComparison.run options graph [ for fit in fits -> fit.State ] |> List.map Comparison)

    let internal terms (adjustment: Adjustment) (results: Many<AnovaResult>) : Many<AnovaResult> =
        (AnovaTable.across adjustment (results.Map _.Outcome)).Map AnovaResult

    /// Adjusts each term's p over the responses that have the term, in each row's PAcross.
    let anova (adjustment: Adjustment) (results: seq<AnovaResult>) : AnovaResult list =
        (terms adjustment (Many.ofSeq results)).ToList() |> List.map orFail
