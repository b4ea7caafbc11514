/// The F test of a term that a model lacks, with any random terms taken as fixed ones.
module internal Inference.Core.AddedTerm

open System
open Inference
open Inference.Numerics.DoubleDoubleMath

/// Past these a test would cost more than the analysis.
let private mostOtherColumns: float = 300.0

let private mostColumns: float = 1500.0

/// The term of some variables. None if the data have no sums for its product of covariates.
let tryOf (data: Tabulated) (variables: string list) : Term option =
    let among (names: string[]) =
        variables |> List.map (fun name -> Array.IndexOf(names, name)) |> List.filter ((<=) 0) |> List.sort
    data.Products
    |> Array.tryFindIndex (List.sort >> (=) (among data.Covariates))
    |> Option.map (fun product ->
        { Name = String.concat ":" variables
          Variables = variables
          Factors = among data.Factors
          Product = product })

/// None unless the term adds something, leaves an error and is small enough to fit.
let test (data: Tabulated) (terms: Term list) (added: Term) : FTest option =
    let finest (own: Term list) =
        own |> List.distinctBy (fun term -> term.Product, List.sort term.Factors) |> Columns.finest
    let isSmall (own: Term list) =
        let widths =
            [ for term in finest own -> term.Factors |> List.fold (fun w f -> w * float data.Levels[f].Length) 1.0 ]
        List.sum widths - List.max widths <= mostOtherColumns && List.max widths <= mostColumns
    if isSmall terms && isSmall (added :: terms) then
        let fit (own: Term list) = LeastSquares(data, List.map (Columns.full data) (finest own))
        let small, large = fit terms, fit (terms @ [ added ])
        let df1, df2 = float (large.Rank - small.Rank), float data.Count - float large.Rank
        let gained = (small.Residual -. large.Residual).Value
        if df1 > 0.0 && df2 > 0.0 && gained > data.Noise + 1e-20 * data.Total(data.Response, data.Response).Value then
            Some(fTest df1 df2 (gained / df1 / (max (1e-30 * gained) large.Residual.Value / df2)))
        else
            None
    else
        None

/// The evidence, as a message gives it.
let evidence (test: FTest) : string = "(" + Wording.pValue test.P + ")"

/// What the test of an error term showed.
let seen (term: ErrorTerm) (test: FTest) : string =
    let named (columns: string list) = Wording.quote (String.concat ":" columns)
    let effect = if term.Slope.IsEmpty then "effect of " + named term.Within else "slope on " + named term.Slope
    "the " + effect + " varies between the levels of " + named term.Unit + " " + evidence test
