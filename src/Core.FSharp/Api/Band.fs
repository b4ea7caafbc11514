namespace Inference.Core

open Inference

/// A simultaneous confidence band for fitted curves, or for their differences.
[<Sealed>]
type BandResult internal (outcome: BandOutcome) =
    inherit
        Answer(
            (fun host -> BandReport.describe host outcome),
            outcome.Curves.State,
            outcome.Statement,
            (fun () -> Bands.trial outcome)
        )

    /// The half-width over the standard error, which is the same along every curve.
    member _.Critical: float = outcome.Critical.Point

    /// The numerical error of that value, from the sampling and from the grid; 0 for Scheffé's.
    member _.CriticalError: float = outcome.Critical.Error

    /// Each curve at 101 evenly spaced values of the covariate, which each row has as its X.
    member _.Points: ComparisonRow list = outcome.Points |> Array.concat |> List.ofArray

    /// The stretches of the range where a band excludes the null value.
    member _.Regions: BandRegion list = List.ofArray outcome.Regions

    member internal _.Outcome: BandOutcome = outcome

/// Bands that hold for every value of a covariate at once.
[<RequireQualifiedAccess>]
module Band =
    /// Two-sided, at the 95% level, against 0.
    let defaults: Options = Options.defaults

    /// The max-t band over the data's range: for each compared level's curve, or for the one fitted curve.
    let over (column: string) : BandRequest = BandRequest(column, None, None, false)

    /// Over this range in place of the data's.
    let between (low: float) (high: float) (request: BandRequest) : BandRequest =
        BandRequest(request.Column, Some(low, high), request.Family, request.Everywhere)

    /// For a family's differences of the levels' curves.
    let ofDifferences (family: Family) (request: BandRequest) : BandRequest =
        BandRequest(request.Column, request.Range, Some family, request.Everywhere)

    /// Scheffé's band, which is wider and holds for every value of the covariate.
    let everywhere (request: BandRequest) : BandRequest =
        BandRequest(request.Column, request.Range, request.Family, true)

    let internal each (settings: Options) (request: BandRequest) (fits: Many<Fit>) : Many<BandResult> =
        SharedQuestion.each
            settings
            false
            (defaultArg request.Family Family.unspecified)
            (fits.Map _.State)
            (fun step family -> Bands.run request step (request.Family |> Option.map (fun _ -> family)) >> BandResult)

    /// The bands of several responses. A family is fixed once, on all their levels. The level holds for each apart.
    let runMany (settings: Options) (request: BandRequest) (fits: seq<Fit>) : Result<BandResult, InferenceError> list =
        (each settings request (Many.ofSeq fits)).ToList()

    /// The band, and the stretches where it excludes the null value.
    let runWith (settings: Options) (request: BandRequest) (fit: Fit) : Result<BandResult, InferenceError> =
        runMany settings request [ fit ] |> List.exactlyOne

    /// The same with the default settings.
    let run (request: BandRequest) (fit: Fit) : Result<BandResult, InferenceError> = runWith defaults request fit

    /// Every curve's limits at any value of the covariate for which the band holds.
    let at (x: float) (band: BandResult) : Result<ComparisonRow list, InferenceError> =
        attempt (fun () -> Bands.at x band.Outcome)
