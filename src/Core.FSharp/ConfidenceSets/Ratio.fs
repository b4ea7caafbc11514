namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// Every method solves the same quadratic; they differ in its critical value.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type RatioMethod =
    /// Scheffé's Theorem 2: every ratio of the space, and never a trivially true statement about all of them.
    | Proper of rule: RadiusRule
    /// Exact for every ratio of the space, but all the sets can be the whole line.
    | Box
    /// Conservative for every ratio of the space.
    | Scheffe
    /// Each ratio alone.
    | Fieller
    /// Conservative for the listed ratios.
    | Bonferroni
    /// Approximate for the listed ratios, through the family linearised at the estimates.
    | MaxT

    /// The name on the command line and in JSON.
    member this.Name: string =
        match this with
        | Proper _ -> "proper"
        | Box -> "box"
        | Scheffe -> "scheffe"
        | Fieller -> "fieller"
        | Bonferroni -> "bonferroni"
        | MaxT -> "max-t"

/// The ratios to estimate.
[<Sealed>]
type Ratios internal (resolve: Design -> (string * Row * Row)[], allCombinations: bool) =
    member internal _.Resolve: Design -> (string * Row * Row)[] = resolve
    member internal _.AllCombinations: bool = allCombinations

[<RequireQualifiedAccess>]
module Ratios =
    let private rows (design: Design) (ratios: seq<string * Contrast * Contrast>) : (string * Row * Row)[] =
        let row = Row.ofContrast design.Names
        [| for label, above, below in ratios -> label, row above, row below |]

    /// Each other level over the control.
    let toControl (level: string) : Ratios =
        let split (design: Design) (row: Row) =
            let side (sign: float) =
                let place = row.Vector.Index[System.Array.IndexOf(row.Vector.Weight, sign)] in
                { Label = design.Names[place]; Vector = Sparse.unit place }
            (side 1.0).Label + " / " + (side -1.0).Label, side 1.0, side -1.0
        Ratios((fun design -> (Scope.ofFamily (Family.control level) design).Rows |> Array.map (split design)), false)

    /// Each from a label, a numerator and a denominator.
    let ofContrasts (ratios: seq<string * Contrast * Contrast>) : Ratios =
        let given = List.ofSeq ratios in Ratios((fun design -> rows design given), false)

    /// Each from text such as "(a - placebo) / (b - placebo)". With a linear model, covariates stand for their slopes.
    /// Within strata, a ratio of the compared levels is formed in each.
    let ofText (texts: seq<string>) : Ratios =
        let given = List.ofSeq texts
        let resolve (design: Design) (text: string) =
            let withinEach (crossing: Crossing) (label: string, above: Contrast, below: Contrast) =
                [ for stratum, places in Array.zip crossing.Second crossing.Places do
                      let cells (side: Contrast) =
                          let weights =
                              [ for level, weight in side.Weights ->
                                    design.Names[places[System.Array.IndexOf(crossing.First, level)]], weight ]
                          Contrast.ofWeights (Contrast.formula weights) weights
                      label + " | " + stratum, cells above, cells below ]
            match Expression.ratio design.Names text, design.Layout.Strata with
            | Error _, Some crossing -> withinEach crossing (Expression.ratio crossing.First text |> orFail)
            | whole, _ -> [ orFail whole ]
        Ratios((fun design -> rows design (List.collect (resolve design) given)), false)

    /// Protects the ratios of all linear combinations, as ratios picked after seeing the data require.
    let inAllCombinations (ratios: Ratios) : Ratios = Ratios(ratios.Resolve, true)

/// Confidence sets for ratios.
[<Sealed>]
type RatioResult internal (analysis: RatioAnalysis) =
    inherit Reportable(fun () -> RatioReport.describe analysis)
    member _.Outcome: RatioOutcome = analysis.Outcome
    member _.Guarantee: Guarantee = analysis.Claim.Guarantee

    /// The F statistic for the hypothesis that everything in the space is zero.
    member _.F: float = analysis.Basis.F

    /// The dimension q of the space.
    member _.Rank: int = analysis.Basis.Count

    /// The S of the quadratic; for the ellipsoid, its radius.
    member _.Critical: float = analysis.Critical

    /// The joint set, for two or more ratios with one denominator under the proper, Box or Scheffé method.
    member _.Joint: JointRatios option = analysis.Joint.Value

