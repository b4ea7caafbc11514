namespace Inference.Core

open System
open System.Collections.Generic
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// The rows with one combination of factor levels, as sums of products of the model's numeric parts and the response.
[<NoComparison; NoEquality>]
type internal CellSums =
    {
        Levels: int[]
        /// The observations, whatever their weights.
        Count: int64
        /// The lower triangle, row by row.
        Sums: DoubleDouble[]
    }

    member this.At(i: int, j: int) : DoubleDouble =
        if i >= j then this.Sums[i * (i + 1) / 2 + j] else this.Sums[j * (j + 1) / 2 + i]

/// A numeric column as the data have it.
type internal Extent = { Column: string; Mean: float; Low: float; High: float }

/// A linear model's data, in memory that does not grow with the number of rows.
[<NoComparison; NoEquality>]
type internal Tabulated =
    {
        Factors: string[]
        Levels: string[][]
        Covariates: string[]
        /// The products of covariates that the terms use. The first is the empty product, and the response follows the last.
        Products: int list[]
        Cells: CellSums[]
        Count: int64
        /// Subtracted from every response.
        Origin: DoubleDouble
        /// The sum of squares that rounding the responses to doubles can leave.
        Noise: float
        /// Where marginal means hold a covariate, if not at its own mean.
        HeldAt: Map<string, float>
        /// The columns behind the covariates, and the covariates that are functions of one.
        Extents: Extent list
        Derived: Derived list
        /// Each row's levels, products and response, while there are few enough.
        Kept: (int[] * DoubleDouble[])[] option
        /// Where the rows have weights, those of the kept ones.
        Weights: float[] option
    }

    member this.Response: int = this.Products.Length
    member this.Total(i: int, j: int) : DoubleDouble =
        this.Cells |> Array.fold (fun total cell -> total +. cell.At(i, j)) (dd 0.0)

/// A row that stands for a whole number of like observations, each with the variance σ² over its weight.
[<Struct; NoComparison; NoEquality>]
type internal Counted = { Row: Observation; Times: int64; Weight: float }

[<Sealed>]
type internal LevelComparer() =
    interface IEqualityComparer<int[]> with
        member _.Equals(a: int[] | null, b: int[] | null) : bool =
            MemoryExtensions.SequenceEqual(ReadOnlySpan(nonNull a), ReadOnlySpan(nonNull b))

        member _.GetHashCode(levels: int[]) : int =
            let mutable hash = 0
            for level in levels do
                hash <- hash * 100_003 + level
            hash

