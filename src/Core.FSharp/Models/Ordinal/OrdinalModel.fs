/// Proportional odds (McCullagh 1980): P(grade ≤ j) = logistic(θⱼ − η), so a larger η means higher grades.
module internal Inference.Core.Ordinal.OrdinalModel

open System.Collections.Generic
open Inference.Numerics
open Inference.Core
open Inference.Core.Proportional

let private mostGrades: int = 100

/// Some observations of one row, and their place among the grades that occur.
[<Struct>]
type private Entry = { Row: int; Grade: int; Count: float }

/// The likelihood of the coefficients and then the thresholds, which are kept as θ × unit. With `drift`, each threshold j
/// has its own η + drift[j] × columns·δ, and δ follows at 0.
let private evaluate
    (entries: Entry[])
    (unit: float)
    (drift: float[] option)
    (columns: float[][])
    (parameters: float[])
    : Evaluation =
    Jit.optimiseAtOnce ()
    let width, cuts = columns.Length, parameters.Length - columns.Length
    let size = parameters.Length + (if drift.IsSome then width else 0)
    let gradient, information = Vectors.zeros size, Matrix.zeros size size
    let row, above, below = Vectors.zeros width, Vectors.zeros size, Vectors.zeros size
    // The derivatives of θⱼ − η, which are 0 at an open end.
    let derive (target: float[]) (row: float[]) (cut: int) =
        System.Array.Clear target
        if cut >= 0 && cut < cuts then
            Vectors.addScaledPart target 0 -1.0 row 0 width
            target[width + cut] <- 1.0 / unit
            if drift.IsSome then
                Vectors.addScaledPart target parameters.Length -drift.Value[cut] row 0 width
    let mutable value = 0.0
    for entry in entries do
        for j in 0 .. width - 1 do
            row[j] <- columns[j][entry.Row]
        let eta = Vectors.dotOfFirst width row parameters
        let upper = if entry.Grade < cuts then parameters[width + entry.Grade] / unit - eta else infinity
        let lower = if entry.Grade > 0 then parameters[width + entry.Grade - 1] / unit - eta else -infinity
        // The probability is F(upper) F(−lower) (1 − exp(lower − upper)), which does not cancel in either tail.
        let gap = 1.0 / Special.expm1 (upper - lower)
        let pastUpper, underLower = Transform.logistic -upper, Transform.logistic lower
        let atUpper, atLower = Transform.logistic upper, Transform.logistic -lower
        value <-
            value + entry.Count * (if upper > lower then log atUpper + log atLower - Special.log1p gap else -infinity)
        derive above row entry.Grade
        derive below row (entry.Grade - 1)
        Vectors.addScaled gradient (entry.Count * (pastUpper + gap)) above
        Vectors.addScaled gradient (-entry.Count * (underLower + gap)) below
        let shared = gap * (1.0 + gap)
        for i in 0 .. size - 1 do
            if above[i] <> 0.0 || below[i] <> 0.0 then
                let apart = shared * (above[i] - below[i])
                Vectors.addScaled information[i] (entry.Count * (atUpper * pastUpper * above[i] + apart)) above
                Vectors.addScaled information[i] (entry.Count * (atLower * underLower * below[i] - apart)) below
    { Value = value; Gradient = gradient; Information = information }

/// Each row's observations spread over the grades, one grade after another.
let private draw
    (rows: KeptRows)
    (unit: float)
    (columns: float[][])
    (parameters: float[])
    (variates: Variates)
    : (int * float * float)[] =
    let width, etas = columns.Length, Maximum.predictors columns parameters
    [| for row in 0 .. etas.Length - 1 do
           let eta = etas[row]
           let mutable left, reached = rows.Counts[row], 0.0
           for grade in 0 .. parameters.Length - width do
               if left > 0.0 then
                   let next =
                       if width + grade < parameters.Length then
                           Transform.logistic (parameters[width + grade] / unit - eta)
                       else
                           1.0
                   let count = if next >= 1.0 then left else variates.Binomial(left, (next - reached) / (1.0 - reached))
                   left <- left - count
                   reached <- next
                   if count > 0.0 then
                       row, float grade, count |]

