/// Scheffé's S-method: exact for every combination of the space at once (Scheffé 1953, eq. 7).
module internal Inference.Core.Scheffe

open Inference.Distributions
open Inference.Numerics

/// S = √(rank · F), found on that scale so that it does not overflow before S does.
let critical (alpha: float) (rank: int) (df: float) : float = Radius.upperQuantile (float rank) df alpha

let law (alpha: float) (rank: int) (df: float) : Law =
    Law.closedForm (fun () -> critical alpha rank df) (Radius.upperTail (float rank) df)

/// The design of the levels that have a df, with their estimated covariance.
let private testablePart (scope: Scope) : Design =
    let levels = Array.init scope.Design.Count id
    match levels |> Array.filter (Sparse.unit >> scope.Degrees.Of >> Result.isError) with
    | [||] -> scope.Design.WithCovariance scope.Covariance
    | lacking ->
        let defects =
            levels |> Array.map (fun level -> lacking |> Array.map (fun other -> if other = level then 1.0 else 0.0))
        Design(scope.Design.Layout, scope.Covariance, scope.Design.Df, defects)

/// At each row's own df, S would not protect a contrast that the data suggested. So the test of the space is inverted.
let private inverting (options: Options) (claim: Claim) (test: ScaledF) : Calibration =
    let rule = Calibration.uniform (Law.stretched (1.0 / sqrt test.Scale) (law options.Alpha test.Rank test.Df))
    let note =
        "Every row has one multiplier, whatever its own df: it inverts the F test of the whole space, on "
        + Wording.count test.Rank
        + " and "
        + Wording.significant 4 test.Df
        + " df."
    { Claim = { claim with Notes = [ note ] }; At = fun _ -> { rule with InvertsTest = true } }

/// Independent combinations that span the part of the space that has df, and their test.
let testOf (scope: Scope) : Sparse[] * ScaledF =
    let declined (reason: string) = refuse (InferenceError.NotApplicable("scheffe", reason + ".", "Use bonferroni."))
    match scope.Degrees with
    | Common df -> [||], { Rank = scope.Rank.Value; Scale = 1.0; Df = df }
    | PerContrast(_, test) ->
        match Space.basis (testablePart scope) scope.Space with
        | [||] -> declined "no contrast has a variance and df"
        | basis -> basis, test basis |> Result.defaultWith declined

let calibrate (options: Options) (scope: Scope) : Calibration =
    let claim = Calibration.claim "Scheffé's method" (Space.describe scope.Design scope.Space) Guarantee.Exact
    match scope.Degrees with
    | Common _ -> { Claim = claim; At = law options.Alpha scope.Rank.Value >> Calibration.uniform }
    | PerContrast _ -> inverting options claim (snd (testOf scope))

let entry: Entry =
    Entry.create
        "scheffe"
        "every contrast; exact"
        "Scheffé 1953"
        [ Ability.EveryContrast; Ability.OwnDf; Ability.OwnVariances; Ability.AgreesWithF ]
        (SingleStep calibrate)
