/// Warnings about the family and the method that were asked for.
module internal Inference.Core.RowWarnings

open Inference.Numerics

let caveat: string = "On a design as small as this, the real level may be well below that."

let private doubt (evidence: string) (advice: string) : Doubt =
    { Warning = evidence + ". On such designs this method can fall well below its level." + advice
      Caveat = caveat }

/// On designs like this one the method is known to fall below its level. docs/accuracy.md has the measurements.
let belowLevel (procedure: Procedure) (claim: Claim) (scope: Scope) : Doubt list =
    let entry = procedure.Entry
    let size () =
        let dfs = scope.Members |> Array.choose (scope.Degrees.Of >> Result.toOption)
        { Rows =
            if entry.Can Ability.AllPairs || entry.Can Ability.EveryContrast then
                Special.choose scope.Design.Count 2
            elif entry.Can Ability.Unadjusted then
                1.0
            else
                float scope.Members.Length
          LeastDf = Array.fold min infinity dfs
          CoversSpace = entry.Can Ability.AgreesWithF
          IsConservative =
            claim.Guarantee.IsConservative && not (entry.Can Ability.AllPairs || entry.Can Ability.Sampled) }
    let advice =
        if SimulatedCalibration.accepts entry then
            " Calibrate it by simulation "
        else
            " Use a method such as max-t, and calibrate it by simulation "
    [ for replicates in Option.toList scope.Replicates do
          if not (entry.Can Ability.Simulated) then
              for evidence in Option.toList (replicates.Risk(size ())) do
                  doubt evidence (advice + Remedy.Calibrate.Hint + ".") ]

/// The same for a question whose method cannot be calibrated: a fit that carries the doubt, if there is one.
let doubting (rows: int) (dfs: seq<float>) (state: FitState) : FitState =
    let size =
        { Rows = float rows
          LeastDf = Seq.fold min infinity dfs
          CoversSpace = false
          IsConservative = false }
    let evidence = (orFail state.Estimates).Replicates |> Option.bind (fun replicates -> replicates.Risk size)
    { state with Doubts = state.Doubts @ [ for found in Option.toList evidence -> doubt found "" ] }
