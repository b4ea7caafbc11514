/// Scheffé's S-method: exact for every combination of the space at once (Scheffé 1953, eq. 7).
module internal Inference.Core.Scheffe

open Inference.Distributions

let atAnyDf (options: Options) (scope: Scope) : SeparateLaw =
    let rank = float (Space.rank scope.Design scope.Space)
    { Claim = Calibration.claim "Scheffé's method" (Space.describe scope.Design scope.Space) Guarantee.Exact
      Critical = (fun df -> Radius.upperQuantile rank df options.Alpha)
      Tail = Radius.upperTail rank }

let calibrate (options: Options) (scope: Scope) : Calibration =
    let law, df = atAnyDf options scope, scope.Design.Df
    Calibration.ofScale
        law.Claim
        (MaxT.closedForm (fun () -> law.Critical df) (law.Tail df))
        (Calibration.standardError scope.Design)
