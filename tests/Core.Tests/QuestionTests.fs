/// The best, equivalence, separate strata, effect sizes and many responses.
module Core.Tests.QuestionTests

open System.IO
open Expecto
open Inference
open Inference.Core

let private example (file: string) (formula: string) (numbers: string list) (factors: string list) =
    let lines = readCsv (Path.Combine(root, "examples", file + ".csv"))
    LinearModel.ofColumns
        formula
        [ for name in numbers -> name, Variable.Numeric [ for line in lines -> line[name] ]
          for name in factors -> name, Variable.Factor [ for line in lines -> line.Text name ] ]
    |> orFail

let private chicks = example "chickwts" "weight ~ feed" [ "weight" ] [ "feed" ]

let private barley (response: string) =
    example "immer" (response + " ~ Loc + Var") [ response ] [ "Loc"; "Var" ]
    |> LinearModel.means [ "Var" ]
    |> orFail

let private drawn (random: Normals) (sizes: int list) (means: float list) =
    Seq.map3 (fun level size mean -> level, random.Sample(size, mean)) (Levels.numbered sizes.Length) sizes means
    |> OneWay.ofGroups
    |> orFail

let private count (runs: int) (holds: unit -> bool) = Seq.init runs (ignore >> holds) |> Seq.filter id |> Seq.length

/// In how many of 1,500 experiments every 80% interval holds its level's mean less the best of the others.
let private bestCovers (means: float list) =
    let random = Normals 11
    let truth = means |> List.mapi (fun i mean -> mean - List.max (List.removeAt i means))
    let hits =
        count 1500 (fun () ->
            (drawn random [ 4; 4; 9; 9 ] means |> Best.highestWith { Best.defaults with Level = 0.8 } |> orFail).Rows
            |> List.forall2 (fun value row -> row.Lower.Value <= value && value <= row.Upper.Value) truth)
    hits

let private best =
    [ testCase "in blocks, the limits have Dunnett's one-sided value" (fun () ->
          // R's mvtnorm gives 2.30443 for 4 rows on 20 df; Dunnett's table has 2.30.
          let rows = (Best.highest (barley "Y1") |> orFail).Rows
          let leader = rows |> List.filter (_.IsSignificant >> not) |> List.exactlyOne
          Expect.equal (leader.Label, leader.Lower.Value) ("T", 0.0) "the best"
          within 0.0005 (17.65 + 2.30443 * 7.368563104) leader.Upper.Value "its lead"
          within 0.0005 (-17.65 - 2.30443 * 7.368563104) (List.last rows).Lower.Value "the runner-up")

      testCase "the level is exact when one is far ahead" (fun () ->
          sharesAgree 0.8 (bestCovers [ 30.0; 0.0; 1.0; 0.0 ]) 1500 "")

      testCase "the level holds with ties for first place" (fun () ->
          for means in [ [ 1.0; 0.0; 1.0; -9.0 ]; [ 9.0; 9.0; 0.0; 0.0 ] ] do
              Expect.isGreaterThan (float (bestCovers means) / 1500.0) (0.8 - 3.0 * sqrt (0.16 / 1500.0)) "the level")

      testCase "the lowest is the highest of the negated data" (fun () ->
          let fit (sign: float) =
              OneWay.ofMoments [ "a", 5, sign, 1.0; "b", 9, 2.0 * sign, 1.0; "c", 3, 6.0 * sign, 1.0 ] |> orFail
          Expect.equal
              [ for row in (Best.lowest (fit 1.0) |> orFail).Rows ->
                    row.Lower.Value, row.Upper.Value, row.IsSignificant ]
              [ for row in (Best.highest (fit -1.0) |> orFail).Rows ->
                    -row.Upper.Value, -row.Lower.Value, row.IsSignificant ]
              "the intervals") ]

let private equivalence =
    [ testCase "a crossover has the 90% interval of R's confint" (fun () ->
          let fit =
              example
                  "crossover"
                  "log(auc) ~ subject + period + formulation"
                  [ "auc" ]
                  [ "subject"; "period"; "formulation" ]
          let run (margin: Margin) =
              fit
              |> LinearModel.means [ "formulation" ]
              |> Result.bind (Equivalence.run margin Family.pairwise)
              |> orFail
          let usual = run (Margin.between 0.8 1.25)
          relative 1e-9 0.8747511035 usual.Rows.Head.Ratio.Lower.Value "lower"
          relative 1e-8 0.99515314 usual.Rows.Head.Ratio.Upper.Value "upper"
          Expect.isTrue usual.Rows.Head.IsSignificant "within 0.8 and 1.25"
          Expect.isFalse (run (Margin.within 0.9)).Rows.Head.IsSignificant "not within 0.9 and its reciprocal"
          relative
              1e-7
              0.05
              (run (Margin.between 0.8747511035 infinity)).Rows.Head.P.Value
              "p where the margin is the limit")

      testCase "the level holds, and is nearly reached, with rows on opposite margins" (fun () ->
          // A small control makes the two errors nearly exclusive, which is the worst case.
          let random = Normals 5
          let hits =
              count 20_000 (fun () ->
                  let fit = drawn random [ 2; 20; 20 ] [ 0.0; 5.0; -5.0 ] |> pooled
                  (Equivalence.run (Margin.within 5.0) (Family.control "g1") fit |> orFail).Rows
                  |> List.exists _.IsSignificant)
          sharesAgree 0.05 hits 20_000 "false findings") ]

