/// Mixed models through the public path, against the classical analyses that they equal on balanced data.
module Core.Tests.MixedInferenceTests

open System.IO
open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private example (name: string) (factors: string list) (numbers: string list) =
    let lines = readCsv (Path.Combine(root, "examples", name))
    [ for column in factors -> column, Variable.Factor [ for line in lines -> line.Text column ]
      for column in numbers -> column, Variable.Numeric [ for line in lines -> line[column] ] ]

let private oats = lazy example "oats.csv" [ "block"; "variety"; "nitrogen" ] [ "yield" ]
let private children = lazy example "orthodont.csv" [ "subject"; "sex"; "age" ] [ "distance" ]
let private fitOf formula columns (factor: string) =
    LinearModel.ofColumns formula columns |> Result.bind (LinearModel.means [ factor ]) |> orFail
let private splitPlot = lazy fitOf "yield ~ variety * nitrogen + (1|block/variety)" oats.Value "variety"

/// The 18 whole plots' means as a randomised block design, which least squares analyses exactly.
let private wholePlots =
    lazy
        (let plots =
            readCsv (Path.Combine(root, "examples", "oats.csv"))
            |> List.groupBy (fun line -> line.Text "block", line.Text "variety")
         fitOf
             "yield ~ block + variety"
             [ "block", Variable.Factor(List.map (fst >> fst) plots)
               "variety", Variable.Factor(List.map (fst >> snd) plots)
               "yield",
               Variable.Numeric [ for _, lines in plots -> lines |> List.averageBy (fun line -> line["yield"]) ] ]
             "variety")

let private agree (expected: ComparisonRow) (actual: ComparisonRow) =
    relative 1e-6 expected.P.Value actual.P.Value expected.Label
    Option.iter (fun upper -> within 1e-5 upper actual.Upper.Value expected.Label) (Option.ofNullable expected.Upper)

let private byAge =
    lazy
        (readCsv (Path.Combine(root, "examples", "orthodont.csv"))
         |> List.chunkBySize 4
         |> List.map (List.map (fun line -> line["distance"])))

