/// The designs on which an approximation falls below 0.93 at a nominal 0.95. The bounds are fitted to the measurements
/// in docs/accuracy.md, with a margin.
module internal Inference.Core.SmallSamples

/// The df that a variance needs grow with the rows, and more slowly under a method that has some level to spare.
let private neededDf (size: FamilySize) : float =
    if size.IsConservative then 0.9 * System.Math.Cbrt size.Rows
    elif size.CoversSpace then 1.1 * sqrt size.Rows
    else 0.95 * sqrt size.Rows

/// Beside a variance with many more df, one with few has its rows to itself, and needs more.
let private areTooFew (fewest: float) (most: float) (size: FamilySize) : bool =
    fewest < neededDf size || (most >= 2.0 * fewest && fewest < 2.0 + 1.35 * System.Math.Cbrt size.Rows)

/// Groups with a variance each, on these df.
let ofGroups (dfs: float[]) (size: FamilySize) : string option =
    match dfs |> Array.filter (fun df -> df >= 1.0) with
    | [||] -> None
    | own when areTooFew (Array.min own) (Array.max own) size ->
        Some(
            "The smallest of the "
            + Wording.count own.Length
            + " groups has only "
            + Wording.large (Array.min own + 1.0)
            + " observations for its variance"
        )
    | _ -> None

/// A mixed model whose rows have variances of their own, as under an unstructured covariance.
let ofOwnVariances (size: FamilySize) : string option =
    if size.LeastDf < 3.0 * neededDf size then
        Some("A comparison has only " + Wording.significant 2 size.LeastDf + " df")
    else
        None

/// Satterthwaite's df leave the standard errors too small, and leap when a variance is estimated on its boundary.
let ofSatterthwaite (grouping: string, units: int) (isOnBoundary: bool) (size: FamilySize) : string option =
    if units < 15 && (isOnBoundary || size.LeastDf < 10.0) then
        Some("Satterthwaite's df rest on only " + Wording.count units + " levels of " + Wording.quote grouping)
    else
        None

/// Where most values are tied, a small group beside a large one has a skewed rank sum.
let ofTies (sizes: float[]) (tiedShare: float) : string option =
    if tiedShare > 0.6 && Array.max sizes >= 2.0 * Array.min sizes && Array.min sizes * (1.0 - tiedShare) < 5.0 then
        Some("The groups differ in size, and " + Wording.large (100.0 * tiedShare) + "% of the values are tied")
    else
        None

/// Differences of proportions or rates, given the fewest events, or failures, that a level is expected to have.
let ofResponseScale (fewest: float) : string option =
    if fewest < 10.0 then
        Some("A level has only about " + Wording.large (round fewest) + " of the rarer outcome")
    else
        None

/// A negative binomial model takes θ as known.
let ofTheta (residualDf: float) (parameters: float) : string option =
    if residualDf < 25.0 * parameters then
        Some("Theta is taken as known, but is estimated on only " + Wording.large residualDf + " df")
    else
        None
