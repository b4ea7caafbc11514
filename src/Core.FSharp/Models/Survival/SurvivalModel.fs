/// Cox's model of proportional hazards.
module internal Inference.Core.Survival.SurvivalModel

open Inference.Numerics
open Inference.Core
open Inference.Core.Proportional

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

let rec private outcomes (rows: KeptRows) (line: Timeline) : Outcomes =
    let ofRows = Timeline.eventsByRow line (fun _ -> 1.0)
    let events = Vectors.sum ofRows
    { Link =
        { Name = "log hazard"
          Apply = log
          Back = Some(MeanKind.Hazard, exp)
          Ratio = Some(RatioKind.OfHazards, exp) }
      Informative = events
      Likelihood =
        fun columns ->
            { Start = Vectors.zeros columns.Length
              At = PartialLikelihood.weighted line (fun _ -> 1.0) ofRows columns
              Unit = sqrt (float line.Rows.Length) }
      // Hazards have no level of their own, so they are relative to the geometric mean of those of the events.
      Origin = fun columns -> Vectors.scaled (1.0 / events) (Matrix.apply columns ofRows)
      Drifting = PartialLikelihood.drifting line
      Thresholds = []
      Draw = fun columns coefficients -> Timeline.deal line (Maximum.predictors columns coefficients) >> outcomes rows
      Tallies = curves rows line }

/// The stratum of each kept row.
let private strataOf (data: Tabulated) (settings: ResponseSettings) (rows: KeptRows) : int[] =
    let placeOf (name: string) =
        Array.tryFindIndex ((=) name) data.Factors
        |> Option.defaultWith (fun () ->
            refuse (InferenceError.Request(Wording.quote name + " makes strata, so it must be given as a factor.")))
    let keys = data.Cells |> Array.map (fun cell -> settings.Strata |> List.map (placeOf >> Array.get cell.Levels))
    let numbers = keys |> Array.distinct |> Array.mapi (fun number key -> key, number) |> dict
    rows.Cells |> Array.map (Array.get (keys |> Array.map (fun key -> numbers[key])))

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
    let ofSubjects, times = Growing<int>(), Growing<float>()
    let keep (row: int) (time: float) (_: float) =
        ofSubjects.Add row
        times.Add time
    let read, kept = KeptRows.read plan keep (expansion.Singly observations)
    let data = expansion.Hold read
    ModelTerms.validate data plan.Terms
    let statuses =
        kept.Values[Array.findIndex ((=) [ Array.findIndex ((=) settings.Status.Value) data.Covariates ]) data.Products]
    let rows, line =
        Timeline.arrange kept (strataOf data settings kept) statuses (ofSubjects.ToArray()) (times.ToArray())
    if not (Array.contains 1.0 statuses) then
        refuse (
            InferenceError.Data(
                "No row has the event: " + status + " is never " + Wording.quote (defaultArg settings.Event "1") + "."
            )
        )
    ProportionalModel.create options expansion.Plain data rows (outcomes rows line)
