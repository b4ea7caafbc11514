namespace Inference.Core

open System
open Inference
open Inference.Distributions
open Inference.Numerics

/// All that the second order needs of a family: its size, and the number of pairs at each absolute correlation.
type internal Overlap = { Members: float; Pairs: (float * float) list }

/// Siotani's modified second-order Bonferroni value (Hochberg and Rodríguez 1975, section 2.2).
[<RequireQualifiedAccess>]
module Siotani =
    /// Every way in which a K:L comparison can overlap a fixed I:J one: their inner product, and the count.
    let private overlaps (k: int) (i: int, j: int) (p: int, q: int) : (float * float) list =
        let rest, choose = k - i - j, Special.choose
        [ for a in 0 .. min i p do
              for b in 0 .. min (i - a) q do
                  for c in 0 .. min j (p - a) do
                      for d in 0 .. min (j - c) (q - b) do
                          let count =
                              choose i a
                              * choose (i - a) b
                              * choose j c
                              * choose (j - c) d
                              * choose rest (p - a - c)
                              * choose (rest - (p - a - c)) (q - b - d)
                          float (a * j * q - b * j * p - c * i * q + d * i * p)
                          / (float i * float j * float p * float q),
                          count ]

    /// The number of pairs of comparisons at each absolute correlation, in increasing order, for k equal groups.
    let correlationCounts (k: int) (basis: Basis) : (float * float) list =
        let order (i: int, j: int) = 1.0 / float i + 1.0 / float j
        let symmetry (i: int, j: int) = if i = j then 2.0 else 1.0
        [ for (i, j) as first in basis.Types do
              let firsts = Special.choose k i * Special.choose (k - i) j / symmetry first
              for second in basis.Types do
                  for inner, count in overlaps k first second do
                      abs inner / sqrt (order first * order second), firsts * count / symmetry second / 2.0 ]
        |> List.filter (fun (correlation, count) -> count > 0.0 && correlation < 1.0 - 1e-12)
        |> List.groupBy (fun (correlation, _) -> Math.Round(correlation, 11))
        |> List.map (fun (_, alike) -> fst alike.Head, List.sumBy snd alike)
        |> List.sort

    let internal ofBasis (k: int) (basis: Basis) : Overlap =
        { Members = Basis.count k basis; Pairs = correlationCounts k basis }

    /// Every pair of rows is visited.
    let private mostRows: int = 3000

    /// Each correlation costs an integral. Beyond this many, a grid of as many angles stands in for them.
    let private mostCorrelations: int = 128

    /// Each pair is shared among three angles of the grid, as in quadratic interpolation.
    let private onGrid (correlations: seq<float>) : (float * float) list =
        let step, counts = Math.PI / 2.0 / float mostCorrelations, Array.zeroCreate (mostCorrelations + 1)
        for correlation in correlations do
            let place = acos correlation / step
            let node = Math.Clamp(int (place + 0.5), 1, mostCorrelations - 1)
            let offset = place - float node
            counts[node - 1] <- counts[node - 1] + 0.5 * offset * (offset - 1.0)
            counts[node] <- counts[node] + 1.0 - offset * offset
            counts[node + 1] <- counts[node + 1] + 0.5 * offset * (offset + 1.0)
        counts |> Array.mapi (fun node count -> cos (float node * step), count) |> List.ofArray

    /// A row and its multiples count once.
    let internal ofRows (covariance: Covariance) (vectors: Sparse[]) : Overlap =
        if vectors.Length > mostRows then
            let remedy = "Use the exact value, or bonferroni."
            refuse (InferenceError.LimitExceeded("comparisons for Siotani's value", float mostRows, remedy))
        let problem = Canonical.standardise true covariance vectors
        let correlations =
            [| for i in 1 .. problem.Rows.Length - 1 do
                   for j in 0 .. i - 1 ->
                       min 1.0 (Math.Round(abs (problem.Correlation.Between(problem.Rows[i], problem.Rows[j])), 12)) |]
        let areFew = correlations |> Seq.distinct |> Seq.tryItem mostCorrelations |> Option.isNone
        { Members = float problem.Rows.Length
          Pairs =
            if areFew then
                [ for correlation, count in Array.countBy id correlations -> correlation, float count ]
            else
                onGrid correlations }

    /// δ of eq. 2.4, at any point.
    let private overcount (family: Overlap) (df: float) (point: float) : float =
        family.Pairs |> List.sumBy (fun (rho, count) -> count * BivariateT.jointExceedance df rho point)

    /// The second- and first-order Bonferroni values, between which the exact one lies. With many overlapping rows
    /// the second-order sum never reaches α, and gives no value.
    let internal bracket (alpha: float) (family: Overlap) (df: float) : float option * float =
        let alone, first = StudentT.sidedQuantile true df alpha, StudentT.sidedQuantile true df (alpha / family.Members)
        let excess (y: float) =
            (family.Members * StudentT.sidedTail true df (exp y) - overcount family df (exp y)) / alpha - 1.0
        if not (Double.IsFinite first) then
            refuse Law.tooLarge
        match Roots.peakBetween 1e-6 (log alone) (log first) excess with
        | _ when excess (log first) > -1e-12 -> Some first, first
        | peak when excess peak > 0.0 -> Some(exp (Roots.between 1e-12 peak (log first) excess)), first
        | _ -> None, first

    /// Scheffé's value for the rank of the family covers all its span, so Siotani's is capped there.
    let internal law (name: string) (options: Options) (rank: int) (family: Overlap) (df: float) : Law =
        let members = family.Members
        // Each comparison's level once δ is added, at a Bonferroni point (eq. 2.5).
        let raisedLevel (point: float) = StudentT.sidedTail true df point + overcount family df point / members
        let critical () =
            match raisedLevel (StudentT.sidedQuantile true df (options.Alpha / members)) with
            | level when level <= options.Alpha * (1.0 + 1e-9) -> StudentT.sidedQuantile true df level
            | _ ->
                refuse (
                    InferenceError.Declined(
                        name,
                        "Siotani's value falls below the unadjusted t here.",
                        "Use the exact value: max-t, or the exact calibration."
                    )
                )
        let tail (t: float) =
            match StudentT.sidedTail true df t with
            | own when own < 1e-290 -> members * own
            | _ when t <= 0.0 -> 1.0
            | own ->
                members
                * StudentT.sidedTail
                    true
                    df
                    (exp (Roots.ofDecreasing 1e-11 700.0 (log t) 0.1 (fun y -> log (raisedLevel (exp y) / own))))
        let fitted = Law.fitted 1e-8 (tail >> PValue.Of)
        Law.closedForm (fun () -> min (critical ()) (Scheffe.critical options.Alpha rank df)) (fun t ->
            min (fitted t).Value (Radius.upperTail (float rank) df (max 0.0 t)))

    let private calibrate (options: Options) (scope: Scope) : Rules =
        let family = ofRows scope.Covariance scope.Testable
        let areContrasts = scope.Rows |> Array.forall (fun row -> LinearFunction.sumsToZero row.Vector.Weight)
        let rank =
            if areContrasts && scope.Space.IsAllCombinations then
                Space.rank scope.Design Space.Contrasts
            else
                scope.Rank.Value
        let rule (df: float) =
            { Rules.uniform (law "siotani" options rank family df) with
                PostHoc = Rules.outside "this method covers its listed rows only. Use max-t or scheffe to follow up." }
        { Claim =
            Claim.Of("Siotani's value", Protected.Listed scope.Testable.Length, Guarantee.Approximate).Noting
                MethodNote.Approximates
          At = rule }

    let internal entry: Entry =
        Entry.create
            "siotani"
            "the listed rows; approximates max-t from pairs of rows"
            "Siotani 1964; Hochberg and Rodríguez 1975"
            [ Ability.OwnDf; Ability.Bracketed ]
            (SingleStep calibrate)
