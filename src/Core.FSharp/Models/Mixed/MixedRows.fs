namespace Inference.Core.Mixed

open System
open System.Collections.Generic
open Inference.Core
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// A factor as one number a row. Its levels are numbered in order of appearance.
[<NoComparison; NoEquality>]
type internal Coded = { Name: string; Codes: int[]; Count: int }

/// The rows of level l lie in `Order` from Starts[l] up to Starts[l + 1].
[<NoComparison; NoEquality>]
type internal RowsByLevel = { Order: int[]; Starts: int[] }

/// The rows as compact columns, beside the cell sums of the fixed terms.
[<NoComparison; NoEquality>]
type internal MixedRows =
    {
        Data: Tabulated
        /// The fixed terms, the intercept first.
        Terms: Term list
        Factors: string[]
        Codes: int[][]
        Labels: string[][]
        Covariates: string[]
        Values: float[][]
        /// Less the origin of `Data`.
        Response: float[]
        /// The root of each row's weight, by which its X, Z and y are scaled.
        RootWeights: float[] option
    }

    /// The stored rows. `Data.Count` is that of the observations.
    member this.Count: int = this.Response.Length

    /// Whether each row is the mean of as many others as its weight. Their deviations are pure error, which `Data` holds.
    member this.AreSummaries: bool = int64 this.Count < this.Data.Count

/// Stores each row on its way to the cell sums, so that the source is read once.
[<Sealed>]
type internal Recorder(factors: string[], covariates: string[], fixedFactors: int[], fixedCovariates: int[]) =
    let known = factors |> Array.map (fun _ -> Dictionary<string, int>())
    let codes = factors |> Array.map (fun _ -> Growing<int>())
    let values, response = covariates |> Array.map (fun _ -> Growing<float>()), Growing<float>()
    let roots = Growing<float>()
    let mutable count = 0
    let mutable origin = dd 0.0
    let levels, numbers = Array.zeroCreate<string> fixedFactors.Length, Vectors.zeros fixedCovariates.Length

    let newLevel (factor: int) (level: string) =
        if known[factor].Count >= Limits.randomEffects then
            let what = "levels of " + Wording.quote factors[factor]
            refuse (InferenceError.LimitExceeded(what, float Limits.randomEffects, "Fit a sample of its levels."))
        known[factor].Add(level, known[factor].Count)
        known[factor].Count - 1

    let refuseRow (row: Observation) =
        let place = "row " + Wording.count (count + 1)
        requireLength ("The levels of " + place) factors.Length row.Levels.Length
        requireLength ("The covariates of " + place) covariates.Length row.Covariates.Length
        for i in 0 .. covariates.Length - 1 do
            requireFinite (Wording.quote covariates[i] + " in " + place) row.Covariates[i]
            if abs row.Covariates[i] >= 1e70 then
                refuse (InferenceError.OutOfRange("value in " + place, row.Covariates[i], "below 1e70 in size"))

    member _.Count: int = count

    /// Stores a row, and gives the part of it that the fixed terms use. The next call overwrites that part.
    member _.Add(counted: Counted) : Counted =
        Jit.optimiseAtOnce ()
        let row = counted.Row
        if row.Levels.Length <> factors.Length || row.Covariates.Length <> covariates.Length then
            refuseRow row
        // As in `Tabulate.visiting`.
        if count = 0 && row.Origin + row.Offset <> 1.0 then
            origin <- exactSum row.Origin row.Offset
        for i in 0 .. factors.Length - 1 do
            let mutable code = 0
            codes[i].Add(if known[i].TryGetValue(row.Levels[i], &code) then code else newLevel i row.Levels[i])
        for i in 0 .. covariates.Length - 1 do
            if not (abs row.Covariates[i] < 1e70) then
                refuseRow row
            values[i].Add row.Covariates[i]
        response.Add (exactSum row.Origin row.Offset -. origin).Value
        roots.Add(sqrt counted.Weight)
        count <- count + 1
        for i in 0 .. levels.Length - 1 do
            levels[i] <- row.Levels[fixedFactors[i]]
        for i in 0 .. numbers.Length - 1 do
            numbers[i] <- row.Covariates[fixedCovariates[i]]
        { counted with Row = { row with Levels = levels; Covariates = numbers } }

    member _.Finish(data: Tabulated, terms: Term list) : MixedRows =
        { Data = data
          Terms = terms
          Factors = factors
          Codes = codes |> Array.map _.ToArray()
          Labels = known |> Array.map (fun numbered -> Seq.toArray numbered.Keys)
          Covariates = covariates
          Values = values |> Array.map _.ToArray()
          Response = response.ToArray()
          RootWeights = data.Weights |> Option.map (fun _ -> roots.ToArray()) }

