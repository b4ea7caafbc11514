/// The classical rank procedures. Each is a law that another procedure has, at infinite df, on one kind of ranks.
module internal Inference.Core.RankMethods

open Inference
open Inference.Distributions



let private needing (needs: Needs) (entry: Entry) : Entry = { entry with Needs = needs }

let private ofAllPairs (name: string) (title: string) (options: Options) (scope: Scope) : Rules =
    Rules.beyondContrasts name scope.Design scope.Space
    |> Option.iter (fun _ ->
        refuse (InferenceError.Declined(name, "it covers the pairs of one set of levels.", "Use max-t or holm.")))
    for row in scope.Rows do
        if not (LinearFunction.isPair row.Vector) then
            Rules.outside (name + " covers pairs only. Use dunn for groups, or max-t for blocks.") row
    let k = scope.Design.Count
    { Claim = Claim.Of(title, Protected.Pairs k, Guarantee.Approximate)
      At = MaxT.ofRange options k >> Rules.uniform }

let steelDwass: Entry =
    SingleStep(ofAllPairs "steel-dwass" "the Steel-Dwass method")
    |> Entry.create
        "steel-dwass"
        "all pairs by their own ranks, with limits for the shift"
        "Steel 1960; Dwass 1960"
        [ Ability.AllPairs ]
    |> needing (Needs.Ranks(inBlocks = false, ranking = Ranking.NormalPairs))

let steel: Entry =
    let entry =
        SingleStep(MaxTMethod.againstControl "steel" "Steel's method")
        |> Entry.create
            "steel"
            "each level against a control by ranks, with limits for the shift"
            "Steel 1959"
            [ Ability.OneSided ]
    needing
        (Needs.Ranks(inBlocks = false, ranking = Ranking.NormalPairs))
        { entry with Usual = NamedFamily.Control None }

let signedRank: Entry =
    SingleStep(fun options scope ->
        let title =
            "Wilcoxon's signed ranks" + (if scope.Members.Length > 1 then ", with Bonferroni's adjustment" else "")
        AdjustedT.byBonferroni title options scope)
    |> Entry.create
        "signed-rank"
        "pairs within blocks or subjects, with limits for the shift"
        "Wilcoxon 1945"
        [ Ability.OneSided ]
    |> needing (Needs.Ranks(inBlocks = true, ranking = Ranking.Pairs))

let dunn: Entry =
    TestsOnly(fun options scope ->
        let plain = AdjustedT.byBonferroni "Dunn's test, with Bonferroni's adjustment" options scope
        Rules.testsOf options { plain with Claim = plain.Claim.Noting MethodNote.JointRanks })
    |> Entry.create "dunn" "the listed rows by joint ranks; tests only" "Dunn 1964" [ Ability.OneSided ]
    |> needing (Needs.Ranks(inBlocks = false, ranking = Ranking.Together))

let nemenyi: Entry =
    TestsOnly(fun options scope -> Rules.testsOf options (ofAllPairs "nemenyi" "Nemenyi's test" options scope))
    |> Entry.create "nemenyi" "all pairs by ranks within blocks; tests only" "Nemenyi 1963" [ Ability.AllPairs ]
    |> needing (Needs.Ranks(inBlocks = true, ranking = Ranking.Together))
