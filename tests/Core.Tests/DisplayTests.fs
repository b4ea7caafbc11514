module Core.Tests.DisplayTests

open System.IO
open Expecto
open Inference
open Inference.Core

let private html (value: obj) =
    use writer = new StringWriter()
    if NotebookFormatter(null).Format(value, writer) then Some(writer.ToString()) else None

let private compared = lazy Compare.run Procedure.tukey Family.pairwise memory.Value

[<Tests>]
let tests =
    testList
        "algebra: display"
        [ testCase "rows, requests and what wraps them are small tables" (fun () ->
              let result = orFail compared.Value
              let values: (obj * string) list =
                  [ result.Rows, "Comparisons"
                    result.Rows.Head, "Comparisons"
                    List.tryHead result.Rows, "Comparisons"
                    Array.ofList result.Means, "Means"
                    compared.Value, "Comparisons"
                    box (compared.Value |> Result.map _.Rows), "Comparisons"
                    [ compared.Value ], "Comparisons"
                    (Ratio.run RatioMethod.Fieller (Ratios.toControl "fast") memory.Value |> orFail).Outcome, "Ratios"
                    Contrast.difference "<a>" "b", "Weights"
                    Family.contrasts (sized [ 3; 4 ]) Family.pairwise, "Weights"
                    Family.control "fast", "Family"
                    Design.ofSizes [ 3; 4 ], "Design: 2 levels, df 5" ]
              for value, title in values do
                  let shown = (html value).Value
                  Expect.stringContains shown ("text-align:left\">" + title) "a caption"
                  Expect.isLessThan shown.Length 10_000 "small"
                  Expect.isFalse (shown.Contains "<a>") "escaped"
                  Expect.stringContains (Display.text value) title "as text")

          testCase "an error is its message, and other values are declined" (fun () ->
              Expect.stringContains (html (Design.ofSizes [ 3 ])).Value "at least two groups" "error"
              for other in [ box [ 1; 2 ]; "text"; Some 1.0; (Ok 1: Result<int, string>) ] do
                  Expect.isNone (html other) $"{other}")

          testCase "an endless sequence is cut short" (fun () ->
              let endless = Seq.initInfinite (fun i -> Contrast.difference $"g{i}" "control")
              Expect.stringContains (Display.text endless) "Only the first 100 rows" "the note"
              let fits = Simulate.fits { Simulate.defaults with Runs = 1_000_000_000 } (sized [ 3; 4 ])
              Expect.stringContains (html fits).Value "Only the first 20 are" "the note") ]
