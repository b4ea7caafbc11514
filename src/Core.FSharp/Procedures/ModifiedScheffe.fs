/// Tests of every contrast with S₂, the Scheffé value of one dimension fewer (Scheffé 1970, section 2).
module internal Inference.Core.ModifiedScheffe

open Inference.Distributions

let private tests
    (name: string)
    (claim: string -> Guarantee -> Claim)
    (gate: float -> Evidence -> float)
    (options: Options)
    (scope: Scope)
    : Tests =
    if options.Null <> 0.0 then
        refuse (InferenceError.NotApplicable(name, "it tests against 0 only.", "Use scheffe."))
    let rank, df = float (Space.rank scope.Design scope.Space), scope.Design.Df
    let pValues (evidence: Evidence) =
        let overall = gate rank evidence
        evidence.T
        |> Array.map (fun t ->
            PValue.Of(if rank > 1.0 then max overall (Radius.upperTail (rank - 1.0) df t) else overall))
    { Claim = claim (Space.describe scope.Design scope.Space) Guarantee.Exact
      Critical = Some(Radius.upperQuantile (max 1.0 (rank - 1.0)) df options.Alpha)
      PValues = pValues
      Rejects = pValues >> Array.map (fun p -> p.Value < options.Alpha) }

let private noted (title: string) (note: string) (protects: string) (guarantee: Guarantee) : Claim =
    { Calibration.claim title protects guarantee with Notes = [ note ] }

/// The F test first, then S₂.
let modified (options: Options) (scope: Scope) : Tests =
    let note =
        "The modified S-method gains a little power over Scheffé's, and gives up the intervals: none agree with its decisions at this level."
    tests
        "modified-scheffe"
        (noted "the modified S-method" note)
        (fun rank evidence -> Radius.upperTail rank scope.Design.Df evidence.Radius.Value)
        options
        scope

/// S₂ with no F test, for effects known not to be all zero.
let plain (options: Options) (scope: Scope) : Tests =
    if Space.rank scope.Design scope.Space < 2 then
        refuse (
            InferenceError.NotApplicable(
                "s2",
                "in one dimension an effect known not to be zero leaves nothing to test.",
                "Use scheffe."
            )
        )
    tests
        "s2"
        (noted "the S₂ test" "The level holds only if the effects are known not to be all zero.")
        (fun _ _ -> 0.0)
        options
        scope
