namespace Inference.Core

open Inference
open Inference.Core.Describe



module internal PlanReport =
    /// An intermediate procedure's basis stands apart from its name.
    let private methodName (method: MethodWidths) : string =
        if method.Basis.IsSome then method.Procedure.Name else method.Procedure.ToString()

    let private basisName (method: MethodWidths) : string option = method.Basis |> Option.map _.ToString()
    let private name (method: MethodWidths) : string =
        String.concat " " (methodName method :: Option.toList (basisName method))

    let describe (host: Host) (choice: PlanOutcome) : Report =
        let options, design, labels, methods, best =
            choice.Options, choice.Design, choice.Labels, choice.Methods, choice.Best
        let width = supportedBy [ for method in methods -> method.MeanHalfWidth / 10.0 ]
        let lines = List.indexed labels |> Array.ofList
        let widths = methods |> List.map (fun method -> method, Array.ofList method.HalfWidths)
        let longer (method: MethodWidths) =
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
                [| fact "recommended" "" (Cell.Text(methodName best))
                   fact "recommendedBasis" "" (optional Cell.Text (basisName best))
                   fact "recommendedForExploring" "" (choice.Exploring |> optional (name >> Cell.Text))
                   fact "reason" "" (Cell.Text reason)
                   fact "level" "" (general options.Level)
                   fact "df" "" (general design.Df) |]
            Tables =
                [| table
                       "methods"
                       "Methods"
                       methods
                       [ "method", "method", (fun m -> Cell.Text(methodName m))
                         "basis", "basis", (fun m -> optional Cell.Text (basisName m))
                         "guarantee", "guarantee", (fun m -> Cell.Text(nameOf m.Claim.Guarantee))
                         "critical", "critical", (fun m -> decimals 3 m.Critical.Point)
                         "meanHalfWidth", "mean half-width", (fun m -> width m.MeanHalfWidth)
                         "worstRatio", "worst ratio", (fun m -> decimals 3 m.WorstRatio)
                         "protects", "protects", (fun m -> Cell.Text(ClaimWords.protects m.Claim.Protects)) ]
                   table
                       "widths"
                       ""
                       [ for i, label in lines do
                             for method, own in widths -> label, method, own[i] ]
                       [ "label", "", (fun (label, _, _) -> Cell.Text label)
                         "method", "", (fun (_, m, _) -> Cell.Text(methodName m))
                         "basis", "", (fun (_, m, _) -> optional Cell.Text (basisName m))
                         "halfWidth", "", (fun (_, _, value) -> width value) ]
                   table
                       "widthsByMethod"
                       "Half-widths, in units of sigma"
                       lines
                       [ "label", "contrast", snd >> Cell.Text
                         for method, own in widths do
                             name method,
                             defaultArg (basisName method) (methodName method),
                             (fun (i, _) -> width own[i]) ] |]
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
                [| for method, error in choice.LeftOut -> method + " is left out. " + error.Reason.In host |]
                |> Array.distinct
            Conclusion = reason
            Methods =
                "The method, "
                + name best
                + ", was chosen before the data were seen, by comparing half-widths at a joint level of "
                + Wording.percent options.Level
                + " with "
                + AssumptionWords.uses (Estimator.OneVariance design.Df)
                + " (Scheffé 1953, section 3). It protects "
                + ClaimWords.protects best.Claim.Protects
                + ", and is "
                + nameOf best.Claim.Guarantee
                + "." }
