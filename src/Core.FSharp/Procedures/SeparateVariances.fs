/// Methods that give each group its own variance, and each row Welch-Satterthwaite degrees of freedom.
module internal Inference.Core.SeparateVariances

open Inference.Distributions
open Inference.Numerics

/// The standard error and df of a combination of group means (Satterthwaite 1946), or why there are none.
let errorOf (levels: string[]) (groups: GroupSummary[]) (vector: Sparse) : Result<float * float, string> =
    match vector.Index |> Array.tryFind (fun i -> groups[i].Count < 2L) with
    | Some i -> Error("the group " + Wording.quote levels[i] + " has one observation, and so no variance")
    | None ->
        let parts =
            vector.Entries
            |> Array.map (fun (i, weight) ->
                weight * weight * groups[i].Variance.Value / float groups[i].Count, float (groups[i].Count - 1L))
        match Array.sumBy fst parts with
        | 0.0 -> Error "its groups are constant, so its standard error is 0"
        | variance -> Ok(sqrt variance, 1.0 / (parts |> Array.sumBy (fun (part, df) -> (part / variance) ** 2.0 / df)))

/// A pooled method's critical value, taken at each row's own df.
let welch (pooled: Options -> Scope -> SeparateLaw) (options: Options) (scope: Scope) : SeparateLaw =
    let law = pooled options scope
    { law with
        Claim =
            { law.Claim with
                Title = law.Claim.Title + " with Welch-Satterthwaite df"
                Guarantee =
                    if law.Claim.Guarantee.IsPerComparison then Guarantee.PerComparison else Guarantee.Approximate } }

/// Games and Howell (1976) for pairs. Other contrasts take Scheffé's value (Brown and Forsythe 1974), and then so do
/// all rows, since a mixture of the two would protect neither family.
let gamesHowell (options: Options) (scope: Scope) : SeparateLaw =
    Calibration.requireContrasts "games-howell" scope
    let k = scope.Design.Count
    if scope.Rows |> Array.forall (fun row -> Row.isPair row.Vector) then
        { Claim = Calibration.claim "the Games-Howell method" (Tukey.allPairs k) Guarantee.Approximate
          Critical = (fun df -> MaxT.rangeCritical k df options.Alpha)
          Tail = (fun df t -> StudentizedRange.upperTail k df (Special.Sqrt2 * t)) }
    else
        let law = welch Scheffe.atAnyDf options scope
        let note =
            "Not every row is a pair, so all take Scheffé's multiplier at their own df (Brown and Forsythe 1974) in place of the range's."
        { law with Claim = { law.Claim with Notes = [ note ] } }
