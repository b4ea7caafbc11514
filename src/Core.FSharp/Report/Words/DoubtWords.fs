/// The words for what puts a result at risk.
module internal Inference.Core.DoubtWords

open Inference.Core.Wording

/// For the top of a report, with the evidence and a remedy.
let private warning (host: Host) (doubt: Doubt) : string option =
    let notNormal (evidence: string) (advice: string) (remedy: Remedy) =
        Some(evidence + ", which normal errors do not describe. Consider " + advice + " " + host.Hint remedy + ".")
    let wrongError (evidence: string) (term: string) (advice: string) =
        Some(
            evidence
            + ". If each "
            + quote term
            + " is one plot or other unit that was treated as a whole, the comparisons use the wrong error. Make it a random term "
            + host.Hint Remedy.Random
            + advice
        )
    let instead = ", in place of the fixed one."
    match doubt with
    | Doubt.UnequalVariances(level, ratio) ->
        Some(
            "The groups have unequal variances: that of "
            + quote level
            + " is "
            + significant 2 ratio
            + " times the pooled one, so the stated level is at risk. Consider each group's own variance "
            + host.Hint Remedy.UnequalVariances
            + "."
        )
    | Doubt.SimulatedUnequal ->
        Some "The variances are unequal, so the method's guarantee, which assumes equal ones, does not apply."
    | Doubt.Binary -> notNormal "The response is only ever 0 or 1" "a binomial model" Remedy.BinomialDistribution
    | Doubt.SmallCounts zeros ->
        notNormal
            ("The response looks like small counts, with " + plural zeros "zero")
            "a Poisson or negative binomial model, if they are counts"
            Remedy.CountModel
    | Doubt.GrowingSpread(low, high) ->
        Some(
            "The spread grows with the mean: the residual SD is "
            + significant 3 low
            + " in the lowest third of the fitted values, and "
            + significant 3 high
            + " in the highest. Consider the log or the square root of the response "
            + host.Hint Remedy.Transform
            + "."
        )
    | Doubt.NestedFactor(factor, within, term) ->
        wrongError ("The fixed factor " + quote factor + " is nested in " + quote within) term instead
    | Doubt.WholePlot term -> wrongError ("The fixed term " + quote term + " looks like a whole plot") term instead
    | Doubt.SharedPlots(term, test) ->
        wrongError
            ("The rows of each " + quote term + " move together " + AddedTerm.evidence test)
            term
            ". Otherwise add it as an interaction."
    | Doubt.LacksErrorTerm(term, test) ->
        Some(
            "The formula lacks the error term "
            + term.AsWritten
            + ": "
            + AddedTerm.seen term test
            + ". Write it into the formula, or give "
            + host.Assign(Setting.Random, String.concat ":" term.Unit)
            + " to have it added."
        )
    | Doubt.LeftOut advice -> Some(advice.In host)
    | Doubt.NotSpherical p ->
        Some(
            "Mauchly's test rejects compound symmetry (p = "
            + Cell.display (Describe.sided 0.05 (Describe.probability p))
            + "), so the level of comparisons within subjects is at risk. Consider an unstructured covariance "
            + host.Hint Remedy.Unstructured
            + "."
        )
    | Doubt.Overdispersed(law, ratio) ->
        Some(
            "The data are overdispersed: they vary "
            + significant 3 ratio
            + " times as much as a "
            + AssumptionWords.lawName law
            + " model allows, so the intervals are too short. Estimate the dispersion "
            + host.Hint Remedy.EstimatedDispersion
            + (if law.IsPoisson then ", or use the negative binomial." else ".")
        )
    | Doubt.Bends(column, test, curve) -> Some((LackOfFit.advice column test curve).In host)
    | Doubt.SmallGroup(method, size) ->
        Some(
            "With only "
            + large size
            + " observations in a group, the published formula of "
            + method
            + " can fall well below its level. The default keeps it, by taking fewer df."
        )
    | Doubt.FewUnits(grouping, units) ->
        Some(
            "Satterthwaite's df rest on only "
            + count units
            + " levels of "
            + quote grouping
            + ", and can then fall well below their level. Keep to Kenward and Roger's, or calibrate by simulation "
            + host.Hint Remedy.Calibrate
            + "."
        )
    | Doubt.FewRows rows ->
        Some(
            "With only "
            + significant 2 rows
            + " observations for each coefficient, the odds ratios are biased away from 1, and the limits are too short. For small groups or blocks, consider ranks "
            + host.Hint Remedy.Ranks
            + "."
        )
    | Doubt.SeparateStrata _ -> None

let warnings (host: Host) (doubts: Doubt list) : string list = List.choose (warning host) doubts |> List.distinct

let private caveat (doubt: Doubt) : string =
    match doubt with
    | Doubt.UnequalVariances _ ->
        "But that needs equal variances, and these groups' variances are unequal, so the real level may be lower."
    | Doubt.SimulatedUnequal -> "But that needs equal variances, and those that were simulated are unequal."
    | Doubt.Binary
    | Doubt.SmallCounts _ -> "But this response is not normal, so the real level may be lower."
    | Doubt.GrowingSpread _ -> "But the spread grows with the mean, so the real level may be lower."
    | Doubt.NestedFactor _
    | Doubt.WholePlot _
    | Doubt.SharedPlots _
    | Doubt.LacksErrorTerm _
    | Doubt.LeftOut _ ->
        "But if the rows that a warning names belong together, the errors are not independent, and the level does not hold."
    | Doubt.NotSpherical _ -> "But Mauchly's test rejects that covariance, so the real level may be lower."
    | Doubt.Overdispersed _ -> "But the data are overdispersed, so the real level may be much lower."
    | Doubt.Bends _ -> "But if the curve is not a straight line, the band does not hold."
    | Doubt.SmallGroup _
    | Doubt.FewRows _
    | Doubt.FewUnits _ -> "On a design as small as this, the real level may be well below that."
    | Doubt.SeparateStrata(strata, alpha) ->
        "The level does not hold over the "
        + count strata
        + " strata together, where the chance of some error is larger."
        + (if float strata * alpha < 0.5 then
               " Their error rates add up to " + percent (float strata * alpha) + "."
           else
               "")

/// The sentences that follow a guarantee wherever it is stated.
let caveats (doubts: Doubt list) : string list = List.map caveat doubts |> List.distinct

let remark (host: Host) (said: Remark) : string =
    match said with
    | Remark.Told message -> message.In host
    | Remark.AssumesEqualSpreads ->
        "The limits and p assume equal spreads, which small groups cannot confirm. Each group can have its own variance "
        + host.Hint Remedy.UnequalVariances
        + "."
    | Remark.Extrapolates(extent, outside) ->
        "The data have "
        + extent.Column
        + " from "
        + number extent.Low
        + " to "
        + number extent.High
        + ", so "
        + String.concat " and " (outside |> Array.truncate 4 |> Array.map number)
        + (if outside.Length > 4 then " and others" else "")
        + (if outside.Length = 1 then " is" else " are")
        + " outside their range. Results there rest on the model's form alone."
    | Remark.LacksLevels(levels, areTrends) ->
        let rows =
            if areTrends then
                "the trends are over the other levels, at their usual scores, and"
            else
                "the means of several levels"
        "There are no data for "
        + listing levels
        + ", so "
        + rows
        + " are not the same contrasts as for the other responses."
    | Remark.TooFewToRank withinBlocks ->
        "The "
        + (if withinBlocks then "blocks are too few" else "groups are too small")
        + " for ranks to find any difference at this level, however far apart the levels lie."
