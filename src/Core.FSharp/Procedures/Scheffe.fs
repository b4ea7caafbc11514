/// Scheffé's S-method: exact for every combination of the space at once (Scheffé 1953, eq. 7).
module internal Inference.Core.Scheffe

open Inference
open Inference.Distributions

/// S = √(rank · F), found on that scale so that it does not overflow before S does.
let critical (alpha: float) (rank: int) (df: float) : float = Radius.upperQuantile (float rank) df alpha

let law (alpha: float) (rank: int) (df: float) : Law =
    Law.closedForm (fun () -> critical alpha rank df) (Radius.upperTail (float rank) df)

let calibrate (options: Options) (scope: Scope) : Rules =
    let claim = Claim.Of("Scheffé's method", Protected.Whole(scope.Design, scope.Space), Guarantee.Exact)
    match scope.Degrees with
    | Common _ -> { Claim = claim; At = law options.Alpha scope.Rank.Value >> Rules.uniform }
    | PerContrast _ ->
        let _, test = Rules.testOf "scheffe" scope
        Rules.inverting claim test (law options.Alpha test.Rank)

let entry: Entry =
    Entry.create
        "scheffe"
        "every contrast; exact"
        "Scheffé 1953"
        [ Ability.EveryContrast; Ability.OwnDf; Ability.OwnVariances; Ability.AgreesWithF ]
        (SingleStep calibrate)
