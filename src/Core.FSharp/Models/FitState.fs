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

/// Something that every report of a fit says, as a note or as a warning.
[<RequireQualifiedAccess; NoComparison>]
type internal Remark =
    /// From whoever read the data.
    | Told of Message
    /// One variance was taken, though small groups could hide a difference.
    | AssumesEqualSpreads
    /// Values of a covariate, some of which the data do not reach.
    | Extrapolates of Extent * values: float[]
    /// Levels that other responses have, without which trends, or means of several levels, are other contrasts.
    | LacksLevels of levels: string[] * areTrends: bool
    /// No row could be significant, however far apart the levels lay.
    | TooFewToRank of withinBlocks: bool

/// A model, what is compared in it, and where its data came from.
[<NoComparison; NoEquality>]
type internal FitState =
    {
        Response: string
        Model: Model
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
        Choices: Chosen list
        Dropped: int64
        /// The row of the table behind each residual, where other responses were read from it too.
        Lines: int[] option
        Notes: Remark list
        Warnings: Remark list
        /// What the reader of the data saw against the model, in columns that the model does not have.
        Doubts: Doubt list
    }

    member this.Estimates: Result<Estimates, InferenceError> =
        match this.Compared |> Result.bind _.Estimates.Value with
        | Ok found when not this.Doubts.IsEmpty ->
            Ok { found with Assumptions = found.Assumptions.Doubting(fun () -> this.Doubts) }
        | plain -> plain

    member this.Scale: Scale = this.Estimates |> Result.map _.Scale |> Result.defaultValue Identity

    /// What the data say against the model's assumptions.
    member this.AllDoubts: Doubt list =
        this.Estimates |> Result.map _.Assumptions.Doubts.Value |> Result.defaultValue this.Doubts

module internal FitState =
    let private held (holding: Holding) (model: Model) (target: Target) : Result<Compared, InferenceError> =
        let apart (compared: Compared) =
            match compared.Layout.Strata with
            | Some strata when holding.Apart ->
                compared.Reordered(Array.init compared.Layout.Levels.Length id, Some { strata with Apart = true })
            | _ -> compared
        match target with
        | _ when { holding with Apart = false } = Holding.AtMeans -> Model.estimate target model
        | (Target.OwnLevels | Target.Slopes | Target.Coefficients _) when
            { holding with Apart = false; ByRows = false } = Holding.AtMeans
            ->
            Model.estimate target model
        | Target.Means(factors, by) -> Model.estimate (Target.Held(factors, by, holding)) model
        | Target.OwnLevels -> Model.estimate (Target.Held([], None, holding)) model
        | _ ->
            Error(
                InferenceError.Request
                    "This needs the model's coefficients, but the fit compares slopes, or means at chosen values or with proportional weights."
            )
        |> Result.map apart

    /// A model's answer, with the checks of its design, on the scale of the transformation. Only means map back.
    let private answer (state: FitState) (model: Model) (target: Target) : Result<Compared, InferenceError> =
        let holding, isWritten = state.Holding, state.Request |> Option.forall _.Formula.Parts.Intent.IsWritten
        let onScale (link: Link) (compared: Compared) =
            let own = if compared.Layout.Sizes.IsSome then link else { link with Back = None; Ratio = None }
            compared.Map(fun found -> { found with Scale = Link own })
        let withChecks (compared: Compared) =
            let doubting (found: Estimates) =
                let own = if state.Variances.IsGuarded then GuardedDf.apply found else found
                { own with
                    Assumptions =
                        own.Assumptions.Doubting(fun () -> DesignChecks.doubts isWritten model target compared found) }
            compared.Map doubting
        match state.Transform with
        | Some chosen when state.Request |> Option.exists _.Formula.Parts.Settings.OnResponseScale ->
            let mapped (compared: Compared) =
                if compared.Layout.Sizes.IsSome then compared.Map(MappedBack.estimates chosen) else compared
            held holding model target |> Result.map (onScale chosen.Link >> withChecks >> mapped)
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

    let create (response: string) (model: Model) (target: Target) : FitState =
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
              Lines = None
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

    let withModel (model: Model) (state: FitState) : FitState =
        let compared = answer state model state.Target
        { state with
            Model = model
            Compared =
                match state.Order with
                | Some levels -> Ok(inOrder levels (orFail compared))
                | None -> compared }

    /// The model is fitted again if it depends on the order, as an autoregression does.
    let withOrder (options: Options) (levels: string[]) (state: FitState) : FitState =
        let ordered = { state with Order = Some levels; Compared = Ok(inOrder levels (orFail state.Compared)) }
        match state.Target with
        | Target.Means([ factor ], _) ->
            match state.Model.Revise options (Revision.LevelOrder(factor, levels)) with
            | Some refitted -> withModel refitted ordered
            | None -> ordered
        | _ -> ordered



    let withHolding (holding: Holding) (state: FitState) : FitState =
        withModel state.Model { state with Holding = holding }

    let withTransform (transform: Transform option) (state: FitState) : FitState =
        withModel state.Model { state with Transform = transform }

    /// The estimates of any target. Where they are the compared ones, they keep the user's order.
    let estimate (target: Target) (state: FitState) : Result<Estimates, InferenceError> =
        match answer state state.Model target, held state.Holding state.Model state.Target with
        | Ok wanted, Ok compared when state.Order.IsSome && wanted.Layout = compared.Layout -> state.Estimates
        | wanted, _ -> wanted |> Result.bind _.Estimates.Value
