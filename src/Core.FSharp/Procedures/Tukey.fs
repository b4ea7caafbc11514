/// Tukey's method: the studentized range for pairs, and through them any contrast (Cornell mimeo BU-169-M).
module internal Inference.Core.Tukey

open Inference
open Inference.Distributions
open Inference.Numerics

/// The shortest length of a contrast over pairs.
let length (options: Options) (scope: Scope) (row: LinearFunction) : float =
    let stop = Work.watch options
    if scope.Design.IsComplete then
        Shortest.length scope.Covariance (Shortest.overPairs stop scope.Covariance row.Vector)
    else
        let pairs =
            NamedRows.pairVectors row.Vector.Count
            |> Array.map (Sparse.reindex (Array.get row.Vector.Index))
            |> Array.filter scope.Design.IsEstimable
        match (if pairs.Length = 0 then None else Shortest.overMembers stop true scope.Covariance pairs row.Vector) with
        | Some parts -> Shortest.length scope.Covariance parts
        | None -> Rules.outside "it is not made of estimable pairs. Use scheffe or max-t." row

/// Whether the contrasts behave as those of independent means, for which Hayter (1984) proved Tukey-Kramer conservative.
let private isIndependent (covariance: Covariance) : bool =
    let shared = covariance.At(0, 1)
    let fits (i: int) (j: int) =
        if i = j then
            covariance.At(i, i) >= shared
        else
            abs (covariance.At(i, j) - shared) <= 1e-10 * (covariance.At(i, i) - shared)
    covariance.IsDiagonal
    || Seq.init covariance.Size id |> Seq.forall (fun i -> Seq.init (i + 1) id |> Seq.forall (fits i))


/// The sets of two or more levels within which every pair is estimable.
let private connectedSets (design: Design) : int[] list =
    let rec split (levels: int[]) =
        if levels.Length < 2 then
            []
        else
            let joined, others =
                levels[1..] |> Array.partition (fun i -> design.IsEstimable(Sparse.difference i levels[0]))
            (if joined.Length > 0 then [ Array.append [| levels[0] |] joined ] else []) @ split others
    split (Array.init design.Count id)

let private claim (scope: Scope) (sets: int[] list) : Claim =
    let protects =
        match sets with
        | [ all ] when all.Length = scope.Design.Count -> Protected.ThroughPairs all.Length
        | _ -> Protected.ThroughEstimablePairs(sets |> List.sumBy (fun levels -> Special.choose levels.Length 2))
    let kramer (guarantee: Guarantee) = Claim.Of("the Tukey-Kramer method", protects, guarantee)
    match sets |> List.map scope.Covariance.Restricted with
    | [ covariance ] when Shortest.isBalanced covariance -> Claim.Of("Tukey's method", protects, Guarantee.Exact)
    | [ covariance ] when isIndependent covariance -> kramer Guarantee.Conservative
    | [ _ ] -> (kramer Guarantee.Approximate).Noting MethodNote.IgnoresCorrelations
    | _ -> (kramer Guarantee.Approximate).Noting(MethodNote.Disconnected sets.Length)

let private calibrate (options: Options) (scope: Scope) : Rules =
    Rules.beyondContrasts "tukey" scope.Design scope.Space |> Option.iter refuse
    let sets = connectedSets scope.Design
    if sets.IsEmpty then
        refuse (InferenceError.Declined("tukey", "no pair is estimable.", "Use scheffe or max-t."))
    let rule (df: float) =
        let range =
            (if scope.Degrees.IsCommon then MaxT.ofRange else MaxT.ofRangeOnce)
                options
                (List.sumBy Array.length sets)
                df
        let lawOf (row: LinearFunction) =
            if LinearFunction.isPair row.Vector then
                range
            else
                Rules.through scope (length options scope row) range row
        { Rules.uniform range with Planned = lawOf; PostHoc = lawOf }
    { Claim = claim scope sets; At = rule }

let entry: Entry =
    Entry.create
        "tukey"
        "all pairs, and every other contrast"
        "Tukey 1953; Kramer 1956"
        [ Ability.EveryContrast; Ability.AllPairs; Ability.OwnDf; Ability.OwnVariances; Ability.Range ]
        (SingleStep calibrate)
