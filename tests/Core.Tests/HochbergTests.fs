module Core.Tests.HochbergTests

open Expecto
open Inference
open Inference.Core

let private critical calibration basis (line: Line) (df: string) =
    criticalOf
        (atAlpha line["alpha"])
        (Procedure.intermediateWith (basisOf basis) calibration DecompositionKind.Optimal)
        Family.pairwise
        (balanced (line.Int "k") line[df])

let private counts basis (line: Line) =
    Siotani.correlationCounts (line.Int "k") (basisOf basis)
    |> List.sumBy (fun (rho, count) -> if abs (rho - line["rho"]) < 1e-8 then count else 0.0)

let private lengthFactor basis (line: Line) =
    let design, sides =
        balanced (line.Int "k") line["nu"],
        line.Text("comparison").Replace("critical", "1:1").Split ':' |> Array.map int
    let contrast = Contrast.between design.Levels[.. sides[0] - 1] design.Levels[sides[0] .. sides[0] + sides[1] - 1]
    let plan =
        Plan.runWith
            { Plan.defaults with
                Level = (atAlpha line["alpha"]).Level
                Bases = [ basisOf basis ]
                Calibration = CalibrationKind.Siotani }
            (Family.ofContrasts [ contrast ])
            design
        |> orFail
    let named name = plan.Methods |> List.find (fun method -> method.Procedure.Name = name)
    match line.Text "method" with
    | "xi" -> (named "intermediate").Critical
    | "q" -> (named "tukey").Critical * sqrt 2.0
    | "F" -> (named "scheffe").Critical ** 2.0 / (line["k"] - 1.0)
    | name -> (named name).MeanHalfWidth

/// A fit whose first pair has the given t, so that its adjusted p is the size of that critical value.
let private sizeOf procedure (line: Line) =
    let covariance =
        Array.init (line.Int "k") (fun i -> Array.init (line.Int "k") (fun j -> if i = j then 0.5 else 0.0))
    let fit =
        Fit.ofEstimates
            (Levels.numbered (line.Int "k"))
            (line["siotani"] :: List.replicate (line.Int "k" - 1) 0.0)
            covariance
            line["nu"]
        |> orFail
    Compare.runWith (atAlpha line["alpha"]) procedure (Family.ofText [ "g1 - g2" ]) fit |> orFail

[<Tests>]
let tables =
    testList
        "Hochberg and Rodríguez 1975"
        [ paperTable "hochberg1975-table3.1" (within 0.0) (counts "1:2")
          paperTable "hochberg1975-table3.3" (within 0.0) (counts "2:2")
          paperTable "hochberg1975-table3.2" (relative 1e-7) (lengthFactor "1:2")
          paperTable "hochberg1975-table3.4" (relative 1e-7) (lengthFactor "2:2")
          for name in [ "A1"; "A2"; "A3"; "A4" ] do
              // The paper stars the entries that exceed Scheffé's value, which is then used.
              everyLine ("papers/hochberg1975-table" + name) (fun line ->
                  let rank = line["k"] - 1.0
                  let scheffe =
                      sqrt (rank * Inference.Distributions.FisherF.upperQuantile rank line["nu"] line["alpha"])
                  let actual = (critical CalibrationKind.Siotani (line.Text "family") line "nu").Value
                  within 1e-6 (min scheffe line["recomputed"]) actual line
                  if line.Text "status" = "agrees" then
                      within (line["unit"] * 1.000001) (min scheffe line["printed"]) actual $"printed {line}")
          paperTable "hochberg1975-decomposition" (within 1e-9) (fun line ->
              let design = balanced 4 10.0
              let found =
                  Decompose.run
                      DecompositionKind.Greedy
                      (basisOf "1:2,2:2")
                      design
                      (weighted design (line.List "contrast"))
                  |> orFail
              if line.Text "quantity" = "length_factor" then
                  found.Length
              else
                  (found.Terms
                   |> List.find (fun term ->
                       (entriesOf term.Weights) =
                           ((weighted design (line.List "component")).Weights |> List.filter (snd >> (<>) 0.0))))
                      .Weight)
          everyLine "papers/hochberg1975-pairwise" (fun line ->
              within 1e-6 line["siotani"] (critical CalibrationKind.Siotani "1:1" line "nu").Value line
              let exact = sizeOf (Procedure.intermediate Basis.pairs) line
              within 1e-6 line["exact"] exact.Critical.Value line
              within 1e-6 line["size_of_siotani"] exact.Rows.Head.P.Value line)
          everyLine "papers/hochberg1975-exact" (fun line ->
              let basis, design = basisOf (line.Text "family"), balanced (line.Int "k") line["nu"]
              let exact = sizeOf (Procedure.intermediate basis) line
              within 1e-3 line["exact_mc"] exact.Critical.Value line
              within 2e-4 line["size_of_siotani"] exact.Rows.Head.P.Value line
              within
                  1e-6
                  line["bonferroni"]
                  (criticalOf (atAlpha line["alpha"]) Procedure.bonferroni (Family.basis basis) design).Value
                  line
              within
                  1e-6
                  line["scheffe"]
                  (criticalOf (atAlpha line["alpha"]) Procedure.scheffe Family.pairwise design).Value
                  line)
          everyLine "methods/intermediate-critical" (fun line ->
              let found = critical CalibrationKind.Exact (line.Text "basis") line "df"
              Expect.isLessThanOrEqual found.Error 2e-4 "the default precision"
              within (2e-4 + 3.0 * line["standard_error"]) line["critical"] found.Value line)
          testCase "Siotani's p at Siotani's value is the nominal level" (fun () ->
              let line = table "papers/hochberg1975-exact" |> List.item 40
              within
                  1e-6
                  line["alpha"]
                  (sizeOf
                      (Procedure.intermediateWith (basisOf "1:2") CalibrationKind.Siotani DecompositionKind.Greedy)
                      line)
                      .Rows.Head.P.Value
                  line)
          testCase "correlation counts of another basis match a listing" (fun () ->
              let basis = basisOf "1:3,2:3"
              let all = [| for c in Basis.comparisons (Levels.numbered 6) basis -> Map c.Weights |]
              let dot (a: Map<string, float>) (b: Map<string, float>) =
                  a |> Seq.sumBy (fun entry -> entry.Value * defaultArg (b.TryFind entry.Key) 0.0)
              let listed =
                  [ for i in 0 .. all.Length - 1 do
                        for j in 0 .. i - 1 ->
                            round (1e8 * abs (dot all[i] all[j]) / sqrt (dot all[i] all[i] * dot all[j] all[j])) ]
              Expect.equal
                  [ for rho, count in Siotani.correlationCounts 6 basis -> round (1e8 * rho), int count ]
                  (listed |> List.countBy id |> List.sort)
                  "counts") ]
