/// The range at each pair's own df, with each group's own variance (Games and Howell 1976).
module internal Inference.Core.GamesHowell

open Inference
open Inference.Distributions

/// Other contrasts than pairs take Scheffé's value, and then so do all rows, since a mixture
/// of the two would protect neither family.
let private calibrate (options: Options) (scope: Scope) : Rules =
    Rules.beyondContrasts "games-howell" scope.Design scope.Space |> Option.iter refuse
    let k = scope.Design.Count
    if scope.Rows |> Array.forall (fun row -> LinearFunction.isPair row.Vector) then
        let rule (df: float) =
            { Rules.uniform (MaxT.ofRangeOnce options k df) with
                PostHoc = Rules.outside "follow-ups need a method that covers them, such as scheffe." }
        { Claim = Claim.Of("the Games-Howell method", Protected.Pairs k, Guarantee.Approximate); At = rule }
    else
        let calibration = Scheffe.calibrate options scope

        { calibration with
            Claim = { calibration.Claim with Notes = MethodNote.NotAllPairs :: calibration.Claim.Notes } }

let entry: Entry =
    { Entry.create
          "games-howell"
          "all pairs, with unequal variances; approximate"
          "Games and Howell 1976"
          [ Ability.EveryContrast; Ability.AllPairs; Ability.OwnDf ]
          (SingleStep calibrate) with
        Needs = Needs.OwnVariances(isPublished = true) }