module internal MixedRows =
    /// Rows between two checks for cancellation.
    [<Literal>]
    let private CheckEvery = 65_536

    let private place (kind: string) (names: string[]) (name: string) : int =
        match Array.IndexOf(names, name) with
        | -1 -> refuse (InferenceError.UnknownName(kind, name, List.ofArray names))
        | found -> found

    let private places (kind: string) (names: string[]) (wanted: string[]) : int[] =
        let found = Array.zeroCreate<int> wanted.Length
        for i in 0 .. wanted.Length - 1 do
            found[i] <- place kind names wanted[i]
        found

    let private readBy
        (tabulate: string[] -> string[] -> int list[] -> seq<Counted> -> Tabulated)
        (options: Options)
        (formula: Formula)
        (factors: string[])
        (covariates: string[])
        (rows: seq<Counted>)
        : MixedRows =
        let fixedParts = Option.toList formula.Parts.Settings.Size :: formula.Terms
        let used = formula.Variables |> List.filter (fun name -> List.exists (List.contains name) fixedParts)
        let numeric, categorical =
            used |> Array.ofList |> Array.partition (fun name -> Array.IndexOf(covariates, name) >= 0)
        let plan = ModelTerms.planOver formula categorical numeric
        let recorder =
            Recorder(factors, covariates, places "column" factors categorical, places "column" covariates numeric)
        let recorded =
            seq {
                for row in rows do
                    if recorder.Count % CheckEvery = 0 then
                        options.Cancellation.ThrowIfCancellationRequested()
                    recorder.Add row
            }
        let data = tabulate categorical numeric plan.Products recorded
        if recorder.Count = 0 then
            refuse (InferenceError.Data "There are no complete rows to fit.")
        recorder.Finish(data, plan.Terms)

    /// One pass over rows whose levels and covariates have the given names. A name in both lists is a covariate in the
    /// terms, and a factor where it groups the rows.
    let read
        (options: Options)
        (formula: Formula)
        (factors: string[])
        (covariates: string[])
        (rows: seq<Counted>)
        : MixedRows =
        readBy (Tabulate.visiting None true) options formula factors covariates rows

    /// The same for rows that are the means of groups.
    let readSummaries
        (options: Options)
        (formula: Formula)
        (factors: string[])
        (covariates: string[])
        (groups: GroupSummary[])
        (means: seq<Observation>)
        : MixedRows =
        let tabulate (own: string[]) (numeric: string[]) (products: int list[]) (rows: seq<Counted>) =
            SummarySums.tabulate groups own numeric products (Seq.map (fun (row: Counted) -> row.Row) rows)
        { readBy tabulate options formula factors covariates (Tabulate.once means) with
            RootWeights = Some [| for group in groups -> sqrt (float group.Count) |] }

    /// The rows that a linear model kept.
    let ofKept (data: Tabulated) (terms: Term list) : MixedRows =
        let kept = data.Kept.Value
        let column (product: int) = kept |> Array.map (fun (_, values) -> values[product].Value)
        let appearing =
            data.Factors |> Array.mapi (fun f _ -> kept |> Array.map (fun (levels, _) -> levels[f]) |> Array.distinct)
        let codes (factor: int) (order: int[]) =
            let numbers = Array.indexed order |> Array.sortBy snd |> Array.map fst
            kept |> Array.map (fun (levels, _) -> numbers[levels[factor]])
        { Data = data
          Terms = terms
          Factors = data.Factors
          Codes = Array.mapi codes appearing
          Labels = Array.map2 (Array.get >> Array.map) data.Levels appearing
          Covariates = data.Covariates
          Values = data.Covariates |> Array.mapi (fun i _ -> column (Array.findIndex ((=) [ i ]) data.Products))
          Response = column data.Response
          RootWeights = Option.map (Array.map sqrt) data.Weights }

    let labels (rows: MixedRows) (name: string) : string[] = rows.Labels[place "factor" rows.Factors name]

    let factor (rows: MixedRows) (name: string) : Coded =
        let column = place "factor" rows.Factors name
        { Name = name; Codes = rows.Codes[column]; Count = rows.Labels[column].Length }

    /// A factor renumbered to follow the given order of its levels.
    let inOrder (rows: MixedRows) (name: string) (order: string[]) : Coded =
        let coded, ranks = factor rows name, Levels.permutation (labels rows name) order
        let codes = Array.zeroCreate<int> rows.Count
        for i in 0 .. codes.Length - 1 do
            codes[i] <- ranks[coded.Codes[i]]
        { coded with Codes = codes }

    let covariate (rows: MixedRows) (name: string) : float[] option =
        match Array.IndexOf(rows.Covariates, name) with
        | -1 -> None
        | column -> Some rows.Values[column]

    /// The combinations of two factors that occur, numbered in order of appearance.
    let private cross (first: Coded) (second: Coded) : Coded =
        let known, codes = Dictionary<int64, int>(), Array.zeroCreate<int> first.Codes.Length
        for i in 0 .. codes.Length - 1 do
            // An odd multiplier keeps the keys distinct, and spreads their hash codes.
            let key = (int64 first.Codes[i] * int64 second.Count + int64 second.Codes[i]) * 0x2545F4914F6CDD1DL
            if not (known.TryGetValue(key, &codes[i])) then
                codes[i] <- known.Count
                known.Add(key, known.Count)
        { Name = first.Name + ":" + second.Name; Codes = codes; Count = known.Count }

    /// The combinations of some factors that occur. With no factors, all rows are in one.
    let combinations (rows: MixedRows) (names: string list) : Coded =
        match names with
        | [] -> { Name = ""; Codes = Array.zeroCreate rows.Count; Count = 1 }
        | first :: others ->
            let mutable combined = factor rows first
            for name in others do
                combined <- cross combined (factor rows name)
            combined

    /// A counting sort, which keeps the order of each level's rows.
    let sortBy (coded: Coded) : RowsByLevel =
        let starts, order = Array.zeroCreate<int>(coded.Count + 1), Array.zeroCreate<int> coded.Codes.Length
        for code in coded.Codes do
            starts[code + 1] <- starts[code + 1] + 1
        for level in 1 .. coded.Count do
            starts[level] <- starts[level] + starts[level - 1]
        let next = starts.Clone() :?> int[]
        for i in 0 .. order.Length - 1 do
            order[next[coded.Codes[i]]] <- i
            next[coded.Codes[i]] <- next[coded.Codes[i]] + 1
        { Order = order; Starts = starts }

    /// Refuses a working table of more numbers than the limit.
    let requireTable (what: string) (rows: float) (columns: float) (remedy: string) : unit =
        if rows * columns > float Limits.mixedTable then
            refuse (InferenceError.LimitExceeded(what, float Limits.mixedTable, remedy))
