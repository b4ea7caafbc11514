/// The Cornell mimeo on Tukey's method for any contrast.
module Core.Tests.MimeoTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

[<Tests>]
let mimeo =
    testList
        "Cornell mimeo"
        [ paperTable "hsd-table1" (relative 1e-7) (fun line ->
              let q = StudentizedRange.upperQuantile (line.Int "p") line["nu"] line["alpha"]
              if line.Text "quantity" = "q" then
                  q
              else
                  let plus, minus = line.Int "k" / 2, (line.Int "k" + 1) / 2
                  q
                  * sqrt (
                      Efficiency.scheffeOverTukey
                          line["alpha"]
                          (line.Int "p")
                          line["nu"]
                          (List.replicate plus (float minus) @ List.replicate minus (float -plus))
                  ))
          paperTable "hsd-table2" (relative 1e-7) (fun line ->
              let text =
                  Map [ "1:2", "g1 - (g2 + g3)/2"; "2:3", "(g4 + g6)/2 - (g2 + g3 + g5)/3" ]
                  |> Map.tryFind (line.Text "comparison")
                  |> Option.defaultValue "g1 - g2"
              let method name =
                  (Plan.run (Family.ofText [ text ]) (balanced 6 60.0) |> orFail).Methods
                  |> List.find (fun m -> m.Method = name)
              match line.Text "quantity" with
              | "q" -> (method "tukey").MeanHalfWidth
              | "scheffe" -> (method "scheffe").MeanHalfWidth
              | "S" -> (method "scheffe").Critical
              | "F" -> (method "scheffe").Critical ** 2.0 / 5.0
              | _ -> (method "scheffe").MeanHalfWidth / (method "scheffe").Critical)
          testCase
              "plan recommends Tukey for pairs, Dunnett for a control, and max-t for a few planned contrasts"
              (fun () ->
                  let recommended family = (Plan.run family (balanced 6 60.0) |> orFail).Recommended.Method
                  Expect.equal
                      (List.map
                          recommended
                          [ Family.pairwise; Family.control "g1"; Family.ofText [ "g1 - g2"; "g1 - (g2 + g3)/2" ] ])
                      [ "tukey"; "dunnett"; "max-t" ]
                      "choices") ]
