/// Differences on a log or logit scale, as ratios.
module internal Inference.Core.BackTransform

/// A pair is named as a quotient.
let label (row: Decided) : string =
    match row.Weights |> List.sortByDescending snd with
    | [ (plus, 1.0); (minus, -1.0) ] when row.Label = plus + " - " + minus -> plus + " / " + minus
    | [ (_, 1.0); (_, -1.0) ] when row.Label.Split(" - ").Length = 2 -> row.Label.Replace(" - ", " / ")
    | _ -> row.Label

/// What a difference becomes on this scale, and how.
let ratioOf (scale: Scale) : (string * (float -> float)) option =
    match scale with
    | Link link -> link.Ratio
    | _ -> None

/// A combination whose weights do not sum to zero is no ratio, and has no numbers.
let ratio (toRatio: float -> float) (row: Decided) : BackTransformed =
    let back (value: Slot) = if row.IsContrast then Option.map toRatio value.Option else None
    BackTransformed(label row, back row.Estimate, back row.Lower, back row.Upper)

let ratios (scale: Scale) (rows: Decided[]) : BackTransformed list =
    [ for _, toRatio in Option.toList (ratioOf scale) do
          yield! Array.map (ratio toRatio) rows ]
