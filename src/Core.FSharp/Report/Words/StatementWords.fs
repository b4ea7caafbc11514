namespace Inference.Core

open Inference
open Inference.Core.Describe
open Inference.Distributions


/// The one place where a guarantee is put into words.
module internal StatementWords =

    let private level (statement: Statement) : string =
        let stated, alpha, isExact =
            Wording.percent statement.Options.Level, statement.Options.Alpha, statement.Assumptions.AreExact
        let chance (bound: string) = ", so the chance of any false finding is " + bound + Wording.percent alpha
        match statement.Claim.Bounds, statement.Guarantee with
        | Bound.FalseDiscoveries, _ -> ClaimWords.acrossResponses alpha false
        | Bound.FalseEquivalence rows, _ ->
            "The chance of "
            + (if rows > 1 then "any" else "a")
            + " false finding of equivalence is at most "
            + (if isExact then "" else "about ")
            + Wording.percent alpha
        | _ when statement.Claim.Protects.IsOneComparison ->
            match statement.Guarantee with
            | Guarantee.Exact -> "The confidence level of " + stated + " is exact"
            | Guarantee.Conservative -> "The confidence level is at least " + stated
            | _ -> "The confidence level of " + stated + " is approximate"
        | _, Guarantee.Exact -> "The joint level of " + stated + " is exact" + chance "at most "
        | _, Guarantee.Conservative -> "The joint level is conservative: at least " + stated + chance "at most "
        | _, Guarantee.Approximate -> "The joint level of " + stated + " is approximate" + chance "at most about "
        | _ ->
            "The level of "
            + stated
            + " is per-comparison: it holds "
            + (if isExact then "" else "approximately, ")
            + "for each row alone"

    let private promise (condition: string option) (statement: Statement) : string =
        String.concat
            " "
            (String.concat ", if " (level statement :: Option.toList condition) + "."
             :: DoubtWords.caveats statement.Assumptions.Doubts.Value)

    let private sides (options: Options) : string =
        if options.TwoSided then "two-sided" else "one-sided (" + options.Alternative.Name + ")"

    /// The closing line.
    let conclusion (statement: Statement) : string =
        let details =
            [ ClaimWords.title statement.Claim
              match AssumptionWords.approximation statement.Assumptions with
              | Some(approximation, _) -> "with " + approximation
              | None -> ()
              if not statement.Options.TwoSided then
                  sides statement.Options ]
        "Method: "
        + (if statement.Claim.Protects.IsOneComparison then
               String.concat ", " details
           else
               statement.Name
               + " ("
               + String.concat ", " details
               + "). It covers "
               + ClaimWords.protects statement.Claim.Protects)
        + ". "
        + promise (AssumptionWords.condition statement.Assumptions.Estimator) statement

    /// The paragraph for a methods section.
    let methods (statement: Statement) : string =
        let assumptions = statement.Assumptions
        let approximation =
            match AssumptionWords.approximation assumptions with
            | Some(name, source) -> ", with " + name + " (" + source + ")"
            | None -> ""
        "Inference was "
        + (if statement.Claim.Protects.IsBest then "" else sides statement.Options + ", ")
        + "by "
        + ClaimWords.title statement.Claim
        + " ("
        + statement.Citation
        + (if statement.Claim.Protects.IsOneComparison then
               ")"
           else
               "), whose error rate covers " + ClaimWords.protects statement.Claim.Protects)
        + ". It assumes "
        + AssumptionWords.assumes assumptions.Estimator
        + ". It used "
        + AssumptionWords.uses assumptions.Estimator
        + approximation
        + ". "
        + promise
            ((AssumptionWords.condition assumptions.Estimator) |> Option.map (fun _ -> "that assumption holds"))
            statement

    let private errorRate (statement: Statement) : string =
        if statement.Claim.Bounds.IsFalseDiscoveries then "false-discovery"
        elif statement.IsPerComparison then "per-comparison"
        else "family-wise"

    let facts (df: float option) (statement: Statement) : Fact[] =
        [| fact "method" "" (Cell.Text statement.Name)
           fact "guarantee" "" (Cell.Text(nameOf statement.Guarantee))
           fact "errorRate" "" (Cell.Text(errorRate statement))
           fact "protects" "" (Cell.Text(ClaimWords.protects statement.Claim.Protects))
           fact "level" "" (general statement.Options.Level)
           fact "alternative" "" (Cell.Text statement.Options.Alternative.Name)
           fact "df" "" (optional general df) |]

    /// The critical value is shown to the digits that its error supports.
    let criticalFacts (critical: CriticalPoint option) : Fact[] =
        let rounding, errorLabel =
            match critical with
            | Some sampled when sampled.Error > 0.0 ->
                Rounding.Decimals(min 6 (-(int (floor (log10 sampled.Error))))), "Its numerical error"
            | _ -> Rounding.Significant 7, ""
        [| fact "critical" "Critical value" (critical |> optional (_.Point >> rounded rounding))
           fact "criticalError" errorLabel (critical |> optional (_.Error >> rounded (Rounding.Significant 2))) |]

    /// For rows that each have a critical value of their own, given the largest error among those.
    let ownCriticalFacts (error: float) : Fact[] =
        [| fact "critical" "" Cell.Missing
           fact
               "criticalError"
               "Numerical error of the multipliers"
               (if error > 0.0 then rounded (Rounding.Significant 2) error else Cell.Missing) |]

    let inflationFact (inflation: float option) : Fact =
        fact "inflation" "Inflation factor" (optional (decimals 4) inflation)

    let precisionNotes (options: Options) (critical: CriticalPoint option) : string list =
        match critical with
        | Some sampled when options.Precision.IsNone && sampled.Error > Tuning.defaultPrecision ->
            [ "The critical value has a numerical error of "
              + Wording.significant 2 sampled.Error
              + ", which moves the level by at most 0.001." ]
        | _ -> []

    let acrossFact (adjusted: Adjusted option) : Fact =
        fact "across" "" (adjusted |> optional (fun made -> Cell.Text made.By.Name))
