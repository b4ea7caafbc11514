namespace Inference.Core

open Inference
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// One thing to estimate, as weights on a model's spanning columns.
[<NoComparison; NoEquality>]
type internal GridPoint =
    {
        Weights: (Block * int * DoubleDouble) list
        /// A mean includes the origin that was taken from the response; a slope does not.
        Origin: DoubleDouble
    }

/// A target as weights on coefficients.
[<NoComparison; NoEquality>]
type internal GridPoints =
    {
        Target: Target
        Factor: string
        /// The factors whose cells are the levels, the first changing fastest.
        Factors: int list
        Layout: Layout
        Points: Lazy<GridPoint[]>
    }

/// Turns a target into weights on the spanning columns of some terms. It knows no fitter. Marginal means average
/// over the levels of the other factors, and hold covariates at their means.
[<Sealed>]
type internal ReferenceGrid(data: Tabulated, terms: Term list) =
    let blocks, nestings = Columns.spanning data terms, Nesting.ofTerms data terms

    /// Every combination of the factors' levels, the first factor's changing fastest.
    let combinations (factors: int list) : int list[] =
        let count = factors |> List.fold (fun count factor -> count * float data.Levels[factor].Length) 1.0
        if count > float Limits.modelColumns then
            refuse (
                InferenceError.LimitExceeded("cells to compare", float Limits.modelColumns, "Compare fewer factors.")
            )
        let before (factor: int) (later: int list[]) =
            [| for rest in later do
                   for level in 0 .. data.Levels[factor].Length - 1 -> level :: rest |]
        List.foldBack before factors [| [] |]

    let names (factors: int list) : string[] =
        combinations factors
        |> Array.map (List.map2 (fun (factor: int) level -> data.Levels[factor][level]) factors >> String.concat ":")

    let place (name: string) : int =
        match Array.tryFindIndex ((=) name) data.Factors with
        | Some factor -> factor
        | None when Array.contains name data.Covariates ->
            refuse (
                InferenceError.Request(
                    Wording.quote name + " is a covariate, so it has no levels to compare. Declare it a factor."
                )
            )
        | None -> refuse (InferenceError.UnknownName("factor", name, List.ofArray data.Factors))

    /// The average over the factors that are not fixed, with each term multiplied by the value of its covariates.
    /// A nested factor is averaged over the levels that occur.
    let average (fixedAt: Map<int, int>) (covariates: Term -> DoubleDouble) : (Block * int * DoubleDouble) list =
        let entries (part: FactorColumns) =
            match fixedAt.TryFind part.Factor with
            | Some level -> [| level, 1.0 |]
            | None -> Array.init part.Names.Length (fun column -> column, 1.0)
        let share (block: Block) (column: int) (factor: int) =
            match nestings.TryFind factor |> Option.map _.Within(block.Position column) with
            | _ when fixedAt.ContainsKey factor -> dd 1.0
            | None
            | Some [||] -> dd 1.0 /. dd (float data.Levels[factor].Length)
            | Some present when Array.contains (block.Position column factor) present ->
                dd 1.0 /. dd (float present.Length)
            | Some _ -> dd 0.0
        [ for block in blocks do
              for column, _ in block.Combine entries do
                  let times (value: DoubleDouble) (factor: int) = value *. share block column factor
                  block, column, List.fold times (covariates block.Term) block.Term.Factors ]

    /// The same, with each combination of the other factors counted by its rows. Where one is nested in a fixed factor, those
    /// are the rows of that parent.
    let averageByRows (fixedAt: Map<int, int>) (covariates: Term -> DoubleDouble) : (Block * int * DoubleDouble) list =
        let parents =
            [ for KeyValue(factor, nesting) in nestings do
                  if not (fixedAt.ContainsKey factor) then
                      yield! List.filter fixedAt.ContainsKey nesting.Parents ]
        let cells =
            data.Cells
            |> Array.filter (fun cell -> parents |> List.forall (fun parent -> cell.Levels[parent] = fixedAt[parent]))
        let total = cells |> Array.sumBy _.At(0, 0).Value
        [ for block in blocks do
              let rows = Array.zeroCreate<float> block.Width
              for cell in cells do
                  for column, _ in
                      block.Row(
                          cell.Levels |> Array.mapi (fun factor level -> defaultArg (fixedAt.TryFind factor) level)
                      ) do
                      rows[column] <- rows[column] + cell.At(0, 0).Value
              for column in 0 .. rows.Length - 1 do
                  if rows[column] > 0.0 then
                      block, column, covariates block.Term *. dd rows[column] /. dd total ]

    /// The factors' means, or their slopes on a covariate, with some covariates at chosen values.
    let means (byRows: bool) (factors: int list) (slope: Extent option) (chosen: Map<string, float>) : GridPoint[] =
        let values = Covariates.values data chosen
        let covariates, origin =
            match slope with
            | Some extent -> Covariates.slope data chosen extent, dd 0.0
            | None -> (fun (term: Term) -> Covariates.product values data.Products[term.Product]), data.Origin
        combinations factors
        |> Array.map (fun levels ->
            { Weights = (if byRows then averageByRows else average) (Map(List.zip factors levels)) covariates
              Origin = origin })

    let slopeTerms =
        terms |> List.filter (fun term -> term.Factors.IsEmpty && term.Variables.Length = 1) |> Array.ofList

    /// Each covariate that has a term of its own, averaged over the factors that it interacts with.
    let slopes () : GridPoint[] =
        [| for own in slopeTerms ->
               { Weights = average Map.empty (fun term -> dd (if term.Product = own.Product then 1.0 else 0.0))
                 Origin = dd 0.0 } |]

    let crossed (first: string[]) (second: string[]) (by: string option) : Crossing =
        { First = first
          Second = second
          Places = second |> Array.mapi (fun j _ -> Array.init first.Length ((+) (j * first.Length)))
          By = by
          Apart = false }

    let crossing (factors: int list) (by: string option) : Crossing =
        crossed (names (List.take (factors.Length - 1) factors)) data.Levels[List.last factors] by

    /// A layout once for each setting of the covariates, which joins its strata.
    let repeated (columns: string list) (settings: float list list) (layout: Layout) : Layout =
        let named (names: string[]) =
            [| for setting in settings do
                   for name in names ->
                       String.concat ":" (List.filter ((<>) "") [ name ] @ List.map (Wording.significant 15) setting) |]
        let first, second, by =
            match layout.Strata with
            | Some strata -> strata.First, named strata.Second, strata.By.Value :: columns
            | None -> layout.Levels, named [| "" |], columns
        { Levels = named layout.Levels
          Sizes = layout.Sizes |> Option.map (List.replicate settings.Length >> Array.concat)
          Crossing = Some(crossed first second (Some(String.concat ":" by))) }

    let unsized (levels: string[]) (points: unit -> GridPoint[]) : GridPoints =
        requireDistinct "level or coefficient" levels
        { Target = Target.Slopes
          Factor = "coefficient"
          Factors = []
          Layout = { Levels = levels; Sizes = None; Crossing = None }
          Points = lazy points () }

    /// The position of a row's cell among the cells of some factors.
    member _.Position(factors: int list, levels: int[]) : int =
        List.foldBack (fun (factor: int) later -> later * data.Levels[factor].Length + levels[factor]) factors 0

    /// The totals of the cells' values over each combination of some factors.
    member this.Totals(factors: int list, values: float[]) : float[] =
        let totals = Array.zeroCreate (factors |> List.fold (fun count factor -> count * data.Levels[factor].Length) 1)
        for cell, value in Array.zip data.Cells values do
            let position = this.Position(factors, cell.Levels)
            totals[position] <- totals[position] + value
        totals

    member this.Means(group: string list, by: string option) : GridPoints =
        if group.IsEmpty then
            refuse (InferenceError.Request "Name at least one factor to compare.")
        requireDistinct "factor" (group @ Option.toList by)
        let factors = group @ Option.toList by |> List.map place
        let levels = names factors
        Design.requireLevels levels
        let sizes = this.Totals(factors, data.Cells |> Array.map (_.Count >> float))
        { Target = Target.Means(group, by)
          Factor = String.concat " within " (String.concat ":" group :: Option.toList by)
          Factors = factors
          Layout =
            { Levels = levels
              Sizes = Some sizes
              Crossing = if by.IsSome || factors.Length = 2 then Some(crossing factors by) else None }
          Points = lazy means false factors None Map.empty }

    /// Slopes have no sizes, and are no cells of any factors.
    member private this.Held(group: string list, by: string option, holding: Holding) : GridPoints =
        let plain =
            if group.IsEmpty then
                { unsized [| "all" |] (fun () -> [||]) with
                    Layout = { Levels = [| "all" |]; Sizes = Some [| float data.Count |]; Crossing = None } }
            else
                this.Means(group, by)
        let columns, values = List.unzip (holding.At @ Option.toList holding.Over)
        if
            values |> List.fold (fun count own -> count * float own.Length) (float plain.Layout.Levels.Length) >
                float Limits.modelColumns
        then
            refuse (InferenceError.LimitExceeded("means to compare", float Limits.modelColumns, "Choose fewer values."))
        let cross (own: float[]) (later: float list list) =
            [ for rest in later do
                  for value in own -> value :: rest ]
        let settings, slope = List.foldBack cross values [ [] ], Option.map (Covariates.find data terms) holding.Slope
        let layout = if columns.IsEmpty then plain.Layout else repeated columns settings plain.Layout
        { Target = Target.Held(group, by, holding)
          Factor = plain.Factor + (if columns.IsEmpty then "" else " at values of " + String.concat " and " columns)
          Factors = (if slope.IsSome then [] else plain.Factors)
          Layout = (if slope.IsSome then { layout with Sizes = None } else layout)
          Points =
            lazy
                Array.concat
                    [ for setting in settings ->
                          means holding.ByRows plain.Factors slope (Map(List.zip columns setting)) ] }




    /// The points of a target. Named coefficients are no points of the grid, and have only their layout.
    member this.Points(target: Target) : GridPoints =
        let ofSlopes () = unsized (slopeTerms |> Array.map _.Name) slopes
        match target with
        | Target.OwnLevels when data.Factors.Length = 0 ->
            refuse (InferenceError.Ambiguous "The model has no factor whose levels could be compared.")
        | Target.OwnLevels ->
            refuse (
                InferenceError.Ambiguous(
                    "Name the factor to compare " + Remedy.ChooseFactor.Hint + ": " + Wording.listing data.Factors + "."
                )
            )
        | Target.Means(factors, by) -> this.Means(factors, by)
        | Target.Held(factors, by, holding) -> this.Held(factors, by, holding)
        | Target.MeansAndSlopes factors ->
            let first, second = this.Means(factors, None), ofSlopes ()
            let both () = Array.append first.Points.Value second.Points.Value
            { unsized (Array.append first.Layout.Levels second.Layout.Levels) both with Target = target }
        | Target.Slopes
        | Target.Coefficients [] -> ofSlopes ()
        | Target.Coefficients wanted ->
            let known =
                [ for block in Columns.coded data (fun _ -> Coding.Dummy None) terms do
                      yield! Array.map (Array.get (Columns.names data block)) block.Parameters ]
            for name in List.except known wanted do
                refuse (InferenceError.UnknownName("coefficient", name, known))
            { unsized (Array.ofList wanted) (fun () -> [||]) with Target = target }
