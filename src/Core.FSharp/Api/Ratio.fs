namespace Inference.Core

open System
open System.Threading
open Inference

/// Settings of confidence sets for ratios. Start from Ratio.defaults.
[<NoComparison; NoEquality>]
type RatioOptions =
    {
        Level: float
        /// The largest acceptable numerical error of the critical value. None takes the method's default.
        Precision: float option
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

[<RequireQualifiedAccess; NoComparison; NoEquality>]
type RatioOutcome =
    | Ratios of rows: RatioRow list
    /// The F test does not reject, so the data cannot yet bound the ratios: the effects lie in this ellipsoid around
    /// the origin.
    | Ellipsoid of ellipsoid: Ellipsoid

/// Confidence sets for ratios.
[<Sealed>]
type RatioResult internal (analysis: RatioAnalysis) =
    inherit
        Answer(
            (fun host -> RatioReport.describe host analysis),
            analysis.State,
            analysis.Statement,
            (fun () -> RatioSets.trial analysis)
        )

    /// Empty when the outcome is the ellipsoid.
    member _.Rows: RatioRow list = analysis.Rows

    member _.Outcome: RatioOutcome =
        if analysis.Rows.IsEmpty then
            RatioOutcome.Ellipsoid(Ellipsoid(analysis.Basis, analysis.Radius, analysis.Statement.Options.Level))
        else
            RatioOutcome.Ratios analysis.Rows

    /// The F statistic for the hypothesis that everything in the space is zero.
    member _.F: float = analysis.Basis.F

    /// The dimension q of the space.
    member _.Rank: int = analysis.Basis.Count

    /// The S of the quadratic; for the ellipsoid, its radius. Where each ratio has its own df, the largest.
    member _.Critical: float = analysis.Critical.Point

    /// The joint set, for two or more ratios with one denominator, or three or more shares, under the proper, Box or Scheffé method.
    member _.Joint: JointRatios option = analysis.Joint.Value

    member internal _.Analysis: RatioAnalysis = analysis

[<RequireQualifiedAccess>]
module Ratio =
    /// The 95% level.
    let defaults: RatioOptions =
        { Level = 0.95; Precision = None; Cancellation = CancellationToken.None; Progress = None }

    /// Confidence sets for ratios of linear combinations (Scheffé 1970, section 5). A method that is named assumes one
    /// variance, unless the fit has been given more.
    let runWith
        (settings: RatioOptions)
        (method: RatioMethod)
        (ratios: Ratios)
        (fit: Fit)
        : Result<RatioResult, InferenceError> =
        Work.run
            { Options.watched settings.Cancellation settings.Progress with
                Level = settings.Level
                Precision = settings.Precision }
            (RatioSets.run method ratios fit.State >> RatioResult)

    /// The same with the default settings.
    let run (method: RatioMethod) (ratios: Ratios) (fit: Fit) : Result<RatioResult, InferenceError> =
        runWith defaults method ratios fit

    /// A fit for the default method with a rule of one's own, which leaves the variances to the data as the default does.
    let internal forOwnRule (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> Fit(Pooling.settle Options.defaults fit.State))

    /// The same sets, reported as excluding this value or not. The usual one is 1, or 0 for a contrast over a slope.
    let testing (value: float) (result: RatioResult) : Result<RatioResult, InferenceError> =
        attempt (fun () ->
            requireFinite "The null value" value
            RatioResult { result.Analysis with Against = Some value })
