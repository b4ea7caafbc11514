namespace Inference.Core

open System
open System.Globalization

/// The names of a factor's levels.
[<RequireQualifiedAccess>]
module Levels =
    /// The levels as numbers, if every one is a number.
    let internal asNumbers (levels: string[]) : float[] option =
        let read (level: string) =
            match Double.TryParse(level.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture) with
            | true, value when Double.IsFinite value -> Some value
            | _ -> None
        let values = Array.choose read levels
        if values.Length = levels.Length then Some values else None

    /// Numeric order if every level is a number, else the order given.
    let defaultOrder (levels: seq<string>) : string[] =
        let given = Seq.toArray levels
        match asNumbers given with
        | Some values ->
            Seq.init given.Length id |> Seq.sortBy (Array.get values) |> Seq.map (Array.get given) |> Seq.toArray
        | None -> given

    /// The names g1, g2 and so on, for a design without data.
    let numbered (count: int) : string[] = Array.init count (fun i -> "g" + (i + 1).ToString Wording.invariant)

    /// For each wanted level, its place among the present ones. Every level must be named once.
    let internal permutation (wanted: string[]) (present: string[]) : int[] =
        requireDistinct "level" wanted
        let places = present |> Array.mapi (fun place level -> level, place) |> dict
        let find (level: string) =
            match places.TryGetValue level with
            | true, place -> place
            | _ -> refuse (InferenceError.UnknownName("level", level, List.ofArray present))
        let order = Array.map find wanted
        if order.Length < present.Length then
            let missing = Wording.listing (Array.except wanted present)
            refuse (
                InferenceError.InvalidData("The order of levels leaves out " + missing + ". Name every level once.")
            )
        order
