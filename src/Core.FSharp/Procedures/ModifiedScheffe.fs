/// Tests of every contrast with S₂, the Scheffé value of one dimension fewer (Scheffé 1970, section 2).
module internal Inference.Core.ModifiedScheffe

open Inference.Distributions

/// No row's p is below that of the gate.
let private tests
    (name: string)
    (title: string)
    (note: string)
    (gate: Evidence -> float)
    (options: Options)
    (scope: Scope)
    : Tests =
    if options.Null <> 0.0 then
        refuse (InferenceError.NotApplicable(name, "it tests against 0 only.", "Use scheffe."))
    let rank = scope.Rank.Value
    let pValues (evidence: Evidence) =
        let overall = gate evidence
        let own (t: float) (df: float) = if rank > 1 then Radius.upperTail (float (rank - 1)) df t else 0.0
        Array.map2 (fun t df -> PValue.Of(max overall (own t df))) evidence.T evidence.Df
    { Claim =
        { Calibration.claim title (Space.describe scope.Design scope.Space) Guarantee.Exact with
            Notes = [ note ] }
      Critical = Some(Scheffe.critical options.Alpha (max 1 (rank - 1)))
      PValues = pValues
      Rejects = pValues >> Array.map (fun p -> p.Value < options.Alpha) }

/// The F test first, then S₂.
let private gated (options: Options) (scope: Scope) : Tests =
    let note =
        if scope.Rank.Value > 1 then
            "The modified S-method gains a little power over Scheffé's, and gives up the intervals: none agree with its decisions at this level."
        else
            "In one dimension the modified S-method is the t test, as is Scheffé's, which also gives the interval."
    let fTest (evidence: Evidence) = Radius.upperTail (float scope.Rank.Value) evidence.Df[0] evidence.Largest.Value
    tests "modified-scheffe" "the modified S-method" note fTest options scope

/// S₂ with no F test, for effects known not to be all zero.
let private ungated (options: Options) (scope: Scope) : Tests =
    if scope.Rank.Value < 2 then
        refuse (
            InferenceError.NotApplicable(
                "s2",
                "in one dimension an effect known not to be zero leaves nothing to test.",
                "Use scheffe."
            )
        )
    tests
        "s2"
        "the S₂ test"
        "The level holds only if the effects are known not to be all zero."
        (fun _ -> 0.0)
        options
        scope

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
