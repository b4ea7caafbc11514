/// Where a factor's effect varies with a covariate, Type III tests it at the covariate's 0.
module internal Inference.Core.FarCovariates

open Inference.Numerics
open Inference.Numerics.WideMath

/// The mean and the SD of a covariate whose 0 lies well outside its values.
let private farFromZero (data: Tabulated) (covariate: int) : (float * float) option =
    let product, count = Array.findIndex ((=) [ covariate ]) data.Products, wide (float data.Count)
    let mean = data.Total(product, 0) /. count
    let sd = sqrt (max 0.0 ((data.Total(product, product) -. count *. mean *. mean).Value / (count.Value - 1.0)))
    let hasBothSigns (rows: (int[] * Wide[])[]) =
        rows |> Array.exists (fun (_, values) -> values[product].Value * mean.Value <= 0.0)
    if abs mean.Value > 2.5 * sd && not (Option.exists hasBothSigns data.Kept) then
        Some(mean.Value, sd)
    else
        None

/// The test of a main effect or a two-factor interaction, with the covariates at their means.
let private atMeans (model: IModel) (term: Term) : FTest option =
    let test (estimates: Estimates) =
        let space = if term.Factors.Length = 1 then Space.Contrasts else Space.Interactions
        let largest = (estimates.LargestIn space).SumOfSquares / estimates.Variance
        estimates.TestOf(Space.basis estimates.Design space)
        |> Result.toOption
        |> Option.bind (fun reference -> (ModelRows.waldTest term.Name reference largest).Test)
    if term.Factors.Length > 2 then
        None
    else
        model.Estimate(Target.Means(term.Variables, None))
        |> Result.bind _.Estimates.Value
        |> Result.toOption
        |> Option.bind test

let private warning (model: IModel) (term: Term) (covariate: string) (mean: float, sd: float) : string =
    let inWords (test: FTest) =
        " At the mean, F = "
        + Wording.significant 4 test.F
        + " on "
        + Wording.number test.Df1
        + " and "
        + Wording.significant 4 test.Df2
        + " df, and p = "
        + Cell.display (Describe.probability test.P)
        + "."
    "Type III tests "
    + Wording.quote term.Name
    + " where "
    + Wording.quote covariate
    + " is 0, far outside its values (mean "
    + Wording.significant 4 mean
    + ", SD "
    + Wording.significant 3 sd
    + ")."
    + (atMeans model term |> Option.map inWords |> Option.defaultValue "")
    + " Centre the covariate to have the table test it there."

let warnings (kind: SumsOfSquares) (model: IModel) : string list =
    match model with
    | :? IHasColumns as source when kind.IsTypeIII ->
        let data = source.Data
        [ for term in source.Terms |> List.filter (fun term -> term.Product = 0 && not term.Factors.IsEmpty) do
              let varying = source.Terms |> List.filter (fun other -> set other.Factors = set term.Factors)
              for covariate in varying |> List.collect (fun other -> data.Products[other.Product]) |> List.distinct do
                  for spread in Option.toList (farFromZero data covariate) do
                      warning model term data.Covariates[covariate] spread ]
    | _ -> []
