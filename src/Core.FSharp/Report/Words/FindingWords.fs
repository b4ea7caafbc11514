/// What a comparison found, in two or three plain sentences.
module internal Inference.Core.FindingWords

open Inference
open Inference.Core.Describe

/// As in "the difference is 3.1 (95% limits 1.2 to 5.0; adjusted p = 0.002)", on the scale that readers see first.
let private numbers (analysis: Analysis) (rows: ComparisonRow[]) (row: ComparisonRow) : string =
    let options, scale, statement = analysis.Options, analysis.Estimates.Scale, analysis.Statement
    let plain = if LinearFunction.isPair row.Function.Vector then "difference" else "estimate"
    let name, shown, cell =
        match row.Ratio, RowsReport.rankEstimate analysis.Estimates, scale with
        | NonNull ratio, _, Link link when ratio.Estimate.HasValue ->
            (fst link.Ratio.Value).Name, ratio, ModelReport.backCell ratio >> sided (scale.Shown options.Null)
        | _, Some name, _ -> name, row.Mapped(row.Label, id), general
        | _, _, Link link ->
            plain + " on the " + link.Name + " scale",
            row.Mapped(row.Label, id),
            RowsReport.supported rows >> sided options.Null
        | _ -> plain, row.Mapped(row.Label, id), RowsReport.supported rows >> sided options.Null
    let text, level = orNaN >> cell >> Cell.display, Wording.percent options.Level
    let details =
        [ if shown.Lower.HasValue && shown.Upper.HasValue then
              match options.Alternative with
              | Alternative.Greater -> level + " lower limit " + text shown.Lower
              | Alternative.Less -> level + " upper limit " + text shown.Upper
              | Alternative.TwoSided -> level + " limits " + text shown.Lower + " to " + text shown.Upper
          (if statement.Claim.Protects.IsOneComparison then "" else ComparisonWords.adjusted statement + " ")
          + pText (RowsReport.pCell options.Alpha row) ]
    (if shown.Estimate.HasValue then ": the " + name + " is " + text shown.Estimate else "")
    + " ("
    + String.concat "; " details
    + ")."

/// What is higher or lower, with its verb.
let private subject (analysis: Analysis) : string =
    if analysis.Estimates.Scale.IsRanks then
        "the response tends to be"
    else
        "the " + ModelWords.meanName analysis.State + " is"

/// The level that a row takes another from, and that other, if it is tested against no difference.
let private pairOf (analysis: Analysis) (row: ComparisonRow) : (string * string) option =
    match row.Terms with
    | [ first, 1.0; second, -1.0 ]
    | [ second, -1.0; first, 1.0 ] when analysis.Options.Null = 0.0 -> Some(first, second)
    | _ -> None

/// What one row shows, or fails to, with its numbers.
let private ofRow (analysis: Analysis) (rows: ComparisonRow[]) (row: ComparisonRow) : string =
    let options, scale = analysis.Options, analysis.Estimates.Scale
    let isAbove = if row.IsSignificant then row.Decision = Decision.Positive else options.Alternative.IsGreater
    let said =
        match pairOf analysis row with
        | Some(first, second) when row.IsSignificant ->
            subject analysis
            + (if isAbove then " higher for " else " lower for ")
            + Wording.quote first
            + " than for "
            + Wording.quote second
        | Some(first, second) when options.TwoSided ->
            Wording.quote first + " and " + Wording.quote second + " are not shown to differ"
        | Some(first, second) ->
            Wording.quote first
            + " is not shown to be "
            + (if isAbove then "higher than " else "lower than ")
            + Wording.quote second
        | None ->
            let side =
                if options.TwoSided && not row.IsSignificant then "different from "
                elif isAbove then "above "
                else "below "
            Wording.quote (RowsReport.shown scale row).Label
            + (if row.IsSignificant then " is " else " is not shown to be ")
            + side
            + Wording.number (scale.Shown options.Null)
    said + numbers analysis rows row

let private tally (reach: string) (analysis: Analysis) (rows: ComparisonRow[]) : string =
    let defined, found = (rows |> Array.filter _.IsDefined).Length, (rows |> Array.filter _.IsSignificant).Length
    let made = if defined < rows.Length then " that could be made" else ""
    let all = Wording.plural defined "comparison" + made
    (match found, defined with
     | 0, 1 -> "The one comparison" + made + " is not"
     | 1, 1 -> "The one comparison" + made + " is"
     | 0, _ -> "None of the " + all + " is"
     | some, every when some = every -> (if every = 2 then "Both comparisons" + made else "All " + all) + " are"
     | some, _ -> Wording.count some + " of the " + all + (if some = 1 then " is" else " are"))
    + " significant"
    + (if analysis.Options.Null = 0.0 then
           ""
       else
           " against " + Wording.number (analysis.Estimates.Scale.Shown analysis.Options.Null))
    + " "
    + ComparisonWords.errorRate reach analysis.Statement
    + "."

/// The levels that are above and below one control.
let private againstControl (analysis: Analysis) (found: ComparisonRow[]) : string list =
    let pairs = found |> Array.choose (fun row -> pairOf analysis row |> Option.map (fun pair -> pair, row.Decision))
    let side (word: string) (decision: Decision) =
        match
            [ for (level, _), own in pairs do
                  if own = decision then
                      level ]
        with
        | [] -> []
        | levels when levels.Length > Wording.mostListed -> [ word + " for " + Wording.listing levels ]
        | levels -> [ word + " for " + Wording.series (List.map Wording.quote levels) ]
    match pairs |> Array.map (fst >> snd) |> Array.distinct with
    | [| control |] when pairs.Length = found.Length ->
        [ "Compared with "
          + Wording.quote control
          + ", "
          + subject analysis
          + " "
          + String.concat ", and " (side "higher" Decision.Positive @ side "lower" Decision.Negative)
          + "." ]
    | _ -> []

/// `reach` says what the error rate is over, if not the family.
let ofComparison (reach: string) (analysis: Analysis) (rows: ComparisonRow[]) : string list =
    let defined, named = rows |> Array.filter _.IsDefined, analysis.Scope.Named
    let found = defined |> Array.filter _.IsSignificant
    let noProof = "That does not show that there is no difference."
    [ if defined.Length = 1 then
          Wording.capital (ofRow analysis rows defined[0])
          if rows.Length > 1 || reach <> "" then
              tally reach analysis rows
          if found.Length = 0 then
              noProof
      elif defined.Length > 1 then
          tally reach analysis rows
          if found.Length > 1 && named |> Option.exists _.IsControl then
              yield! againstControl analysis found
          match found with
          | [||] -> noProof
          | [| only |] -> Wording.capital (ofRow analysis rows only)
          | _ -> "Most clearly, " + ofRow analysis rows (found |> Array.maxBy (fun row -> abs row.Numbers.T))
          if named |> Option.exists _.IsPairwise then
              yield! ModelWords.extremes analysis.State analysis.Means.Value ]
