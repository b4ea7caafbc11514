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

/// Everything that a choice of method knows.
[<NoComparison; NoEquality>]
type internal MethodChoice =
    {
        Options: Options
        Design: Design
        Labels: string list
        Methods: PlannedMethod list
        Best: PlannedMethod
        Exploring: PlannedMethod option
        /// The methods that do not apply, and why.
        LeftOut: (string * InferenceError) list
    }

module internal PlanReport =
    let private name (method: PlannedMethod) : string = String.concat " " (method.Method :: Option.toList method.Basis)

    let describe (choice: MethodChoice) : Report =
        let options, design, labels, methods, best =
            choice.Options, choice.Design, choice.Labels, choice.Methods, choice.Best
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
            + (match choice.Exploring with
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
                   fact "recommendedForExploring" "" (choice.Exploring |> optional (name >> Cell.Text))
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
                           ))
                       |> Figures.captioned
                           [ "Each symbol is the half-width of a contrast's interval by one method, at the "
                             + Wording.percent options.Level
                             + " level. Further left is shorter." ] |]
            Notes =
                [| for method, error in choice.LeftOut -> method + " is left out. " + error.Message |] |> Array.distinct
            Conclusion = reason
            Methods =
                "The method, "
                + name best
                + ", was chosen before the data were seen, by comparing half-widths at a joint level of "
                + Wording.percent options.Level
                + " with "
                + (Footing.oneVariance design.Df).Uses
                + " (Scheffé 1953, section 3). It protects "
                + best.Protects
                + ", and is "
                + best.Guarantee.Name
                + "." }
