/// Scheffé's S-method: exact for every combination of the space at once (Scheffé 1953, eq. 7).
module internal Inference.Core.Scheffe

open Inference.Distributions

/// S = √(rank · F), found on that scale so that it does not overflow before S does.
let critical (alpha: float) (rank: int) (df: float) : float = Radius.upperQuantile (float rank) df alpha

let law (alpha: float) (rank: int) (df: float) : Law =
    Law.closedForm (fun () -> critical alpha rank df) (Radius.upperTail (float rank) df)

let calibrate (options: Options) (scope: Scope) : Calibration =
    let rule (df: float) =
        let uniform = Calibration.uniform (law options.Alpha scope.Rank.Value df)
        if scope.Degrees.IsCommon then
            uniform
        else
            { uniform with
                Noticed =
                    Calibration.outside "follow-ups need a method with pooled variance, such as max-t or tukey-scheffe." }
    { Claim = Calibration.claim "Scheffé's method" (Space.describe scope.Design scope.Space) Guarantee.Exact
      At = rule }

let entry: Entry =
    Entry.create
        "scheffe"
        "every contrast; exact"
        "Scheffé 1953"
        [ Ability.EveryContrast; Ability.OwnDf; Ability.OwnVariances; Ability.AgreesWithF ]
        (SingleStep calibrate)
