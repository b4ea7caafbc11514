/// One variance unless the data speak against it. A question settles this, since it depends on what is compared.
module internal Inference.Core.Pooling

/// None where there is nothing to choose: in a mixed or a count model, with a known sigma, or with no factor.
let private spreadsOf (state: FitState) : LevelSpread[] option =
    match state.Compared, state.Model.Linear |> Option.bind _.Spreads, UnequalVariances.factorsOf state with
    | _ when state.Variances.AreSeparate || state.Model.KnownSigma.IsSome -> None
    | Ok { Groups = Some groups; Layout = layout }, _, _ -> Some(EqualVariances.ofGroups layout.Levels groups.Summaries)
    | _, Some spreads, (_ :: _ as factors) -> Some(spreads factors)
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

    { state with
        Notes = List.distinct (state.Notes @ [ Remark.AssumesEqualSpreads ])
        Variances = Variances.Pooled }

/// For a request that names a method, and so one variance, unless the fit has been given more.
let pooled (state: FitState) : FitState =
    match state.Variances, spreadsOf state with
    | Variances.Open, Some _ -> withCaveat state
    | Variances.Open, None -> { state with Variances = Variances.Pooled }
    | _ -> state

let settle (options: Options) (state: FitState) : FitState =
    let choosing (choice: VarianceChoice) = { state with Choices = state.Choices @ [ Chosen.Variances choice ] }
    let separate (choice: VarianceChoice) = UnequalVariances.fit options "welch" Variances.Guarded (choosing choice)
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
            withCaveat (choosing VarianceChoice.PooledForGroupOfOne)
        | Some own, _ -> separate (VarianceChoice.SeparateForConstant own.Level)
        | _, Some p when p < threshold spreads -> separate (VarianceChoice.Separate p)
        | _, Some p -> withCaveat (choosing (VarianceChoice.Pooled p))
        | _, None -> withCaveat state
