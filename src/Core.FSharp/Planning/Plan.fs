namespace Inference.Core

open Inference.Core.Describe

/// One method's intervals for the contrasts of interest.
type PlannedMethod =
    {
        Method: string
        /// The basis of an intermediate procedure.
        Basis: string option
        Protects: string
        /// Whether it also covers contrasts that the data suggest.
        ProtectsEveryContrast: bool
        Guarantee: Guarantee
        Critical: float
        /// Each contrast's half-width, in units of σ.
        HalfWidths: float list
        MeanHalfWidth: float
        /// The largest ratio of its half-width to the shortest that any method gives for the same contrast.
        WorstRatio: float
    }

/// The methods that are valid for a design, compared before any data are seen.
[<Sealed>]
type MethodPlan
    internal
    (
        labels: string list,
        methods: PlannedMethod list,
        best: PlannedMethod,
        exploring: PlannedMethod option,
        describe: unit -> Report
    ) =
    inherit Reportable(describe)
    member _.Labels: string list = labels
    member _.Methods: PlannedMethod list = methods

    /// The method with the shortest intervals on average, among those that guarantee the level.
    member _.Recommended: PlannedMethod = best

    /// The same among the methods that protect every contrast.
    member _.RecommendedForExploring: PlannedMethod option = exploring

