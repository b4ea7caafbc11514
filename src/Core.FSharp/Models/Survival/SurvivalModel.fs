/// Cox's model of proportional hazards.
module internal Inference.Core.Survival.SurvivalModel

open System
open System.Collections.Generic
open Inference.Numerics
open Inference.Core
open Inference.Core.Proportional

/// Keeps the times and their statuses, and deals the rows to them from the shortest up: to an event by their risks, and
/// to a censored time evenly.
let private deal (line: Timeline) (columns: float[][]) (coefficients: float[]) (variates: Variates) : Timeline =
    let rows, isDealt = Array.zeroCreate line.Rows.Length, Array.create line.Rows.Length false
    let etas = Maximum.predictors columns coefficients
    for first, next in Array.pairwise line.Strata do
        let own = line.Rows[first .. next - 1]
        // Exponential waits have no memory, so the next in their order is always a fair draw from those that are left.
        let queue (logRisk: int -> float) =
            let order = Array.copy own
            Array.Sort(own |> Array.map (fun row -> log (variates.MeanSquare 2.0) - logRisk row), order)
            Queue order
        let byRisk, evenly = queue (Array.get etas), queue (fun _ -> 0.0)
        for place in next - 1 .. -1 .. first do
            let waiting = if line.AreEvents[place] then byRisk else evenly
            while isDealt[waiting.Peek()] do
                waiting.Dequeue() |> ignore
            rows[place] <- waiting.Dequeue()
            isDealt[rows[place]] <- true
    { line with Rows = rows }

let private curves (rows: KeptRows) (line: Timeline) (source: ModelSource) (factors: string list) : Tallies =
    let levels, ofRows = KeptRows.levels source factors rows
    let places = levels |> Array.map (fun _ -> ResizeArray<int>())
    line.Rows |> Array.iteri (fun place row -> places[ofRows[row]].Add place)
    let curve (level: string) (own: ResizeArray<int>) =
        KaplanMeier.curve
            level
            (Array.init own.Count (fun i -> line.Times[own[i]]))
            (Array.init own.Count (fun i -> line.AreEvents[own[i]]))
    Tallies.Survival(
        Threads.initFrom (if line.Rows.Length > 20_000 then 2 else levels.Length + 1) ignore levels.Length (fun i ->
            curve levels[i] places[i])
    )

let rec private outcomes (isAsRead: bool) (rows: KeptRows) (line: Timeline) : Outcomes =
    let events = line.AreEvents |> Array.sumBy (fun isEvent -> if isEvent then 1.0 else 0.0)
    // Hazards have no level of their own, so they are relative to the geometric mean of those of the events.
    let origin (columns: float[][]) =
        let shares = Vectors.zeros line.Rows.Length
        for place in 0 .. line.Rows.Length - 1 do
            if line.AreEvents[place] then
                shares[line.Rows[place]] <- 1.0 / events
        Matrix.apply columns shares

    let byPlace (columns: float[][]) =
        if isAsRead then
            columns
        else
            columns |> Array.map (fun column -> line.Rows |> Array.map (Array.get column))
    { Link =
        { Name = "log hazard"
          Apply = log
          Back = Some(MeanKind.Hazard, exp)
          Ratio = Some(RatioKind.OfHazards, exp) }
      Informative = events
      Likelihood =
        fun columns ->
            { Start = Vectors.zeros columns.Length
              At = PartialLikelihood.weighted line (fun _ -> 1.0) (byPlace columns)
              Unit = sqrt (float line.Rows.Length) }
      Origin = origin
      Drifting = byPlace >> PartialLikelihood.drifting line
      Thresholds = []
      Draw = fun columns coefficients -> deal line columns coefficients >> outcomes false rows
      Tallies = curves rows line }

/// Many rows are first dealt into bins by the leading bits of their keys, which leaves little to sort.
let private longestFirst (times: float[]) (statuses: float[]) (rows: ResizeArray<int>) : int[] =
    // The bits of a time rise with it. Its sign makes room for the status, which breaks ties.
    let inline keyOf (row: int) = (~~~(BitConverter.DoubleToUInt64Bits times[row]) <<< 1) + uint64 (int statuses[row])
    let bits = if rows.Count > 200_000 then 20 else 1
    let inline binOf (key: uint64) = int (key >>> (64 - bits))
    let starts: int[] = Array.zeroCreate ((1 <<< bits) + 1)
    for row in rows do
        let above = binOf (keyOf row) + 1
        starts[above] <- starts[above] + 1
    for bin in 1 .. starts.Length - 1 do
        starts[bin] <- starts[bin] + starts[bin - 1]
    let next, order, keys = Array.copy starts, Array.zeroCreate<int> rows.Count, Array.zeroCreate<uint64> rows.Count
    for row in rows do
        let key = keyOf row
        let place = next[binOf key]
        order[place] <- row
        keys[place] <- key
        next[binOf key] <- place + 1
    Threads.iterStretches (1 <<< bits) (fun first last ->
        for bin in first .. last - 1 do
            Array.Sort(keys, order, starts[bin], starts[bin + 1] - starts[bin]))
    order

/// The rows in the order of their timeline, so that each pass reads them in turn.
let private arranged (data: Tabulated) (settings: ResponseSettings) (rows: KeptRows) : KeptRows * Timeline =
    let placeOf (name: string) =
        Array.tryFindIndex ((=) name) data.Factors
        |> Option.defaultWith (fun () ->
            refuse (InferenceError.Request(Wording.quote name + " makes strata, so it must be given as a factor.")))
    let keys = data.Cells |> Array.map (fun cell -> settings.Strata |> List.map (placeOf >> Array.get cell.Levels))
    let numbers = keys |> Array.distinct |> Array.mapi (fun number key -> key, number) |> dict
    let ofCells, strata =
        keys |> Array.map (fun key -> numbers[key]), Array.init numbers.Count (fun _ -> ResizeArray<int>())
    rows.Cells |> Array.iteri (fun row cell -> strata[ofCells[cell]].Add row)
    let status = Array.findIndex ((=) [ Array.findIndex ((=) settings.Status.Value) data.Covariates ]) data.Products
    let sorted = rows.Reordered(Array.collect (longestFirst rows.Responses rows.Values[status]) strata)
    sorted,
    { Rows = Array.init sorted.Cells.Length id
      AreEvents = sorted.Values[status] |> Array.map (fun value -> value = 1.0)
      Times = sorted.Responses
      Strata = strata |> Array.scan (fun first stratum -> first + stratum.Count) 0 }

let create (options: Options) (expansion: Expansion) (plan: ModelTerms.Plan) (observations: seq<Observation>) : Model =
    let settings = expansion.Plain.Parts.Settings
    let status = Wording.quote settings.Status.Value
    if settings.Event.IsNone && ColumnNames.isCensoring settings.Status.Value then
        refuse (
            InferenceError.Ambiguous(
                "A 1 in "
                + status
                + " may mean that the event was not seen. If so, give "
                + Setting.Event.To 0
                + ". If it marks the event, give "
                + Setting.Event.To 1
                + "."
            )
        )
    let read, kept = KeptRows.read plan (expansion.Singly observations)
    let data = expansion.Hold read
    ModelTerms.validate data plan.Terms
    let rows, line = arranged data settings kept
    if not (Array.contains true line.AreEvents) then
        refuse (
            InferenceError.Data(
                "No row has the event: " + status + " is never " + Wording.quote (defaultArg settings.Event "1") + "."
            )
        )
    ProportionalModel.create options expansion.Plain data rows (outcomes true rows line)