[<Tests>]
let tests =
    testList
        "mixed inference"
        [ testCase "every method and family gives the whole plots' own analysis, by either df" (fun () ->
              for fit in [ splitPlot.Value; MixedModel.withSatterthwaite splitPlot.Value |> orFail ] do
                  for procedure in
                      Procedure.catalog |> List.filter (fun p -> p.Entry.Can Ability.OwnDf && not p.SeparatesVariances) do
                      let usual = usualFamily "Victory" procedure
                      for family in [ usual; Family.withText [ "1,1,-2" ] (Family.control "Victory") ] do
                          let run on = Compare.run procedure family on |> orFail
                          if not procedure.MaySample || obj.ReferenceEquals(family, usual) then
                              List.iter2 agree (run wholePlots.Value).Rows (run fit).Rows
                          Expect.equal
                              (run fit).Guarantee
                              (if procedure.Adjusts then Guarantee.Approximate else Guarantee.PerComparison)
                              "guarantee")
          testCase
              "a contrast noticed afterwards has the whole plots' Scheffé interval, which is the default"
              (fun () ->
                  let explore fit =
                      Compare.run Procedure.scheffe Family.pairwise fit
                      |> Result.bind (Compare.explore "3,-1,-2")
                      |> orFail
                  agree (explore wholePlots.Value).FollowUps.Head (explore splitPlot.Value).FollowUps.Head
                  Expect.equal
                      (Compare.run Procedure.auto (Family.ofText [ "3,-1,-2" ]) splitPlot.Value
                       |> Result.map _.Procedure)
                      (Ok Procedure.scheffe)
                      "default")
          testCase "ratios of contrasts are those of the whole plots" (fun () ->
              for method in [ RatioMethod.Fieller; RatioMethod.Scheffe ] do
                  let set fit =
                      match
                          (Ratio.runWith
                              { Ratio.defaults with Level = 0.6 }
                              method
                              (Ratios.ofText [ "(Golden.rain - Victory) / (Marvellous - Victory)" ])
                              fit
                           |> orFail)
                              .Outcome
                      with
                      | RatioOutcome.Ratios [ row ] -> row.Set.Ends
                      | other -> failtest $"{other}"
                  relative 1e-6 (fst (set wholePlots.Value)) (fst (set splitPlot.Value)) method
                  relative 1e-6 (snd (set wholePlots.Value)) (snd (set splitPlot.Value)) method)
          testCase "coefficients have the errors of their strata, under either coding" (fun () ->
              let coefficient coding (term: string) fit =
                  (Anova.runWith { Anova.defaults with Coding = coding } fit |> orFail).Coefficients
                  |> List.find (fun row -> row.Term = term)
              let additive = fitOf "yield ~ variety + nitrogen + (1|block/variety)" oats.Value "variety"
              for coding in [ Coding.Dummy None; Coding.Effect None ] do
                  let expected, actual =
                      coefficient coding "variety[Golden.rain]" wholePlots.Value,
                      coefficient coding "variety[Golden.rain]" additive
                  relative 1e-9 expected.Estimate.Value actual.Estimate.Value coding
                  relative 1e-6 expected.P.Value actual.P.Value coding)
          testCase "Scheffé's method on complete repeated measures gives Hotelling's T² intervals" (fun () ->
              let row =
                  (Compare.run
                      Procedure.scheffe
                      Family.pairwise
                      (fitOf "distance ~ age + us(age|subject)" children.Value "age")
                   |> orFail)
                      .Rows.Head
              let gains = byAge.Value |> List.map (fun own -> own[1] - own[0])
              let se = sqrt (List.sumBy (fun gain -> (gain - List.average gains) ** 2.0) gains / 26.0 / 27.0)
              relative
                  1e-6
                  (List.average gains + se * sqrt (26.0 * 3.0 / 24.0 * FisherF.upperQuantile 3.0 24.0 0.05))
                  row.Upper.Value
                  "upper")
          testCase "AR(1) counts steps in the order that the levels are given" (fun () ->
              let relabelled (names: Map<string, string>) =
                  [ for name, column in children.Value ->
                        match column with
                        | Variable.Factor levels when name = "age" ->
                            name, Variable.Factor(Seq.map (fun level -> names[level]) levels)
                        | _ -> name, column ]
              let criterion fit = (MixedModel.remlCriterion fit).Value
              let shuffled =
                  fitOf
                      "distance ~ age + ar1(age|subject)"
                      (relabelled (Map [ "8", "2"; "10", "4"; "12", "1"; "14", "3" ]))
                      "age"
              let inOrder = criterion (fitOf "distance ~ age + ar1(age|subject)" children.Value "age")
              Expect.isGreaterThan (abs (criterion shuffled - inOrder)) 0.1 "the order matters"
              within 1e-7 inOrder (criterion (Fit.withLevels [ "2"; "4"; "1"; "3" ] shuffled |> orFail)) "refitted")
          testCase "the variance components are those of the mean squares" (fun () ->
              let meanSquare (term: string) fit =
                  ((Anova.run fit |> orFail).Rows |> List.find (fun row -> row.Term = term)).MeanSquare.Value
              let within =
                  meanSquare "Residuals" (fitOf "yield ~ block * variety + variety * nitrogen" oats.Value "variety")
              let plots, blocks = meanSquare "Residuals" wholePlots.Value, meanSquare "block" wholePlots.Value
              List.iter2
                  (fun expected (row: VarianceRow) -> relative 1e-6 expected row.Variance row.Group)
                  [ (blocks - plots) / 3.0; plots - within / 4.0; within ]
                  (MixedModel.varianceComponents splitPlot.Value))
          testCase "what needs one error variance is refused by name" (fun () ->
              Compare.run Procedure.tukeyScheffe Family.pairwise splitPlot.Value
              |> refused "not-applicable" "scheffe, max-t"
              Fit.withSigma 1.0 splitPlot.Value |> refused "invalid-request" "several variances"
              Fit.design splitPlot.Value |> refused "invalid-request" "its own error"
              MixedModel.withSatterthwaite wholePlots.Value |> refused "invalid-request" "random terms"
              Formula.parse "y ~ a + us(t|s) + cs(t|s)" |> refused "syntax" "one term"
              Formula.parse "y ~ a + us(s|s)" |> refused "invalid-request" "both") ]
