/// Step-down tests: each row is tested against the family of those no more significant than itself.
module internal Inference.Core.Stepwise

open Inference.Distributions
open Inference.Numerics

let private strongestFirst (evidence: Evidence) : int[] =
    Array.init evidence.T.Length id |> Array.sortBy (fun i -> -evidence.T[i])

/// Adjusted p-values are the running maximum of the steps' own. A step is given that maximum so far.
let private adjusted (step: PValue -> int[] -> int -> float -> PValue) (evidence: Evidence) : PValue[] =
    let order, result = strongestFirst evidence, Array.zeroCreate evidence.T.Length
    let mutable running = PValue.Of 0.0
    for position in 0 .. order.Length - 1 do
        let own = step running order position evidence.T[order[position]]
        if own.Value > running.Value then
            running <- own
        result[order[position]] <- running
    result

let private claim (title: string) (count: int) : Claim =
    { Calibration.claim title (Calibration.listed count) Guarantee.Conservative with
        Notes = [ "This method tests only: no limits agree with its decisions, so none are given." ] }

let private bonferroniStep (options: Options) (df: float) (left: int) (t: float) : float =
    min 1.0 (float left * StudentT.sidedTail options.TwoSided df t)

/// Holm (1979).
let holm (options: Options) (scope: Scope) : Tests =
    let pValues =
        adjusted (fun _ order position t ->
            PValue.Of(bonferroniStep options scope.Design.Df (order.Length - position) t))
    { Claim = claim "Holm's method" scope.Members.Length
      Critical = None
      PValues = pValues
      Rejects = pValues >> Array.map (fun p -> p.Value < options.Alpha) }

/// The free step-down max-t test (Westfall and Young 1993).
let maxT (options: Options) (scope: Scope) : Tests =
    let members, design = scope.Members, scope.Design
    if members.Length > Limits.stepDownRows then
        refuse (
            InferenceError.LimitExceeded("comparisons for step-down", float Limits.stepDownRows, "Use holm or max-t.")
        )
    let lawOf (rows: int list) =
        MaxT.ofRows { options with Progress = None } design.Df design.Covariance [| for row in rows -> members[row] |]
    let step (running: PValue) (order: int[]) (position: int) (t: float) =
        Work.report options (float (position + 1) / float order.Length)
        if running.Value > 0.9999 || bonferroniStep options design.Df (order.Length - position) t <= running.Value then
            running
        else
            (lawOf (List.ofArray order[position..])).TailAlone t
    let critical = Memo.bounded 100_000 (fun (rows: int list) -> lazy fst (lawOf rows).Critical.Value)
    let rejects (evidence: Evidence) =
        let order = strongestFirst evidence
        let passes (position: int) =
            let t = evidence.T[order[position]]
            bonferroniStep options design.Df (order.Length - position) t < options.Alpha
            || (bonferroniStep options design.Df 1 t < options.Alpha
                && t > (critical (List.sort (List.ofArray order[position..]))).Value)
        let rejected = Seq.init order.Length id |> Seq.takeWhile passes |> Seq.map (Array.get order) |> set
        Array.init order.Length rejected.Contains
    { Claim = claim "the step-down max-t method" members.Length
      Critical = None
      PValues = adjusted step
      Rejects = rejects }
