/// Student's t for each row, at a level adjusted for the number of rows or not at all.
module internal Inference.Core.AdjustedT

open Inference
open Inference.Distributions
open Inference.Numerics

/// Each row's law, given maps from the family's error rate to the row's, and from the row's p to the family's.
let adjusted (options: Options) (rowLevel: float -> float) (adjust: float -> float) (df: float) : Law =
    Law.closedForm
        (fun () -> StudentT.sidedQuantile options.TwoSided df (rowLevel options.Alpha))
        (StudentT.sidedTail options.TwoSided df >> adjust)

let bonferroniLaw (options: Options) (count: int) : float -> Law =
    adjusted options (fun alpha -> alpha / float count) (fun p -> min 1.0 (p * float count))

let private listedOnly (claim: Claim) (lawAt: float -> Law) : Rules =
    let rule (df: float) =
        { Rules.uniform (lawAt df) with
            PostHoc = Rules.outside "this method covers its listed rows only. Use max-t or scheffe to follow up." }
    { Claim = claim; At = rule }

/// These are the defaults where rows have their own df, and there they also cover sums of the rows, at their fewest df.
let private withFollowUps (calibrate: Options -> Scope -> Rules) (options: Options) (scope: Scope) : Rules =
    let plain = calibrate options scope
    let members = lazy scope.Testable
    let length = lazy Rules.followUp options scope members.Value
    let law = lazy (plain.At(members.Value |> Array.choose (scope.Degrees.Of >> Result.toOption) |> Array.min)).Law
    let postHoc (row: LinearFunction) = Rules.through scope (length.Value row) law.Value row
    if scope.Degrees.IsCommon then
        plain
    else
        { plain with At = fun df -> { plain.At df with PostHoc = postHoc } }

let private entry (name: string) (summary: string) (citation: string) (calibrate: Options -> Scope -> Rules) : Entry =
    Entry.create name summary citation [ Ability.OneSided; Ability.OwnDf; Ability.OwnVariances ] (SingleStep calibrate)

let none: Entry =
    let claim = Claim.Of("unadjusted t intervals", Protected.EachComparison, Guarantee.PerComparison)
    let plain =
        entry "none" "no adjustment: each row alone" "Student 1908" (fun options _ ->
            listedOnly claim (adjusted options id id))
    { plain with Abilities = Ability.Unadjusted :: plain.Abilities }

let private among (count: int) (title: string) (options: Options) : Rules =
    let claim = Claim.Of(title, Protected.Listed count, Guarantee.Conservative)
    listedOnly claim (bonferroniLaw options count)

let byBonferroni (title: string) (options: Options) (scope: Scope) : Rules = among scope.Members.Length title options

let bonferroni: Entry =
    entry "bonferroni" "the listed rows; conservative" "Dunn 1961" (withFollowUps (byBonferroni "Bonferroni's method"))

/// For rows that are part of a larger family, such as that of many responses, given that family's law at any df.
let within (count: int) (lawAt: float -> Law) : Entry =
    let claim = Claim.Of("", Protected.Listed count, Guarantee.Conservative)
    { bonferroni with Method = SingleStep(fun _ _ -> listedOnly claim lawAt) }

/// With independent levels only rows that share a level are correlated, so the search is short either way.
let private hasNegativeCorrelation (covariance: Covariance) (members: Sparse[]) : bool =
    let negative (a: Sparse) (b: Sparse) =
        covariance.Between(a, b) < -1e-12 * covariance.Deviation a * covariance.Deviation b
    let mixedSigns () =
        members
        |> Seq.collect _.Entries
        |> Seq.distinctBy (fun (level, weight) -> level, sign weight)
        |> Seq.countBy fst
        |> Seq.exists (snd >> (<) 1)
    (not covariance.IsDiagonal || mixedSigns ())
    && members |> Array.exists (fun a -> members |> Array.exists (negative a))

/// Šidák's inequality holds two-sided for any correlation; one-sided (Slepian's) it needs none to be negative.
let private calibrateSidak (options: Options) (scope: Scope) : Rules =
    let count = float scope.Members.Length
    let promising (guarantee: Guarantee) = Claim.Of("Šidák's method", Protected.Listed scope.Members.Length, guarantee)
    let claim =
        if not options.TwoSided && hasNegativeCorrelation scope.Covariance scope.Members then
            (promising Guarantee.Approximate).Noting MethodNote.NegativeCorrelations
        else
            promising Guarantee.Conservative
    let rowLevel (alpha: float) = -(Special.expm1 (Special.log1p -alpha / count))
    let adjust (p: float) = if p >= 1.0 then 1.0 else -(Special.expm1 (count * Special.log1p -p))
    listedOnly claim (adjusted options rowLevel adjust)

let sidak: Entry = entry "sidak" "the listed rows; conservative" "Šidák 1967" (withFollowUps calibrateSidak)
