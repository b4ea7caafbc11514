/// Weights by level name.
module internal Inference.Core.Weights

open System

/// The weights written as an expression, such as "a - 0.5 b - 0.5 c".
let formula (weights: seq<string * float>) : string =
    let term (index: int) (level: string, weight: float) =
        (if index = 0 then (if weight < 0.0 then "-" else "")
         elif weight < 0.0 then " - "
         else " + ")
        + (if abs (abs weight - 1.0) < 1e-12 then "" else Wording.significant 4 (abs weight) + " ")
        + level
    weights
    |> Seq.filter (fun (_, weight) -> weight <> 0.0)
    |> Seq.sortBy (fun (_, weight) -> weight < 0.0)
    |> Seq.mapi term
    |> String.concat ""

/// One weight for each level that has any. Weights that cancel but for rounding, as 0.1 + 0.2 - 0.3, leave none.
let merged (weights: (string * float) list) : (string * float) list =
    [ for level, own in List.groupBy fst weights do
          let total = List.sumBy snd own
          if not (Double.IsFinite total) || abs total > 2e-16 * List.sumBy (snd >> abs) own then
              level, total ]
