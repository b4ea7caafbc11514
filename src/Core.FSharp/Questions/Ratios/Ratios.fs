namespace Inference.Core

open Inference.Numerics

/// A ratio by level position.
[<NoComparison>]
type internal Quotient = { Label: string; Above: LinearFunction; Below: LinearFunction }

/// The ratios to estimate.
[<Sealed>]
type Ratios internal (resolve: Design -> Quotient[], usual: RatioMethod, allCombinations: bool, areShares: bool) =
    /// The ratios on a design, or why they do not fit it.
    member internal _.On(design: Design) : Result<Quotient[], InferenceError> = attempt (fun () -> resolve design)

    member internal _.AllCombinations: bool = allCombinations
    member internal _.InAllCombinations() : Ratios = Ratios(resolve, usual, true, areShares)

    /// Whether the numerators of each denominator add up to it.
    member internal _.AreShares: bool = areShares

    /// The default method: Bonferroni's against a control, and otherwise the proper one.
    member internal _.UsualMethod: RatioMethod = usual

[<RequireQualifiedAccess>]
module Ratios =
    let private named (ratios: Design -> seq<string * Contrast * Contrast>) : Ratios =
        let resolve (design: Design) =
            let row = LinearFunction.ofContrast design.Names
            [| for label, above, below in ratios design -> { Label = label; Above = row above; Below = row below } |]
        Ratios(resolve, RatioMethod.Proper RadiusRule.Default, false, false)

    /// Each other level over the control.
    let toControl (level: string) : Ratios =
        let split (design: Design) (row: LinearFunction) =
            let side (sign: float) : LinearFunction =
                let place = row.Vector.Index[System.Array.IndexOf(row.Vector.Weight, sign)]
                { Label = design.Names[place]; Vector = Sparse.unit place }
            { Label = (side 1.0).Label + " / " + (side -1.0).Label; Above = side 1.0; Below = side -1.0 }
        Ratios(
            (fun design -> (Scope.ofFamily (Family.control level) design).Rows |> Array.map (split design)),
            RatioMethod.Bonferroni,
            false,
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

    let private ofTotal (parts: Design -> OwnContrast list) : Ratios =
        let resolve (design: Design) =
            // With strata a part has a row in each, and each stratum has its own total.
            let rows = [| for part in parts design -> Scope.ownRows design Space.AllCombinations [ part ] |]
            if rows.Length < 2 || rows |> Array.exists (fun part -> part.Length <> rows[0].Length) then
                refuse (InferenceError.Request "Shares need two or more parts: all of levels, or all of cells.")
            [| for stratum, own in Array.indexed (Array.transpose rows) do
                   let suffix = if rows[0].Length > 1 then " | " + design.Layout.Strata.Value.Second[stratum] else ""
                   let total: LinearFunction =
                       { Label = "total" + suffix; Vector = Sparse.combine [ for row in own -> 1.0, row.Vector ] }
                   if total.Vector.Count = 0 then
                       refuse (InferenceError.Request "The parts add up to 0, so they have no shares.")
                   for row in own -> { Label = "share of " + row.Label; Above = row; Below = total } |]
        Ratios(resolve, RatioMethod.Proper RadiusRule.Default, false, true)

    /// Each level's share of the sum of all the levels' means.
    let shares: Ratios =
        ofTotal (fun design ->
            [ for level in SharedQuestion.comparedLevels design.Layout ->
                  Given(Contrast.ofWeights level [ level, 1.0 ]) ])

    /// Each part's share of the sum of the parts, which are linear combinations such as "a - placebo".
    let sharesOf (parts: seq<string>) : Ratios =
        let given = [ for text in parts -> Written text ]
        ofTotal (fun _ -> given)

    /// Protects the ratios of all linear combinations, as ratios picked after seeing the data require.
    let inAllCombinations (ratios: Ratios) : Ratios = ratios.InAllCombinations()
