/// Methods that test the rows in turn, and give no limits.
module internal Inference.Core.Stepwise

open System
open Inference
open Inference.Distributions
open Inference.Numerics

let private ownP (options: Options) (evidence: Evidence) (row: int) : float =
    StudentT.sidedTail options.TwoSided evidence.Df[row] evidence.T[row]

/// By p, which at one df is the order of t.
let private strongestFirst (options: Options) (evidence: Evidence) : int[] =
    let rows = Array.init evidence.T.Length id
    if evidence.Df |> Array.forall (fun df -> df = evidence.Df[0]) then
        rows |> Array.sortBy (fun row -> -evidence.T[row])
    else
        rows |> Array.sortBy (fun row -> ownP options evidence row, -evidence.T[row])

/// Adjusted p-values are the running maximum of the steps' own. A step is given that maximum so far, and the rows that
/// are left, its own first.
let private adjusted (options: Options) (step: PValue -> ArraySegment<int> -> PValue) (evidence: Evidence) : PValue[] =
    let order, result = strongestFirst options evidence, Array.zeroCreate evidence.T.Length
    let mutable running = PValue.Of 0.0
    for position in 0 .. order.Length - 1 do
        let own = step running (ArraySegment(order, position, order.Length - position))
        if own.Value > running.Value then
            running <- own
        result[order[position]] <- running
    result

let private claim (title: string) (count: int) : Claim =
    Claim.Of(title, Protected.Listed count, Guarantee.Conservative).Noting MethodNote.NoLimits

let private bonferroniStep (options: Options) (evidence: Evidence) (left: ArraySegment<int>) : float =
    min 1.0 (float left.Count * ownP options evidence left[0])

/// A method that needs only each row's own p.
let private ofOwnP (adjust: float[] -> float[]) (promise: Options -> Scope -> Claim) : Method =
    TestsOnly(fun options scope ->
        let pValues (evidence: Evidence) =
            Array.init evidence.T.Length (ownP options evidence) |> adjust |> Array.map PValue.Of
        { Claim = promise options scope
          Critical = None
          PValues = pValues
          Rejects = pValues >> Array.map (fun p -> p.Value < options.Alpha) })

let private always (title: string) (_: Options) (scope: Scope) : Claim = claim title scope.Testable.Length

let private ifPositive (title: string) (options: Options) (scope: Scope) : Claim =
    let plain = always title options scope
    if Dependence.isPositive options.TwoSided scope.Covariance scope.Testable then
        plain
    else
        { plain.Noting MethodNote.NeedsPositiveDependence with Guarantee = Guarantee.Approximate }

/// The free step-down test.
let private maxTTests (options: Options) (scope: Scope) : Tests =
    let members = scope.Testable
    if members.Length > Limits.stepDownRows then
        refuse (
            InferenceError.LimitExceeded("comparisons for step-down", float Limits.stepDownRows, "Use holm or max-t.")
        )
    let lawOf (rows: seq<int>) =
        MaxT.ofStep { options with Progress = None } scope.Covariance [| for row in rows -> members[row] |]
    let pValues (evidence: Evidence) =
        let order = strongestFirst options evidence
        let inOrder (values: float[]) = order |> Array.map (Array.get values)
        let shared =
            MaxT.stepTails
                (Work.part 0.0 0.5 options)
                scope.Covariance
                (order |> Array.map (Array.get members))
                (inOrder evidence.T)
                (inOrder evidence.Df)
        let step (running: PValue) (left: ArraySegment<int>) =
            Work.report options (1.0 - 0.5 * float left.Count / float members.Length)
            match shared[left.Offset] with
            | _ when running.Value > 0.9999 || bonferroniStep options evidence left <= running.Value -> running
            | Some tail -> PValue.Of tail
            | None -> (lawOf left evidence.Df[left[0]]).TailAlone evidence.T[left[0]]
        adjusted options step evidence
    let critical = Memo.bounded 100_000 (fun (rows: int list, df: float) -> lazy (lawOf rows df).Critical.Value.Point)
    let rejects (evidence: Evidence) =
        let order = strongestFirst options evidence
        let passes (position: int) =
            let row, left = order[position], ArraySegment(order, position, order.Length - position)
            bonferroniStep options evidence left < options.Alpha
            || (ownP options evidence row < options.Alpha
                && evidence.T[row] > (critical (List.sort (List.ofSeq left), evidence.Df[row])).Value)
        let rejected = Seq.init order.Length id |> Seq.takeWhile passes |> Seq.map (Array.get order) |> set
        Array.init order.Length rejected.Contains
    { Claim = claim "the step-down max-t method" members.Length
      Critical = None
      PValues = pValues
      Rejects = rejects }

let private abilities: Ability list = [ Ability.OneSided; Ability.OwnDf; Ability.OwnVariances ]

let holm: Entry =
    Entry.create
        "holm"
        "the listed rows; tests only"
        "Holm 1979"
        abilities
        (ofOwnP AdjustedP.holm (always "Holm's method"))

let fixedSequence: Entry =
    let promise (options: Options) (scope: Scope) =
        (always "the fixed-sequence method" options scope).Noting MethodNote.InListedOrder
    Entry.create
        "fixed-sequence"
        "the listed rows in their order, until one fails; tests only"
        "Maurer, Hothorn and Lehmacher 1995"
        abilities
        (ofOwnP AdjustedP.fixedSequence promise)

let hochberg: Entry =
    Entry.create
        "hochberg"
        "the listed rows, if positively dependent; tests only"
        "Hochberg 1988"
        abilities
        (ofOwnP AdjustedP.hochberg (ifPositive "Hochberg's method"))

let hommel: Entry =
    Entry.create
        "hommel"
        "as hochberg, and a little more powerful"
        "Hommel 1988"
        abilities
        (ofOwnP AdjustedP.hommel (ifPositive "Hommel's method"))

let fdr: Entry =
    let promise (options: Options) (scope: Scope) =
        { always "the Benjamini-Hochberg method" options scope with
            Guarantee = Guarantee.Approximate
            Bounds = Bound.FalseDiscoveries }
    Entry.create
        "fdr"
        "the expected share of false findings, not the chance of any; tests only"
        "Benjamini and Hochberg 1995"
        abilities
        (ofOwnP AdjustedP.fdr promise)

let maxT: Entry =
    Entry.create
        "step-down"
        "the listed rows; tests only, more powerful than holm"
        "Westfall and Young 1993"
        (Ability.Sampled :: abilities)
        (TestsOnly maxTTests)
