/// From a formula to the terms and the products of covariates that a fitter needs.
module internal Inference.Core.ModelTerms

/// The factors and covariates of a formula, each in its order, and its terms with the intercept first.
type Plan = { Factors: string[]; Covariates: string[]; Products: int list[]; Terms: Term list }

/// The fixed terms over these factors and covariates.
let planOver (formula: Formula) (categorical: string[]) (numeric: string[]) : Plan =
    let among (names: string[]) (variables: string list) =
        variables |> List.choose (fun name -> Array.tryFindIndex ((=) name) names)
    let products =
        [] :: List.init numeric.Length List.singleton @ List.map (among numeric) formula.Terms
        |> List.distinct
        |> Array.ofList
    let term (variables: string list) =
        { Name = String.concat ":" variables
          Variables = variables
          Factors = among categorical variables
          Product = Array.findIndex ((=) (among numeric variables)) products }
    { Factors = categorical
      Covariates = numeric
      Products = products
      Terms = Columns.intercept :: List.map term formula.Terms }

/// The terms of another formula for data that are already tabulated. It may have no new product of covariates.
let over (data: Tabulated) (formula: Formula) : Term list = (planOver formula data.Factors data.Covariates).Terms

/// The formula's variables that are not named as factors are covariates.
let plan (formula: Formula) (factors: seq<string>) : Plan =
    for name in factors do
        if not (List.contains name formula.Variables) then
            refuse (InferenceError.UnknownName("variable of the model", name, formula.Variables))
    let categorical, numeric =
        formula.Variables |> Array.ofList |> Array.partition (fun name -> Seq.contains name factors)
    planOver formula categorical numeric

/// If there is one factor, its marginal means are the ones compared.
let firstTarget (factors: string[]) : Target =
    if factors.Length = 1 then Target.Means([ factors[0] ], None) else Target.OwnLevels

/// `fitted` are the terms whose columns count against the limit.
let validate (data: Tabulated) (fitted: Term list) : unit =
    if data.Count = 0L then
        refuse (InferenceError.Data "There are no complete rows to fit.")
    for factor, levels in Array.zip data.Factors data.Levels do
        if levels.Length < 2 then
            refuse (
                InferenceError.Data(
                    "The factor "
                    + Wording.quote factor
                    + " has only one level, "
                    + Wording.quote levels[0]
                    + ". A factor needs at least two."
                )
            )
    let width (term: Term) =
        term.Factors |> List.fold (fun count factor -> count * float data.Levels[factor].Length) 1.0
    if List.sumBy width fitted > float Limits.modelColumns then
        refuse (
            InferenceError.LimitExceeded(
                "columns in a model",
                float Limits.modelColumns,
                "Leave out an interaction, or a factor that is an id."
            )
        )
