/// The words for what a method protects, and for its notes.
module internal Inference.Core.ClaimWords

open Inference.Core.Wording

let private listed (noun: string) (rows: int) : string =
    if rows = 1 then "the one listed " + noun else "the " + count rows + " listed " + noun + "s"
let private pairs (k: int) : string =
    if k = 2 then "the one pair" else "all " + large (Inference.Numerics.Special.choose k 2) + " pairs"

let ratioSpace (space: RatioSpace) : string =
    match space with
    | RatioSpace.Span parts -> "the linear combinations of " + listing parts
    | RatioSpace.AllCombinations estimates -> "all linear combinations of the " + count estimates + " estimates"

/// Completes "Its error rate covers ...".
let rec protects (family: Protected) : string =
    match family with
    | Protected.EachComparison -> "each comparison alone"
    | Protected.OneComparison -> pairs 2
    | Protected.Listed rows -> listed "comparison" rows
    | Protected.ThroughListed(rows, againstControl, reach) ->
        listed "comparison" rows
        + (if againstControl then " with the control" else "")
        + (match reach with
           | Reach.Nothing -> ""
           | Reach.Span -> ", and any contrast that can be built from them"
           | Reach.NonNegativeCombinations -> ", and any sum of them with positive weights")
    | Protected.Pairs k
    | Protected.ThroughPairs(2 as k) -> pairs k
    | Protected.ThroughPairs k -> pairs k + ", and every other contrast of the levels"
    | Protected.ThroughEstimablePairs 1.0 -> "the one estimable pair"
    | Protected.ThroughEstimablePairs rows ->
        "the " + large rows + " estimable pairs, and any contrast that can be built from them"
    | Protected.ThroughBasis(rows, types) ->
        "all " + large rows + " comparisons of types " + types + ", and every other contrast of the levels"
    | Protected.Space(Space.Contrasts, k, _) -> "every contrast of the " + count k + " levels"
    | Protected.Space(Space.AllCombinations, k, _) -> "every linear combination of the " + count k + " levels"
    | Protected.Space(Space.WithinStrata, _, by) -> "every contrast within levels of " + by.Value
    | Protected.Space(Space.Interactions, _, _) -> "every interaction contrast"
    | Protected.Separately(each, by) ->
        (each |> Option.map protects |> Option.defaultValue "the listed comparisons")
        + ", within each level of "
        + by
        + " separately"
    | Protected.OfResponses(rows, responses) -> listed "comparison" rows + " of " + plural responses "response"
    | Protected.Best(lowest, strata) ->
        "each level's difference from the "
        + (if lowest then "lowest" else "highest")
        + " of the others"
        + (match strata with
           | Some own when own.Apart -> ", within each level of " + own.By.Value + " separately"
           | Some own -> ", within every level of " + own.By.Value
           | None -> "")
    | Protected.Curves(curves, areDifferences, column, range) ->
        let subject =
            if curves = 1 then
                (if areDifferences then "the difference of curves" else "the fitted curve")
            else
                "the " + count curves + (if areDifferences then " differences of curves" else " fitted curves")
        subject
        + " at every value of "
        + column
        + (range
           |> Option.map (fun (low, high) -> " from " + number low + " to " + number high)
           |> Option.defaultValue "")
    | Protected.EachRatio -> "each ratio alone"
    | Protected.ListedRatios ratios -> listed "ratio" ratios
    | Protected.RatiosWithin space -> "every ratio within " + ratioSpace space
    | Protected.Direction(isOriented, effects) ->
        "the " + (if isOriented then "" else "unoriented ") + "direction of (" + String.concat ", " effects + ")"

/// The method's name, with any calibration.
let title (claim: Claim) : string =
    match claim.Calibration with
    | Some(runs, seed) ->
        claim.Title + ", calibrated by " + count runs + " simulations from seed " + seed.ToString invariant
    | None -> claim.Title