[<RequireQualifiedAccess>]
module Plan =
    let private name (method: PlannedMethod) : string =
        method.Method + (method.Basis |> Option.fold (fun _ basis -> " " + basis) "")

    /// 1:2, 2:2 and both, where they fit and are quick to calibrate.
    let private usualBases (design: Design) : Basis list =
        [ [ 1, 2 ]; [ 2, 2 ]; [ 1, 2; 2, 2 ] ]
        |> List.filter (List.forall (fun (i, j) -> i + j <= design.Count))
        |> List.map Basis.ofTypes
        |> List.filter (fun basis ->
            if Calibration.isSymmetric design then
                design.Count <= 100
            else
                Basis.count design.Count basis <= 2000.0)

    /// The first, in the order of preference, that is shortest to within the numerical error.
    let private shortest (methods: PlannedMethod list) : PlannedMethod option =
        let valid = methods |> List.filter (fun method -> not method.Guarantee.IsApproximate)
        valid
        |> List.tryFind (fun method ->
            valid |> List.forall (fun other -> method.MeanHalfWidth <= other.MeanHalfWidth * (1.0 + 3e-4)))

    let private describe
        (options: Options)
        (design: Design)
        (labels: string list)
        (methods: PlannedMethod list)
        (best: PlannedMethod)
        (exploring: PlannedMethod option)
        (left: string list)
        : Report =
        let width = supportedBy [ for method in methods -> method.MeanHalfWidth / 10.0 ]
        let lines = List.indexed labels |> Array.ofList
        let widths = methods |> List.map (fun method -> method, Array.ofList method.HalfWidths)
        let longer (method: PlannedMethod) =
            Wording.significant 2 (100.0 * (method.MeanHalfWidth / best.MeanHalfWidth - 1.0)) + "%"
        let reason =
            "Recommended: "
            + name best
            + ". Of the methods that guarantee the "
            + Wording.percent options.Level
            + " level, it gives these contrasts the shortest intervals on average."
            + (match exploring with
               | Some other when name other <> name best ->
                   " They must be fixed before the data are seen; to explore freely, use "
                   + name other
                   + ", which is "
                   + longer other
                   + " longer."
               | Some _ -> " It also protects contrasts that the data suggest."
               | None -> "")
        { blank ("Choice of method for " + design.ToString()) with
            Facts =
                [| fact "recommended" "" (Cell.Text best.Method)
                   fact "recommendedBasis" "" (optional Cell.Text best.Basis)
                   fact "recommendedForExploring" "" (exploring |> optional (name >> Cell.Text))
                   fact "reason" "" (Cell.Text reason)
                   fact "level" "" (general options.Level)
                   fact "df" "" (general design.Df) |]
            Tables =
                [| table
                       "methods"
                       "Methods"
                       methods
                       [ "method", "method", (fun m -> Cell.Text m.Method)
                         "basis", "basis", (fun m -> optional Cell.Text m.Basis)
                         "guarantee", "guarantee", (fun m -> Cell.Text m.Guarantee.Name)
                         "critical", "critical", (fun m -> decimals 3 m.Critical)
                         "meanHalfWidth", "mean half-width", (fun m -> width m.MeanHalfWidth)
                         "worstRatio", "worst ratio", (fun m -> decimals 3 m.WorstRatio)
                         "protects", "protects", (fun m -> Cell.Text m.Protects) ]
                   table
                       "widths"
                       ""
                       [ for i, label in lines do
                             for method, own in widths -> label, method, own[i] ]
                       [ "label", "", (fun (label, _, _) -> Cell.Text label)
                         "method", "", (fun (_, m, _) -> Cell.Text m.Method)
                         "basis", "", (fun (_, m, _) -> optional Cell.Text m.Basis)
                         "halfWidth", "", (fun (_, _, value) -> width value) ]
                   table
                       "widthsByMethod"
                       "Half-widths, in units of sigma"
                       lines
                       [ "label", "contrast", snd >> Cell.Text
                         for method, own in widths do
                             name method, defaultArg method.Basis method.Method, (fun (i, _) -> width own[i]) ] |]
            MainTable = "widths"
            Figures =
                lazy
                    [| figure
                           "widths"
                           "Half-widths by method"
                           (Geometry.Dots(
                               "half-width, in units of sigma",
                               Array.ofList labels,
                               [| for method, own in widths -> name method, own |]
                           )) |]
            Notes = Array.ofList left
            Conclusion = reason
            Methods =
                "The method, "
                + name best
                + ", was chosen before the data were seen, by comparing half-widths at a joint level of "
                + Wording.percent options.Level
                + " with "
                + Statement.degrees design.Df
                + " (Scheffé 1953, section 3). It protects "
                + best.Protects
                + ", and is "
                + best.Guarantee.Name
                + "." }

    /// Compares the methods on a design and the contrasts of interest. With no bases, a few usual ones are tried.
    let runWith
        (options: Options)
        (bases: seq<Basis>)
        (calibration: CalibrationKind)
        (family: Family)
        (design: Design)
        : Result<MethodPlan, InferenceError> =
        attempt (fun () ->
            let scope = Procedure.scope options Procedure.maxT family design
            if not (options.TwoSided || Seq.isEmpty bases || scope.Named |> Option.exists _.IsBasis) then
                refuse (
                    InferenceError.NotApplicable("intermediate", "it has no one-sided form.", "Leave the basis out.")
                )
            let rows = scope.Rows |> Array.filter (fun row -> design.Supports row.Vector)
            let plain = List.map (fun procedure -> procedure, None)
            let candidates =
                [ yield! plain [ Procedure.tukey; Procedure.scheffe; Procedure.tukeyScheffe ]
                  for basis in (if Seq.isEmpty bases then usualBases design else List.ofSeq bases) do
                      Procedure.intermediateWith basis calibration DecompositionKind.Optimal, Some(basis.ToString())
                  if scope.Named |> Option.exists _.IsControl then
                      Procedure.dunnett, None
                  yield! plain [ Procedure.maxT; Procedure.sidak; Procedure.bonferroni ] ]
            let measure (procedure: Procedure, basis: string option) =
                let found = Procedure.calibrate options procedure scope
                let widths = [ for row in rows -> (found.Measure row).HalfWidth ]
                { Method = procedure.Name
                  Basis = basis
                  Protects = found.Claim.Protects
                  ProtectsEveryContrast = procedure.Entry.EveryContrast
                  Guarantee = found.Claim.Guarantee
                  Critical = found.Critical
                  HalfWidths = widths
                  MeanHalfWidth = List.average widths
                  WorstRatio = 1.0 }
            let tried =
                [ for (procedure, basis) as candidate in candidates do
                      if options.TwoSided || procedure.AllowsOneSided then
                          match attempt (fun () -> measure candidate) with
                          | Error error when error.IsCancelled || (basis.IsSome && not (Seq.isEmpty bases)) ->
                              refuse error
                          | result -> procedure.Name, result ]
            let measured = tried |> List.choose (snd >> Result.toOption)
            let left =
                tried
                |> List.choose (function
                    | method, Error error -> Some(method + " is left out. " + error.Message)
                    | _ -> None)
                |> List.distinct
            if shortest measured |> Option.isNone then
                tried |> List.iter (snd >> orFail >> ignore)
            let least = measured |> List.map _.HalfWidths |> List.reduce (List.map2 min)
            let methods =
                measured
                |> List.map (fun method ->
                    { method with WorstRatio = List.map2 (/) method.HalfWidths least |> List.max })
            let labels, best, exploring =
                [ for row in rows -> row.Label ],
                (shortest methods).Value,
                shortest (List.filter _.ProtectsEveryContrast methods)
            MethodPlan(
                labels,
                methods,
                best,
                exploring,
                fun () -> describe options design labels methods best exploring left
            ))

    /// The same, two-sided at the 95% level with the usual bases.
    let run (family: Family) (design: Design) : Result<MethodPlan, InferenceError> =
        runWith Options.defaults [] CalibrationKind.Exact family design