let private gradesOf (seen: (int * float * float)[]) : float[] =
    seen |> Array.map (fun (_, grade, _) -> grade) |> Array.distinct |> Array.sort

let private tallies
    (settings: ResponseSettings)
    (rows: KeptRows)
    (seen: (int * float * float)[])
    (source: ModelSource)
    (factors: string list)
    : Tallies =
    let grades = if settings.Order.IsEmpty then gradesOf seen else [| 1.0 .. float settings.Order.Length |]
    let levels, places = KeptRows.levels source factors rows
    let counts = Matrix.zeros levels.Length grades.Length
    for row, response, count in seen do
        let own, grade = counts[places[row]], System.Array.BinarySearch(grades, response)
        own[grade] <- own[grade] + count
    Tallies.Grades(
        (if settings.Order.IsEmpty then Array.map Wording.number grades else Array.ofList settings.Order),
        Array.zip levels counts
    )

/// From each row, grade and count. A grade that never occurs has no threshold.
let rec private outcomes (settings: ResponseSettings) (rows: KeptRows) (seen: (int * float * float)[]) : Outcomes =
    let grades = gradesOf seen
    if grades.Length < 2 then
        refuse (InferenceError.Data "Every row has the same grade, so there is nothing to compare.")
    if grades.Length > mostGrades then
        refuse (
            InferenceError.LimitExceeded(
                "grades",
                float mostGrades,
                "Analyse the response as a measurement, or by its ranks."
            )
        )
    let entries =
        [| for row, grade, count in seen ->
               { Row = row; Grade = System.Array.BinarySearch(grades, grade); Count = count } |]
    let totals, cuts = Vectors.zeros grades.Length, grades.Length - 1
    for entry in entries do
        totals[entry.Grade] <- totals[entry.Grade] + entry.Count
    let unit = sqrt (Array.sum totals)
    let start = Array.init cuts (fun cut -> unit * log (Array.sum totals[..cut] / Array.sum totals[cut + 1 ..]))
    let name (grade: float) = List.tryItem (int grade - 1) settings.Order |> Option.defaultValue (Wording.number grade)
    { Link = { Name = "log odds"; Apply = id; Back = None; Ratio = Some(RatioKind.OfOdds, exp) }
      Informative = Array.sum totals
      Likelihood =
        fun columns ->
            { Start = Array.append (Vectors.zeros columns.Length) start
              At = evaluate entries unit None columns
              Unit = unit }
      Origin =
        fun columns -> Array.append (Vectors.zeros columns.Length) (Array.create cuts (1.0 / (float cuts * unit)))
      Drifting =
        fun columns point ->
            let drifts = Array.init cuts (fun cut -> (float cut - float (cuts - 1) / 2.0) / float cuts)
            evaluate entries unit (Some drifts) columns point.Parameters
      Thresholds = [ for low, high in Array.pairwise grades -> name low + "|" + name high, 1.0 / unit ]
      Draw = fun columns parameters -> draw rows unit columns parameters >> outcomes settings rows
      Tallies = tallies settings rows seen }

let create (options: Options) (expansion: Expansion) (plan: ModelTerms.Plan) (observations: seq<Observation>) : Model =
    let seen = Dictionary<struct (int * float), float>()
    let keep (row: int) (grade: float) (count: float) =
        seen[struct (row, grade)] <- snd (seen.TryGetValue(struct (row, grade))) + count
    let read, rows = KeptRows.read plan keep (expansion.Counted observations)
    let data = expansion.Hold read
    ModelTerms.validate data plan.Terms
    [| for KeyValue(struct (row, grade), count) in seen -> row, grade, count |]
    |> outcomes expansion.Plain.Parts.Settings rows
    |> ProportionalModel.create options expansion.Plain data rows
