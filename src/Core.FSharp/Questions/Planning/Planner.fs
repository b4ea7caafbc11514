namespace Inference.Core

open Inference
open Inference.Distributions

/// One method's intervals for the contrasts of interest, in units of σ.
[<NoComparison; NoEquality>]
type internal MethodWidths =
    {
        Procedure: Procedure
        /// That of an intermediate procedure.
        Basis: Basis option
        Claim: Claim
        Critical: CriticalPoint
        HalfWidths: float list
        MeanHalfWidth: float
        /// The largest ratio of its half-width to the shortest that any method gives for the same contrast.
        WorstRatio: float
    }

/// Everything that a choice of method knows.
[<NoComparison; NoEquality>]
type internal PlanOutcome =
    {
        Options: Options
        Design: Design
        Labels: string list
        Methods: MethodWidths list
        Best: MethodWidths
        Exploring: MethodWidths option
        /// The methods that do not apply, and why.
        LeftOut: (string * InferenceError) list
    }

/// Compares the methods that are valid for a design, before any data are seen.
module internal Planner =
    /// 1:2, 2:2 and both, where they fit and are quick to calibrate.
    let private usualBases (scope: Scope) : Basis list =
        let design = scope.Design
        [ [ (1, 2) ]; [ (2, 2) ]; [ 1, 2; 2, 2 ] ]
        |> List.filter (List.forall (fun (i, j) -> i + j <= design.Count))
        |> List.map Basis.ofTypes
        |> List.filter (fun basis ->
            if scope.IsSymmetric then design.Count <= 100 else Basis.count design.Count basis <= 2000.0)

    /// The first, in the order of preference, that is shortest to within the numerical error.
    let private shortest (methods: MethodWidths list) : MethodWidths option =
        let valid =
            methods
            |> List.filter (fun method ->
                method.Claim.Guarantee = Guarantee.Exact || method.Claim.Guarantee = Guarantee.Conservative)
        valid
        |> List.tryFind (fun method ->
            valid
            |> List.forall (fun other -> method.MeanHalfWidth <= other.MeanHalfWidth + 3e-4 * abs other.MeanHalfWidth))

    let private candidates
        (bases: Basis list)
        (calibration: CalibrationKind)
        (scope: Scope)
        : (Procedure * Basis option) list =
        let plain = List.map (fun procedure -> procedure, None)
        plain [ Procedure.tukey; Procedure.scheffe; Procedure.tukeyScheffe ]
        @ [ for basis in bases -> Procedure.intermediateWith basis calibration DecompositionKind.Optimal, Some basis ]
        @ plain (if scope.Named |> Option.exists _.IsControl then [ Procedure.dunnett ] else [])
        @ plain [ Procedure.maxT; Procedure.sidak; Procedure.bonferroni ]

    let private measure (options: Options) (scope: Scope) (procedure: Procedure) (basis: Basis option) : MethodWidths =
        let claim, rule = Applying.ruleOnDesign options procedure scope
        let widths = [ for row in scope.SupportedRows -> rule.Multiplier row * scope.Covariance.Deviation row.Vector ]
        if not (System.Double.IsFinite(List.sum widths)) then
            refuse Law.tooLarge
        { Procedure = procedure
          Basis = basis
          Claim = claim
          Critical = Law.critical rule.Law
          HalfWidths = widths
          MeanHalfWidth = List.average widths
          WorstRatio = 1.0 }

    let private withWorstRatios (methods: MethodWidths list) : MethodWidths list =
        let least = methods |> List.map _.HalfWidths |> List.reduce (List.map2 min)
        [ for method in methods -> { method with WorstRatio = List.map2 (/) method.HalfWidths least |> List.max } ]

    /// With no bases, a few usual ones are tried.
    let run
        (added: seq<Procedure>)
        (bases: seq<Basis>)
        (calibration: CalibrationKind)
        (family: Family)
        (design: Design)
        (options: Options)
        : PlanOutcome =
        let scope, given = Applying.scope options Procedure.maxT family design, List.ofSeq bases
        if not (options.TwoSided || given.IsEmpty || scope.Named |> Option.exists _.IsBasis) then
            refuse (InferenceError.Declined("intermediate", "it has no one-sided form.", "Leave the basis out."))
        let usual =
            candidates (if given.IsEmpty then usualBases scope else given) calibration scope
            |> List.filter (fun (procedure, _) -> options.TwoSided || procedure.AllowsOneSided)
        let asked = added |> Seq.map (Defaults.onDesign options family design) |> List.ofSeq |> List.distinct
        requireDistinct "method" (List.map string asked)
        for procedure in asked do
            Applying.requireSide options procedure
        let valid = usual @ [ for procedure in List.except (List.map fst usual) asked -> procedure, None ]
        // A method that was not asked for is left out with its reason.
        let tryOne (index: int) (procedure: Procedure, basis: Basis option) =
            match attempt (fun () -> measure (Work.step index valid.Length options) scope procedure basis) with
            | Error error when error.IsCancelled || (basis.IsSome && not given.IsEmpty) -> refuse error
            | Error error when List.contains procedure asked -> refuse error
            | Error error -> Error(procedure.Name, error)
            | Ok method -> Ok method
        let tried = List.mapi tryOne valid
        let measured = List.choose Result.toOption tried
        let leftOut =
            [ for result in tried do
                  match result with
                  | Error reason -> reason
                  | Ok _ -> () ]
        if (shortest measured).IsNone then
            refuse (snd leftOut.Head)
        // Widths are compared by their ratios, and a one-sided limit at 50% is the estimate itself.
        if measured |> List.exists (fun method -> List.min method.HalfWidths <= 0.0) then
            refuse (InferenceError.OutOfRange("level", options.Level, "high enough for every width to be positive"))
        let methods = withWorstRatios measured
        { Options = options
          Design = design
          Labels = [ for row in scope.SupportedRows -> row.Label ]
          Methods = methods
          Best = (shortest methods).Value
          Exploring = shortest (List.filter _.Procedure.ProtectsEveryContrast methods)
          LeftOut = leftOut }
