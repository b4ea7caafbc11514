/// Adds the sizes of the differences to a comparison's report.
module internal Inference.Core.StandardisedReport

open Inference.Core.Describe

/// The least significant difference, and with σ̂ the standardised differences.
let extend
    (options: Options)
    (scale: Scale)
    (sigma: float option)
    (planned: Decided[])
    (rows: Decided[])
    (report: Report)
    : Report =
    let label =
        match sigma, scale with
        | None, _ -> ""
        | _, Link link -> "Least significant difference in " + link.Name + ", by this method"
        | _ -> "Least significant difference, by this method"
    let least =
        fact "leastSignificantDifference" label (optional general (Standardised.leastSignificant options planned))
    let withLeast = { report with Facts = Array.append report.Facts [| least |] }
    match sigma with
    | None -> withLeast
    | Some unit ->
        let found = Standardised.rows options unit rows
        let cell (select: StandardisedRow -> float option) (i: int) =
            select found[i] |> optional (decimals 2 >> sided 0.0)
        let limits =
            if found |> Array.exists _.Lower.IsSome then
                " Its limits invert the noncentral t, and their joint level is approximate."
            else
                ""
        { withLeast with
            Notes = Array.append report.Notes [| "d is the estimate over the error standard deviation." + limits |]
            Methods =
                report.Methods
                + " A standardised difference d is the estimate over the error standard deviation."
                + limits }
        |> Tables.update
            "comparisons"
            (Tables.withColumns
                [ "d", "d", cell _.Estimate; "dLower", "d lower", cell _.Lower; "dUpper", "d upper", cell _.Upper ])
