namespace Inference.Core

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// Each product of covariates, once they are measured from their means, as weights on the products as they were read.
type internal Centring = (int * DoubleDouble) list[]

/// Type III tests a term where the covariates that it interacts with are 0, so those are centred first.
module internal Centring =
    /// Moving a covariate's 0 leaves the model the same if every term that has it is spanned without it too.
    let private isFreeToMove (data: Tabulated) (terms: Term list) (covariate: int) : bool =
        let own = terms |> List.filter (fun term -> List.contains covariate data.Products[term.Product])
        let spansRest (term: Term) (other: Term) =
            data.Products[other.Product] = List.except [ covariate ] data.Products[term.Product]
            && Set.isSubset (set term.Factors) (set other.Factors)
        own |> List.exists (fun term -> term.Variables.Length > 1)
        && own |> List.forall (fun term -> List.exists (spansRest term) terms)

    /// None where the tests do not depend on any covariate's 0.
    let forTests (kind: SumsOfSquares) (data: Tabulated) (terms: Term list) : Centring option =
        match List.init data.Covariates.Length id |> List.filter (isFreeToMove data terms) with
        | moved when kind.IsTypeIII && not moved.IsEmpty ->
            let means = Covariates.values data Map.empty
            let timesCentred (covariate: int) (parts: (int list * DoubleDouble) list) =
                [ for product, weight in parts do
                      covariate :: product, weight
                      if List.contains covariate moved then
                          product, dd 0.0 -. weight *. means[covariate] ]
            let expanded (product: int list) =
                [ for part, weight in List.foldBack timesCentred product [ [], dd 1.0 ] ->
                      Array.findIndex ((=) part) data.Products, weight ]
            Some(Array.map expanded data.Products)
        | _ -> None

    /// The cell sums of the centred products. The rows are not kept.
    let sums (centring: Centring) (data: Tabulated) : Tabulated =
        let parts = Array.append centring [| [ data.Response, dd 1.0 ] |]
        let centred (cell: CellSums) =
            [| for i in 0 .. parts.Length - 1 do
                   for j in 0..i do
                       let mutable total = dd 0.0
                       for a, ofA in parts[i] do
                           for b, ofB in parts[j] do
                               total <- total +. ofA *. ofB *. cell.At(a, b)
                       total |]
        { data with Cells = [| for cell in data.Cells -> { cell with Sums = centred cell } |]; Kept = None }
