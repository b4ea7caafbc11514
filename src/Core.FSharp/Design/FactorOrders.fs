namespace Inference.Core

open System
open System.Collections.Generic
open Inference

/// What settled the order of a factor's levels.
[<RequireQualifiedAccess>]
type internal OrderSource =
    | Given
    | Names
    | Subjects
    /// The levels came as a list, such as the columns to stack.
    | Listed
    /// Nothing did. They are in the order of their first rows, which may mean nothing.
    | Appearance

[<NoComparison>]
type internal FactorOrder = { Levels: string[]; Source: OrderSource }

/// The order in which subjects meet the levels of one factor.
[<Sealed>]
type internal OrderWithinSubjects() =
    /// A set of levels is the bits of one word.
    static let mostLevels = 64

    let places, followers = Dictionary<string, int>(), Array.zeroCreate<uint64> mostLevels
    let seen, latest = ResizeArray<uint64>(), ResizeArray<int>()

    /// Subjects are numbered from 0.
    member _.Add(subject: int, level: string) : unit =
        let mutable place = 0
        if places.Count <= mostLevels && not (places.TryGetValue(level, &place)) then
            place <- places.Count
            places[level] <- place
        while seen.Count <= subject do
            seen.Add 0UL
            latest.Add -1
        if places.Count <= mostLevels && seen[subject] &&& (1UL <<< place) = 0UL then
            if latest[subject] >= 0 then
                followers[latest[subject]] <- followers[latest[subject]] ||| (1UL <<< place)
            seen[subject] <- seen[subject] ||| (1UL <<< place)
            latest[subject] <- place

    /// None unless exactly one order agrees with every subject.
    member _.Order: string[] option =
        let names = Seq.toArray places.Keys
        let rec after (earlier: int list) (left: int list) =
            let isNext (level: int) = left |> List.forall (fun other -> followers[other] &&& (1UL <<< level) = 0UL)
            match List.filter isNext left with
            | _ when left.IsEmpty -> Some [| for level in List.rev earlier -> names[level] |]
            | [ next ] -> after (next :: earlier) (List.except [ next ] left)
            | _ -> None
        if names.Length > mostLevels then None else after [] (List.init names.Length id)

/// The one rule for the order of a model's factors: as given, else by their names, else as within the subjects.
[<Sealed>]
type internal FactorOrders(formula: Formula, factors: string[]) =
    let subject =
        match formula.Parts.Intent.Subject, formula.Repeated, formula.RandomTerms with
        | [], Some term, _ -> term.Subject
        | [], None, term :: _ -> term.Grouping
        | named, _, _ -> named
        |> List.map (fun name -> Array.IndexOf(factors, name))
        |> List.filter (fun place -> place >= 0)
        |> Array.ofList

    let within =
        [| for place in 0 .. factors.Length - 1 do
               if subject.Length > 0 && not (Array.contains place subject) then
                   place, OrderWithinSubjects() |]

    let subjects, inTable = Dictionary<string, int>(), Dictionary<string, FactorOrder>()

    let mutable latestKey = ""
    let mutable latestSubject = 0

    /// Four words in alphabetical order are more likely a sorted sheet than a schedule.
    let isSorted (levels: string[]) =
        levels.Length >= 4
        && levels |> Array.exists (fun level -> level.Length > 1)
        && levels = Array.sortWith (fun a b -> String.Compare(a, b, StringComparison.OrdinalIgnoreCase)) levels

    /// Times of day that the subjects meet in their own order, but from one day into the next.
    let passMidnight (byName: string[]) (met: string[]) =
        let start = max 0 (Array.IndexOf(byName, Array.head met))
        start > 0
        && met = Array.append byName[start..] byName[.. start - 1]
        && met |> Array.forall (fun level -> level.Length <= 8 && level.Contains ':')

    /// Whether the rows can show an order, so that `Add` is worth calling.
    member _.WatchesSubjects: bool = within.Length > 0

    /// Takes each row's levels in turn, whether or not it has a response. A missing level is empty.
    member _.Add(levels: string[]) : unit =
        let key =
            if subject.Length = 1 then
                levels[subject[0]]
            else
                String.Join('\000', Array.map (Array.get levels) subject)
        // A subject's rows mostly come together.
        if key <> latestKey || subjects.Count = 0 then
            subjects.TryAdd(key, subjects.Count) |> ignore
            latestKey <- key
            latestSubject <- subjects[key]
        for place, order in within do
            if levels[place] <> "" then
                order.Add(latestSubject, levels[place])

    /// All the levels that a table has, in the order of their first rows, where some rows are not fitted.
    member _.InTable(factor: string, levels: string[], areListed: bool) : unit =
        inTable[factor] <-
            { Levels = levels; Source = (if areListed then OrderSource.Listed else OrderSource.Appearance) }

    /// The order of the levels that are fitted, once the rows are read.
    member _.Of(factor: string, present: string[]) : FactorOrder =
        let table = inTable.GetValueOrDefault(factor, { Levels = present; Source = OrderSource.Appearance })
        let bySubjects =
            within |> Array.tryFind (fun (place, _) -> factors[place] = factor) |> Option.bind (snd >> _.Order)
        let kept (levels: string[]) = levels |> Array.filter (HashSet present).Contains
        match
            List.tryFind (fst >> (=) factor) formula.Parts.Intent.Orders, Levels.byName (kept table.Levels), bySubjects
        with
        | Some(_, given), _, _ ->
            { Levels = Levels.inGivenOrder given table.Levels present; Source = OrderSource.Given }
        | _, Some named, Some met when (kept met).Length = named.Length && passMidnight named (kept met) ->
            { Levels = kept met; Source = OrderSource.Subjects }
        | _, Some levels, _ -> { Levels = levels; Source = OrderSource.Names }
        | _, _, Some levels when
            table.Source.IsAppearance && (kept levels).Length = present.Length && not (isSorted levels)
            ->
            { Levels = kept levels; Source = OrderSource.Subjects }
        | _ -> { table with Levels = kept table.Levels }

module internal FactorOrder =
    /// The refusal of an analysis that depends on an order which nothing settles.
    let unsettled (needer: string) (factor: string option) (levels: string[]) : InferenceError =
        let quoted (level: string) =
            if level.AsSpan().ContainsAny(',', '"') then "\"" + level.Replace("\"", "\"\"") + "\"" else level
        let listed =
            String.Join(",", levels |> Array.truncate 40 |> Array.map quoted)
            + (if levels.Length > 40 then ",..." else "")
        InferenceError.Ambiguous(
            needer
            + " depends on the order of the levels"
            + (factor |> Option.map (fun name -> " of " + Wording.quote name) |> Option.defaultValue "")
            + ", which neither their names nor the rows settle. Give "
            + Setting.Levels.To((factor |> Option.map (fun name -> name + "=") |> Option.defaultValue "") + listed)
            + " with the levels in their true order."
        )
