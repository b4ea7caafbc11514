/// Small inputs that other tools get wrong, and bad input.
module Core.Tests.PitfallTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private around (groups: (string * float) list) =
    OneWay.ofGroups [ for name, mean in groups -> name, [ mean - 1.0; mean; mean + 1.0 ] ] |> orFail
let private baseFit = around [ "zeta", 11.0; "mid", 6.0; "alpha", 5.0 ]
let private four = around [ "A", 10.0; "B", 12.0; "C", 14.0; "D", 20.0 ]
let private tukey fit = Compare.run Procedure.tukey Family.pairwise fit |> orFail
let private digits7 expected (actual: System.Nullable<float>) = relative 5e-7 expected actual.Value "seven digits"

let private limits lower upper (row: ComparisonRow) =
    within 1e-6 lower row.Lower.Value row.Label
    within 1e-6 upper row.Upper.Value row.Label

[<Tests>]
let pitfalls =
    testList
        "pitfalls"
        [ testCase "far-tail p-values" (fun () ->
              let result =
                  OneWay.ofGroups
                      [ for name, shift in [ "A", 0.0; "B", 0.1; "C", 10.0 ] ->
                            name, [ for x in 1..4 -> float x + shift ] ]
                  |> orFail
                  |> tukey
              digits7 0.9934109 (rowOf "B - A" result).P
              digits7 4.468152e-6 (rowOf "C - A" result).P)
          testCase "quantiles on awkward arguments" (fun () ->
              digits7 4.464945 (present (StudentizedRange.upperQuantile 50 150.0 0.5))
              digits7 37.943462 (present (StudentizedRange.upperQuantile 20 2.0 0.01))
              digits7 5403.352 (present (FisherF.upperQuantile 3.0 1.0 0.01)))
          testCase "Dunnett's verdict is the same at every level" (fun () ->
              let fit = around [ "ctl", 10.0; "A", 11.0; "B", 12.351; "C", 14.0 ]
              for level in [ 0.9; 0.95; 0.99 ] do
                  let result =
                      Compare.runWith (Options.atLevel level) Procedure.dunnett (Family.control "ctl") fit |> orFail
                  List.iter2
                      (fun expected (row: ComparisonRow) -> within 1e-7 expected row.P.Value row.Label)
                      [ 0.5072154; 0.0500212; 0.0030878 ]
                      result.Rows
              digits7
                  2.8796615
                  (present (Compare.run Procedure.dunnett Family.unspecified fit |> orFail).Critical.Value))
          testCase "names stay with their numbers, from raw data or a published table" (fun () ->
              let published =
                  OneWay.ofMoments [ "zeta", 3, 11.0, 1.0; "mid", 3, 6.0, 1.0; "alpha", 3, 5.0, 1.0 ] |> orFail
              for fit in [ baseFit; published; around [ "a - b", 11.0; "c, d", 6.0; "e-f", 5.0 ] ] do
                  List.iter2
                      (fun expected (row: ComparisonRow) -> digits7 expected row.P)
                      [ 0.002101241; 0.0007942179; 0.4827273 ]
                      (tukey fit).Rows
              limits -7.505236 -2.494764 (rowOf "mid - zeta" (tukey baseFit)))
          testCase "letters" (fun () ->
              Expect.equal [ for row in (tukey four).Means -> row.Letters ] [ "a"; "ab"; "b"; "c" ] "letters")
          testCase "rounding noise is not a result" (fun () ->
              for values in [ [ 0.1; 0.7; 0.3 ]; [ 0.1; 0.1; 0.1 ] ] do
                  OneWay.ofGroups (values |> List.mapi (fun i x -> string i, [ x; x; x ]))
                  |> Result.bind (Compare.run Procedure.tukey Family.pairwise)
                  |> refused "no-variation" "exactly 0")
          testCase "thin data" (fun () ->
              let single = OneWay.ofGroups [ "A", [ 1.0 ]; "B", [ 2.0 ]; "C", [ 4.0 ] ]
              single |> Result.bind Anova.run |> refused "no-error-df" "3 observations"
              within
                  1e-9
                  (sqrt 2.0 * 0.5)
                  (single |> Result.bind (Fit.withSigma 0.5) |> orFail |> tukey).Rows.Head.StandardError.Value
                  "known sigma needs no replicates"
              let row =
                  (OneWay.ofGroups [ "A", [ 1.0; 2.0; 6.0 ]; "B", [ 2.0; 3.0; 4.0 ] ] |> orFail |> tukey).Rows.Head
              limits -4.533916 4.533916 row
              Expect.equal row.P (present 1.0) "p")
          testCase "the protected family does not shrink to the rows shown" (fun () ->
              let one procedure = Compare.run procedure (Family.ofText [ "C - A" ]) four |> orFail
              digits7 3.492641 (present (one Procedure.scheffe).Critical.Value)
              limits 1.148271 6.851729 (one Procedure.scheffe).Rows.Head
              within 1e-8 0.00859543 (one Procedure.scheffe).Rows.Head.P.Value "p"
              limits 1.385291 6.614709 (one Procedure.tukey).Rows.Head)
          testCase "Holm gives no limits, and the level is not ignored" (fun () ->
              let row = Compare.run Procedure.holm Family.pairwise four |> orFail |> rowOf "B - A"
              digits7 0.07993705 row.P
              Expect.equal (row.Lower, row.Upper) (absent, absent) "limits"
              limits
                  -8.654920
                  -1.345080
                  (Compare.runWith (Options.atLevel 0.99) Procedure.tukey Family.pairwise baseFit |> orFail).Rows.Head)
          testCase "an undefined Games-Howell pair leaves the others" (fun () ->
              let result =
                  OneWay.ofGroups [ "A", [ 1.0; 1.0; 1.0 ]; "B", [ 2.0; 2.0; 2.0 ]; "C", [ 3.0; 5.0 ] ]
                  |> Result.bind (Compare.run Procedure.gamesHowell Family.pairwise)
                  |> orFail
              Expect.equal [ for row in result.Rows -> row.Df ] [ absent; present 1.0; present 1.0 ] "df"
              Expect.equal result.Rows.Head.Decision Decision.Undefined "decision"
              Expect.stringContains (string result) "constant" "the reason")
          testCase "an unbounded ratio set is said in words" (fun () ->
              let describe mean =
                  string (
                      around [ "ctl", 0.5; "A", mean ]
                      |> Ratio.run RatioMethod.Fieller (Ratios.toControl "ctl")
                      |> orFail
                  )
              Expect.stringContains (describe 1.0) "the whole line" "all"
              Expect.stringContains (describe 10.0) "two rays" "outside")
          testCase "sample sizes are whole, and a power below alpha is refused" (fun () ->
              let request =
                  { Power.request (PowerDesign.Allocation([ for level in Levels.numbered 4 -> level, 1 ], false)) with
                      Target = PowerTarget.FTest [ -0.5; -0.5; 0.5; 0.5 ]
                      Power = Some 0.8 }
              let point = (Power.run request |> orFail).Point
              Expect.equal point.Sizes [ 12.0; 12.0; 12.0; 12.0 ] "sizes"
              within 1e-6 0.802954 point.Power.Value "at 12"
              within
                  1e-6
                  0.759856
                  (Power.run { request with Design = PowerDesign.Given(sized [ 11; 11; 11; 11 ]); Power = None }
                   |> orFail)
                      .Point.Power.Value
                  "at 11"
              Power.run { request with Power = Some 0.04 } |> refused "unreachable" "error rate") ]

