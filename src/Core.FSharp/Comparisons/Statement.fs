namespace Inference.Core

open Inference.Core.Describe
open Inference.Distributions

/// A method on a model: all that an output says of its level.
[<NoComparison; NoEquality>]
type internal Statement =
    { Name: string
      Citation: string
      Claim: Claim
      Footing: Footing
      Options: Options }

    member this.Guarantee: Guarantee = this.Footing.Limit this.Claim.Guarantee

/// The one place where a guarantee is put into words.
module internal Statement =
    let ofProcedure (options: Options) (procedure: Procedure) (claim: Claim) (footing: Footing) : Statement =
        { Name = procedure.Name
          Citation = procedure.Entry.Citation
          Claim = claim
          Footing = footing
          Options = options }

    let private promise (condition: string option) (statement: Statement) : string =
        let stated = Wording.percent statement.Options.Level
        let level =
            match statement.Guarantee with
            | Guarantee.Exact -> "The joint level of " + stated + " is exact"
            | Guarantee.Conservative -> "The joint level is conservative: at least " + stated
            | Guarantee.Approximate -> "The joint level of " + stated + " is approximate"
            | Guarantee.PerComparison ->
                "The level of "
                + stated
                + " is per-comparison: it holds "
                + (if statement.Footing.Ceiling.IsApproximate then "approximately, " else "")
                + "for each row alone"
        String.concat
            " "
            [ String.concat ", if " (level :: Option.toList condition) + "."
              yield! statement.Footing.Doubts.Value |> List.map _.Caveat |> List.distinct ]

    let private sides (options: Options) : string =
        if options.TwoSided then "two-sided" else "one-sided (" + options.Alternative.Name + ")"

    /// The closing line.
    let conclusion (statement: Statement) : string =
        let details =
            [ statement.Claim.Title
              for approximation, _ in Option.toList statement.Footing.Approximation do
                  "with " + approximation
              if not statement.Options.TwoSided then
                  sides statement.Options ]
        "Method: "
        + statement.Name
        + " ("
        + String.concat ", " details
        + "). Protects "
        + statement.Claim.Protects
        + ". "
        + promise statement.Footing.Condition statement

    /// The paragraph for a methods section.
    let methods (statement: Statement) : string =
        let footing = statement.Footing
        let approximation =
            match footing.Approximation with
            | Some(name, source) -> ", with " + name + " (" + source + ")"
            | None -> ""
        "Inference was "
        + sides statement.Options
        + ", by "
        + statement.Claim.Title
        + " ("
        + statement.Citation
        + "), which protects "
        + statement.Claim.Protects
        + ". It assumes "
        + footing.Assumes
        + ". It used "
        + footing.Uses
        + approximation
        + ". "
        + promise (footing.Condition |> Option.map (fun _ -> "that assumption holds")) statement

    let facts (df: float option) (statement: Statement) : Fact[] =
        [| fact "method" "" (Cell.Text statement.Name)
           fact "guarantee" "" (Cell.Text statement.Guarantee.Name)
           fact "protects" "" (Cell.Text statement.Claim.Protects)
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

    let inflationFact (inflation: float option) : Fact =
        fact "inflation" "Inflation factor" (optional (decimals 4) inflation)

    let precisionNotes (options: Options) (critical: CriticalPoint option) : string list =
        match critical with
        | Some sampled when options.Precision.IsNone && sampled.Error > Tuning.defaultPrecision ->
            [ "The critical value is so large that its numerical error, "
              + Wording.significant 2 sampled.Error
              + ", is above the usual 0.001." ]
        | _ -> []
