/// The one place that turns a request into a model. The tool, C# and F# all come through here.
module internal Inference.Core.Chooser

open Inference.Core.Mixed

/// Where the rows come from: how they are summed for a linear model, and how they are kept for a mixed one.
[<NoComparison; NoEquality>]
type Source = { Sums: unit -> Tabulated; Kept: unit -> MixedRows }

let private orderChoice (factor: string) (order: FactorOrder) : AnalysisChoice list =
    let choice (why: string) =
        { What = "order"
          Chosen = "the order " + Wording.listing order.Levels
          Why = why
          Option = Setting.Levels.To(factor + "=...") }
    match order.Source with
    | OrderSource.Names -> [ choice "that is the order of their names" ]
    | OrderSource.Subjects -> [ choice "the subjects meet them in that order" ]
    | _ -> []

let private mixed (options: Options) (expansion: Expansion) (rows: MixedRows) : UnitErrors.Fitted =
    let orderOf (term: RepeatedTerm) = expansion.Orders.Of(term.Visit, MixedRows.labels rows term.Visit)
    let solve (formula: Formula) =
        let order = Option.map orderOf formula.Repeated
        match formula.Repeated, order with
        | Some term, Some found when term.Covariance.IsAr1 && found.Source.IsAppearance && found.Levels.Length > 2 ->
            // A subject that is measured twice is the more basic fault, and would also hide the order.
            Errors.requireOneRowAVisit formula rows term
            refuse (FactorOrder.unsettled "An AR(1) covariance" (Some term.Visit) found.Levels)
        | _ -> RemlModel.Solve(options, formula, rows, order |> Option.map _.Levels)
    let fitted = UnitErrors.fit solve rows [] expansion.Plain
    match fitted.Model.Formula.Repeated with
    | Some term when term.Covariance.IsAr1 ->
        { fitted with Choices = fitted.Choices @ orderChoice term.Visit (orderOf term) }
    | _ -> fitted

let leastSquares (options: Options) (formula: string) (data: Tabulated) (terms: Term list) : IModel =
    ModelTerms.validate data (Columns.finest terms)
    LeastSquaresModel(formula, data, terms, TermFits(data, terms, Work.report options), None)

/// Once the rows are read, and before the fit if that is costly.
let private checkCodes (expansion: Expansion) : AnalysisChoice list =
    List.choose (Codes.check expansion.Formula) expansion.WholeValues

let private stateOf
    (expansion: Expansion)
    (model: IModel)
    (choices: AnalysisChoice list)
    (doubts: Doubt list)
    : FitState =
    let formula, data = expansion.Formula, (ModelSource.tryOf model).Value.Data
    let state =
        { FitState.create formula.Response model (ModelTerms.firstTarget data.Factors) with
            Choices = choices @ checkCodes expansion
            Doubts = doubts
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

/// A linear or a mixed model.
let normal (options: Options) (expansion: Expansion) (plan: ModelTerms.Plan) (source: Source) : FitState =
    let formula = expansion.Formula
    for name in List.except plan.Factors (formula.Groupings @ List.map fst formula.Parts.Intent.Orders) do
        let part = if List.contains name formula.Groupings then " groups the rows" else " has an order of levels"
        refuse (InferenceError.InvalidRequest(Wording.quote name + part + ", so it must be given as a factor."))
    if formula.Groupings.IsEmpty then
        stateOf expansion (leastSquares options (formula.ToString()) (source.Sums()) plan.Terms) [] []
    else
        let rows = source.Kept()
        checkCodes expansion |> ignore
        let fitted = mixed options expansion rows
        { stateOf expansion fitted.Model fitted.Choices fitted.Doubts with Notes = fitted.Notes }

/// The rows are kept for a binomial model for as long as all are 0 or 1.
let private normalOrBinary
    (options: Options)
    (expansion: Expansion)
    (plan: ModelTerms.Plan)
    (rows: seq<Counted>)
    : FitState =
    let keep, patterns = Generalised.Patterns.collector expansion.Plain.Parts.Settings plan
    let areBinary = ref true
    let visit (cell: int) (times: int64) (values: Inference.Numerics.Wide[]) =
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
    match binomial with
    | Some(model, choices) -> stateOf expansion model choices []
    | None ->
        normal
            options
            expansion
            plan
            { Sums = (fun () -> data); Kept = fun () -> invalidOp "The model has no random terms." }

/// Any model, in one pass over the rows.
let fit (options: Options) (expansion: Expansion) (rows: seq<Observation>) : FitState =
    let plain, settings = expansion.Plain, expansion.Plain.Parts.Settings
    let plan = ModelTerms.plan plain expansion.Factors
    if settings.IsGeneralised then
        let model = Generalised.CountModel.Create(options, expansion, plan, expansion.Counted rows)
        stateOf expansion model model.Choices []
    elif settings.Law.IsRanks then
        stateOf expansion (Ranks.RankModel.Create(expansion, plan, expansion.Rows rows)) [] []
    elif BinaryResponse.mayBe plain then
        normalOrBinary options expansion plan (expansion.Counted rows)
    else
        let sums () =
            expansion.Hold(
                Tabulate.visiting None true plan.Factors plan.Covariates plan.Products (expansion.Counted rows)
            )
        let kept () =
            let found = MixedRows.read options plain plan.Factors plan.Covariates (expansion.Rows rows)
            { found with Data = expansion.Hold found.Data }
        normal options expansion plan { Sums = sums; Kept = kept }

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

let private refitted (request: Request) (state: FitState) : FitState =
    let plain = (Expansion(request.Formula, request.Factors)).Plain
    let changed = { state with Request = Some request }
    match state.Model with
    | :? RemlModel as model ->
        let fitted = UnitErrors.fit model.Refit model.Rows request.Asked plain
        let others =
            state.Choices
            |> List.filter (fun choice -> fitted.Choices |> List.forall (fun own -> own.What <> choice.What))
        FitState.withModel
            fitted.Model
            { changed with
                Choices = fitted.Choices @ others
                Doubts = List.distinct (state.Doubts @ fitted.Doubts) }
    | :? IRefittable as model when plain.Terms <> state.Request.Value.Formula.Terms && not plain.Parts.Intent.IsWritten ->
        FitState.withModel (model.Refit plain) changed
    | _ -> changed

/// The fit for a question about the slopes of some covariates: units within which they vary get slopes of their own.
let aboutSlopes (columns: string list) (state: FitState) : FitState =
    match state.Request with
    | Some request when not (List.except request.Asked columns).IsEmpty ->
        refitted { request with Asked = request.Asked @ columns } state
    | _ -> state

/// The fit for a question on how the levels' differences change along a covariate.
let along (column: string) (state: FitState) : FitState =
    match state.Request with
    | Some request ->
        let formula = withOwnSlopes state column request.Formula
        let choice =
            { What = "slopes"
              Chosen = "a slope on " + Wording.quote column + " for each level"
              Why = "the question is how they differ along it"
              Option = Setting.Model.To request.Formula.FixedText }
        if formula.Terms = request.Formula.Terms then
            aboutSlopes [ column ] state
        else
            refitted
                { request with Formula = formula; Asked = request.Asked @ [ column ] }
                { state with Choices = state.Choices @ [ choice ] }
    | None -> state
