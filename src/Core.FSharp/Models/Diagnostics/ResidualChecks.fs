/// What the residuals of a normal model say against it.
module internal Inference.Core.ResidualChecks

open Inference.Distributions
open Inference.Numerics

/// Each check has this chance of a false alarm, so that all of them together seldom raise one.
let falseAlarm: float = 0.01


/// Zeros and ones, or counts that pile up near 0. Scores on a short scale vary less than counts do, and pass.
let discrete (points: (float * float)[]) : Doubt list =
    let valueOf (fitted: float, residual: float) = fitted + residual
    let isCount (value: float) = value > -0.5 && abs (value - round value) < 1e-9
    if points |> Array.forall (valueOf >> isCount) then
        let counts, mean = Array.map (valueOf >> round) points, Array.averageBy fst points
        let zeros = counts |> Array.filter ((=) 0.0) |> Array.length
        let variance = points |> Array.averageBy (fun (_, residual) -> residual * residual)
        [ if zeros > 0 && Array.max counts = 1.0 then
              Doubt.Binary
          elif zeros >= 2 && 20 * zeros >= counts.Length && mean < 10.0 && variance > 0.4 * mean then
              Doubt.SmallCounts zeros ]
    else
        []

/// The sizes of the residuals rise with the fitted values (Glejser 1969), and by enough to matter.
let growingSpread (points: (float * float)[]) : Doubt list =
    let sorted = Array.sortBy fst points
    let n, third = float sorted.Length, sorted.Length / 3
    let spread (part: (float * float)[]) = sqrt (part |> Array.averageBy (fun (_, residual) -> residual * residual))
    let isPositive (fitted: float, residual: float) = fitted + residual > -1e-9 * abs fitted
    if third < 3 || not (Array.forall isPositive sorted) || fst sorted[sorted.Length - 1] < 1.5 * fst sorted[0] then
        []
    else
        let centred (values: float[]) =
            let mean = Array.average values
            values |> Array.map (fun value -> value - mean)
        let x, y = centred (Array.map fst sorted), centred (Array.map (snd >> abs) sorted)
        let r = min 1.0 (Linear.dot x y / Linear.norm x / Linear.norm y)
        let low, high = spread sorted[.. third - 1], spread sorted[sorted.Length - third ..]
        [ if
              high >= 1.5 * low
              && r > 0.0
              && StudentT.upperTail (n - 2.0) (r * sqrt ((n - 2.0) / (1.0 - r * r))) < falseAlarm
          then
              Doubt.GrowingSpread(low, high) ]

/// For a model with one variance. A mixed one is judged by its conditional residuals.
let unequalSpreads (model: Model) (target: Target) (compared: Compared) : Doubt list =
    match compared.Groups, model.Linear |> Option.bind _.Spreads, model.Columns, target.Factors with
    | Some groups, _, _, _ ->
        EqualVariances.doubts 0.05 (EqualVariances.ofGroups compared.Layout.Levels groups.Summaries)
    | None, Some spreads, _, (_ :: _ as factors) -> EqualVariances.doubts 0.05 (spreads factors)
    | None, None, Some source, (_ :: _ as factors) ->
        let data = source.Data
        let places = factors |> List.map (fun name -> Array.findIndex ((=) name) data.Factors)
        let name (levels: int[]) = String.concat ":" [ for place in places -> data.Levels[place][levels[place]] ]
        match data.Kept, model.Residuals.Value with
        | Some rows, Some points ->
            let names, own =
                Array.map2 (fun (levels, _) (_, residual) -> name levels, residual) rows points
                |> Array.groupBy fst
                |> Array.unzip
            EqualVariances.doubts
                falseAlarm
                (EqualVariances.ofGroups names (own |> Array.map (Array.map snd >> GroupSummary.ofValues)))
        | _ -> []
    | _ -> []