module internal Tabulate =
    let private addProducts (sums: DoubleDouble[]) (weight: float) (values: DoubleDouble[]) : unit =
        Jit.optimiseAtOnce ()
        let mutable place = 0
        for i in 0 .. values.Length - 1 do
            let value = if weight = 1.0 then values[i] else dd weight *. values[i]
            for j in 0..i do
                sums[place] <- sums[place] +. value *. values[j]
                place <- place + 1

    let private validate (factors: string[]) (covariates: string[]) (number: int64) (row: Observation) : unit =
        if row.Levels.Length <> factors.Length || row.Covariates.Length <> covariates.Length then
            requireLength
                ("The levels and covariates of row " + Wording.large (float number))
                (factors.Length + covariates.Length)
                (row.Levels.Length + row.Covariates.Length)
            refuse (InferenceError.Data("Row " + Wording.large (float number) + " has the wrong number of levels."))
        let check (name: string) (value: float) =
            if not (abs value < 1e70) then
                requireFinite (name + " in row " + Wording.large (float number)) value
                refuse (
                    InferenceError.OutOfRange(
                        "value in row " + Wording.large (float number),
                        value,
                        "below 1e70 in size"
                    )
                )
        check "The response" (row.Origin + row.Offset)
        for i in 0 .. covariates.Length - 1 do
            if not (abs row.Covariates[i] < 1e70) then
                check (Wording.quote covariates[i]) row.Covariates[i]

    let private numbered (known: Dictionary<string, int>) (factor: string) (level: string) : int =
        match known.TryGetValue level with
        | true, number -> number
        | _ when known.Count >= Limits.modelColumns ->
            refuse (
                InferenceError.LimitExceeded(
                    "levels of " + Wording.quote factor + " in a model",
                    float Limits.modelColumns,
                    "Check that the column is not an id."
                )
            )
        | _ ->
            known[level] <- known.Count
            known.Count - 1

    /// The same data with each factor's levels in another order.
    let inOrder (ordered: string[][]) (data: Tabulated) : Tabulated =
        if ordered = data.Levels then
            data
        else
            let places = Array.map2 Levels.permutation data.Levels ordered
            let renumbered (numbers: int[]) = numbers |> Array.mapi (fun factor number -> places[factor][number])
            { data with
                Levels = ordered
                Cells = [| for cell in data.Cells -> { cell with Levels = renumbered cell.Levels } |]
                Kept = data.Kept |> Option.map (Array.map (fun (numbers, row) -> renumbered numbers, row)) }

    let once (observations: seq<Observation>) : seq<Counted> =
        observations |> Seq.map (fun row -> { Row = row; Times = 1L; Weight = 1.0 })

    /// One pass over the rows, whose levels are numbered as they appear. With `centred`, the first response becomes the
    /// origin, unless it is 1 and so may be an event. `visit` is given each row's place among the cells, its frequency, and its products and response, for a fit
    /// that must keep them to replay them.
    let visiting
        (visit: (int -> int64 -> DoubleDouble[] -> unit) option)
        (centred: bool)
        (factors: string[])
        (covariates: string[])
        (products: int list[])
        (observations: seq<Counted>)
        : Tabulated =
        let known = factors |> Array.map (fun _ -> Dictionary<string, int>())
        let cells, kept = Dictionary<int[], int>(LevelComparer()), ResizeArray<int[] * DoubleDouble[]>()
        let sums, counts, weights = ResizeArray<DoubleDouble[]>(), ResizeArray<int64>(), ResizeArray<float>()
        let levels, values = Array.zeroCreate factors.Length, Array.zeroCreate<DoubleDouble>(products.Length + 1)
        let size = values.Length * (values.Length + 1) / 2
        let mostCells = min Limits.modelCells (max 1 (30_000_000 / size))
        let mutable count = 0L
        let mutable origin = dd 0.0
        let mutable noise = 0.0
        let mutable isWeighted = false
        for { Row = row; Times = times; Weight = weight } in observations do
            validate factors covariates (count + 1L) row
            if count = 0L && centred && row.Origin + row.Offset <> 1.0 then
                origin <- exactSum row.Origin row.Offset
            count <- count + times
            for i in 0 .. factors.Length - 1 do
                levels[i] <- numbered known[i] factors[i] row.Levels[i]
            for i in 0 .. products.Length - 1 do
                values[i] <- dd 1.0
                for covariate in products[i] do
                    values[i] <- values[i] *. dd row.Covariates[covariate]
            values[products.Length] <- exactSum row.Origin row.Offset -. origin
            noise <- noise + 1e-31 * float times * weight * row.Offset * row.Offset
            let mutable cell = 0
            if not (cells.TryGetValue(levels, &cell)) then
                if cells.Count >= mostCells then
                    refuse (
                        InferenceError.LimitExceeded(
                            "combinations of levels",
                            float mostCells,
                            "Check that no factor is an id."
                        )
                    )
                cell <- cells.Count
                cells[Array.copy levels] <- cell
                sums.Add(Array.zeroCreate size)
                counts.Add 0L
            addProducts sums[cell] (float times * weight) values
            counts[cell] <- counts[cell] + times
            isWeighted <- isWeighted || weight <> 1.0
            match visit with
            | Some keep -> keep cell times values
            | None -> ()
            if count <= int64 Limits.keptRows then
                kept.AddRange(Array.create (int times) (Array.copy levels, Array.copy values))
                weights.AddRange(Array.create (int times) weight)
        { Factors = factors
          Levels = known |> Array.map (fun numbers -> Seq.toArray numbers.Keys)
          Covariates = covariates
          Products = products
          Cells = [| for cell in cells -> { Levels = cell.Key; Count = counts[cell.Value]; Sums = sums[cell.Value] } |]
          Count = count
          Origin = origin
          Noise = noise
          HeldAt = Map.empty
          Extents = []
          Derived = []
          Kept = if count <= int64 Limits.keptRows then Some(kept.ToArray()) else None
          Weights = if isWeighted then Some(weights.ToArray()) else None }

    let rows
        (centred: bool)
        (factors: string[])
        (covariates: string[])
        (products: int list[])
        (observations: seq<Observation>)
        : Tabulated =
        visiting None centred factors covariates products (once observations)
