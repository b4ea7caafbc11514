namespace Inference.Core

/// The curves that a band is for, and the values of the covariate over which it holds.
[<Sealed>]
type BandRequest internal (column: string, range: (float * float) option, family: Family option, everywhere: bool) =
    member internal _.Column: string = column
    member internal _.Range: (float * float) option = range
    member internal _.Family: Family option = family
    member internal _.Everywhere: bool = everywhere
    override _.ToString() : string = "Band over " + column

/// A simultaneous confidence band for fitted curves, or for their differences.
[<Sealed>]
type BandResult internal (outcome: BandOutcome) =
    inherit Reportable(fun () -> BandReport.describe outcome)
    member _.Method: string = outcome.Statement.Name
    member _.Guarantee: Guarantee = outcome.Statement.Guarantee

    /// The half-width over the standard error, which is the same along every curve.
    member _.Critical: float = outcome.Rule.Critical.Point

    /// The numerical error of that value, from the sampling and from the grid; 0 for Scheffé's.
    member _.CriticalError: float = outcome.Rule.Critical.Error

    /// Each curve at 101 evenly spaced values of the covariate.
    member _.Points: BandPoint list = outcome.Points |> Array.concat |> List.ofArray

    /// The stretches of the range where a band excludes the null value.
    member _.Regions: BandRegion list = List.ofArray outcome.Regions

    member internal _.Outcome: BandOutcome = outcome

/// Bands that hold for every value of a covariate at once.
[<RequireQualifiedAccess>]
module Band =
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

    let private rangeOf (request: BandRequest) (state: FitState) : float * float =
        let model, extent = Marginal.covariate request.Column state
        let low, high = defaultArg request.Range (extent.Low, extent.High)
        [ low; high ] |> List.iter (Covariates.requireDefined model.Data request.Column)
        if request.Range.IsSome && not (low < high) then
            refuse (
                InferenceError.InvalidRequest(
                    "The range from "
                    + Wording.number low
                    + " to "
                    + Wording.number high
                    + " is empty. Give the lower end first, and a higher one after it."
                )
            )
        low, high

    let private statement
        (options: Options)
        (request: BandRequest)
        (curves: Curves)
        (rank: int)
        (range: string)
        : Statement =
        let subject =
            match curves.Members.Length, curves.AreDifferences with
            | 1, true -> "the difference of curves"
            | 1, false -> "the fitted curve"
            | count, true -> "the " + Wording.count count + " differences of curves"
            | count, false -> "the " + Wording.count count + " fitted curves"
        // One straight line's band reaches every direction of its span. Other bands leave some out.
        let fillsSpan = rank = 1 || (curves.Members.Length = 1 && rank = 2 && curves.IsStraight)
        let name, citation, claim =
            if request.Everywhere then
                "scheffe",
                "Working and Hotelling 1929; Scheffé 1953",
                Calibration.claim
                    "Scheffé's band"
                    (subject + " at every value of " + request.Column)
                    (if fillsSpan then Guarantee.Exact else Guarantee.Conservative)
            else
                "max-t",
                "Liu 2010",
                Calibration.claim
                    "the max-t band"
                    (subject + " at every value of " + request.Column + range)
                    Guarantee.Exact
        { Name = name
          Citation = citation
          Claim = claim
          Footing = curves.Estimates.Footing
          Options = options }

    let private create (request: BandRequest) (asked: Options) (family: Family option) (given: FitState) : BandResult =
        Options.validate asked
        if request.Everywhere then
            Procedure.requireSide asked Procedure.scheffe
        let (low, high), state =
            rangeOf request given,
            Chooser.along request.Column given |> LackOfFit.check request.Column |> VarianceChoice.settle
        let curves = Curves.create request.Column family state
        let paths, options = Paths(curves, low, high), BandReport.analysedNull curves asked
        if paths.Rank = 0 then
            refuse (InferenceError.InvalidData "The curves have no variance, so no band can be formed.")
        let rule = (if request.Everywhere then BandCritical.scheffe else BandCritical.maxT) options curves paths
        let along (curve: string * Inference.Numerics.Sparse[]) =
            Curves.evenly 100 low high |> Array.map (BandRows.point options curves rule.Critical.Point curve)
        let range = " from " + Wording.number low + " to " + Wording.number high
        BandResult
            { Statement = statement options request curves paths.Rank range
              Curves = curves
              Rule = rule
              Low = low
              High = high
              HoldsEverywhere = request.Everywhere
              IsTested = curves.AreDifferences || asked.Null <> 0.0
              Points = Array.map along curves.Members
              Regions = BandRows.regions options curves paths rule.Critical.Point }

    /// The bands of several responses. A family is fixed once, on all their levels. The level holds for each apart.
    let runMany (options: Options) (request: BandRequest) (fits: seq<Fit>) : Result<BandResult, InferenceError> list =
        SharedQuestion.each options (defaultArg request.Family Family.unspecified) fits (fun step family ->
            create request step (request.Family |> Option.map (fun _ -> family)))

    /// The band, and the stretches where it excludes the null value.
    let runWith (options: Options) (request: BandRequest) (fit: Fit) : Result<BandResult, InferenceError> =
        runMany options request [ fit ] |> List.exactlyOne

    /// The same, two-sided at the 95% level.
    let run (request: BandRequest) (fit: Fit) : Result<BandResult, InferenceError> =
        runWith Options.defaults request fit

    /// Every curve's limits at any value of the covariate for which the band holds.
    let at (x: float) (band: BandResult) : Result<BandPoint list, InferenceError> =
        attempt (fun () ->
            let outcome = band.Outcome
            let curves, column = outcome.Curves, outcome.Curves.Extent.Column
            Covariates.requireDefined (fst (Marginal.covariate column curves.State)).Data column x
            if not (outcome.HoldsEverywhere || (x >= outcome.Low && x <= outcome.High)) then
                refuse (
                    InferenceError.OutOfRange(
                        "value of " + Wording.quote column,
                        x,
                        "in the band's range, from "
                        + Wording.number outcome.Low
                        + " to "
                        + Wording.number outcome.High
                    )
                )
            [ for curve in curves.Members -> BandRows.point outcome.Statement.Options curves band.Critical curve x ])
