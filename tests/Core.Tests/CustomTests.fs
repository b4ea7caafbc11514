module Core.Tests.CustomTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private critical (c: ProcedureContext) (alpha: float) =
    sqrt (float c.Rank * FisherF.upperQuantile (float c.Rank) c.Df alpha)
let private tail (c: ProcedureContext) (t: float) = FisherF.upperTail (float c.Rank) c.Df (t * t / float c.Rank)

let private rebuilt =
    Procedure.customWith
        (CustomOptions(Guarantee = Guarantee.Exact, ProtectsEveryContrast = true))
        "s-method"
        critical
        tail

let private design = sized [ 4; 6; 5; 9 ]
let private postHoc = Contrast.between [ "g1" ] [ "g2"; "g3" ]
let private fit = oneWay [ [ 10.0; 12.0; 9.0 ]; [ 5.0; 6.0; 7.0 ]; [ 3.0; 5.0; 7.0 ] ]

let private sameRows (expected: ComparisonRow list) (actual: ComparisonRow list) =
    for a, b in List.zip expected actual do
        Expect.equal (b.Label, b.Decision, b.Df) (a.Label, a.Decision, a.Df) "row"
        relative 1e-10 a.Multiplier.Value b.Multiplier.Value a
        within 1e-9 a.Lower.Value b.Lower.Value a
        relative 1e-10 a.P.Value b.P.Value a

