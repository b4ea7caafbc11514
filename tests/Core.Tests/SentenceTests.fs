/// What a report says must be true of that run.
module Core.Tests.SentenceTests

open Expecto
open Inference
open Inference.Core

let private says (words: string) (text: string) = Expect.stringContains text words "says"
let private omits (words: string) (text: string) = Expect.isFalse (text.Contains words) $"'{words}' in: {text}"
let private whole (result: #Reportable) = result.ToString() + result.Report.Methods
let private moments groups = OneWay.ofMoments groups |> orFail
let private unequalSpreads = moments [ "a", 4, 0.0, 6.0; "b", 20, 1.0, 1.0; "c", 25, 2.0, 2.0 ]
let private power (change: PowerRequest -> PowerRequest) design = Power.run (change (Power.request design)) |> orFail

[<Tests>]
let tests =
    testList
        "sentences"
        [ testCase "max-t is not called shorter" (fun () ->
              Compare.run Procedure.tukey (Family.withText [ "1,1,-2" ] Family.pairwise) memory.Value
              |> orFail
              |> whole
              |> omits "shorter")
          testCase "a disconnected design protects its estimable pairs, which are not called correlated" (fun () ->
              let result =
                  LinearModel.ofColumns
                      "y ~ a + b"
                      [ "a", Variable.Factor [ "p"; "p"; "q"; "q"; "r"; "r"; "s"; "s" ]
                        "b", Variable.Factor [ "u"; "u"; "u"; "u"; "v"; "v"; "v"; "v" ]
                        "y", Variable.Numeric [ 1.0; 2.0; 4.0; 3.5; 2.0; 2.7; 6.0; 5.0 ] ]
                  |> Result.bind (LinearModel.means [ "a" ])
                  |> Result.bind (Compare.run Procedure.tukey Family.pairwise)
                  |> orFail
              says "the 2 estimable pairs" result.Protects
              omits "correlated" (whole result))
          testCase "given estimates state the condition of their level, in every analysis" (fun () ->
              let fit = Fit.ofEstimates [ "a"; "b" ] [ 5.0; 9.0 ] [| [| 1.0; 0.2 |]; [| 0.2; 1.0 |] |] 12.0 |> orFail
              for report in
                  [ (Compare.run Procedure.scheffe Family.pairwise fit |> orFail).Report
                    (Ratio.run RatioMethod.Box (Ratios.toControl "a") fit |> orFail).Report
                    (Direction.run DirectionMethod.Box Coordinates.Default fit |> orFail).Report
                    (Ellipsoid.run Coordinates.Default fit |> orFail).Report ] do
                  says "if the estimates are normal" report.Conclusion
                  says "chi-squared" report.Methods
                  omits "normal errors" report.Methods
              says "chi-squared" (Anova.run fit |> orFail).Report.Methods)
          testCase "a warning of unequal variances reaches the methods paragraph" (fun () ->
              for report in
                  [ (Compare.run Procedure.scheffe Family.pairwise unequalSpreads |> orFail).Report
                    (Anova.run (pooled unequalSpreads) |> orFail).Report
                    (Ratio.run RatioMethod.Bonferroni (Ratios.toControl "c") (pooled unequalSpreads) |> orFail).Report ] do
                  Expect.isNonEmpty report.Warnings "warning"
                  says "variances are unequal" report.Methods
              omits
                  "unequal"
                  (Compare.run
                      Procedure.scheffe
                      Family.pairwise
                      (OneWay.ofMoments [ "a", 5, 0.0, 1.0; "b", 5, 1.0, 1.2 ] |> orFail)
                   |> orFail)
                      .Report.Methods)
          testCase "a simulation says whether it pooled" (fun () ->
              let run procedure =
                  Simulate.runWith
                      { Simulate.defaults with Runs = 100; Deviations = [ 4.0; 1.0; 1.0 ] }
                      procedure
                      Family.pairwise
                      (sized [ 5; 20; 20 ])
                  |> orFail
              omits "42" (whole (run Procedure.gamesHowell) |> _.Replace("0.042", ""))
              says "42 degrees of freedom" (run Procedure.scheffe).Report.Methods
              says "those that were simulated are unequal" (run Procedure.scheffe).Report.Conclusion)
          testCase "power invents no sizes, and is never 1" (fun () ->
              power (fun r -> { r with Effect = Some 3.0 }) (PowerDesign.Given(balanced 4 10.0))
              |> whole
              |> omits "1, 1, 1, 1"
              for wanted in [ 0.9995; 0.999999 ] do
                  let text =
                      power (fun r -> { r with Power = Some wanted }) (PowerDesign.Given(sized [ 9; 9 ])) |> whole
                  omits "power of 1" text
                  omits "Power: 1" text)
          testCase "the effects that a lower one-sided test finds are negative" (fun () ->
              let lower (request: PowerRequest) =
                  { request with
                      Power = Some 0.8
                      Family = Family.control "g1"
                      Options = { Options.defaults with Alternative = Alternative.Less } }
              for line in (power lower (PowerDesign.Given(sized [ 10; 10; 10 ]))).Detectable do
                  within 5e-5 -1.2749 line.Effect line.Label)
          testCase "plain words for a known sigma, for two groups and for p near 1" (fun () ->
              Fit.withSigma 4.0 memory.Value |> Result.bind Anova.run |> orFail |> _.Report.Methods |> omits "inf "
              let two =
                  Compare.run Procedure.tukey Family.pairwise (moments [ "a", 5, 1.0, 1.0; "b", 5, 1.0000001, 1.0 ])
                  |> orFail
              Expect.equal two.Protects "the one pair" "protects"
              says ">0.9999" (whole two))
          testCase "a weighted mean is called weighted, where it is" (fun () ->
              for family in [ Family.williams; Family.changepoint; Family.grandMean ] do
                  Compare.run Procedure.none family unequalSpreads |> orFail |> whole |> says "weighted by group size"
                  Compare.run Procedure.none family (orFail (Fit.withLevels [ "slow"; "normal"; "fast" ] memory.Value))
                  |> orFail
                  |> whole
                  |> omits "weighted")
          testCase "positive is explained against another null value" (fun () ->
              Compare.runWith
                  { Options.defaults with Null = -1.0; Alternative = Alternative.Greater }
                  Procedure.none
                  Family.pairwise
                  memory.Value
              |> orFail
              |> whole
              |> says "positive means above -1")
          testCase "another program's name for a method points to ours" (fun () ->
              Procedure.ofName "lsd" |> refused "unknown-name" "Did you mean 'none'")
          testCase "squares that underflow are not called no variation" (fun () ->
              for scale in [ 1e-155; 1e-170; 1e-300 ] do
                  let values = [ for y in [ 1.0; 2.0; 4.0; 7.0 ] -> y * scale ]
                  OneWay.ofGroups [ "a", values[..1]; "b", values[2..] ]
                  |> Result.bind Anova.run
                  |> refused "invalid-data" "underflow"
                  LinearModel.ofColumns
                      "y ~ x"
                      [ "x", Variable.Numeric [ 1.0; 2.0; 3.0; 4.0 ]; "y", Variable.Numeric values ]
                  |> Result.bind Anova.run
                  |> refused "invalid-data" "underflow"
              OneWay.ofGroups [ "a", [ 0.0; 0.0 ]; "b", [ 3.0; 3.0 ] ]
              |> Result.bind Anova.run
              |> refused "no-variation" "exactly 0")
          testCase "rounding never hides a number's side of its reference" (fun () ->
              for reference, rounding in
                  [ 0.05, Rounding.Probability
                    1e-5, Rounding.Probability
                    0.0, Rounding.Decimals 2
                    1.0, Rounding.Decimals 0
                    -2.5, Rounding.Significant 3 ] do
                  for gap in
                      [ for power in 3..13 do
                            for sign in [ 1.0; -1.0 ] -> sign * 0.7 * 10.0 ** float -power * max 1e-3 (abs reference) ] do
                      let shown = Cell.display (Describe.sided reference (Cell.Number(reference + gap, rounding)))
                      Expect.equal
                          (compare (float shown) reference)
                          (sign gap)
                          $"{reference} + {gap} is shown as {shown}")
          testCase "no message of the core names a flag" (fun () ->
              for file in
                  System.IO.Directory.GetFiles(
                      System.IO.Path.Combine(root, "src", "Core.FSharp"),
                      "*.fs",
                      System.IO.SearchOption.AllDirectories
                  ) do
                  Expect.isFalse
                      (System.Text.RegularExpressions.Regex.IsMatch(System.IO.File.ReadAllText file, "--[a-z]"))
                      file)
          testCase "a link's means come back on the response's own scale" (fun () ->
              let onLogs =
                  memory.Value.State.Compared
                  |> Result.map (fun c ->
                      { c with
                          Estimates =
                              lazy
                                  Result.map
                                      (fun e -> { e with Scale = Link (Transform.tryFind "log").Value.Link })
                                      c.Estimates.Value })
              let means =
                  Fit({ (pooled memory.Value).State with Compared = onLogs }).Report.Tables
                  |> Array.find (fun t -> t.Key = "means")
              match (Seq.head means.Rows)[means.Columns |> Array.findIndex (fun c -> c.Key = "back")] with
              | Cell.Number(value, _) -> relative 1e-12 (exp 21.2) value "back"
              | other -> failtest $"{other}") ]
