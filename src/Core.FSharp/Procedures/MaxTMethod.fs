/// The exact single-step method for a finite family, and Dunnett's as its special case.
module internal Inference.Core.MaxTMethod

open Inference
open Inference.Distributions
open Inference.Numerics

let private reach (options: Options) (scope: Scope) (members: Sparse[]) : Reach =
    if members.Length = 1 || not scope.IsLinear then Reach.Nothing
    elif options.TwoSided then Reach.Span
    else Reach.NonNegativeCombinations

/// The rows of the scope are the family.
let private over (title: string) (againstControl: bool) (options: Options) (scope: Scope) : Rules =
    let members = scope.Testable
    let lawAt, length = MaxT.ofRows options scope.Covariance members, Rules.followUp options scope members
    let rule (df: float) =
        let law = lawAt df
        { Rules.uniform law with PostHoc = fun row -> Rules.through scope (length row) law row }
    { Claim =
        Claim.Of(
            title,
            Protected.ThroughListed(members.Length, againstControl, reach options scope members),
            Guarantee.Exact
        )
      At = rule }

let private calibrate (options: Options) (scope: Scope) : Rules =
    match scope.Named with
    | Some(NamedFamily.Basis basis) when
        scope.OwnCount = 0 && options.TwoSided && scope.Space.IsContrasts && scope.IsSymmetric
        ->
        let calibration = Intermediate.calibrate basis CalibrationKind.Exact DecompositionKind.Optimal options scope
        { calibration with Claim = { calibration.Claim with Title = "the max-t method" } }
    | _ -> over "the max-t method" false options scope

/// Contrasts of one's own beside the control family are follow-ups to it.
let againstControl (name: string) (title: string) (options: Options) (scope: Scope) : Rules =
    if not (scope.Named |> Option.exists _.IsControl) then
        refuse (
            InferenceError.Declined(
                name,
                "it compares each level with a control.",
                "Name the control " + Remedy.NameControl.Hint + ", or use max-t."
            )
        )
    let planned, own = Array.splitAt (scope.Rows.Length - scope.OwnCount) scope.Rows
    let calibration = over title true options (Scope.withRows planned [||] scope)
    let withFollowUps (rule: Rule) =
        { rule with
            Planned = fun row -> if Array.contains row own then rule.PostHoc row else rule.Planned row }
    { calibration with At = calibration.At >> withFollowUps }

let private abilities: Ability list = [ Ability.OneSided; Ability.OwnDf; Ability.OwnVariances; Ability.Sampled ]

let entry: Entry =
    Entry.create
        "max-t"
        "the listed rows; exact, and shortest if they were planned"
        "Roy 1953"
        abilities
        (SingleStep calibrate)

let dunnett: Entry =
    { Entry.create
          "dunnett"
          "each level against a control; exact"
          "Dunnett 1955"
          abilities
          (SingleStep(againstControl "dunnett" "Dunnett's method")) with
        Usual = NamedFamily.Control None }