[<RequireQualifiedAccess>]
module Ratio =
    /// The compared levels if the ratios name only those; else with the slopes beside them; else the slopes alone.
    let private resolve (ratios: Ratios) (state: FitState) : Estimates * (string * Row * Row)[] =
        let candidates =
            [ if Result.isOk state.Compared || state.Terms.IsNone then
                  (fun () -> state.Estimates)
              for terms in Option.toList state.Terms do
                  if not terms.Chosen.IsEmpty then
                      (fun () -> state.Scaled(terms.MeansAndSlopes terms.Chosen))
                  (fun () -> state.Scaled(terms.Coefficients [])) ]
        let attempts =
            candidates
            |> Seq.map (fun estimates ->
                attempt (fun () -> let found = estimates () in found, ratios.Resolve found.Design))
            |> Seq.cache
        let progress (result: Result<_, InferenceError>) =
            match result with
            | Error(InferenceError.Syntax(_, place, _)) -> place
            | _ -> 0
        match Seq.tryPick Result.toOption attempts, state.Compared with
        | Some found, _ -> found
        | None, Error(InferenceError.AmbiguousData _ as unnamed) when
            state.Terms.Value.Coefficients([]).Design.Count = 0
            ->
            refuse unnamed
        | None, _ -> attempts |> Seq.maxBy progress |> orFail

    let private setOf (estimates: Estimates) (critical: float) (above: Sparse) (below: Sparse) : RatioSet =
        let covariance = estimates.Design.Covariance
        let slope =
            if covariance.Deviation below > 0.0 then
                covariance.Between(above, below) / covariance.Between(below, below)
            else
                0.0
        let rest = Sparse.combine [ 1.0, above; -slope, below ]
        if Array.sumBy abs rest.Weight <= 1e-12 * Array.sumBy abs above.Weight then
            RatioSet.Point slope
        else
            RatioSet.ofParts
                critical
                slope
                (estimates.Of above - slope * estimates.Of below, estimates.StandardError rest)
                (estimates.Of below, estimates.StandardError below)

    let private linearised (options: Options) (estimates: Estimates) (ratios: (string * Row * Row)[]) : float * float =
        let line (label: string, above: Row, below: Row) =
            match estimates.Of below.Vector with
            | 0.0 ->
                refuse (
                    InferenceError.NotApplicable(
                        "max-t",
                        "the denominator of " + Wording.quote label + " is estimated as 0.",
                        "Use bonferroni."
                    )
                )
            | denominator ->
                let vector =
                    Sparse.combine [ 1.0, above.Vector; -(estimates.Of above.Vector) / denominator, below.Vector ]
                if Array.sumBy abs vector.Weight > 1e-12 * Array.sumBy abs above.Vector.Weight then
                    Some vector
                else
                    None
        (MaxT.ofRows options estimates.Design.Df estimates.Design.Covariance (Array.choose line ratios)).Critical.Value

    let private basisOf (estimates: Estimates) (rows: Row[]) : Effects =
        let varying = rows |> Array.filter (fun row -> estimates.Design.Supports row.Vector)
        if varying.Length = 0 then
            refuse (InferenceError.InvalidData "No numerator or denominator has any variance.")
        Effects.ofRows
            estimates
            ((Space.factor estimates.Design (varying |> Array.map _.Vector)).Pivots
             |> Array.sort
             |> Array.map (Array.get varying))

    let private joint (estimates: Estimates) (critical: float) (ratios: (string * Row * Row)[]) : JointRatios option =
        let _, _, below = ratios[0]
        if ratios.Length >= 2 && ratios |> Array.forall (fun (_, _, other) -> other.Vector = below.Vector) then
            Some(Effects.ofRows estimates [| yield! ratios |> Array.map (fun (_, above, _) -> above); below |])
            |> Option.filter _.IsIndependent
            |> Option.map (fun effects -> JointRatios(effects, critical))
        else
            None

    /// The critical value, its error, the exponent, the citation and the claim. At q = 1 every ratio is a known point.
    let private calibrate
        (options: Options)
        (method: RatioMethod)
        (space: string)
        (basis: Effects)
        (count: int)
        (maxT: unit -> float * float)
        : (float * float) * float option * string * Claim =
        let scheffe (rank: int) = Radius.upperQuantile (float (max 1 rank)) basis.Df options.Alpha, 0.0
        let every, listed =
            "every ratio within " + space,
            (if count = 1 then "the one listed ratio" else "the " + Wording.count count + " listed ratios")
        match method with
        | RatioMethod.Fieller ->
            scheffe 1,
            None,
            "Fieller 1954",
            Calibration.claim "Fieller's method" "each ratio alone" Guarantee.PerComparison
        | RatioMethod.Bonferroni ->
            (StudentT.sidedQuantile true basis.Df (options.Alpha / float count), 0.0),
            None,
            "Fieller 1954; Dunn 1961",
            Calibration.claim "Fieller's method with Bonferroni's adjustment" listed Guarantee.Conservative
        | RatioMethod.MaxT ->
            maxT (),
            None,
            "Fieller 1954; Roy 1953",
            Calibration.claim "Fieller's method with a plug-in max-t value" listed Guarantee.Approximate
        | RatioMethod.Scheffe ->
            scheffe basis.Count,
            None,
            "Scheffé 1970",
            Calibration.claim "Fieller's method with Scheffé's value" every Guarantee.Conservative
        | RatioMethod.Box ->
            scheffe (basis.Count - 1),
            None,
            "Box 1954; Scheffé 1970",
            Calibration.claim "Box's method" every Guarantee.Exact
        | RatioMethod.Proper _ when basis.Count = 1 ->
            scheffe 1, None, "Scheffé 1970", Calibration.claim "Scheffé's proper sets" every Guarantee.Conservative
        | RatioMethod.Proper rule ->
            let sets, chosen = Coverage.choose options.Alpha basis.Count basis.Df rule
            let guarantee, notes = Coverage.guarantee sets chosen
            ((if basis.Length > sets.S1 then chosen.At basis.F else sets.S1), 0.0),
            chosen.Mu,
            "Scheffé 1970",
            { Calibration.claim "Scheffé's proper sets" every guarantee with Notes = notes }

    let private analyse (options: Options) (method: RatioMethod) (request: Ratios) (state: FitState) : RatioAnalysis =
        let estimates, ratios = resolve request state
        let design = estimates.Design
        let parts =
            [| for _, above, below in ratios do
                   yield! [ above; below ] |]
            |> Array.distinctBy _.Vector
        parts
        |> Array.tryFind (fun row -> not (design.IsEstimable row.Vector))
        |> Option.iter (fun row -> refuse (InferenceError.NotEstimable row.Label))
        let everything () =
            Space.spanning design Space.AllCombinations
            |> Array.map (fun vector ->
                { Label = Contrast.formula (Row.toContrast design.Names { Label = ""; Vector = vector }).Weights
                  Vector = vector })
        let generators = if request.AllCombinations then everything () else parts
        let basis = basisOf estimates generators
        let overSpace = method.IsProper || method.IsBox || method.IsScheffe
        // Under a restriction such as Σμ = 10, some combination is a known constant and the cone argument fails.
        if
            overSpace
            && not method.IsScheffe
            && basis.Count <
                (Linear.factorWithin
                    1e-10
                    ((Diagonal(Array.create design.Count 1.0)).Gram(generators |> Array.map _.Vector)))
                    .Rank
            && state.Model.IsNone
        then
            refuse (
                InferenceError.NotApplicable(
                    method.Name,
                    "some combination of the numerators and denominators has no variance.",
                    "Use scheffe or bonferroni."
                )
            )
        let space =
            if request.AllCombinations then
                "all linear combinations of the " + Wording.count design.Count + " estimates"
            else
                "the span of " + Wording.listing (parts |> Array.map _.Label)
        let (critical, error), mu, citation, claim =
            calibrate options method space basis ratios.Length (fun () -> linearised options estimates ratios)
        let row (label: string, above: Row, below: Row) =
            { Label = label
              Numerator = (Row.toContrast design.Names above).Weights
              Denominator = (Row.toContrast design.Names below).Weights
              Estimate =
                Some(estimates.Of above.Vector / estimates.Of below.Vector) |> Option.filter System.Double.IsFinite
              Set = setOf estimates critical above.Vector below.Vector }
        let unbounded = method.IsProper && basis.Count > 1 && basis.Length <= critical
        let picked =
            if overSpace && not request.AllCombinations && basis.Count < design.Count then
                [ "If these ratios were picked after seeing the data, declare all linear combinations (--space all)." ]
            else
                []
        { Options = options
          Method = method.Name
          Citation = citation
          State = state
          Claim = { claim with Notes = claim.Notes @ picked @ state.SlopeNotes }
          Space = space
          Basis = basis
          Critical = critical
          CriticalError = error
          Mu = mu
          Outcome =
            if unbounded then
                RatioOutcome.Ellipsoid(Ellipsoid(basis, critical, options.Level))
            else
                RatioOutcome.Ratios(ratios |> Array.map row |> List.ofArray)
          Parts =
            parts |> Array.map (fun part -> part.Label, estimates.Of part.Vector, estimates.StandardError part.Vector)
          Joint = lazy (if overSpace && not unbounded then joint estimates critical ratios else None) }

    /// Confidence sets for ratios of linear combinations (Scheffé 1970, section 5).
    let runWith
        (options: Options)
        (method: RatioMethod)
        (ratios: Ratios)
        (fit: Fit)
        : Result<RatioResult, InferenceError> =
        attempt (fun () ->
            Options.validate options
            if not options.TwoSided || options.Null <> 0.0 then
                refuse (
                    InferenceError.InvalidRequest
                        "Sets for ratios are two-sided and have no null value. Ask a set whether it contains a value."
                )
            RatioResult(analyse options method ratios fit.State))

    /// The same at the 95% level.
    let run (method: RatioMethod) (ratios: Ratios) (fit: Fit) : Result<RatioResult, InferenceError> =
        runWith Options.defaults method ratios fit
