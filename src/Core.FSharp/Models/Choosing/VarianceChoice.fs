/// One variance unless the data speak against it. A question settles this, since it depends on what is compared.
module internal Inference.Core.VarianceChoice

/// None where there is nothing to choose: in a mixed or a count model, with a known sigma, or with no factor.
let private spreadsOf (state: FitState) : LevelSpread[] option =
    match state.Compared, state.Model, UnequalVariances.factorsOf state with
    | _ when state.Variances.AreSeparate || state.Model.Summary.KnownSigma.IsSome -> None
    | Ok { Groups = Some groups; Layout = layout }, _, _ -> Some(EqualVariances.ofGroups layout.Levels groups.Summaries)
    | _, (:? IHasSpreads as model), (_ :: _ as factors) -> Some(model.Spreads factors)
    | _ -> None
    |> Option.filter (Array.exists (fun own -> own.Variance > 0.0))

/// Pooling does most harm where the sizes differ and the small groups vary more, so less evidence is enough there.
let private threshold (spreads: LevelSpread[]) : float =
    let own = spreads |> Array.filter (fun level -> level.Df > 0.0)
    let sizes, common = own |> Array.map _.Size, EqualVariances.pooled own
    if Array.max sizes <= 1.5 * Array.min sizes then 0.1
    elif own |> Array.sumBy (fun level -> (level.Variance - common) / level.Size) > 0.0 then 0.4
    else 0.15

let private withCaveat (state: FitState) : FitState =
    let note =
        "The level assumes equal spreads, and small groups can hide a difference in them. Each can have its own variance "
        + Remedy.UnequalVariances.Hint
        + "."
    { state with Notes = List.distinct (state.Notes @ [ note ]); Variances = Variances.Pooled }

/// For a request that names a method, and so one variance, unless the fit has been given more.
let pooled (state: FitState) : FitState =
    match state.Variances, spreadsOf state with
    | Variances.Open, Some _ -> withCaveat state
    | Variances.Open, None -> { state with Variances = Variances.Pooled }
    | _ -> state

let settle (state: FitState) : FitState =
    let choosing (chosen: string) (why: string) (remedy: Remedy) =
        { state with
            Choices = state.Choices @ [ { What = "variances"; Chosen = chosen; Why = why; Option = remedy.Call } ] }
    let separate (why: string) =
        choosing "a variance for each level" why Remedy.OneVariance |> UnequalVariances.fit "welch" Variances.Guarded
    let evidence (p: float) = "(Bartlett's " + FitWords.pText (Describe.rounded (Rounding.Probability) p) + ")"
    match (if state.Variances.IsOpen then spreadsOf state else None) with
    | None -> state
    | Some spreads ->
        match EqualVariances.constant spreads, EqualVariances.bartlett spreads with
        // A group of one has no variance of its own, and no comparison without a pooled one.
        | _ when
            spreads |> Array.exists (fun own -> own.Size = 1.0)
            && state.Compared |> Result.exists _.Groups.IsSome
            && (EqualVariances.doubts 0.05 spreads).IsEmpty
            ->
            withCaveat (choosing "one variance" "a group of one has none of its own" Remedy.UnequalVariances)
        | Some own, _ -> separate (Wording.quote own.Level + " does not vary")
        | _, Some p when p < threshold spreads -> separate ("the spreads may differ " + evidence p)
        | _, Some p ->
            withCaveat (choosing "one variance" ("the spreads look alike " + evidence p) Remedy.UnequalVariances)
        | _, None -> withCaveat state
