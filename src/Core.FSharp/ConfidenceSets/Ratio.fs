namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// Confidence sets for ratios.
[<Sealed>]
type RatioResult internal (analysis: RatioAnalysis) =
    inherit Reportable(fun () -> RatioReport.describe analysis)
    member _.Outcome: RatioOutcome = analysis.Outcome
    member _.Guarantee: Guarantee = analysis.Statement.Guarantee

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
    /// The compared levels if the ratios name only those; else with the slopes beside them; else the slopes alone.
    let private resolve (ratios: Ratios) (state: FitState) : Estimates * Quotient[] =
        let hasSlopes, slopes = state.Model.Summary.HasCoefficients, lazy FitState.estimate Target.Slopes state
        let candidates =
            seq {
                if Result.isOk state.Compared || not hasSlopes then
                    state.Estimates
                match state.Target with
                | Target.Means(factors, by) ->
                    FitState.estimate (Target.MeansAndSlopes(factors @ Option.toList by)) state
                | _ -> ()
                if hasSlopes then
                    slopes.Value
            }
        let laidOut (estimates: Estimates) = ratios.On estimates.Design |> Result.map (fun found -> estimates, found)
        let attempts = candidates |> Seq.map (Result.bind laidOut) |> Seq.cache
        let howFarRead (result: Result<_, InferenceError>) =
            match result with
            | Error(InferenceError.Syntax(_, place, _)) -> place
            | _ -> 0
        match Seq.tryPick Result.toOption attempts, state.Compared with
        | Some found, _ -> found
        | None, Error unnamed when slopes.Value |> Result.exists (fun found -> found.Design.Count = 0) -> refuse unnamed
        | None, _ -> attempts |> Seq.maxBy howFarRead |> orFail

    /// A combination that is not the rounding of a multiple of the numerator.
    let private differs (ratio: Quotient) (vector: Sparse) : bool =
        Array.sumBy abs vector.Weight > 1e-12 * Array.sumBy abs ratio.Above.Vector.Weight

    let private setOf (estimates: Estimates) (critical: float) (ratio: Quotient) : RatioSet =
        let covariance, above, below = estimates.Covariance, ratio.Above.Vector, ratio.Below.Vector
        let slope =
            if covariance.Deviation below > 0.0 then
                covariance.Between(above, below) / covariance.Between(below, below)
            else
                0.0
        let rest = Sparse.combine [ 1.0, above; -slope, below ]
        if differs ratio rest then
            RatioSet.ofParts
                critical
                slope
                (estimates.Of above - slope * estimates.Of below, estimates.StandardError rest)
                (estimates.Of below, estimates.StandardError below)
        else
            RatioSet.Point slope

    /// For proportions or rates over others, the values at which the score test does not reject (Koopman 1984).
    let private byScore (estimates: Estimates) (critical: float) (ratio: Quotient) : RatioSet option =
        let above, below = ratio.Above.Vector, ratio.Below.Vector
        let arePositive = Array.append above.Weight below.Weight |> Array.forall (fun weight -> weight > 0.0)
        match estimates.Score with
        | Some tests when
            estimates.Scale.IsMapped
            && arePositive
            && (Sparse.support [| above; below |]).Length = above.Count + below.Count
            ->
            let statistic (logRatio: float) =
                (tests.Of(Sparse.combine [ 1.0, above; -(exp logRatio), below ])).Value.At 0.0
            let limit (z: float) = exp (Roots.ofDecreasing 1e-11 25.0 0.0 0.5 (fun logRatio -> statistic logRatio - z))
            match limit critical, limit -critical with
            | lower, upper when upper = infinity -> Some(RatioSet.AtLeast lower)
            | lower, upper -> Some(RatioSet.Interval(lower, upper))
        | _ -> None

    let private estimateOf (estimates: Estimates) (ratio: Quotient) : float option =
        Some(estimates.Of ratio.Above.Vector / estimates.Of ratio.Below.Vector)
        |> Option.filter System.Double.IsFinite

    /// The numerator less the estimated ratio times the denominator; None if that is nothing.
    let private linearised (estimates: Estimates) (ratio: Quotient) : Sparse option =
        estimateOf estimates ratio
        |> Option.map (fun value -> Sparse.combine [ 1.0, ratio.Above.Vector; -value, ratio.Below.Vector ])
        |> Option.filter (differs ratio)

    let private linearisedLaw (options: Options) (estimates: Estimates) (ratios: Quotient[]) : float -> Law =
        for ratio in ratios do
            if (estimateOf estimates ratio).IsNone then
                refuse (
                    InferenceError.NotApplicable(
                        "max-t",
                        "the denominator of " + Wording.quote ratio.Label + " is estimated as 0.",
                        "Use bonferroni."
                    )
                )
        MaxT.ofRows options estimates.Covariance (Array.choose (linearised estimates) ratios)

    /// That of the ratio linearised at its estimate.
    let private dfOf (estimates: Estimates) (ratio: Quotient) : float =
        estimates.Degrees.Of(defaultArg (linearised estimates ratio) ratio.Below.Vector)
        |> Result.defaultWith (fun reason ->
            refuse (InferenceError.InvalidData(Wording.quote ratio.Label + " has no set, because " + reason + ".")))

    let private basisOf (estimates: Estimates) (rows: Row[]) : Effects =
        let varying = rows |> Array.filter (fun row -> estimates.Design.Supports row.Vector)
        if varying.Length = 0 then
            refuse (InferenceError.InvalidData "No numerator or denominator has any variance.")
        (Space.factor estimates.Design (varying |> Array.map _.Vector)).Pivots
        |> Array.sort
        |> Array.map (Array.get varying)
        |> Effects.ofRows estimates

    let private joint
        (estimates: Estimates)
        (critical: float)
        (areShares: bool)
        (all: Quotient[])
        : JointRatios option =
        let ratios = if areShares then all[.. all.Length - 2] else all
        if ratios.Length >= 2 && all |> Array.forall (fun other -> other.Below.Vector = all[0].Below.Vector) then
            Some(Effects.ofRows estimates (Array.append (ratios |> Array.map _.Above) [| ratios[0].Below |]))
            |> Option.filter _.IsIndependent
            |> Option.map (fun effects -> JointRatios(effects, critical * sqrt effects.TestScale, areShares))
        else
            None

    let private everything (design: Design) : Row[] =
        Space.spanning design Space.AllCombinations
        |> Array.map (fun vector ->
            { Label = Contrast.formula (Row.toContrast design.Names { Label = ""; Vector = vector }).Weights
              Vector = vector })

    /// Under a restriction such as Σμ = 10, some combination of given estimates is a known constant.
    let private holdsConstant (state: FitState) (design: Design) (generators: Row[]) (basis: Effects) : bool =
        let gram () = (Diagonal(Array.create design.Count 1.0)).Gram(generators |> Array.map _.Vector)
        state.Model.Summary.Formula.IsNone && basis.Count < (Linear.factorWithin 1e-10 (gram ())).Rank

    let private requireOwnScale (method: RatioMethod) (scale: Scale) : unit =
        let declined (reason: string) (remedy: string) =
            refuse (InferenceError.NotApplicable(method.Name, reason, remedy))
        match scale with
        | Identity
        | Mapped _ -> ()
        | Ranks _ -> declined "ranks have no ratios." "Compare the shifts, or the logs of the response."
        | Link link ->
            declined
                ("a ratio of means on the " + link.Name + " scale is no ratio of the response.")
                ("On a log or logit scale, compare already gives ratios with their limits. Proportions and rates have ratios on the response scale "
                 + Remedy.ResponseScale.Hint
                 + ".")

    let private analyse (options: Options) (method: RatioMethod) (request: Ratios) (state: FitState) : RatioAnalysis =
        let entry, (estimates, ratios) = RatioMethods.entryOf method, resolve request state
        let design = estimates.Design
        requireOwnScale method estimates.Scale
        let parts = ratios |> Array.collect (fun ratio -> [| ratio.Above; ratio.Below |]) |> Array.distinctBy _.Vector
        for part in parts do
            if not (design.IsEstimable part.Vector) then
                refuse (InferenceError.NotEstimable part.Label)
        let generators, space =
            if request.AllCombinations then
                everything design, "all linear combinations of the " + Wording.count design.Count + " estimates"
            else
                parts, "the span of " + Wording.listing (parts |> Array.map _.Label)
        let basis = basisOf estimates generators
        if entry.NeedsCone && holdsConstant state design generators basis then
            refuse (
                InferenceError.NotApplicable(
                    method.Name,
                    "some combination of the numerators and denominators has no variance.",
                    "Use scheffe or bonferroni."
                )
            )
        let calibration =
            entry.Calibrate
                { Options = options
                  Basis = basis
                  Space = space
                  Count = ratios.Length
                  Linearised = lazy linearisedLaw options estimates ratios }
        let criticals, df =
            match calibration.Critical with
            | OfSpace radius when not (System.Double.IsFinite radius) -> refuse Law.tooLarge
            | OfSpace radius ->
                Array.create ratios.Length { Point = radius / sqrt basis.TestScale; Error = 0.0 }, Some basis.Df
            | OfListed lawAt ->
                ratios |> Array.map (dfOf estimates >> Memo.bounded 1000 (lawAt >> Law.critical)),
                estimates.Degrees.Shared
        let row (ratio: Quotient) (critical: CriticalPoint) =
            { Label = ratio.Label
              Numerator = (Row.toContrast design.Names ratio.Above).Weights
              Denominator = (Row.toContrast design.Names ratio.Below).Weights
              Estimate = estimateOf estimates ratio
              Set =
                byScore estimates critical.Point ratio
                |> Option.defaultWith (fun () -> setOf estimates critical.Point ratio) }
        let outcome =
            match calibration.Critical with
            | OfSpace radius when entry.WaitsForF && basis.Count > 1 && basis.Length <= radius ->
                RatioOutcome.Ellipsoid(Ellipsoid(basis, radius, options.Level))
            | _ -> RatioOutcome.Ratios(Array.map2 row ratios criticals |> List.ofArray)
        // A contrast of levels over a slope, such as a log potency, is 0 where the levels agree.
        let isShift (ratio: Quotient) =
            let slopes = lazy FitState.estimate Target.Slopes state
            let isSlope (place: int) =
                slopes.Value |> Result.exists (_.Design.Names >> Array.contains design.Names[place])
            not (state.Estimates |> Result.exists (fun means -> means.Design.Count = design.Count))
            && Array.forall isSlope ratio.Below.Vector.Index
            && not (Array.exists isSlope ratio.Above.Vector.Index)
        let coversSpace, footing = calibration.Critical.IsOfSpace, estimates.Footing
        { Statement =
            { Name = method.Name
              Citation = entry.Citation
              Claim = calibration.Claim
              Footing = footing
              Options = options }
          State = state
          Space = space
          CoversPartOnly = coversSpace && not request.AllCombinations && basis.Count < design.Count
          Basis = basis
          Df = df
          Critical = criticals |> Array.maxBy _.Point
          Mu = calibration.Mu
          Outcome = outcome
          AreShares = request.AreShares
          Against = if request.AreShares then None else Some(if Array.forall isShift ratios then 0.0 else 1.0)
          Parts =
            parts |> Array.map (fun part -> part.Label, estimates.Of part.Vector, estimates.StandardError part.Vector)
          Joint =
            lazy
                (if coversSpace && outcome.IsRatios then
                     joint estimates criticals[0].Point request.AreShares ratios
                 else
                     None) }

    /// Confidence sets for ratios of linear combinations (Scheffé 1970, section 5). They assume one variance,
    /// unless the fit has been given more, as by `Fit.withChosenVariances`.
    let runWith
        (options: Options)
        (method: RatioMethod)
        (ratios: Ratios)
        (fit: Fit)
        : Result<RatioResult, InferenceError> =
        Work.run options (fun options ->
            Options.validate options
            if not options.TwoSided || options.Null <> 0.0 then
                refuse (
                    InferenceError.InvalidRequest
                        "Sets for ratios are two-sided and do not depend on a null value. Ratio.testing reports whether they exclude one."
                )
            RatioResult(analyse options method ratios (VarianceChoice.pooled fit.State)))

    /// The same at the 95% level.
    let run (method: RatioMethod) (ratios: Ratios) (fit: Fit) : Result<RatioResult, InferenceError> =
        runWith Options.defaults method ratios fit

    /// The same sets, reported as excluding this value or not. The usual one is 1, or 0 for a contrast over a slope.
    let testing (value: float) (result: RatioResult) : Result<RatioResult, InferenceError> =
        attempt (fun () ->
            requireFinite "The null value" value
            RatioResult { result.Analysis with Against = Some value })
