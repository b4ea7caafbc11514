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

/// A ratio as the difference that is analysed. Every map to a ratio is an exponential, whose base is its value at 1.
let difference (toRatio: float -> float) (ratio: float) : float = log ratio / log (toRatio 1.0)

/// The options with their null value on the scale that is analysed.
let analysedNull (scale: Scale) (options: Options) : Options =
    match ratioOf scale with
    | Some(name, toRatio) when options.Null <> 0.0 ->
        if options.Null < 0.0 then
            refuse (
                InferenceError.InvalidRequest(
                    "The null value is the "
                    + name
                    + " to test against, so it must be positive. If "
                    + Wording.number options.Null
                    + " is its logarithm, give "
                    + Wording.significant 4 (toRatio options.Null)
                    + "."
                )
            )
        { options with Null = difference toRatio options.Null }
    | _ -> options

/// A null value that is analysed, as readers see it.
let shownNull (scale: Scale) (options: Options) : float =
    match ratioOf scale with
    | Some(_, toRatio) -> toRatio options.Null
    | None -> options.Null

/// A combination whose weights do not sum to zero is no ratio, and has no numbers.
let ratio (toRatio: float -> float) (row: Decided) : BackTransformed =
    let back (value: Slot) = if row.IsContrast then Option.map toRatio value.Option else None
    BackTransformed(label row, back row.Estimate, back row.Lower, back row.Upper)

let ratios (scale: Scale) (rows: Decided[]) : BackTransformed list =
    [ for _, toRatio in Option.toList (ratioOf scale) do
          yield! Array.map (ratio toRatio) rows ]
