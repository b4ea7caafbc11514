/// The one place that turns a request into a model. The tool, C# and F# all come through here.
module internal Inference.Core.Chooser

open Inference.Core.Mixed



let private mixed (options: Options) (expansion: Expansion) (rows: MixedRows) : Model =
    let orderOf (term: RepeatedTerm) = expansion.Orders.Of(term.Visit, MixedRows.labels rows term.Visit)
    let solve (formula: Formula) =
        let order = Option.map orderOf formula.Repeated
        match formula.Repeated, order with
        | Some term, Some found when term.Covariance.IsAr1 && found.Source.IsAppearance && found.Levels.Length > 2 ->
            // A subject that is measured twice is the more basic fault, and would also hide the order.
            Errors.requireOneRowAVisit formula rows term
            refuse (FactorOrder.unsettled "An AR(1) covariance" (Some term.Visit) found.Levels)
        | _ -> SolvedModel.withVisits options (SolvedModel.usual formula) rows (order |> Option.map _.Levels)
    let fitted = UnitErrors.fit solve id rows [] expansion.Plain
    let inferredOrder =
        match fitted.Model.Formula.Repeated with
        | Some term when term.Covariance.IsAr1 && ((orderOf term).Source.IsNames || (orderOf term).Source.IsSubjects) ->
            [ Chosen.Order((orderOf term).Levels, (orderOf term).Source, Some term.Visit) ]
        | _ -> []
    RemlModel.ofChosenErrors { fitted with Choices = fitted.Choices @ inferredOrder }


/// Once the rows are read, and before the fit if that is costly.
let private checkCodes (expansion: Expansion) : Chosen list =
    List.choose (Codes.check expansion.Formula) expansion.WholeValues

let stateOf (expansion: Expansion) (model: Model) : FitState =
    let formula, data = expansion.Formula, model.Source.Value.Data
    let state =
        { FitState.create
              formula.Response
              model
              (ModelTerms.firstTarget (Array.except formula.Parts.Settings.Strata data.Factors)) with
            Choices = model.Choices @ checkCodes expansion
            Doubts = model.Doubts
            Orders =
                Map(
                    Array.map2
                        (fun factor levels -> factor, expansion.Orders.Of(factor, levels).Source)
                        data.Factors
                        data.Levels
                )
            Request = Some { Formula = formula; Factors = expansion.Factors; Sample = expansion.Sample; Asked = [] } }
    // This also brings in the checks of the design, which depend on the request.
    FitState.withTransform expansion.Transform state

let private requireFactors (formula: Formula) (plan: ModelTerms.Plan) : unit =
    for name in List.except plan.Factors (formula.Groupings @ List.map fst formula.Parts.Intent.Orders) do
        let part = if List.contains name formula.Groupings then " groups the rows" else " has an order of levels"
        refuse (InferenceError.Request(Wording.quote name + part + ", so it must be given as a factor."))

let private linear (options: Options) (expansion: Expansion) (plan: ModelTerms.Plan) (data: Tabulated) : Model =
    LeastSquaresModel.create options (expansion.Formula.ToString()) data plan.Terms None

let private withUnits
    (expansion: Expansion)
    (plan: ModelTerms.Plan)
    (kept: unit -> MixedRows)
    (fit: MixedRows -> Model)
    : FitState =
    requireFactors expansion.Formula plan
    let rows = kept ()
    checkCodes expansion |> ignore
    stateOf expansion (fit rows)

/// A linear model of the rows' sums, or a mixed one of the rows as they are kept.
let normal
    (options: Options)
    (expansion: Expansion)
    (plan: ModelTerms.Plan)
    (sums: unit -> Tabulated)
    (kept: unit -> MixedRows)
    : FitState =
    if expansion.Formula.Groupings.IsEmpty then
        requireFactors expansion.Formula plan
        stateOf expansion (linear options expansion plan (sums ()))
    else
        withUnits expansion plan kept (mixed options expansion)

/// The rows are kept for a binomial model for as long as all are 0 or 1.
let private normalOrBinary
    (options: Options)
    (expansion: Expansion)
    (plan: ModelTerms.Plan)
    (rows: seq<Counted>)
    : FitState =
    let keep, patterns = Generalised.Patterns.collector expansion.Plain.Parts.Settings plan
    let areBinary = ref true
    let visit (cell: int) (times: int64) (values: Inference.Numerics.DoubleDouble[]) =
        let response = values[plan.Products.Length].Value
        areBinary.Value <- areBinary.Value && (response = 0.0 || response = 1.0)
        if areBinary.Value then
            keep cell times values
    let data = expansion.Hold(Tabulate.visiting (Some visit) true plan.Factors plan.Covariates plan.Products rows)
    let binomial =
        if areBinary.Value && data.Origin.Value = 0.0 then
            BinaryResponse.tryFit options expansion.Plain data plan.Terms (patterns ())
        else
            None
    if binomial.IsNone then
        requireFactors expansion.Formula plan
    stateOf expansion (binomial |> Option.defaultWith (fun () -> linear options expansion plan data))

