/// Tukey's method: the studentized range for pairs, and through them any contrast (Cornell mimeo BU-169-M).
module internal Inference.Core.Tukey

open Inference.Distributions
open Inference.Numerics

/// The shortest length of a contrast over pairs.
let length (options: Options) (scope: Scope) (row: Row) : float =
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
        | None -> Calibration.outside "it is not made of estimable pairs. Use scheffe or max-t." row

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

let allPairs (k: int) : string =
    if k = 2 then "the one pair" else "all " + Wording.large (Special.choose k 2) + " pairs"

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
    let pairs = sets |> List.sumBy (fun levels -> Special.choose levels.Length 2)
    let protects =
        match sets with
        | [ all ] when all.Length = 2 && scope.Design.Count = 2 -> allPairs 2
        | [ all ] when all.Length = scope.Design.Count -> allPairs all.Length + ", and through them every contrast"
        | _ when pairs = 1.0 -> "the one estimable pair"
        | _ -> "the " + Wording.large pairs + " estimable pairs, and through them their combinations"
    let kramer (guarantee: Guarantee) (notes: string list) =
        { Calibration.claim "the Tukey-Kramer method" protects guarantee with Notes = notes }
    match sets |> List.map scope.Covariance.Restricted with
    | [ covariance ] when Shortest.isBalanced covariance -> Calibration.claim "Tukey's method" protects Guarantee.Exact
    | [ covariance ] when isIndependent covariance -> kramer Guarantee.Conservative []
    | [ _ ] ->
        kramer
            Guarantee.Approximate
            [ "The estimates are correlated, which Tukey-Kramer ignores and max-t allows for." ]
    | _ ->
        kramer
            Guarantee.Approximate
            [ "The levels fall into "
              + Wording.count sets.Length
              + " sets that cannot be compared with each other, but Tukey's value counts all their pairs. The method max-t counts the estimable ones." ]

let private calibrate (options: Options) (scope: Scope) : Calibration =
    Calibration.beyondContrasts "tukey" scope.Design scope.Space |> Option.iter refuse
    let sets = connectedSets scope.Design
    if sets.IsEmpty then
        refuse (InferenceError.NotApplicable("tukey", "no pair is estimable.", "Use scheffe or max-t."))
    let rule (df: float) =
        let range =
            (if scope.Degrees.IsCommon then MaxT.ofRange else MaxT.ofRangeOnce)
                options
                (List.sumBy Array.length sets)
                df
        let lawOf (row: Row) =
            if Row.isPair row.Vector then
                range
            else
                Calibration.through scope (length options scope row) range row
        { Calibration.uniform range with Planned = lawOf; Noticed = lawOf }
    { Claim = claim scope sets; At = rule }

let entry: Entry =
    Entry.create
        "tukey"
        "all pairs, and through them every contrast"
        "Tukey 1953; Kramer 1956"
        [ Ability.EveryContrast; Ability.AllPairs; Ability.OwnDf; Ability.OwnVariances; Ability.Range ]
        (SingleStep calibrate)
