/// Estimated marginal means: equal weights over the other factors, and covariates at their means.
module internal Inference.Core.MarginalMeans

open Inference.Numerics
open Inference.Numerics.WideMath

/// Every combination of the factors' levels, the first factor's changing fastest.
let private combinations (data: Tabulated) (factors: int list) : int list[] =
    let count = factors |> List.fold (fun count factor -> count * float data.Levels[factor].Length) 1.0
    if count > float Limits.modelColumns then
        refuse (InferenceError.LimitExceeded("cells to compare", float Limits.modelColumns, "Compare fewer factors."))
    List.foldBack
        (fun (factor: int) later ->
            [| for rest in later do
                   for level in 0 .. data.Levels[factor].Length - 1 -> level :: rest |])
        factors
        [| [] |]

let private names (data: Tabulated) (factors: int list) : string[] =
    combinations data factors
    |> Array.map (List.map2 (fun (factor: int) level -> data.Levels[factor][level]) factors >> String.concat ":")

let private place (data: Tabulated) (name: string) : int =
    match Array.tryFindIndex ((=) name) data.Factors with
    | Some factor -> factor
    | None when Array.contains name data.Covariates ->
        refuse (
            InferenceError.InvalidRequest(
                Wording.quote name + " is a covariate, so it has no levels to compare. Declare it a factor."
            )
        )
    | None -> refuse (InferenceError.UnknownName("factor", name, List.ofArray data.Factors))

/// The average over the factors that are not fixed, with each term multiplied by the value of its covariates.
/// A nested factor is averaged over the levels that occur.
let private averager
    (data: Tabulated)
    (blocks: Block list)
    (fit: LeastSquares)
    : Map<int, int> -> (Term -> Wide) -> Estimand =
    let nested = Nesting.ofTerms data (blocks |> List.map _.Term)
    fun fixedAt covariates ->
        let entries (part: FactorColumns) =
            match fixedAt.TryFind part.Factor with
            | Some level -> [| level, 1.0 |]
            | None -> Array.init part.Names.Length (fun column -> column, 1.0)
        let share (block: Block) (column: int) (factor: int) =
            match nested.TryFind factor |> Option.map _.Within(block.Position column) with
            | _ when fixedAt.ContainsKey factor -> wide 1.0
            | None
            | Some [||] -> wide 1.0 /. wide (float data.Levels[factor].Length)
            | Some present when Array.contains (block.Position column factor) present ->
                wide 1.0 /. wide (float present.Length)
            | Some _ -> wide 0.0
        fit.Estimand
            [ for block in blocks do
                  for column, _ in block.Combine entries do
                      block,
                      column,
                      block.Term.Factors
                      |> List.fold (fun value factor -> value *. share block column factor) (covariates block.Term) ]

let estimands (data: Tabulated) (blocks: Block list) (fit: LeastSquares) (factors: int list) : Estimand[] =
    let means =
        data.Covariates
        |> Array.mapi (fun i _ -> data.Total(Array.findIndex ((=) [ i ]) data.Products, 0) /. wide (float data.Count))
    let atMeans (term: Term) =
        data.Products[term.Product] |> List.fold (fun product i -> product *. means[i]) (wide 1.0)
    let average = averager data blocks fit
    let atLevels (levels: int list) =
        let estimand = average (Map(List.zip factors levels)) atMeans
        { estimand with Value = estimand.Value +. data.Origin }
    combinations data factors |> Array.map atLevels

/// The name and slope of each covariate that has a term of its own, averaged over the factors that it interacts with.
let slopes (data: Tabulated) (blocks: Block list) (fit: LeastSquares) : (string * Estimand)[] =
    let average = averager data blocks fit
    [| for block in blocks do
           if block.Term.Factors.IsEmpty && block.Term.Variables.Length = 1 then
               block.Term.Name,
               average Map.empty (fun term -> wide (if term.Product = block.Term.Product then 1.0 else 0.0)) |]

let private summary (data: Tabulated) (cell: CellSums) : GroupSummary =
    let count, total, squares = cell.At(0, 0), cell.At(data.Response, 0), cell.At(data.Response, data.Response)
    let mean, spread = data.Origin +. total /. count, (squares -. total *. total /. count).Value
    GroupSummary.ofParts (int64 count.Value) mean.High mean.Low (if spread > 1e-28 * squares.Value then spread else 0.0)

let layout (data: Tabulated) (group: string list) (by: string option) : int list * Layout =
    if group.IsEmpty then
        refuse (InferenceError.InvalidRequest "Name at least one factor to compare.")
    requireDistinct "factor" (group @ Option.toList by)
    let factors = group @ Option.toList by |> List.map (place data)
    let levels = names data factors
    Design.requireLevels levels
    let crossing () =
        let first, second = names data (List.take (factors.Length - 1) factors), data.Levels[List.last factors]
        { First = first
          Second = second
          Places = second |> Array.mapi (fun j _ -> Array.init first.Length ((+) (j * first.Length)))
          By = by }
    factors,
    { Levels = levels
      Sizes = None
      Crossing = if by.IsSome || factors.Length = 2 then Some(crossing ()) else None }

let compare
    (data: Tabulated)
    (blocks: Block list)
    (fit: LeastSquares)
    (group: string list)
    (by: string option)
    : Compared =
    let factors, unsized = layout data group by
    let position (levels: int[]) =
        List.foldBack (fun (factor: int) later -> later * data.Levels[factor].Length + levels[factor]) factors 0
    let sizes = Array.zeroCreate unsized.Levels.Length
    for cell in data.Cells do
        sizes[position cell.Levels] <- sizes[position cell.Levels] + cell.At(0, 0).Value
    let estimates = fit.Estimates({ unsized with Sizes = Some sizes }, estimands data blocks fit factors)
    let plain =
        data.Covariates.Length = 0
        && factors.Length = data.Factors.Length
        && data.Cells.Length = sizes.Length
        && fit.Rank = sizes.Length
    let groups =
        if plain then
            Some(data.Cells |> Array.sortBy (fun cell -> position cell.Levels) |> Array.map (summary data))
        else
            None
    let values (summaries: GroupSummary[]) (rows: (int[] * Wide[])[]) =
        rows
        |> Array.groupBy (fst >> position)
        |> Array.sortBy fst
        |> Array.map (fun (i, own) ->
            own |> Array.map (fun (_, row) -> (data.Origin +. row[data.Response] -. wide summaries[i].Origin).Value))
    let compared = set (group @ Option.toList by)
    let interactions =
        blocks
        |> List.map _.Term
        |> List.filter (fun term ->
            List.exists (fun v -> List.contains v group) term.Variables
            && not (Set.isSubset (set term.Variables) compared))
    { Factor = String.concat ":" group + (by |> Option.fold (fun _ name -> " within " + name) "")
      Estimates = estimates
      Groups = groups
      Values = Option.map2 values groups data.Kept
      Notes =
        [ if not interactions.IsEmpty then
              Wording.quote (String.concat ":" group)
              + " takes part in the interaction "
              + Wording.listing (List.map (fun (term: Term) -> term.Name) interactions)
              + ", so its means are averages that may hide differing effects. To compare within another factor's levels, use --by." ] }
