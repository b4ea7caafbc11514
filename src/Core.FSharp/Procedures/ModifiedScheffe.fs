/// Tests of every contrast with S₂, the Scheffé value of one dimension fewer (Scheffé 1970, section 2).
module internal Inference.Core.ModifiedScheffe

open Inference
open Inference.Distributions

/// No row's p is below that of the gate.
let private tests
    (name: string)
    (title: string)
    (note: MethodNote)
    (gate: Evidence -> float)
    (options: Options)
    (scope: Scope)
    : Tests =
    if options.Null <> 0.0 then
        refuse (InferenceError.Declined(name, "it tests against 0 only.", "Use scheffe."))
    let rank = scope.Rank.Value
    let pValues (evidence: Evidence) =
        let overall = gate evidence
        let own (t: float) (df: float) = if rank > 1 then Radius.upperTail (float (rank - 1)) df t else 0.0
        Array.map2 (fun t df -> PValue.Of(max overall (own t df))) evidence.T evidence.Df
    { Claim = Claim.Of(title, Protected.Whole(scope.Design, scope.Space), Guarantee.Exact).Noting note
      Critical = Some(Scheffe.critical options.Alpha (max 1 (rank - 1)))
      PValues = pValues
      Rejects = pValues >> Array.map (fun p -> p.Value < options.Alpha) }

/// The F test first, then S₂.
let private gated (options: Options) (scope: Scope) : Tests =

    let overall (evidence: Evidence) = Radius.upperTail (float scope.Rank.Value) evidence.Df[0] evidence.Largest.Value
    tests "modified-scheffe" "the modified S-method" (MethodNote.GatedTests scope.Rank.Value) overall options scope

/// S₂ with no F test, for effects known not to be all zero.
let private ungated (options: Options) (scope: Scope) : Tests =
    if scope.Rank.Value < 2 then
        refuse (
            InferenceError.Declined(
                "s2",
                "in one dimension an effect known not to be zero leaves nothing to test.",
                "Use scheffe."
            )
        )
    tests "s2" "the S₂ test" MethodNote.NeedsAnEffect (fun _ -> 0.0) options scope

let entry: Entry =
    Entry.create
        "modified-scheffe"
        "every contrast; tests only"
        "Scheffé 1970"
        [ Ability.EveryContrast; Ability.GatedByF ]
        (TestsOnly gated)

let s2: Entry =
    Entry.create
        "s2"
        "every contrast, if the effects are not all zero; tests only"
        "Scheffé 1970"
        [ Ability.EveryContrast ]
        (TestsOnly ungated)
