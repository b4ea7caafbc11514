/// Helwig's memory experiment.
module Core.Tests.HelwigTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private anova coding = Anova.runWith { Anova.defaults with Coding = coding } (pooled memory.Value) |> orFail

let private interval (line: Line) =
    let weights = if line.Text "coefficients" = "" then [ 1.0; -1.0; 0.0 ] else line.List "coefficients"
    let size = if line.Text "family_size" = "" then 1 else line.Int "family_size"
    let family = Family.ofContrasts (List.replicate size (weighted (Fit.design memory.Value |> orFail) weights))
    let result =
        Compare.run
            (Procedure.ofName (if line.Text "method" = "" then "none" else line.Text "method") |> orFail)
            family
            memory.Value
        |> orFail
    match line.Text "quantity" with
    | "estimate" -> result.Rows.Head.Estimate.Value
    | "variance" -> result.Rows.Head.StandardError.Value ** 2.0
    | "lower" -> result.Rows.Head.Lower.Value
    | "upper" -> result.Rows.Head.Upper.Value
    | _ -> result.Critical.Value

let private coefficient (line: Line) =
    let coding, level =
        match line.Text "coding", line.Text "term" with
        | "treatment_base_fast", term -> Coding.Dummy None, term.Replace("cond", "")
        | "treatment_base_normal", term -> Coding.Dummy(Some "normal"), term
        | _, "cond3" -> Coding.Effect(Some "fast"), "cond3"
        | _, term -> Coding.Effect None, term
    let name = level.Replace("cond1", "fast").Replace("cond2", "normal").Replace("cond3", "slow")
    let row = (anova coding).Coefficients |> List.find (fun row -> row.Term.Contains name)
    Map [ "estimate", row.Estimate; "std_error", row.StandardError; "t", row.T; "p", row.P ]
    |> Map.find (line.Text "quantity")
    |> _.Value

[<Tests>]
let helwig =
    testList
        "Helwig"
        [ paperTable "helwig-descriptives" (relative 1e-9) (fun line ->
              let group =
                  table "papers/memory"
                  |> List.filter (fun row -> List.contains (line.Text "cond") [ "all"; row.Text "cond" ])
                  |> List.map (fun row -> row["sync"])
                  |> GroupSummary.ofValues
              match line.Text "quantity" with
              | "sum" -> group.Mean * float group.Count
              | "mean" -> group.Mean
              | _ -> group.SumOfSquares + float group.Count * group.Mean ** 2.0)
          paperTable "helwig-anova" (relative 1e-8) (fun line ->
              let result = anova (Coding.Dummy None)
              let row = result.Rows[if line.Text "source" = "between" then 0 else 1]
              match line.Text "source", line.Text "quantity" with
              | "total", "ss" -> result.TotalSumOfSquares.Value
              | "total", _ -> result.TotalDf.Value
              | _, "ss" -> row.SumOfSquares.Value
              | _, "df" -> row.Df
              | _, "ms" -> row.MeanSquare.Value
              | _, "F" -> row.Test.F
              | _ -> row.Test.P)
          paperTable "helwig-coefficients" (relative 1e-8) coefficient
          paperTable "helwig-intervals" (within 1e-6) interval
          paperTable "helwig-other" (relative 1e-7) (fun line ->
              let critical procedure family k = (criticalOf Options.defaults procedure family (balanced k 27.0)).Value
              let perRow () =
                  2.0
                  * StudentT.upperTail
                      27.0
                      (critical Procedure.bonferroni Family.successive (line.Int "family_size" + 1))
              match line.Text "quantity" with
              | "bonferroni_level" -> perRow ()
              | "independent_fwer" -> 1.0 - (1.0 - perRow ()) ** line["family_size"]
              | "t_critical_nu27" -> critical Procedure.none Family.pairwise 3
              | _ -> critical Procedure.tukey Family.pairwise 3)
          testCase "R-squared and residuals" (fun () ->
              relative 1e-8 (233.8666667 / 769.4666667) (anova (Coding.Dummy None)).Fit.RSquared.Value "R-squared"
              let fitted, residual = (Fit.residuals memory.Value |> orFail).Head
              within 1e-12 21.2 fitted "fitted"
              within 1e-12 1.8 residual "residual")
          testCase "results print as tables in F# Interactive" (fun () ->
              Expect.stringContains
                  (sprintf "%A" (Compare.run Procedure.tukey Family.pairwise memory.Value))
                  "normal - fast      6.20  1.99"
                  "an aligned row") ]
