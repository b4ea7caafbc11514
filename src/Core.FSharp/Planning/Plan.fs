namespace Inference.Core

open Inference.Distributions

/// The methods that are valid for a design, compared before any data are seen.
[<Sealed>]
type MethodPlan internal (choice: MethodChoice) =
    inherit Reportable(fun () -> PlanReport.describe choice)
    member _.Labels: string list = choice.Labels
    member _.Methods: PlannedMethod list = choice.Methods

    /// The method with the shortest intervals on average, among those that guarantee the level.
    member _.Recommended: PlannedMethod = choice.Best

    /// The same among the methods that protect every contrast.
    member _.RecommendedForExploring: PlannedMethod option = choice.Exploring

[<RequireQualifiedAccess>]
module Plan =
    /// 1:2, 2:2 and both, where they fit and are quick to calibrate.
    let private usualBases (scope: Scope) : Basis list =
        let design = scope.Design
        [ [ (1, 2) ]; [ (2, 2) ]; [ 1, 2; 2, 2 ] ]
        |> List.filter (List.forall (fun (i, j) -> i + j <= design.Count))
        |> List.map Basis.ofTypes
        |> List.filter (fun basis ->
            if scope.IsSymmetric then design.Count <= 100 else Basis.count design.Count basis <= 2000.0)

    /// The first, in the order of preference, that is shortest to within the numerical error.
    let private shortest (methods: PlannedMethod list) : PlannedMethod option =
        let valid = methods |> List.filter (fun method -> method.Guarantee.IsExact || method.Guarantee.IsConservative)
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

    let private measure (options: Options) (scope: Scope) (procedure: Procedure) (basis: Basis option) : PlannedMethod =
        let claim, rule = Procedure.calibrate options procedure scope
        let widths = [ for row in scope.SupportedRows -> rule.Multiplier row * scope.Covariance.Deviation row.Vector ]
        if not (System.Double.IsFinite(List.sum widths)) then
            refuse Law.tooLarge
        { Method = if basis.IsSome then procedure.Name else procedure.ToString()
          Basis = basis |> Option.map _.ToString()
          Protects = claim.Protects
          ProtectsEveryContrast = procedure.Entry.Can Ability.EveryContrast
          Guarantee = claim.Guarantee
          Critical = (Law.critical rule.Law).Point
          HalfWidths = widths
          MeanHalfWidth = List.average widths
          WorstRatio = 1.0 }

    let private withWorstRatios (methods: PlannedMethod list) : PlannedMethod list =
        let least = methods |> List.map _.HalfWidths |> List.reduce (List.map2 min)
        [ for method in methods -> { method with WorstRatio = List.map2 (/) method.HalfWidths least |> List.max } ]

    let internal choose
        (options: Options)
        (added: seq<Procedure>)
        (bases: seq<Basis>)
        (calibration: CalibrationKind)
        (family: Family)
        (design: Design)
        : Result<MethodPlan, InferenceError> =
        Work.run options (fun options ->
            let scope, given = Procedure.scope options Procedure.maxT family design, List.ofSeq bases
            if not (options.TwoSided || given.IsEmpty || scope.Named |> Option.exists _.IsBasis) then
                refuse (
                    InferenceError.NotApplicable("intermediate", "it has no one-sided form.", "Leave the basis out.")
                )
            let usual =
                candidates (if given.IsEmpty then usualBases scope else given) calibration scope
                |> List.filter (fun (procedure, _) -> options.TwoSided || procedure.AllowsOneSided)
            let asked = added |> List.ofSeq |> List.distinct
            requireDistinct "method" (List.map string asked)
            for procedure in asked do
                Procedure.requireSide options procedure
            let valid = usual @ [ for procedure in List.except (List.map fst usual) asked -> procedure, None ]
            // A method that was not asked for is left out with its reason.
            let tryOne (index: int) (procedure: Procedure, basis: Basis option) =
                match attempt (fun () -> measure (Work.step index valid.Length options) scope procedure basis) with
                | Error error when error.IsCancelled || (basis.IsSome && not given.IsEmpty) -> refuse error
                | Error error when List.contains procedure asked -> refuse error
                | Error error -> Choice2Of2(procedure.Name, error)
                | Ok method -> Choice1Of2 method
            let tried = List.mapi tryOne valid
            let measured =
                tried
                |> List.choose (function
                    | Choice1Of2 method -> Some method
                    | Choice2Of2 _ -> None)
            let leftOut =
                tried
                |> List.choose (function
                    | Choice2Of2 reason -> Some reason
                    | Choice1Of2 _ -> None)
            if (shortest measured).IsNone then
                refuse (snd leftOut.Head)
            // Widths are compared by their ratios, and a one-sided limit at 50% is the estimate itself.
            if measured |> List.exists (fun method -> List.min method.HalfWidths <= 0.0) then
                refuse (
                    InferenceError.OutOfRange("level", options.Level, "high enough for every width to be positive")
                )
            let methods = withWorstRatios measured
            MethodPlan
                { Options = options
                  Design = design
                  Labels = [ for row in scope.SupportedRows -> row.Label ]
                  Methods = methods
                  Best = (shortest methods).Value
                  Exploring = shortest (List.filter _.ProtectsEveryContrast methods)
                  LeftOut = leftOut })

    /// The usual methods and some more, such as custom ones. One is recommended only if it guarantees the level.
    let runIncluding
        (options: Options)
        (procedures: seq<Procedure>)
        (family: Family)
        (design: Design)
        : Result<MethodPlan, InferenceError> =
        choose options procedures [] CalibrationKind.Exact family design

    /// Compares the methods on a design and the contrasts of interest. With no bases, a few usual ones are tried.
    let runWith
        (options: Options)
        (bases: seq<Basis>)
        (calibration: CalibrationKind)
        (family: Family)
        (design: Design)
        : Result<MethodPlan, InferenceError> =
        choose options [] bases calibration family design

    /// The same, two-sided at the 95% level with the usual bases.
    let run (family: Family) (design: Design) : Result<MethodPlan, InferenceError> =
        runWith Options.defaults [] CalibrationKind.Exact family design
