/// Nested factors: every type of sums of squares against closed forms, however the levels are labelled.
module Core.Tests.NestedTests

open Expecto
open Inference
open Inference.Core

let private labellings =
    [ "repeated", (fun (_, child) -> $"b{child}")
      "unique", (fun (parent, child) -> $"b{parent}{child}")
      "overlapping", (fun (parent, child) -> $"b{(child + 5 * parent) % 6}") ]

let private fitOf (design: float[] list list) (label: int * int -> string) =
    let rows =
        [ for parent, children in List.indexed design do
              for child, values in List.indexed children do
                  for y in values -> $"a{parent}", label (parent, child), y ]
    LinearModel.ofColumns
        "y ~ a/b"
        [ "a", Variable.Factor [ for a, _, _ in rows -> a ]
          "b", Variable.Factor [ for _, b, _ in rows -> b ]
          "y", Variable.Numeric [ for _, _, y in rows -> y ] ]
    |> orFail

/// Σ w (m - weighted mean)², for means with precisions w.
let private between (means: (float * float) list) =
    let centre = List.sumBy (fun (mean, weight) -> mean * weight) means / List.sumBy snd means
    means |> List.sumBy (fun (mean, weight) -> weight * (mean - centre) ** 2.0)

let private summary (values: float[]) = Array.average values, float values.Length

let private unweighted (children: float[] list) =
    List.averageBy Array.average children,
    float children.Length ** 2.0 / List.sumBy (fun (values: float[]) -> 1.0 / float values.Length) children

[<Tests>]
let tests =
    testList
        "nested factors"
        [ forAll "sums of squares" 40 nestedGroups (fun values ->
              let design = List.map (List.map Array.ofList) values
              let weighted = between (List.map (Array.concat >> summary) design)
              for name, label in labellings do
                  for kind, parents in
                      [ SumsOfSquares.TypeI, weighted
                        SumsOfSquares.TypeII, weighted
                        SumsOfSquares.TypeIII, between (List.map unweighted design) ] do
                      let rows =
                          (Anova.runWith { Anova.defaults with SumsOfSquares = kind } (pooled (fitOf design label))
                           |> orFail)
                              .Rows
                      let context = $"{kind}, {name} labels"
                      Expect.equal rows[0].Df (float design.Length - 1.0) context
                      Expect.equal rows[1].Df (float (List.sumBy List.length design - design.Length)) context
                      relative 1e-10 parents rows[0].SumOfSquares.Value context
                      relative
                          1e-10
                          (List.sumBy (List.map summary >> between) design)
                          rows[1].SumOfSquares.Value
                          context)
          forAll
              "there is one estimable coefficient for each cell, and effects centre on the unweighted mean"
              20
              nestedGroups
              (fun values ->
                  let design = List.map (List.map Array.ofList) values
                  for name, label in labellings do
                      for coding, intercept in
                          [ Coding.Dummy None, None
                            Coding.Effect None, Some(List.averageBy (unweighted >> fst) design) ] do
                          let result =
                              Anova.runWith { Anova.defaults with Coding = coding } (pooled (fitOf design label))
                              |> orFail
                          Expect.equal
                              (result.Coefficients |> List.filter _.Estimate.HasValue).Length
                              (List.sumBy List.length design)
                              name
                          Expect.isEmpty result.Report.Warnings name
                          for expected in Option.toList intercept do
                              within 1e-10 expected result.Coefficients.Head.Estimate.Value name) ]
