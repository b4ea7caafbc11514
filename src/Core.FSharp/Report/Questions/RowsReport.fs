/// The table and the picture of a family's rows. On a log or logit scale both lead with the ratios.
module internal Inference.Core.RowsReport

open System
open Inference
open Inference.Core.Describe

/// Rounds to the digits that the least standard error supports.
let supported (rows: ComparisonRow[]) : float -> Cell = supportedBy (rows |> Seq.map _.Numbers.StandardError)

let pCell (alpha: float) (row: ComparisonRow) : Cell =
    sided alpha (rounded (if row.PIsUpperBound then Rounding.ProbabilityBound else Rounding.Probability) row.Numbers.P)

let weightsCell (row: ComparisonRow) : Cell =
    let vector, levels = row.Function.Vector, row.Frame.Layout.Levels
    Cell.Fields(Array.init vector.Count (fun i -> levels[vector.Index[i]], general vector.Weight[i]))

/// What ranks estimate, if these are ranks.
let rankEstimate (estimates: Estimates) : string option =
    match estimates.Assumptions.Estimator with
    | Estimator.Ranks(_, ranking) -> Some(if ranking.IsTogether then "difference in mean rank" else "shift")
    | _ -> None

let private ratioColumns (options: Options) (scale: Scale) : (string * string * (ComparisonRow -> Cell)) list =
    match scale.Ratio with
    | None -> []
    | Some(kind, toRatio) ->
        let cell (select: Interval -> Nullable<float>) (row: ComparisonRow) =
            row.Ratio
            |> within (fun ratio ->
                select ratio |> nullable (ModelReport.backCell ratio >> sided (toRatio options.Null)))
        [ "ratioLabel", "comparison", _.RatioLabel >> Cell.Text
          "ratio", kind.Name, cell _.Estimate
          "ratioLower", "lower", cell _.Lower
          "ratioUpper", "upper", cell _.Upper ]

let private effectSizeColumns: (string * string * (ComparisonRow -> Cell)) list =
    let cell (select: Interval -> Nullable<float>) (row: ComparisonRow) =
        row.EffectSize |> within (select >> nullable (decimals 2 >> sided 0.0))
    [ "d", "d", cell _.Estimate; "dLower", "d lower", cell _.Lower; "dUpper", "d upper", cell _.Upper ]

/// The rows after the planned ones are follow-ups.
let table
    (options: Options)
    (estimates: Estimates)
    (key: string)
    (title: string)
    (planned: int)
    (rows: ComparisonRow[])
    : Table =
    let scale = estimates.Scale
    let value, ratios = supported rows, ratioColumns options scale
    let varying (select: RowNumbers -> float) (header: string) = if Rows.vary 1e-9 select rows then header else ""
    let limit (header: string) = if not ratios.IsEmpty && rows |> Array.forall _.IsContrast then "" else header
    let estimate =
        match scale with
        | Link link -> "difference in " + link.Name
        | _ -> defaultArg (rankEstimate estimates) "estimate"
    let statistic (t: float) = if abs t < 1e6 then decimals 2 t else general t
    let ofRows (columns: (string * string * (ComparisonRow -> Cell)) list) =
        [ for name, header, cell in columns -> name, header, (fun (i: int) -> cell rows[i]) ]
    let usual =
        ofRows
            [ "label", (if ratios.IsEmpty then "comparison" else ""), _.Label >> Cell.Text
              yield! ratios
              "coefficients", "", weightsCell
              "estimate", estimate, (fun row -> value row.Numbers.Estimate)
              "se", "se", (fun row -> value row.Numbers.StandardError)
              "df", varying _.Df "df", (fun row -> decimals 1 row.Numbers.Df)
              "t", (if scale.IsRanks then "z" else "t"), (fun row -> statistic row.Numbers.T)
              "multiplier", varying _.Multiplier "multiplier", (fun row -> decimals 3 row.Numbers.Multiplier)
              "lower", limit "lower", (fun row -> sided options.Null (value row.Numbers.Lower))
              "upper", limit "upper", (fun row -> sided options.Null (value row.Numbers.Upper))
              "p", "p", pCell options.Alpha
              "pIsUpperBound", "", _.PIsUpperBound >> Cell.Flag
              "decision", "decision", _.Decision >> decisionName >> Cell.Text ]
    let followUp =
        "followUp", (if planned < rows.Length then "follow-up" else ""), (fun (i: int) -> Cell.Flag(i >= planned))
    let sizes = if rows.Length > 0 && not (isNull rows[0].EffectSize) then ofRows effectSizeColumns else []
    table key title (Array.init rows.Length id) (usual @ followUp :: sizes)

/// A row as readers see it first: as a ratio where the scale gives one.
let shown (scale: Scale) (row: ComparisonRow) : Interval =
    match row.Ratio with
    | NonNull ratio -> ratio
    | Null when scale.Ratio.IsSome -> row.Mapped(row.RatioLabel, fun _ -> nan)
    | Null -> row.Mapped(row.Label, id)

let figure
    (options: Options)
    (state: FitState)
    (estimates: Estimates)
    (method: string)
    (rows: ComparisonRow[])
    : Figure =
    let scale, quantity = estimates.Scale, ModelWords.quantity state
    let mark (row: ComparisonRow) =
        let own = shown scale row
        { Label = own.Label
          Estimate = Option.ofNullable own.Estimate
          Segments = if own.Lower.HasValue && own.Upper.HasValue then [| own.Lower.Value, own.Upper.Value |] else [||]
          Significant = row.IsSignificant }
    let kind =
        if not (rows |> Array.forall _.IsContrast) then
            "Estimate"
        elif rows |> Array.forall (fun row -> abs (Array.sumBy abs row.Function.Vector.Weight - 2.0) < 1e-9) then
            "Difference"
        else
            "Contrast"
    let lead = kind + (if rows |> Array.forall _.IsContrast then " in " else " of ")
    let axis =
        match scale, estimates.Assumptions.Estimator with
        | Link { Ratio = Some(ratio, _) }, _ -> quantity + ": " + ratio.Name
        | Link link, _ when state.Holding.Slope.IsNone -> lead + link.Name + "(" + quantity + ")"
        | _, Estimator.Ranks(_, ranking) ->
            (if ranking.IsTogether then lead + "mean rank of " else "Shift in ") + quantity
        | _ -> if ModelWords.areMeans state || state.Holding.Slope.IsSome then lead + quantity else kind
    let title =
        if rows |> Array.exists _.Lower.HasValue then
            Wording.percent options.Level + " intervals"
        else
            "Estimates"
    figure
        "intervals"
        (title + " (" + method + ")")
        (Geometry.Intervals(axis, scale.Shown options.Null, Array.map mark rows))
    |> Figures.logIf scale.Ratio.IsSome

/// A warning for each reason that some rows have no numbers.
let undefined (rows: ComparisonRow[]) : string list =
    [ for reason, own in rows |> Array.filter (_.IsDefined >> not) |> Array.groupBy (_.Reason >> string) ->
          "Undefined, because " + reason + ": " + Wording.listing (own |> Array.map _.Label) + "." ]
