namespace Inference.Core

open System.Collections.Generic

/// The names of a factor's levels.
[<RequireQualifiedAccess>]
module internal Levels =
    /// The levels in the order of their names, if those have one.
    let internal byName (levels: string[]) : string[] option =
        Amounts.positions levels
        |> Option.map (fun found ->
            Seq.init levels.Length id |> Seq.sortBy (Array.get found.Keys) |> Seq.map (Array.get levels) |> Seq.toArray)

    /// Numbers, amounts with units, dates and numbered names in their own order; any others in the order given.
    let defaultOrder (levels: seq<string>) : string[] =
        let given = Seq.toArray levels
        defaultArg (byName given) given

    /// The spacing that the names give. Names that are more than numbers give it only while they are in its order.
    let internal scores (levels: string[]) : float[] option =
        let ofNames () = Amounts.positions levels |> Option.bind _.Scores |> Option.filter (fun x -> x = Array.sort x)
        Amounts.numbers levels |> Option.orElseWith ofNames

    /// The one level that is named as a control, or else the lowest amount if that is 0.
    let internal control (levels: string[]) : string option =
        match Array.filter Amounts.isNamedControl levels, Amounts.positions levels |> Option.bind _.Scores with
        | [| only |], _ -> Some only
        | [||], Some scores when Array.min scores = 0.0 -> Some levels[Array.findIndex ((=) 0.0) scores]
        | _ -> None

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
            refuse (InferenceError.Data("The order of levels leaves out " + missing + ". Name every level once."))
        order

    /// The present levels in an order that was given, which may also name levels of the table that have no data.
    let internal inGivenOrder (given: string[]) (inTable: string[]) (present: string[]) : string[] =
        let absent = HashSet(Array.except present inTable)
        permutation (given |> Array.filter (absent.Contains >> not)) present |> Array.map (Array.get present)
