namespace Inference.Core

open Inference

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

    /// Responses ask the same question when they compare the same factor and share a level.
    let private ask (wanted: Family) (answers: Compared list) : FitState -> Compared -> Asked =
        let merged (own: Compared list) = own |> List.map (_.Layout >> comparedLevels) |> List.distinct |> Order.merge
        let levelsOf =
            answers |> List.groupBy _.Factor |> List.map (fun (factor, own) -> factor, (merged own, own)) |> dict
        fun state compared ->
            let (ofAll, others), given = levelsOf[compared.Factor], comparedLevels compared.Layout
            let sharesLevels (other: Compared) =
                not (obj.ReferenceEquals(other, compared))
                && comparedLevels other.Layout |> Array.exists (fun level -> Array.contains level given)
            let family, all, choices =
                FamilyLevels.settle
                    wanted
                    state
                    (if ofAll = given || List.exists sharesLevels others then ofAll else given)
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
                    Family =
                        Family(Option.map fst chosen, List.map (own all present) family.Own, family.AllCombinations)
                    Warnings = chosen |> Option.map snd |> Option.defaultValue [] }

    /// Does some work on each fit, as an equal part of one call. A refusal of one leaves the others standing.
    let private inTurn
        (options: Options)
        (states: FitState list)
        (work: Options -> FitState -> 'T)
        : Result<'T, InferenceError> list =
        let all (whole: Options) =
            let count = states.Length
            states
            |> List.mapi (fun i state ->
                Work.report whole (float i / float count)
                attempt (fun () -> work (Work.step i count whole) state))
        Work.run options all |> Result.defaultWith (fun error -> [ for _ in states -> Error error ])

    /// Puts one question to each fit, given the family as that fit is asked it.
    let each
        (options: Options)
        (family: Family)
        (states: FitState list)
        (answer: Options -> Family -> FitState -> 'T)
        : Result<'T, InferenceError> list =

        let asking = ask family (states |> List.choose (_.Compared >> Result.toOption))
        inTurn options states (fun step state ->
            match Result.map (asking state) state.Compared with
            | Ok asked -> answer step asked.Family (asked.Of state)
            | Error _ -> answer step family state)

    /// Where a model knows why some contrasts have no estimate, a refusal gives its reason.
    let explaining (state: FitState) (work: unit -> 'T) : 'T =
        match attempt work, state.Model.WhyUndefined with
        | Error(InferenceError.NotEstimable label), Some reason ->
            refuse (InferenceError.Data(Wording.quote label + " is undefined. " + reason))
        | result, _ -> orFail result
