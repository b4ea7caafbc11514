namespace Inference.Core

open System.Collections.Generic
open Inference
open Inference.Numerics

/// A family as one response is asked it, with a warning where the answer is not quite to the same question.
[<NoComparison; NoEquality>]
type internal Asked =
    {
        Family: Family
        Warnings: Remark list
        Choices: Chosen list
        /// The order that the responses share, where this one has its levels in another.
        Order: string[] option
    }

    member this.Of(state: FitState) : FitState =
        let told = { state with Warnings = state.Warnings @ this.Warnings; Choices = state.Choices @ this.Choices }
        match this.Order with
        | Some levels ->
            { told with Order = Some levels; Compared = Result.map (FitState.inOrder levels) state.Compared }
        | None -> told

/// Several responses are asked one question. It is fixed on all their levels together, so that a response that lacks a
/// level does not get another control, other scores or shifted weights.
module internal SharedQuestion =
    let comparedLevels (layout: Layout) : string[] =
        layout.Strata |> Option.map _.First |> Option.defaultValue layout.Levels

    let private cannot (lacking: seq<string>) (role: string) : 'T =
        refuse (InferenceError.Data("It has no data for " + Wording.listing lacking + ", " + role + "."))

    let private named (all: string[]) (present: string[]) (family: NamedFamily) : NamedFamily * Remark list =
        let lacking = Array.except present all

        match family with
        | NamedFamily.Control(Some control) when Array.contains control lacking -> cannot [ control ] "the control"
        | NamedFamily.Williams when present[0] <> all[0] -> cannot [ all[0] ] "the control of Williams's family"
        | NamedFamily.Successive ->
            let between = all |> Array.skipWhile ((<>) present[0]) |> Array.takeWhile ((<>) (Array.last present))
            match Array.except present between with
            | [||] -> family, []
            | gaps -> cannot gaps "which its successive differences would skip"
        | NamedFamily.Polynomial given ->
            let scores = Array.zip all (NamedRows.scores all given) |> dict
            NamedFamily.Polynomial(Some [| for level in present -> scores[level] |]),
            [ Remark.LacksLevels(lacking, areTrends = true) ]
        | NamedFamily.Williams
        | NamedFamily.Changepoint
        | NamedFamily.InteractionEffects
        | NamedFamily.GrandMean -> family, [ Remark.LacksLevels(lacking, areTrends = false) ]
        | NamedFamily.Control _
        | NamedFamily.Pairwise
        | NamedFamily.Interaction
        | NamedFamily.Basis _ -> family, []

    let private own (all: string[]) (present: string[]) (contrast: OwnContrast) : OwnContrast =
        match contrast.Over all with
        | Error _ -> contrast
        | Ok resolved ->
            let weights = resolved.Weights |> List.filter (fun (_, weight) -> weight <> 0.0)
            match List.except present (List.map fst weights) with
            | [] -> Given(Contrast.ofWeights resolved.Label weights)
            | lacking -> cannot lacking ("which " + Wording.quote resolved.Label + " needs")

    /// A response's compared factor and its levels.
    let private levelsOf (state: FitState) : (string * string[]) option =
        state.Compared |> Result.toOption |> Option.map (fun own -> own.Factor, comparedLevels own.Layout)

    /// Responses ask the same question when they compare the same factor and share a level. Given each set of levels with
    /// its number of responses, this gives the levels on which the question is fixed.
    let private sharing (kinds: Dictionary<string * string[], int>) : string * string[] -> string[] =
        let ofFactor (factor: string) =
            [ for other, levels in kinds.Keys do
                  if other = factor then
                      levels ]
        let merged = Memo.bounded 100 (ofFactor >> Order.merge)
        let allOf (factor: string, given: string[]) =
            let overlaps (other: string[]) =
                other <> given && Array.exists (fun level -> Array.contains level given) other
            if kinds[(factor, given)] > 1 || List.exists overlaps (ofFactor factor) then
                merged factor
            else
                given
        let found = Dictionary(HashIdentity.Structural)
        for kind in kinds.Keys do
            found[kind] <- allOf kind
        fun kind -> found[kind]

    let private ask (wanted: Family) (state: FitState) (given: string[]) (shared: string[]) : Asked =
        let family, all, choices = FamilyLevels.settle wanted state shared
        let present = if all = given then given else all |> Array.filter (Set given).Contains
        let asked =
            { Family = family
              Warnings = []
              Choices = choices
              Order = (if present = given then None else Some present) }
        if all.Length = present.Length then
            asked
        else
            let chosen = family.Named |> Option.map (named all present)
            { asked with
                Family = Family(Option.map fst chosen, List.map (own all present) family.Own, family.AllCombinations)
                Warnings = chosen |> Option.map snd |> Option.defaultValue [] }

    let private asking (family: Family) (allOf: string * string[] -> string[]) (state: FitState) : Family * FitState =
        match levelsOf state with
        | Some kind ->
            let asked = ask family state (snd kind) (allOf kind)
            asked.Family, asked.Of state
        | None -> family, state

    /// Fixes the question, which gives a fit the family as that fit is asked it. The same pass finds something in each fit
    /// so asked. It first supposes that a fit has all the levels, and returns to the few that do not.
    let fixFinding
        (options: Options)
        (family: Family)
        (fits: Many<FitState>)
        (find: Family * FitState -> 'T)
        : (FitState -> Family * FitState) * Result<'T, InferenceError>[] =
        let finding (allOf: string * string[] -> string[]) =
            Result.bind (fun (state: FitState) -> attempt (fun () -> find (asking family allOf state)))
        let counts = Dictionary<string * string[], int>(HashIdentity.Structural)
        let kinds = Dictionary<string * string[], string * string[]>(HashIdentity.Structural)
        let counted (kind: string * string[]) =
            counts[kind] <- counts.GetValueOrDefault(kind, 0) + 1
            kinds.TryAdd(kind, kind) |> ignore
            kinds[kind]
        let first (_: int) (fit: Result<FitState, InferenceError>) =
            Option.bind levelsOf (Result.toOption fit), finding snd fit
        let supposed = [| for kind, found in fits.Pass(Work.report options, first) -> Option.map counted kind, found |]
        let allOf = sharing counts
        let settled (place: int) =
            match supposed[place] with
            | Some kind, _ when allOf kind <> snd kind -> finding allOf (fits.At place)
            | _, found -> found
        asking family allOf, Array.init fits.Count settled

    /// Puts one question to each fit, in turn if the answer says so.
    let each
        (options: Options)
        (inTurn: bool)
        (family: Family)
        (fits: Many<FitState>)
        (answer: Options -> Family -> FitState -> 'T)
        : Many<'T> =
        let fixing =
            lazy
                (if fits.Count = 1 then
                     asking family snd
                 else
                     fst (fixFinding (Work.unmetered options) family fits ignore))
        attempt fixing.Force |> ignore
        fits |> Many.run options inTurn (fun step _ state -> fixing.Value state ||> answer step)

    /// Where a model knows why some contrasts have no estimate, a refusal gives its reason.
    let explaining (state: FitState) (work: unit -> 'T) : 'T =
        match attempt work, state.Model.WhyUndefined with
        | Error(InferenceError.NotEstimable label), Some reason ->
            refuse (InferenceError.Data(Wording.quote label + " is undefined. " + reason))
        | result, _ -> orFail result