/// Runs a question with Scheffé's method and with the rebuilt one.
let private both (ask: Procedure -> Result<'T, InferenceError>) = orFail (ask Procedure.scheffe), orFail (ask rebuilt)

let private scheffeAgain =
    [ forAll "comparisons, follow-ups and plots" 30 groups (fun data ->
          for family in [ Family.pairwise; Family.inAllCombinations (Family.ofText [ "g1"; "g2 + g3" ]) ] do
              let own, custom =
                  both (fun p ->
                      Compare.runWith (Options.atLevel 0.9) p family (oneWay data)
                      |> Result.bind (Compare.exploreContrast postHoc))
              sameRows (own.Rows @ own.FollowUps) (custom.Rows @ custom.FollowUps)
              Expect.equal (custom.Protects, custom.Guarantee) (own.Protects, own.Guarantee) "claim"
              Expect.equal custom.Report.Figures.Value[0].Title "90% intervals (s-method)" "plot"
          let own, custom =
              both (Procedure.withWelch >> Result.bind (fun p -> Compare.run p Family.pairwise (oneWay data)))
          sameRows own.Rows custom.Rows
          Expect.equal custom.Guarantee Guarantee.Approximate "the model's ceiling")

      testCase "critical values and simulations" (fun () ->
          let own, custom = both (fun p -> Critical.run p Family.pairwise design)
          relative 1e-10 own.Value custom.Value "critical"
          relative 1e-10 (orFail (Critical.halfWidth postHoc own)) (orFail (Critical.halfWidth postHoc custom)) "width"
          for form in [ id; Procedure.withWelch >> orFail ] do
              let own, custom =
                  both (fun p ->
                      Simulate.runWith { Simulate.defaults with Runs = 2000 } (form p) Family.pairwise design)
              Expect.equal custom.Coverage own.Coverage "coverage")

      testCase "power" (fun () ->
          let given, open' =
              Power.request (PowerDesign.Given design),
              Power.request (PowerDesign.Allocation([ "a", 1; "b", 2; "c", 1 ], false))
          for request in
              [ { given with Effect = Some 2.0 }
                { given with Target = PowerTarget.AnyPair [ 0.0; 0.0; 1.0; 2.0 ] }
                { open' with Effect = Some 1.0; Power = Some 0.8 } ] do
              let own, custom = both (fun p -> Power.run { request with Procedure = Some p })
              Expect.equal custom.Point.Sizes own.Point.Sizes "sizes"
              relative 1e-9 own.Point.Power.Value custom.Point.Power.Value "power")

      testCase "plans" (fun () ->
          let plan =
              Plan.runWith
                  { Plan.defaults with Procedures = [ rebuilt; Procedure.none ] }
                  Family.pairwise
                  (sized [ 4; 4; 4 ])
              |> orFail
          let widths (name: string) = (plan.Methods |> List.find (fun m -> m.Method = name)).HalfWidths
          Seq.iter2 (fun a b -> relative 1e-10 a b "half-width") (widths "scheffe") (widths "s-method")
          Expect.equal plan.Recommended.Method "tukey" "shorter intervals without a joint level do not win") ]

let private others =
    [ testCase "a scale gives Tukey's method for any contrast" (fun () ->
          let scale (_: ProcedureContext) (c: Contrast) = 0.5 * List.sumBy (snd >> abs) c.Weights / sqrt 3.0
          let hsd =
              Procedure.customWith
                  (CustomOptions(Scale = Some scale))
                  "hsd"
                  (fun c -> StudentizedRange.upperQuantile c.LevelCount c.Df)
                  (fun c -> StudentizedRange.upperTail c.LevelCount c.Df)
          let rows (p: Procedure) =
              (Compare.run p (Family.withContrasts [ postHoc ] Family.pairwise) fit |> orFail).Rows
          for a, b in List.zip (rows Procedure.tukey) (rows hsd) do
              relative 1e-8 a.Multiplier.Value b.Multiplier.Value a
              relative 1e-6 a.P.Value b.P.Value a
          Procedure.withWelch hsd |> refused "not-applicable" "unequal variances")

      testCase "one side, and the count of all pairs" (fun () ->
          let bound =
              Procedure.customWith
                  (CustomOptions(AllowsOneSided = true, ProtectsEveryContrast = true))
                  "bound"
                  (fun c alpha -> StudentT.upperQuantile c.Df (alpha / float c.RowCount))
                  (fun c t -> float c.RowCount * StudentT.upperTail c.Df t)
          let less = { Options.defaults with Alternative = Alternative.Less }
          let rows (p: Procedure) = (Compare.runWith less p Family.pairwise fit |> orFail).Rows
          sameRows (rows Procedure.bonferroni) (rows bound)
          relative
              1e-12
              (StudentT.upperQuantile 20.0 (0.05 / 6.0))
              (criticalOf less bound Family.pairwise design).Value
              "six pairs"
          Compare.runWith less rebuilt Family.pairwise fit |> refused "not-applicable" "one-sided"
          Plan.runWith
              { Plan.defaults with Alternative = Alternative.Less; Procedures = [ rebuilt ] }
              Family.pairwise
              design
          |> refused "not-applicable" "one-sided")

      testCase "by default it promises little, and is equal only to itself" (fun () ->
          let plain, twin = Procedure.custom "mine" critical tail, Procedure.custom "mine" critical tail
          let result = Compare.run plain Family.pairwise fit |> orFail
          Expect.equal (result.Guarantee, result.Protects) (Guarantee.Approximate, "the 3 listed comparisons") "claim"
          Compare.exploreContrast postHoc result |> refused "outside-family" "listed rows"
          Expect.equal (Procedure.withWelch plain) (Procedure.withWelch plain) "itself"
          Expect.notEqual plain twin "a twin"
          Plan.runWith { Plan.defaults with Procedures = [ plain; twin ] } Family.pairwise design
          |> refused "duplicate-name" "'mine'"
          for name in [ " "; "tukey"; "scheffe welch" ] do
              Expect.throwsT<System.ArgumentException> (fun () -> Procedure.custom name critical tail |> ignore) name)

      testCase "faulty functions are named" (fun () ->
          let fails (words: string) (p: Procedure) =
              Compare.run p Family.pairwise fit |> refused "invalid-request" words
          Procedure.custom "bad" (fun _ _ -> nan) tail |> fails "its critical value is NaN"
          Procedure.custom "bad" (fun _ _ -> -1.0) tail |> fails "its critical value is -1"
          Procedure.custom "bad" critical (fun c t -> if t > 4.0 then nan else tail c t) |> fails "no probability"
          Procedure.custom "bad" critical (fun c t -> 2.0 * tail c t) |> fails "is 0.1, but its critical value"
          Procedure.custom "bad" critical (fun c t -> if t > 4.0 then 0.5 else tail c t) |> fails "must fall"
          Procedure.customWith (CustomOptions(Scale = Some(fun _ _ -> 0.0))) "bad" critical tail
          |> fails "its scale for 'g2 - g1' is 0")

      testCase "a calibration needs no data" (fun () ->
          // On 2 and 6 df the upper tail of F at f is (1 + f/3)^-3.
          let small = sized [ 3; 3; 3 ]
          let scheffe = criticalOf Options.defaults Procedure.scheffe Family.pairwise small
          relative
              1e-12
              (sqrt (6.0 * (0.05 ** (-1.0 / 3.0) - 1.0) * 0.5))
              (Critical.halfWidth postHoc scheffe |> orFail)
              "width"
          relative 1e-12 (2.5 ** -3.0) (Critical.p postHoc -3.0 scheffe |> orFail) "p"
          Critical.p postHoc nan scheffe |> refused "not-finite" "t statistic"
          Critical.halfWidth (Contrast.level "g1") scheffe |> refused "not-a-contrast" "sum to 1"
          let listed = criticalOf Options.defaults Procedure.bonferroni Family.pairwise small
          relative
              1e-12
              (2.0 * listed.Value * sqrt (2.0 / 3.0))
              (Critical.halfWidth (2.0 * Contrast.difference "g1" "g3") listed |> orFail)
              "a multiple"
          Critical.halfWidth postHoc listed |> refused "outside-family" "listed rows"
          criticalOf Options.defaults Procedure.modifiedScheffe Family.pairwise small
          |> Critical.p postHoc 2.0
          |> refused "not-applicable" "only tests") ]

[<Tests>]
let tests =
    testList "algebra: custom procedures" [ testList "Scheffé's method rebuilt" scheffeAgain; yield! others ]
