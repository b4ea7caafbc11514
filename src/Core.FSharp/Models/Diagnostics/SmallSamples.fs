/// The designs on which an approximation falls below 0.93 at a nominal 0.95. The bounds are fitted to the measurements
/// in docs/accuracy.md, with a margin.
module internal Inference.Core.SmallSamples

/// A variance with few df fails more often the more rows it enters, and beside a variance with many more.
let private areTooFew (fewest: float) (most: float) (size: FamilySize) : bool =
    let rows = float size.Rows
    let needed = if size.CoversSpace then 0.9 * sqrt rows else 0.9 * rows ** (1.0 / 3.0)
    fewest < needed || (most >= 2.0 * fewest && fewest < 1.0 + 1.5 * needed + 1.0)

/// Groups with a variance each, on these df.
let ofGroups (dfs: float[]) (size: FamilySize) : string option =
    match dfs |> Array.filter (fun df -> df >= 1.0) with
    | [||] -> None
    | own when areTooFew (Array.min own) (Array.max own) size ->
        Some("The smallest of the " + Wording.count own.Length + " groups has only " + Wording.large (Array.min own + 1.0) + " observations for its variance")
    | _ -> None

/// A mixed model. Where the rows have variances of their own, they behave as groups do.
let ofMixed (hasOwnVariances: bool) (isKenwardRoger: bool) (size: FamilySize) : string option =
    if (hasOwnVariances && areTooFew (size.LeastDf / 2.0) 0.0 size) || (not isKenwardRoger && size.LeastDf < 5.0) then
        Some("A comparison has only " + Wording.significant 2 size.LeastDf + " df")
    else
        None

/// Differences of proportions or rates, given the fewest events, or failures, that a level is expected to have.
let ofResponseScale (fewest: float) : string option =
    if fewest < 10.0 then Some("A level has only about " + Wording.large (round fewest) + " of the rarer outcome") else None

/// A negative binomial model takes θ as known.
let ofTheta (residualDf: float) (parameters: float) : string option =
    if residualDf < 25.0 * parameters then
        Some("Theta is taken as known, but is estimated on only " + Wording.large residualDf + " df")
    else
        None
