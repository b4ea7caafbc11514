namespace Inference.Core

open Inference
open Inference.Numerics

/// The curves that a band is for, and the values of the covariate over which it holds.
[<Sealed>]
type BandRequest internal (column: string, range: (float * float) option, family: Family option, everywhere: bool) =
    member internal _.Column: string = column
    member internal _.Range: (float * float) option = range
    member internal _.Family: Family option = family
    member internal _.Everywhere: bool = everywhere
    override _.ToString() : string = "Band over " + column

/// Everything that a band knows.
[<NoComparison; NoEquality>]
type internal BandOutcome =
    {
        Statement: Statement
        Curves: Curves
        Critical: Inference.Distributions.CriticalPoint
        Low: float
        High: float
        HoldsEverywhere: bool
        /// A curve of its own is set against a null value only if one was chosen.
        IsTested: bool
        /// Each curve at evenly spaced values of the covariate.
        Points: ComparisonRow[][]
        Regions: BandRegion[]
    }

/// Bands that hold for every value of a covariate at once.
module internal Bands =
    let private rangeOf (request: BandRequest) (state: FitState) : float * float =
        let model, extent = Holdings.covariate request.Column state
        let low, high = defaultArg request.Range (extent.Low, extent.High)
        [ low; high ] |> List.iter (Covariates.requireDefined model.Data request.Column)
        if request.Range.IsSome && not (low < high) then
            refuse (
                InferenceError.Request(
                    "The range from "
                    + Wording.number low
                    + " to "
                    + Wording.number high
                    + " is empty. Give the lower end first, and a higher one after it."
                )
            )
        low, high

    /// The options with their null value on the scale that is analysed.
    let private analysedNull (curves: Curves) (options: Options) : Options =
        match curves.Back, curves.Estimates.Scale with
        | _, scale when curves.AreRatios -> scale.WithNull options
        | Some(kind, _), Link link when options.Null <> 0.0 ->
            if not (System.Double.IsFinite(link.Apply options.Null)) then
                refuse (
                    InferenceError.OutOfRange("null value", options.Null, "one that the " + kind.Name + " can have")
                )
            { options with Null = link.Apply options.Null }
        | _ -> options

    let private statement
        (options: Options)
        (request: BandRequest)
        (curves: Curves)
        (rank: int)
        (range: float * float)
        (notes: MethodNote list)
        : Statement =
        let protects =
            Protected.Curves(
                curves.Members.Length,
                curves.AreDifferences,
                request.Column,
                (if request.Everywhere then None else Some range)
            )
        // One straight line's band reaches every direction of its span. Other bands leave some out.
        let fillsSpan = rank = 1 || (curves.Members.Length = 1 && rank = 2 && curves.IsStraight)
        let name, citation, claim =
            if request.Everywhere then
                "scheffe",
                "Working and Hotelling 1929; Scheffé 1953",
                Claim.Of("Scheffé's band", protects, (if fillsSpan then Guarantee.Exact else Guarantee.Conservative))
            else
                "max-t", "Liu 2010", Claim.Of("the max-t band", protects, Guarantee.Exact)
        { Name = name
          Citation = citation
          Claim = { claim with Notes = notes }
          Assumptions = curves.Estimates.Assumptions
          Options = options }

    let run (request: BandRequest) (asked: Options) (family: Family option) (given: FitState) : BandOutcome =
        Options.validate asked
        if request.Everywhere then
            Applying.requireSide asked Procedure.scheffe
        let low, high = rangeOf request given
        let curves =
            Chooser.along asked request.Column given
            |> LackOfFit.check request.Column
            |> Pooling.settle asked
            |> Curves.create request.Column family
        let paths, options = Paths(curves, low, high), analysedNull curves asked
        if paths.Rank = 0 then
            refuse (InferenceError.Data "The curves have no variance, so no band can be formed.")
        let rule = (if request.Everywhere then BandCritical.scheffe else BandCritical.maxT) options curves paths
        let isTested = curves.AreDifferences || asked.Null <> 0.0
        let along (curve: LinearFunction * Sparse[]) =
            Curves.evenly 100 low high |> Array.map (BandRows.point options curves rule.Critical.Point curve)
        { Statement = statement options request curves paths.Rank (low, high) rule.Notes
          Curves = curves
          Critical = rule.Critical
          Low = low
          High = high
          HoldsEverywhere = request.Everywhere
          IsTested = isTested
          Points = Array.map along curves.Members
          // Unasked, 0 on the scale of a link is no value that the user has in mind.
          Regions =
            if isTested || not curves.Estimates.Scale.IsLink then
                BandRows.regions options curves paths rule.Critical.Point
            else
                [||] }

    /// Every curve at any value of the covariate for which the band holds.
    let at (x: float) (outcome: BandOutcome) : ComparisonRow list =
        let curves, column = outcome.Curves, outcome.Curves.Extent.Column
        Covariates.requireDefined (fst (Holdings.covariate column curves.State)).Data column x
        if not (outcome.HoldsEverywhere || (x >= outcome.Low && x <= outcome.High)) then
            refuse (
                InferenceError.OutOfRange(
                    "value of " + Wording.quote column,
                    x,
                    "in the band's range, from " + Wording.number outcome.Low + " to " + Wording.number outcome.High
                )
            )
        [ for curve in curves.Members -> BandRows.point outcome.Statement.Options curves outcome.Critical.Point curve x ]

    /// The band is judged over its range, on a grid so fine that t between two points exceeds theirs by under 0.03%.
    let trial (outcome: BandOutcome) : Trial =
        let curves, options = outcome.Curves, { outcome.Statement.Options with Null = 0.0 }
        let paths = Paths(curves, outcome.Low, outcome.High)
        let vectors =
            curves.Members
            |> Array.mapi (fun curve (_, atNodes) -> [| for x in paths.Grid(curve, 0.04) -> curves.At(atNodes, x) |])
            |> Array.concat
        let misses (errors: Estimates) (vector: Sparse) =
            let se = errors.StandardError vector
            se > 0.0 && Rows.excludesNull options (errors.Of vector) (outcome.Critical.Point * se)
        { Simulator.covering curves.State outcome.Statement curves.Estimates (fun errors ->
              Array.exists (misses errors) vectors) with
            Rows =
                Protected.Curves(
                    curves.Members.Length,
                    curves.AreDifferences,
                    curves.Extent.Column,
                    Some(outcome.Low, outcome.High)
                )
            ReusesLaws = curves.Estimates.Replicates.IsSome }