[<Tests>]
let badInput =
    testList
        "bad input"
        [ testCase "data" (fun () ->
              OneWay.ofGroups [ "a", [ 1.0; 2.0 ] ] |> refused "too-few-groups" "only one"
              OneWay.ofGroups [ "a", [ 1.0; nan ]; "b", [ 1.0 ] ] |> refused "not-finite" "Observation 2 of 'a'"
              OneWay.ofGroups [ "a", [ 1.0; 2.0 ]; "b", [] ] |> refused "invalid-data" "'b'"
              OneWay.ofGroups [ "a", [ 1.0 ]; "a", [ 2.0 ] ] |> refused "duplicate-name" "'a'"
              OneWay.ofMoments [ "a", 3, 1.0, -1.0; "b", 3, 1.0, 1.0 ]
              |> refused "out-of-range" "standard deviation of 'a'"
              Fit.ofEstimates [ "a"; "b" ] [ 1.0; 2.0 ] [| [| 1.0; 2.0 |]; [| 2.0; 1.0 |] |] 5.0
              |> refused "invalid-covariance" "correlation"
              let indefinite = Array.init 3 (fun i -> Array.init 3 (fun j -> if i = j then 1.0 else -0.9))
              Fit.ofEstimates [ "a"; "b"; "c" ] [ 1.0; 2.0; 3.0 ] indefinite 5.0
              |> refused "invalid-covariance" "negative variance")
          testCase "requests" (fun () ->
              Compare.runWith (Options.atLevel 95.0) Procedure.tukey Family.pairwise four
              |> refused "out-of-range" "level"
              Compare.run Procedure.scheffe (Family.ofText [ "0.33,0.33,0.33,-1" ]) four
              |> refused "not-a-contrast" "Family.inAllCombinations"
              Compare.runWith
                  { Options.defaults with Alternative = Alternative.Less }
                  Procedure.tukey
                  Family.pairwise
                  four
              |> refused "not-applicable" "max-t"
              Compare.run Procedure.dunnett (Family.control "d") four |> refused "unknown-name" "Did you mean 'D'?") ]
