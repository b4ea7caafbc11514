namespace Inference.Core

/// What a model was chosen from, so that a later question can have it chosen again.
[<NoComparison; NoEquality>]
type internal Request =
    {
        Formula: Formula
        Factors: string[]
        /// Some of the rows, where there is a covariate.
        Sample: Observation[]
        /// The covariates whose slopes a question is about.
        Asked: string list
    }

/// Whether the compared levels share an error variance.
[<RequireQualifiedAccess>]
type internal Variances =
    /// The data decide, when a question is asked.
    | Open
    | Pooled
    /// One for each level, on df that keep the level in small groups.
    | Guarded
    /// One for each level, on the df that the published formulas give.
    | Published

    member this.AreSeparate: bool = this.IsGuarded || this.IsPublished

/// A model, what is compared in it, and where its data came from.
[<NoComparison; NoEquality>]
type internal FitState =
    {
        Response: string
        Model: IModel
        /// Of the response, before the model saw it.
        Transform: Transform option
        Target: Target
        Holding: Holding
        Variances: Variances
        /// The order that the user chose for the compared levels.
        Order: string[] option
        /// The model's answer to the target, in that order.
        Compared: Result<Compared, InferenceError>
        /// What settled the order of each factor's levels. One that is absent is in order of appearance.
        Orders: Map<string, OrderSource>
        /// None for plain groups and given estimates.
        Request: Request option
        Choices: AnalysisChoice list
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

    /// What the compared estimates measure.
    member this.Measure: string =
        match this.Holding.Slope, this.Target with
        | Some column, Target.Means _ -> "the slope of " + this.Response + " on " + column
        | _ -> this.Response

module internal FitState =
    let private held (holding: Holding) (model: IModel) (target: Target) : Result<Compared, InferenceError> =
        let apart (compared: Compared) =
            match compared.Layout.Strata with
            | Some strata when holding.Apart ->
                compared.Reordered(Array.init compared.Layout.Levels.Length id, Some { strata with Apart = true })
            | _ -> compared
        match target with
        | _ when { holding with Apart = false } = Holding.AtMeans -> model.Estimate target
        | Target.Means(factors, by) -> model.Estimate(Target.Held(factors, by, holding))
        | Target.OwnLevels -> model.Estimate(Target.Held([], None, holding))
        | _ ->
            Error(
                InferenceError.InvalidRequest
                    "This needs the model's coefficients, but the fit compares slopes, or means at chosen values."
            )
        |> Result.map apart

    /// A model's answer, with the checks of its design, on the scale of the transformation. Only means map back.
    let private answer (state: FitState) (model: IModel) (target: Target) : Result<Compared, InferenceError> =
        let holding, isWritten = state.Holding, state.Request |> Option.forall _.Formula.Parts.Intent.IsWritten
        let onScale (link: Link) (compared: Compared) =
            let own = if compared.Layout.Sizes.IsSome then link else { link with Back = None; Ratio = None }
            { compared with
                Heading = compared.Heading + " on the " + link.Name + " scale"
                Estimates = lazy (compared.Estimates.Value |> Result.map (fun found -> { found with Scale = Link own })) }
        let withChecks (compared: Compared) =
            let doubting (found: Estimates) =
                let own = if state.Variances.IsGuarded then GuardedDf.apply found else found
                { own with
                    Footing = own.Footing.Doubting(fun () -> DesignChecks.doubts isWritten model target compared found) }
            { compared with Estimates = lazy Result.map doubting compared.Estimates.Value }
        match state.Transform with
        | Some chosen -> held holding model target |> Result.map (onScale chosen.Link >> withChecks)
        | None -> held holding model target |> Result.map withChecks

    /// Within strata, the order is that of the compared factor.
    let inOrder (wanted: string[]) (compared: Compared) : Compared =
        match compared.Layout.Strata with
        | None -> compared.Reordered(Levels.permutation wanted compared.Layout.Levels, None)
        | Some strata ->
            let within = Levels.permutation wanted strata.First
            let places = strata.Places |> Array.mapi (fun j _ -> Array.init wanted.Length ((+) (j * wanted.Length)))
            let order = strata.Places |> Array.collect (fun old -> within |> Array.map (Array.get old))
            compared.Reordered(order, Some { strata with First = wanted; Places = places })

    let create (response: string) (model: IModel) (target: Target) : FitState =
        let state =
            { Response = response
              Model = model
              Transform = None
              Target = target
              Holding = Holding.AtMeans
              Variances = Variances.Open
              Order = None
              Compared = Error InferenceError.Cancelled
              Orders = Map.empty
              Request = None
              Choices = []
              Dropped = 0L
              Notes = []
              Warnings = []
              Doubts = [] }
        { state with Compared = answer state model target }

    /// Says what settles the order of plain groups or of given estimates.
    let orderedBy (source: OrderSource) (state: FitState) : FitState =
        { state with Orders = Map [ (orFail state.Compared).Factor, source ] }

    let withTarget (target: Target) (state: FitState) : FitState =
        { state with
            Target = target
            Order = None
            Compared = Ok(orFail (answer state state.Model target)) }

    let withOrder (levels: string[]) (state: FitState) : FitState =
        let ordered = { state with Order = Some levels; Compared = Ok(inOrder levels (orFail state.Compared)) }
        match state.Model, state.Target with
        | (:? IOrderedModel as model), Target.Means([ factor ], _) ->
            let refitted = model.InOrder(factor, levels)
            { ordered with
                Model = refitted
                Compared = answer state refitted state.Target |> Result.map (inOrder levels) }
        | _ -> ordered

    let withModel (model: IModel) (state: FitState) : FitState =
        let changed = { state with Model = model; Compared = answer state model state.Target }
        match state.Order with
        | Some levels -> withOrder levels changed
        | None -> changed

    let withHolding (holding: Holding) (state: FitState) : FitState =
        withModel state.Model { state with Holding = holding }

    let withTransform (transform: Transform option) (state: FitState) : FitState =
        withModel state.Model { state with Transform = transform }

    /// The estimates of any target. Where they are the compared ones, they keep the user's order.
    let estimate (target: Target) (state: FitState) : Result<Estimates, InferenceError> =
        match answer state state.Model target, held state.Holding state.Model state.Target with
        | Ok wanted, Ok compared when state.Order.IsSome && wanted.Layout = compared.Layout -> state.Estimates
        | wanted, _ -> wanted |> Result.bind _.Estimates.Value