let private strata =
    let oats =
        example "oats" "yield ~ block + variety * nitrogen" [ "yield" ] [ "block"; "variety"; "nitrogen" ]
        |> LinearModel.meansWithin [ "nitrogen" ] "variety"
        |> orFail
    let byDefault (fit: Fit) = Compare.run Procedure.auto Family.pairwise fit |> orFail
    [ testCase "separate strata have the intervals of emmeans" (fun () ->
          let result = Marginal.separately oats |> orFail |> byDefault
          let row = rowOf "0.4cwt - 0.0cwt | Marvellous" result
          Expect.equal result.Method "tukey" "the default"
          relative 1e-7 6.111591227 row.Lower.Value "lower"
          Expect.equal (List.map fst row.Terms) [ "0.0cwt:Marvellous"; "0.4cwt:Marvellous" ] "the cells"
          Expect.stringContains result.Report.Conclusion "does not hold over the 3 strata" "what it gives up"
          Compare.explore "[0.0cwt:Victory] - [0.2cwt:Victory] + [0.0cwt:Marvellous] - [0.2cwt:Marvellous]" result
          |> refused "outside-family" "several strata")

      testCase "levels of one stratum share a letter exactly when they do not differ" (fun () ->
          for result in
              [ byDefault oats; Marginal.separately oats |> orFail |> byDefault |> Compare.withLettersFromHighest ] do
              let letters = Map [ for mean in result.Means -> mean.Level, set mean.Letters ]
              for row in result.Rows do
                  let shared = row.Terms |> List.map (fun (level, _) -> letters[level]) |> Set.intersectMany
                  Expect.equal shared.IsEmpty row.IsSignificant row.Label)

      testCase "letters can start from the highest mean" (fun () ->
          let means =
              (byDefault chicks |> Compare.withLettersFromHighest).Means |> List.sortByDescending _.Estimate.Value
          Expect.equal [ for mean in means -> mean.Letters ] [ "a"; "a"; "ab"; "b"; "bc"; "c" ] "the letters") ]

let private sizes =
    [ testCase "the sizes of effects are R's" (fun () ->
          let table, blocked = Anova.run chicks |> orFail, Anova.run (barley "Y1") |> orFail
          relative 1e-9 0.5416854657 table.Rows.Head.PartialEtaSquared.Value "eta squared"
          relative 1e-9 0.5028846653 table.Rows.Head.OmegaSquared.Value "omega squared"
          relative 1e-9 0.2099051634 table.CoefficientOfVariation.Value "the coefficient of variation"
          relative 1e-9 38.62584052 table.Means.Head.StandardDeviation.Value "the SD of horsebean"
          relative 1e-9 26.02696038 blocked.Means[1].StandardDeviation.Value "the SD of a variety in blocks"
          let least (fit: Fit) = (Compare.run Procedure.tukey Family.pairwise fit |> orFail).LeastSignificantDifference
          relative 1e-6 22.04950076 (least (barley "Y1")).Value "Tukey's least significant difference"
          Expect.isNone (least chicks) "unequal sizes have none")

      testCase "d inverts the noncentral t as R does, and agrees with its row" (fun () ->
          let withSizes options procedure =
              Compare.runWith options procedure Family.pairwise chicks |> Result.bind Compare.withEffectSizes |> orFail
          let first = (withSizes Options.defaults Procedure.bonferroni).Rows.Head.EffectSize
          within 1e-7 -0.222524511 first.Lower.Value "lower"
          within 1e-7 2.350186223 first.Upper.Value "upper"
          for side in [ Alternative.TwoSided; Alternative.Less; Alternative.Greater ] do
              let result = withSizes { Options.defaults with Alternative = side } Procedure.sidak
              for row in result.Rows do
                  let d = row.EffectSize
                  Expect.equal (d.Lower.Value > 0.0 || d.Upper.Value < 0.0) row.IsSignificant row.Label) ]

let private responses =
    [ testCase "adjusted p are those of R's p.adjust" (fun () ->
          for adjustment, want in
              [ Adjustment.fdr, [ 0.02447539392; 0.04358143538; 0.5477905282 ]
                Adjustment.holm, [ 0.02447539392; 0.07626751192; 1.0 ]
                Adjustment.bonferroni, [ 0.02447539392; 0.08716287076; 1.0 ] ] do
              let results =
                  Across.compare Options.defaults adjustment (Family.control "M") [ barley "Y1"; barley "Y2" ]
                  |> List.map orFail
              for p, row in
                  List.zip want [ rowOf "T - M" results[0]; rowOf "T - M" results[1]; rowOf "P - M" results[1] ] do
                  relative 1e-8 p row.P.Value adjustment
                  Expect.equal row.IsSignificant (p < 0.05) "the decision"
                  Expect.equal
                      row.Lower.HasValue
                      (adjustment.Name = "bonferroni")
                      "only Bonferroni's method has limits")

      testCase "each term is adjusted over the responses" (fun () ->
          let tables =
              [ for name in [ "Y1"; "Y2" ] -> Anova.run (barley name) |> orFail ] |> Across.anova Adjustment.fdr
          for table in tables do
              relative 1e-8 0.0230553775 table.Rows[1].PAcross.Value "the larger of R's two p")

      testCase "fits with their levels in another order get the same control" (fun () ->
          let groups = [ "sham", [ 1.0; 2.0 ]; "b", [ 4.0; 6.0 ]; "c", [ 9.0; 8.0 ] ]
          let fits = [ OneWay.ofGroups groups |> orFail; OneWay.ofGroups (List.rev groups) |> orFail ]
          for result in Compare.runMany Options.defaults Procedure.dunnett Family.unspecified fits do
              Expect.equal
                  [ for row in (orFail result).Rows -> row.Label, row.Estimate.Value ]
                  [ "b - sham", 3.5; "c - sham", 7.0 ]
                  "the rows") ]

[<Tests>]
let tests =
    testList
        "questions"
        [ testList "the best" best
          testList "equivalence" equivalence
          testList "strata" strata
          testList "effect sizes" sizes
          testList "many responses" responses ]