let private sentences (note: MethodNote) : string list =
    let dfs (test: ScaledF) = count test.Rank + " and " + significant 4 test.Df + " df."
    match note with
    | MethodNote.InvertsTest test ->
        [ "Every row has one multiplier, whatever its own df: it inverts the F test of the whole space, on " + dfs test ]
    | MethodNote.AuthorsWord ->
        [ "What a custom procedure protects, and its guarantee, are its author's word. A simulation can check them." ]
    | MethodNote.NegativeCorrelations ->
        [ "Some comparisons are negatively correlated, so one-sided Šidák limits have no guarantee. Use max-t or bonferroni for one." ]
    | MethodNote.IgnoresCorrelations ->
        [ "The estimates are correlated. The Tukey-Kramer method leaves that out of its multiplier, and the method max-t allows for it." ]
    | MethodNote.Disconnected sets ->
        [ "The levels fall into "
          + count sets
          + " sets that cannot be compared with each other, but Tukey's value counts all their pairs. The method max-t counts the estimable ones." ]
    | MethodNote.Approximates -> [ "Siotani's value approximates that of max-t, and may fall on either side of it." ]
    | MethodNote.NotAllPairs -> [ "Not every row is a pair, so all take Scheffé's multiplier in place of the range's." ]
    | MethodNote.NoLimits -> [ "This method tests only: no limits agree with its decisions, so none are given." ]
    | MethodNote.GatedTests 1 ->
        [ "In one dimension the modified S-method is the t test, as is Scheffé's, which also gives the interval." ]
    | MethodNote.GatedTests _ ->
        [ "The modified S-method gains a little power over Scheffé's, and gives up the intervals: none agree with its decisions at this level." ]
    | MethodNote.NeedsAnEffect -> [ "The level holds only if the effects are known not to be all zero." ]
    | MethodNote.NeedsPositiveDependence ->
        [ "This method keeps its level if the tests are positively dependent, which is not assured here. Holm's method needs no such condition." ]
    | MethodNote.InListedOrder ->
        [ "The rows were tested in the order shown, and testing stopped at the first that failed. That order must be fixed before the data are seen." ]
    | MethodNote.InOrderOfResponses responses ->
        [ "The rows were tested in the order shown, with the responses in the order "
          + listing responses
          + ". Testing stopped at the first that failed. That order must be fixed before the data are seen." ]
    | MethodNote.JointLaw 0 ->
        [ "The limits and p allow for the correlation of the responses, as their residuals show it." ]
    | MethodNote.JointLaw rotations ->
        [ "The limits and p allow for the correlation of the responses, through "
          + count rotations
          + " random rotations of their residuals, which are the same on every run." ]
    | MethodNote.TakenAsIndependent responses ->
        [ "The correlation of "
          + listing responses
          + " with the other responses is taken as 0, which errs on the safe side. It needs the observations, in a linear, binomial or count model with no random terms." ]
    | MethodNote.CompatibleLimits ->
        [ "The limits agree with the graph's decisions (Strassburger and Bretz 2008). Unless every hypothesis is rejected, that of a rejected one is just the null value." ]
    | MethodNote.JointRanks ->
        [ "The ranks are those of all the groups together, so a pair's result depends on the other groups. Under steel-dwass it does not." ]
    | MethodNote.Simulated(source, runs, fitted, levelError, sharesDf) ->
        [ "The calibration refitted data sets drawn from "
          + AssumptionWords.drawnFrom source
          + ". Its numerical error, three standard errors, is "
          + significant 2 levelError
          + " in the level."
          + (if sharesDf then
                 ""
             else
                 " Each row takes the wider limits of two calibrations: of the largest t, and, up to twice as wide, of the smallest p.")
          if fitted < runs then
              count (runs - fitted) + " of the simulated data sets could not be fitted, and were left out." ]
    | MethodNote.CoverageFalls lowest ->
        [ "With this choice of f(F), the coverage can fall to " + significant 4 lowest + "." ]
    | MethodNote.InvertsTestOfCurves test -> [ "The multiplier inverts the F test of the curves' span, on " + dfs test ]
    | MethodNote.FewestDf df ->
        [ "The df change along a curve, so the multiplier is that of the fewest, " + significant 4 df + "." ]
    | MethodNote.Tally(found, rows) ->
        [ count found + " of the " + plural rows "comparison" + (if found = 1 then " is" else " are") + " significant." ]

let notes (claim: Claim) : string list = List.collect sentences claim.Notes |> List.distinct

/// What an adjustment over responses bounds: a sentence without its stop.
let acrossResponses (alpha: float) (isFamilyWise: bool) : string =
    if isFamilyWise then
        "The chance of any false finding is at most " + percent alpha
    else
        "It controls the expected share of false findings among all findings, and not the chance of any. That share is at most "
        + percent alpha
        + " where the tests are valid, and independent or positively dependent"
