namespace Inference.Core

open Inference.Numerics

/// A ratio by level position.
[<NoComparison>]
type internal Quotient = { Label: string; Above: Row; Below: Row }

/// The ratios to estimate.
[<Sealed>]
type Ratios internal (resolve: Design -> Quotient[], usual: RatioMethod, allCombinations: bool) =
    /// The ratios on a design, or why they do not fit it.
    member internal _.On(design: Design) : Result<Quotient[], InferenceError> = attempt (fun () -> resolve design)

    member internal _.AllCombinations: bool = allCombinations
    member internal _.InAllCombinations() : Ratios = Ratios(resolve, usual, true)

    /// The default method: Bonferroni's against a control, and otherwise the proper one.
    member _.UsualMethod: RatioMethod = usual

[<RequireQualifiedAccess>]
module Ratios =
    let private named (ratios: Design -> seq<string * Contrast * Contrast>) : Ratios =
        let resolve (design: Design) =
            let row = Row.ofContrast design.Names
            [| for label, above, below in ratios design -> { Label = label; Above = row above; Below = row below } |]
        Ratios(resolve, RatioMethod.Proper RadiusRule.Default, false)

    /// Each other level over the control.
    let toControl (level: string) : Ratios =
        let split (design: Design) (row: Row) =
            let side (sign: float) : Row =
                let place = row.Vector.Index[System.Array.IndexOf(row.Vector.Weight, sign)]
                { Label = design.Names[place]; Vector = Sparse.unit place }
            { Label = (side 1.0).Label + " / " + (side -1.0).Label; Above = side 1.0; Below = side -1.0 }
        Ratios(
            (fun design -> (Scope.ofFamily (Family.control level) design).Rows |> Array.map (split design)),
            RatioMethod.Bonferroni,
            false
        )

    /// Each from a label, a numerator and a denominator.
    let ofContrasts (ratios: seq<string * Contrast * Contrast>) : Ratios =
        let given = List.ofSeq ratios
        named (fun _ -> given)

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
        named (fun design -> List.collect (resolve design) given)

    /// Protects the ratios of all linear combinations, as ratios picked after seeing the data require.
    let inAllCombinations (ratios: Ratios) : Ratios = ratios.InAllCombinations()
