/// The columns behind a model's covariates. Several covariates, such as x and I(x^2), can be functions of one.
module internal Inference.Core.Covariates

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

let private derivedOf (data: Tabulated) (covariate: int) : Derived option =
    data.Derived |> List.tryFind (fun derived -> derived.Name = data.Covariates[covariate])

let columnOf (data: Tabulated) (covariate: int) : string =
    derivedOf data covariate |> Option.map _.Column |> Option.defaultValue data.Covariates[covariate]

/// A covariate's value where its column is x.
let valueAt (data: Tabulated) (x: float) (covariate: int) : float =
    match derivedOf data covariate with
    | Some derived -> fst derived.Function x
    | None -> x

/// The covariates of a term that are functions of a column.
let within (data: Tabulated) (column: string) (term: Term) : int list =
    data.Products[term.Product] |> List.filter (fun covariate -> columnOf data covariate = column)

/// The columns that the terms use. Trials and exposures are not among them.
let used (data: Tabulated) (terms: Term list) : Extent list =
    data.Extents
    |> List.filter (fun extent -> terms |> List.exists (within data extent.Column >> List.isEmpty >> not))

let find (data: Tabulated) (terms: Term list) (column: string) : Extent =
    match used data terms |> List.tryFind (fun extent -> extent.Column = column) with
    | Some extent -> extent
    | None when Array.contains column data.Factors ->
        refuse (
            InferenceError.Request(
                Wording.quote column
                + " is a factor, and not a numeric covariate. Levels can be compared within each of its levels "
                + Remedy.CompareWithin.Hint
                + "."
            )
        )
    | None -> refuse (InferenceError.UnknownName("covariate", column, used data terms |> List.map _.Column))

/// Refuses a value at which some function of the column is not defined.
let requireDefined (data: Tabulated) (column: string) (x: float) : unit =
    requireFinite ("A value of " + Wording.quote column) x
    for derived in data.Derived |> List.filter (fun derived -> derived.Column = column) do
        for fault in Option.toList (snd derived.Function x) do
            refuse (InferenceError.Request(column + " = " + Wording.number x + " " + fault))
    for covariate in 0 .. data.Covariates.Length - 1 do
        if columnOf data covariate = column && not (abs (valueAt data x covariate) < 1e70) then
            refuse (
                InferenceError.OutOfRange(
                    "value of " + Wording.quote data.Covariates[covariate],
                    valueAt data x covariate,
                    "below 1e70 in size"
                )
            )

/// Every covariate's value, with some columns at chosen values and the others at their means.
let values (data: Tabulated) (chosen: Map<string, float>) : DoubleDouble[] =
    let value (covariate: int) =
        match chosen.TryFind(columnOf data covariate), data.HeldAt.TryFind data.Covariates[covariate] with
        | Some x, _ -> dd (valueAt data x covariate)
        | None, Some held -> dd held
        | None, None when data.Weights.IsSome ->
            dd (data.Extents |> List.find (_.Column >> (=) data.Covariates[covariate])).Mean
        | None, None -> data.Total(Array.findIndex ((=) [ covariate ]) data.Products, 0) /. dd (float data.Count)
    Array.init data.Covariates.Length value

let product (values: DoubleDouble[]) (covariates: int list) : DoubleDouble =
    covariates |> List.fold (fun product covariate -> product *. values[covariate]) (dd 1.0)

/// The derivative of a term's product of covariates in one column, by the product rule.
let slope (data: Tabulated) (chosen: Map<string, float>) (extent: Extent) : Term -> DoubleDouble =
    let all, x = values data chosen, defaultArg (chosen.TryFind extent.Column) extent.Mean
    let part (term: Term) (covariate: int) =
        let own = derivedOf data covariate |> Option.map _.Derivative(x) |> Option.defaultValue 1.0
        requireFinite ("The slope of " + Wording.quote data.Covariates[covariate] + " at " + Wording.number x) own
        dd own *. product all (List.except [ covariate ] data.Products[term.Product])
    fun term -> within data extent.Column term |> List.map (part term) |> List.fold (+.) (dd 0.0)

/// Where each column that matters is held, and whether that is its mean. A straight slope is the same everywhere.
let held (data: Tabulated) (terms: Term list) (holding: Holding) : (string * float[] * bool) list =
    let bends (column: string) = data.Derived |> List.exists (fun derived -> derived.Column = column)
    [ for extent in used data terms do
          match holding.At |> List.tryFind (fst >> (=) extent.Column) with
          | Some(column, chosen) -> column, chosen, false
          | None when Option.map fst holding.Over = Some extent.Column -> ()
          | None when holding.Slope = Some extent.Column && not (bends extent.Column) -> ()
          | None -> extent.Column, [| extent.Mean |], true ]
