/// The table and the picture of a family's rows. On a log or logit scale both lead with the ratios.
module internal Inference.Core.RowsReport

open Inference.Core.Describe

let private ratioColumns (options: Options) (scale: Scale) (rows: Decided[]) : (string * string * (int -> Cell)) list =
    match BackTransform.ratioOf scale with
    | None -> []
    | Some(name, toRatio) ->
        let cell (select: BackTransformed -> float option) (i: int) =
            let ratio = BackTransform.ratio toRatio rows[i]
            select ratio |> optional (FitReport.backCell ratio >> sided (toRatio options.Null))
        [ "ratioLabel", "comparison", (fun i -> Cell.Text(BackTransform.label rows[i]))
          "ratio", name, cell _.Estimate
          "ratioLower", "lower", cell _.Lower
          "ratioUpper", "upper", cell _.Upper ]

let table (options: Options) (scale: Scale) (key: string) (title: string) (planned: int) (rows: Decided[]) : Table =
    let supported, ratios = supportedBy [ Decided.leastError rows ], ratioColumns options scale rows
    let value (number: Slot) = supported (number.Or nan)
    let varies (select: Decided -> float) (header: string) = if Decided.varies 1e-9 select rows then header else ""
    let column (select: Decided -> Cell) (i: int) = select rows[i]
    let limit (header: string) = if not ratios.IsEmpty && rows |> Array.forall _.IsContrast then "" else header
    let estimate =
        match scale with
        | Link link -> "difference in " + link.Name
        | Ranks ranks -> if ranks.ArePairwise then "shift" else "difference in mean rank"
        | _ -> "estimate"
    let pValue (row: Decided) =
        rounded (if row.PIsBound then Rounding.ProbabilityBound else Rounding.Probability) (row.P.Or nan)
    let statistic (t: float) = if abs t < 1e6 then decimals 2 t else general t
    table
        key
        title
        (Array.init rows.Length id)
        [ "label", (if ratios.IsEmpty then "comparison" else ""), column (fun row -> Cell.Text row.Label)
          yield! ratios
          "coefficients", "", column (fun row -> weights row.Weights)
          "estimate", estimate, column (fun row -> value row.Estimate)
          "se", "se", column (fun row -> value row.StandardError)
          "df", varies _.Df.Or(nan) "df", column (fun row -> decimals 1 (row.Df.Or nan))
          "t", (if scale.IsRanks then "z" else "t"), column (fun row -> statistic (row.T.Or nan))
          "multiplier", varies _.Multiplier.Or(nan) "multiplier", column (fun row -> decimals 3 (row.Multiplier.Or nan))
          "lower", limit "lower", column (fun row -> sided options.Null (value row.Lower))
          "upper", limit "upper", column (fun row -> sided options.Null (value row.Upper))
          "p", "p", column (pValue >> sided options.Alpha)
          "pIsUpperBound", "", column (fun row -> Cell.Flag row.PIsBound)
          "decision", "decision", column (fun row -> Cell.Text row.Decision.Name)
          "followUp", (if planned < rows.Length then "follow-up" else ""), (fun i -> Cell.Flag(i >= planned)) ]

let figure (options: Options) (scale: Scale) (response: string) (method: string) (rows: Decided[]) : Figure =
    let mark (row: Decided) (shown: BackTransformed) =
        { Label = shown.Label
          Estimate = shown.Estimate
          Segments = Option.map2 (fun a b -> a, b) shown.Lower shown.Upper |> Option.toArray
          Significant = row.Decision.IsSignificant }
    let kind =
        if not (rows |> Array.forall _.IsContrast) then
            "Estimate of "
        elif rows |> Array.forall (fun row -> abs (Array.sumBy abs row.Row.Vector.Weight - 2.0) < 1e-9) then
            "Difference in "
        else
            "Contrast in "
    let asAnalysed (axis: string) =
        Geometry.Intervals(axis, options.Null, rows |> Array.map (fun row -> mark row row.AsAnalysed))
    let geometry =
        match scale, BackTransform.ratioOf scale with
        | _, Some(name, toRatio) ->
            Geometry.Intervals(
                response + ": " + name + Axis.logScale,
                toRatio options.Null,
                rows |> Array.map (fun row -> mark row (BackTransform.ratio toRatio row))
            )
        | Link link, None when not (response.StartsWith "slope of ") ->
            asAnalysed (kind + link.Name + "(" + response + ")")
        | Ranks ranks, None ->
            asAnalysed ((if ranks.ArePairwise then "Shift in " else kind + "mean rank of ") + response)
        | _ when response = "estimate" -> asAnalysed (kind.Split(' ')[0])
        | _ -> asAnalysed (kind + response)
    let title =
        if rows |> Array.exists _.Lower.IsSome then
            Wording.percent options.Level + " intervals"
        else
            "Estimates"
    figure "intervals" (title + " (" + method + ")") geometry

/// A warning for each reason that some rows have no numbers.
let undefined (rows: Decided[]) : string list =
    [ for reason, own in rows |> Array.filter _.Reason.IsSome |> Array.groupBy _.Reason.Value ->
          "Undefined, because " + reason + ": " + Wording.listing (own |> Array.map _.Label) + "." ]
