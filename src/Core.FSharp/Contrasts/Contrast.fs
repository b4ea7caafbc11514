namespace Inference.Core

open System
open System.Collections.Generic
open Inference.Numerics

/// A labelled linear combination of levels. Levels that it does not name have weight zero.
[<Sealed>]
type Contrast internal (label: string, weights: (string * float) list) =
    member _.Label: string = label
    member _.Weights: (string * float) list = weights
    override _.ToString() : string = label

/// A combination by level position.
[<NoComparison>]
type internal Row = { Label: string; Vector: Sparse }

[<RequireQualifiedAccess>]
module Contrast =
    /// The weights written as an expression, such as "a - 0.5 b - 0.5 c".
    let internal formula (weights: seq<string * float>) : string =
        let term (index: int) (level: string, weight: float) =
            (if index = 0 then (if weight < 0.0 then "-" else "")
             elif weight < 0.0 then " - "
             else " + ")
            + (if abs weight = 1.0 then "" else Wording.significant 4 (abs weight) + " ")
            + level
        weights
        |> Seq.filter (fun (_, weight) -> weight <> 0.0)
        |> Seq.sortBy (fun (_, weight) -> weight < 0.0)
        |> Seq.mapi term
        |> String.concat ""

    let internal meanLabel (levels: string[]) : string =
        if levels.Length = 1 then levels[0] else "mean(" + String.Join(", ", levels) + ")"

    /// From weights by level name.
    let ofWeights (label: string) (weights: seq<string * float>) : Contrast = Contrast(label, List.ofSeq weights)

    /// From one weight for each level, in order.
    let ofVector (label: string) (levels: seq<string>) (weights: seq<float>) : Result<Contrast, InferenceError> =
        attempt (fun () ->
            requireLength
                ("The weights of " + Wording.quote label + ", one for each level")
                (Seq.length levels)
                (Seq.length weights)
            ofWeights label (Seq.zip levels weights))

    /// One level minus another.
    let difference (plus: string) (minus: string) : Contrast =
        Contrast(plus + " - " + minus, [ plus, 1.0; minus, -1.0 ])

    /// The mean of some levels minus the mean of others: an I:J comparison.
    let between (plus: seq<string>) (minus: seq<string>) : Contrast =
        let side (sign: float) (levels: string[]) = [ for level in levels -> level, sign / float levels.Length ]
        let first, second = Seq.toArray plus, Seq.toArray minus
        Contrast(meanLabel first + " - " + meanLabel second, side 1.0 first @ side -1.0 second)

    /// Whether the first is positive wherever the second is, and negative wherever the second is
    /// (Hochberg and Rodríguez 1975, section 2.3).
    let dominates (first: Contrast) (second: Contrast) : bool =
        let signs (contrast: Contrast) =
            contrast.Weights
            |> List.groupBy fst
            |> List.map (fun (level, own) -> level, sign (List.sumBy snd own))
            |> List.filter (snd >> (<>) 0)
            |> set
        Set.isSubset (signs second) (signs first)

module internal Row =
    /// Tight enough that 0.33, 0.33, 0.33, -1 does not pass as a contrast.
    let sumsToZero (weights: float[]) : bool = abs (Array.sum weights) <= 1e-9 * Array.sumBy abs weights

    let isPair (vector: Sparse) : bool = vector.Count = 2 && sumsToZero vector.Weight

    let places (levels: string[]) : Dictionary<string, int> =
        let found = Dictionary<string, int>()
        levels |> Array.iteri (fun place level -> found[level] <- place)
        found

    let find (levels: string[]) (places: Dictionary<string, int>) (level: string) : int =
        match places.TryGetValue level with
        | true, place -> place
        | _ -> refuse (InferenceError.UnknownName("level", level, List.ofArray levels))

    let ofContrast (levels: string[]) : Contrast -> Row =
        let known = places levels
        fun contrast ->
            let entry (level: string, weight: float) =
                requireFinite ("The weight of " + Wording.quote level + " in " + Wording.quote contrast.Label) weight
                find levels known level, weight
            let vector = Sparse.ofEntries (List.map entry contrast.Weights)
            if vector.Count = 0 then
                refuse (InferenceError.InvalidData("Every weight of " + Wording.quote contrast.Label + " is zero."))
            let largest = vector.Weight |> Array.map abs |> Array.max
            if largest > 1e100 || largest < 1e-100 then
                refuse (
                    InferenceError.OutOfRange(
                        "largest weight of " + Wording.quote contrast.Label,
                        largest,
                        "from 1e-100 to 1e100"
                    )
                )
            { Label = contrast.Label; Vector = vector }

    let toContrast (levels: string[]) (row: Row) : Contrast =
        Contrast(row.Label, List.init row.Vector.Count (fun i -> levels[row.Vector.Index[i]], row.Vector.Weight[i]))
