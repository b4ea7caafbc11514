namespace Inference.Core

/// A model, what is compared in it, and where its data came from.
[<NoComparison; NoEquality>]
type internal FitState =
    {
        Response: string
        Model: IModel
        /// Of the response, before the model saw it.
        Transform: Transform option
        Target: Target
        /// The order that the user chose for the compared levels.
        Order: string[] option
        /// The model's answer to the target, in that order.
        Compared: Result<Compared, InferenceError>
        Dropped: int64
        Notes: string list
        Warnings: string list
        /// What the reader of the data saw against the model, in columns that the model does not have.
        Doubts: Doubt list
    }

    member this.Estimates: Result<Estimates, InferenceError> =
        match this.Compared |> Result.bind _.Estimates.Value with
        | Ok found when not this.Doubts.IsEmpty ->
            Ok { found with Footing = found.Footing.Doubting(fun () -> this.Doubts) }
        | plain -> plain

    member this.Scale: Scale = this.Estimates |> Result.map _.Scale |> Result.defaultValue Identity

module internal FitState =
    /// A model's answer, with the checks of its design, on the scale of the transformation. Only means map back.
    let private answer
        (transform: Transform option)
        (model: IModel)
        (target: Target)
        : Result<Compared, InferenceError> =
        let onScale (link: Link) (compared: Compared) =
            let own = if compared.Layout.Sizes.IsSome then link else { link with Back = None; Ratio = None }
            { compared with
                Heading = compared.Heading + " on the " + link.Name + " scale"
                Estimates = lazy (compared.Estimates.Value |> Result.map (fun found -> { found with Scale = Link own })) }
        let withChecks (compared: Compared) =
            let doubting (found: Estimates) =
                { found with
                    Footing = found.Footing.Doubting(fun () -> DesignChecks.doubts model target compared found) }
            { compared with Estimates = lazy Result.map doubting compared.Estimates.Value }
        match transform with
        | Some chosen -> model.Estimate target |> Result.map (onScale chosen.Link >> withChecks)
        | None -> model.Estimate target |> Result.map withChecks

    /// Within strata, the order is that of the compared factor.
    let private inOrder (wanted: string[]) (compared: Compared) : Compared =
        match compared.Layout.Strata with
        | None -> compared.Reordered(Levels.permutation wanted compared.Layout.Levels, None)
        | Some strata ->
            let within = Levels.permutation wanted strata.First
            let places = strata.Places |> Array.mapi (fun j _ -> Array.init wanted.Length ((+) (j * wanted.Length)))
            let order = strata.Places |> Array.collect (fun old -> within |> Array.map (Array.get old))
            compared.Reordered(order, Some { strata with First = wanted; Places = places })

    let create (response: string) (model: IModel) (target: Target) : FitState =
        { Response = response
          Model = model
          Transform = None
          Target = target
          Order = None
          Compared = answer None model target
          Dropped = 0L
          Notes = []
          Warnings = []
          Doubts = [] }

    let withTarget (target: Target) (state: FitState) : FitState =
        { state with
            Target = target
            Order = None
            Compared = Ok(orFail (answer state.Transform state.Model target)) }

    let withOrder (levels: string[]) (state: FitState) : FitState =
        let ordered = { state with Order = Some levels; Compared = Ok(inOrder levels (orFail state.Compared)) }
        match state.Model, state.Target with
        | (:? IOrderedModel as model), Target.Means([ factor ], _) ->
            let refitted = model.InOrder(factor, levels)
            { ordered with
                Model = refitted
                Compared = answer state.Transform refitted state.Target |> Result.map (inOrder levels) }
        | _ -> ordered

    let withModel (model: IModel) (state: FitState) : FitState =
        let changed = { state with Model = model; Compared = answer state.Transform model state.Target }
        match state.Order with
        | Some levels -> withOrder levels changed
        | None -> changed

    let withTransform (transform: Transform option) (state: FitState) : FitState =
        withModel state.Model { state with Transform = transform }

    /// The estimates of any target. Where they are the compared ones, they keep the user's order.
    let estimate (target: Target) (state: FitState) : Result<Estimates, InferenceError> =
        match answer state.Transform state.Model target, state.Model.Estimate state.Target with
        | Ok wanted, Ok compared when state.Order.IsSome && wanted.Layout = compared.Layout -> state.Estimates
        | wanted, _ -> wanted |> Result.bind _.Estimates.Value
