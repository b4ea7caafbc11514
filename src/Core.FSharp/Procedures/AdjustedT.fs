/// Student's t for each row, at a level adjusted for the number of rows or not at all.
module internal Inference.Core.AdjustedT

open Inference.Distributions
open Inference.Numerics

/// Maps the family's error rate to each row's, and a row's p to the family's.
[<NoComparison; NoEquality>]
type Adjustment = { Claim: Claim; RowLevel: float -> float; Adjust: float -> float }

let unadjusted (_: Options) (_: Scope) : Adjustment =
    { Claim = Calibration.claim "unadjusted t intervals" "each comparison alone" Guarantee.PerComparison
      RowLevel = id
      Adjust = id }

let bonferroni (_: Options) (scope: Scope) : Adjustment =
    let count = scope.Members.Length
    { Claim = Calibration.claim "Bonferroni's method" (Calibration.listed count) Guarantee.Conservative
      RowLevel = (fun alpha -> alpha / float count)
      Adjust = (fun p -> min 1.0 (p * float count)) }

/// With independent levels only rows that share a level are correlated, so the search is short either way.
let private hasNegativeCorrelation (design: Design) (members: Sparse[]) : bool =
    let negative (a: Sparse) (b: Sparse) =
        design.Covariance.Between(a, b) < -1e-12 * design.Covariance.Deviation a * design.Covariance.Deviation b
    let mixedSigns () =
        members
        |> Seq.collect _.Entries
        |> Seq.distinctBy (fun (level, weight) -> level, sign weight)
        |> Seq.countBy fst
        |> Seq.exists (snd >> (<) 1)
    (not design.Covariance.IsDiagonal || mixedSigns ())
    && members |> Array.exists (fun a -> members |> Array.exists (negative a))

/// Šidák's inequality holds two-sided for any correlation; one-sided (Slepian's) it needs none to be negative.
let sidak (options: Options) (scope: Scope) : Adjustment =
    let members = scope.Members
    let count, claim = float members.Length, Calibration.claim "Šidák's method" (Calibration.listed members.Length)
    let doubt =
        "Some comparisons are negatively correlated, so one-sided Šidák limits have no guarantee. Use max-t or bonferroni for one."
    { Claim =
        if not options.TwoSided && hasNegativeCorrelation scope.Design members then
            { claim Guarantee.Approximate with Notes = [ doubt ] }
        else
            claim Guarantee.Conservative
      RowLevel = (fun alpha -> -(Special.expm1 (Special.log1p -alpha / count)))
      Adjust = (fun p -> if p >= 1.0 then 1.0 else -(Special.expm1 (count * Special.log1p -p))) }

let atAnyDf (adjustment: Options -> Scope -> Adjustment) (options: Options) (scope: Scope) : SeparateLaw =
    let chosen = adjustment options scope
    { Claim = chosen.Claim
      Critical = (fun df -> StudentT.sidedQuantile options.TwoSided df (chosen.RowLevel options.Alpha))
      Tail = (fun df t -> chosen.Adjust(StudentT.sidedTail options.TwoSided df t)) }

let calibrate (adjustment: Options -> Scope -> Adjustment) (options: Options) (scope: Scope) : Calibration =
    let law, df = atAnyDf adjustment options scope, scope.Design.Df
    let outside (row: Row) =
        refuse (
            InferenceError.OutsideFamily(
                row.Label,
                "this method covers its listed rows only. Use max-t or tukey-scheffe to follow up."
            )
        )
    { Calibration.ofScale
          law.Claim
          (MaxT.closedForm (fun () -> law.Critical df) (law.Tail df))
          (Calibration.standardError scope.Design) with
        Explore = outside }
