namespace Inference.Core

open System
open System.Collections.Generic
open Inference.Numerics

/// A labelled linear combination of levels. Levels that it does not name have weight zero. Contrasts add, subtract
/// and scale as vectors do, and two are equal when their weights are, whatever their labels.
[<Sealed; TypeFormatterSource>]
type Contrast internal (label: string, weights: (string * float) list) =
    member _.Label: string = label
    member _.Weights: (string * float) list = weights
    member private _.Sorted: (string * float) list = Weights.merged weights |> List.sortBy fst

    /// Labelled by its own formula.
    static member internal Of(terms: (string * float) list) : Contrast =
        let merged = Weights.merged terms
        for level, weight in merged do
            requireFinite ("The weight of " + Wording.quote level) weight
        Contrast((if merged.IsEmpty then "0" else Weights.formula merged), merged)

    member private _.Map(change: float -> float) : (string * float) list =
        [ for level, weight in Weights.merged weights -> level, change weight ]

    /// The combination with no weights, from which List.sum starts.
    static member Zero: Contrast = Contrast("0", [])

    static member (+)(a: Contrast, b: Contrast) : Contrast = Contrast.Of(a.Map id @ b.Map id)
    static member (-)(a: Contrast, b: Contrast) : Contrast = Contrast.Of(a.Map id @ b.Map (~-))
    static member (~-)(a: Contrast) : Contrast = Contrast.Of(a.Map (~-))
    static member (*)(factor: float, a: Contrast) : Contrast = Contrast.Of(a.Map(fun weight -> factor * weight))
    static member (*)(a: Contrast, factor: float) : Contrast = Contrast.Of(a.Map(fun weight -> factor * weight))
    static member (/)(a: Contrast, divisor: float) : Contrast = Contrast.Of(a.Map(fun weight -> weight / divisor))

    override _.ToString() : string = label
    override this.GetHashCode() : int = hash this.Sorted

    override this.Equals(other: obj | null) : bool =
        match other with
        | :? Contrast as contrast -> this.Sorted.Equals contrast.Sorted
        | _ -> false

/// A combination by level position.
[<NoComparison>]
type internal LinearFunction = { Label: string; Vector: Sparse }

[<RequireQualifiedAccess>]
module Contrast =
    let internal formula (weights: seq<string * float>) : string = Weights.formula weights

    let internal meanLabel (levels: string[]) : string =
        if levels.Length = 1 then levels[0] else "mean(" + String.Join(", ", levels) + ")"

    /// From weights by level name.
    let ofWeights (label: string) (weights: seq<string * float>) : Contrast = Contrast(label, List.ofSeq weights)

    /// The mean of one level, from which any combination can be built.
    let level (name: string) : Contrast = Contrast(name, [ name, 1.0 ])

    /// The same weights under another label. The result of arithmetic is labelled by its formula.
    let withLabel (label: string) (contrast: Contrast) : Contrast = Contrast(label, contrast.Weights)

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

module internal LinearFunction =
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

    let ofContrast (levels: string[]) : Contrast -> LinearFunction =
        let known = places levels
        fun contrast ->
            let entry (level: string, weight: float) =
                requireFinite ("The weight of " + Wording.quote level + " in " + Wording.quote contrast.Label) weight
                find levels known level, weight
            let vector = Sparse.ofEntries (List.map entry contrast.Weights)
            if vector.Count = 0 then
                refuse (InferenceError.Data("Every weight of " + Wording.quote contrast.Label + " is zero."))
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

    let toContrast (levels: string[]) (row: LinearFunction) : Contrast =
        Contrast(row.Label, List.init row.Vector.Count (fun i -> levels[row.Vector.Index[i]], row.Vector.Weight[i]))