/// Any model, in one pass over the rows.
let fit (options: Options) (expansion: Expansion) (rows: seq<Observation>) : FitState =
    let plain, settings = expansion.Plain, expansion.Plain.Parts.Settings
    let plan = ModelTerms.plan plain expansion.Factors
    if settings.OnResponseScale && settings.Law.IsNormal && settings.Transform.IsNone then
        refuse (
            InferenceError.Request
                "The response scale belongs to a binomial or count model, or to a transformed response."
        )
    let kept () =
        let found = MixedRows.read options plain plan.Factors plan.Covariates (expansion.Singly rows)
        { found with Data = expansion.Hold found.Data }
    if settings.IsGeneralised && not plain.Groupings.IsEmpty then
        withUnits expansion plan kept (GeneralisedMixed.CountMixedModel.create options plain)
    elif settings.IsGeneralised then
        stateOf expansion (Generalised.CountModel.create options expansion plan (expansion.Counted rows))
    elif settings.Law.IsOrdinal then
        stateOf expansion (Ordinal.OrdinalModel.create options expansion plan rows)
    elif settings.Law.IsSurvival then
        stateOf expansion (Survival.SurvivalModel.create options expansion plan rows)
    elif settings.Law.IsRanks then
        stateOf expansion (Ranks.RankModel.create expansion plan (expansion.Rows rows))
    elif BinaryResponse.mayBe plain && not plain.Groupings.IsEmpty then
        withUnits expansion plan kept (fun found ->
            BinaryResponse.tryMixed options plain found |> Option.defaultWith (fun () -> mixed options expansion found))
    elif BinaryResponse.mayBe plain then
        normalOrBinary options expansion plan (expansion.Counted rows)
    else
        let sums () =
            expansion.Hold(
                Tabulate.visiting None true plan.Factors plan.Covariates plan.Products (expansion.Counted rows)
            )
        normal options expansion plan sums kept

/// Where no formula was written, the compared levels each get their own slope on a covariate.
let private withOwnSlopes (state: FitState) (column: string) (formula: Formula) : Formula =
    // With no factor to compare, the target may be a block.
    let factors = if formula.Parts.Intent.Compared.IsEmpty then [] else state.Target.Factors
    let compared = formula.Terms |> List.filter (List.forall (fun name -> List.contains name factors))
    let crossed = [ for term in compared -> term @ [ column ] ]
    if formula.Parts.Intent.IsWritten then
        formula
    else
        Formula { formula.Parts with Fixed = formula.Parts.Fixed @ crossed }

let private refitted (options: Options) (request: Request) (state: FitState) : FitState =
    let plain, changed = (Expansion(request.Formula, request.Factors)).Plain, { state with Request = Some request }
    // The terms of a formula that was written never change, but the error terms of its units may.
    let mayChange = state.Model.Details.IsMixed || request.Formula.Terms <> state.Request.Value.Formula.Terms
    match
        (if mayChange then
             state.Model.Revise (Work.unmetered options) (Revision.Terms(plain, request.Asked))
         else
             None)
    with
    | Some model ->
        let isRemade (choice: Chosen) = choice.IsErrorTerms || choice.IsDispersion
        FitState.withModel
            model
            { changed with
                Choices = model.Choices @ List.filter (isRemade >> not) state.Choices
                Doubts = List.distinct (state.Doubts @ model.Doubts) }
    | None -> changed

/// The fit for a question about the slopes of some covariates: units within which they vary get slopes of their own.
let aboutSlopes (options: Options) (columns: string list) (state: FitState) : FitState =
    match state.Request with
    | Some request when not (List.except request.Asked columns).IsEmpty ->
        refitted options { request with Asked = request.Asked @ columns } state
    | _ -> state

/// The fit for a question on how the levels' differences change along a covariate.
let along (options: Options) (column: string) (state: FitState) : FitState =
    match state.Request with
    | Some request ->
        let formula = withOwnSlopes state column request.Formula
        let choice = Chosen.OwnSlopes(column, request.Formula.FixedText)
        if formula.Terms = request.Formula.Terms then
            aboutSlopes options [ column ] state
        else
            refitted
                options
                { request with Formula = formula; Asked = request.Asked @ [ column ] }
                { state with Choices = state.Choices @ [ choice ] }
    | None -> state
