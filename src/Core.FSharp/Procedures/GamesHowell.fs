/// The range at each pair's own df, with each group's own variance (Games and Howell 1976).
module internal Inference.Core.GamesHowell

open Inference.Distributions

/// Other contrasts than pairs take Scheffé's value, and then so do all rows, since a mixture
/// of the two would protect neither family.
let private calibrate (options: Options) (scope: Scope) : Calibration =
    Calibration.beyondContrasts "games-howell" scope.Design scope.Space |> Option.iter refuse
    let k = scope.Design.Count
    if scope.Rows |> Array.forall (fun row -> Row.isPair row.Vector) then
        let rule (df: float) =
            { Calibration.uniform (MaxT.ofRangeOnce options k df) with
                Noticed = Calibration.outside "follow-ups need a method that covers them, such as scheffe." }
        { Claim = Calibration.claim "the Games-Howell method" (Tukey.allPairs k) Guarantee.Approximate
          At = rule }
    else
        let calibration = Scheffe.calibrate options scope
        let note = "Not every row is a pair, so all take Scheffé's multiplier in place of the range's."
        { calibration with Claim = { calibration.Claim with Notes = note :: calibration.Claim.Notes } }

let entry: Entry =
    { Entry.create
          "games-howell"
          "all pairs, with unequal variances; approximate"
          "Games and Howell 1976"
          [ Ability.EveryContrast; Ability.AllPairs; Ability.OwnDf ]
          (SingleStep calibrate) with
        Analyses = Some(UnequalVariances.published "games-howell") }
