/// The classical rank procedures. Each is a law that another procedure has, at infinite df, on one kind of ranks.
module internal Inference.Core.RankMethods

open Inference.Core.Ranks
open Inference.Distributions

/// The fit of ranks that a method needs: within blocks or not, and with its own ranking.
let private ranked (name: string) (inBlocks: bool) (ranking: Ranking) (state: FitState) : FitState =
    let declined (reason: string) (remedy: string) = refuse (InferenceError.NotApplicable(name, reason, remedy))
    match state.Model with
    | :? RankModel as model when model.IsBlocked = inBlocks -> FitState.withModel (model.With ranking) state
    | :? RankModel when inBlocks -> declined "it ranks within blocks, and there are none." "Use steel-dwass or dunn."
    | :? RankModel -> declined "it is for independent groups, and these are in blocks." "Use signed-rank."
    | _ -> declined "it needs a fit of ranks." ("Make one from the observations " + Remedy.Ranks.Hint + ".")

/// Within blocks, a row that is no pair needs the ranks of whole blocks.
let forAnyContrast (state: FitState) : FitState =
    match state.Model with
    | :? RankModel as model when model.IsBlocked -> FitState.withModel (model.With Ranking.Together) state
    | _ -> state

let private entry
    (name: string)
    (summary: string)
    (citation: string)
    (inBlocks: bool)
    (ranking: Ranking)
    (abilities: Ability list)
    (method: Method)
    : Entry =
    { Entry.create name summary citation (Ability.Ranks :: abilities) method with
        Analyses = Some(ranked name inBlocks ranking) }

let private ofAllPairs (name: string) (title: string) (options: Options) (scope: Scope) : Calibration =
    Calibration.beyondContrasts name scope.Design scope.Space
    |> Option.iter (fun _ ->
        refuse (InferenceError.NotApplicable(name, "it covers the pairs of one set of levels.", "Use max-t or holm.")))
    for row in scope.Rows do
        if not (Row.isPair row.Vector) then
            Calibration.outside (name + " covers pairs only. Use dunn for groups, or max-t for blocks.") row
    let k = scope.Design.Count
    { Claim = Calibration.claim title (Tukey.allPairs k) Guarantee.Approximate
      At = MaxT.ofRange options k >> Calibration.uniform }

let steelDwass: Entry =
    SingleStep(ofAllPairs "steel-dwass" "the Steel-Dwass method")
    |> entry
        "steel-dwass"
        "all pairs by their own ranks, with limits for the shift"
        "Steel 1960; Dwass 1960"
        false
        Ranking.NormalPairs
        [ Ability.AllPairs ]

let steel: Entry =
    let method = SingleStep(MaxTMethod.againstControl "steel" "Steel's method")
    { entry
          "steel"
          "each level against a control by ranks, with limits for the shift"
          "Steel 1959"
          false
          Ranking.NormalPairs
          [ Ability.OneSided ]
          method with
        Usual = NamedFamily.Control None }

let signedRank: Entry =
    SingleStep(fun options scope ->
        let title =
            "Wilcoxon's signed ranks" + (if scope.Members.Length > 1 then ", with Bonferroni's adjustment" else "")
        AdjustedT.byBonferroni title options scope)
    |> entry
        "signed-rank"
        "pairs within blocks or subjects, with limits for the shift"
        "Wilcoxon 1945"
        true
        Ranking.Pairs
        [ Ability.OneSided ]

let dunn: Entry =
    let note =
        "The ranks are those of all the groups together, so a pair's result depends on the other groups. Under steel-dwass it does not."
    TestsOnly(fun options scope ->
        let plain = AdjustedT.byBonferroni "Dunn's test, with Bonferroni's adjustment" options scope
        Calibration.testsOf options { plain with Claim = { plain.Claim with Notes = [ note ] } })
    |> entry "dunn" "the listed rows by joint ranks; tests only" "Dunn 1964" false Ranking.Together [ Ability.OneSided ]

let nemenyi: Entry =
    TestsOnly(fun options scope -> Calibration.testsOf options (ofAllPairs "nemenyi" "Nemenyi's test" options scope))
    |> entry
        "nemenyi"
        "all pairs by ranks within blocks; tests only"
        "Nemenyi 1963"
        true
        Ranking.Together
        [ Ability.AllPairs ]
