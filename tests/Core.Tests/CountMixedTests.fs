/// Proportions and counts with random terms.
module Core.Tests.CountMixedTests

open Expecto
open Inference
open Inference.Core

type private Row = { Group: int; Unit: int; Events: float; Size: float }

let private fitOf (model: ResponseModel) (formula: string) (rows: Row list) =
    LinearModel.ofColumnsAs
        model
        formula
        [ "g", Variable.Factor [ for row in rows -> $"g{row.Group}" ]
          if formula.Contains "u" then
              "u", Variable.Factor [ for row in rows -> $"u{row.Unit}" ]
          "n", Variable.Numeric(List.map _.Size rows)
          "y", Variable.Numeric(List.map _.Events rows) ]

let private trials = ResponseModel.outOf "n" ResponseModel.binomial
let private mixed = "y ~ g + (1|u)"
let private rowsOf fit = (fit |> Result.bind (Compare.run Procedure.auto Family.pairwise) |> orFail).Rows
let private varianceOf fit = (MixedModel.varianceComponents (orFail fit)).Head.Variance
let private logistic (eta: float) = 1.0 / (1.0 + exp -eta)

let private litters (random: Normals) (etas: float list) (units: int) (size: int) (sd: float) =
    [ for group, eta in List.indexed etas do
          for unit in 1..units do
              let chance = logistic (eta + sd * random.Next())
              let events = List.init size (fun _ -> if random.Uniform.NextDouble() < chance then 1.0 else 0.0)
              { Group = group; Unit = group * units + unit; Events = List.sum events; Size = float size } ]

/// The likelihood of two groups' η and of the log SD, with each unit's effect integrated out on a fine grid.
let private exactLikelihood (logMass: Row -> float -> float) (rows: Row list) : float[] -> float =
    let units = rows |> List.groupBy _.Unit |> List.map snd
    let kinds = units |> List.countBy (List.map (fun row -> { row with Unit = 0 }))
    fun at ->
        kinds
        |> List.sumBy (fun (own, times) ->
            let term (z: float) =
                exp (List.sumBy (fun row -> logMass row (at[row.Group] + exp at[2] * z)) own - z * z / 2.0)
            float times * log (List.sumBy term [ -7.0 .. 0.05..7.0 ]))

/// Newton's method on differences. It gives the maximum, and the covariance there.
let private maximise (f: float[] -> float) (start: float[]) =
    let h, vector = 1e-3, MathNet.Numerics.LinearAlgebra.CreateVector.DenseOfArray
    let moved (i: int) (by: float) (at: float[]) = Array.updateAt i (at[i] + by) at
    let slope (at: float[]) (i: int) = (f (moved i h at) - f (moved i -h at)) / (2.0 * h)
    let covariance (at: float[]) =
        MathNet.Numerics.LinearAlgebra.CreateMatrix
            .Dense(3, 3, fun i j -> (slope (moved j -h at) i - slope (moved j h at) i) / (2.0 * h))
            .Inverse()
    let best =
        List.fold
            (fun (at: float[]) _ -> (vector at + covariance at * vector (Array.init 3 (slope at))).ToArray())
            start
            [ 1..8 ]
    best, covariance best

let private binomialMass (row: Row) (eta: float) = row.Events * eta - row.Size * log (1.0 + exp eta)
let private poissonMass (row: Row) (eta: float) =
    if row.Events > 0.0 then row.Events * (eta - log row.Events + 1.0) - exp eta else -(exp eta)

/// With 300 units, the adjustment for the two coefficients is about 1% of a variance.
let private agreesWithQuadrature (model: ResponseModel) (logMass: Row -> float -> float) (rows: Row list) =
    let fit = fitOf (ResponseModel.withFixedDispersion model) mixed rows
    let row, variance = (rowsOf fit).Head, varianceOf fit
    let best, covariance = maximise (exactLikelihood logMass rows) [| 0.0; row.Estimate.Value; 0.5 * log variance |]
    let se = sqrt (covariance[0, 0] + covariance[1, 1] - 2.0 * covariance[0, 1])
    within (0.1 * se) (best[1] - best[0]) row.Estimate.Value "the difference"
    relative 0.02 se row.StandardError.Value "its standard error"
    within (0.25 * sqrt covariance[2, 2]) best[2] (0.5 * log variance) "the log SD"

let private singleTrials (rows: Row list) =
    [ for row in rows do
          for trial in 1 .. int row.Size ->
              { row with Events = (if float trial <= row.Events then 1.0 else 0.0); Size = 1.0 } ]

let private alike (events: float list) =
    [ for group, own in List.indexed events do
          for unit in 0..3 -> { Group = group; Unit = 4 * group + unit; Events = own + float (unit % 2); Size = 20.0 } ]

let private withNone =
    [ for row in litters (Normals 5) [ 0.0; -1.0; 0.5 ] 6 12 0.8 ->
          if row.Group = 0 then { row with Events = 0.0 } else row ]

[<Tests>]
let tests =
    testList
        "proportions and counts with random terms"
        [ testCase "litters of ten agree with quadrature" (fun () ->
              agreesWithQuadrature trials binomialMass (litters (Normals 1) [ 0.0; 0.8 ] 150 10 1.0))

          testCase "so do units of two answers, where Laplace's approximation is far out" (fun () ->
              agreesWithQuadrature trials binomialMass (litters (Normals 2) [ 0.0; 1.0 ] 150 2 1.5))

          testCase "so do small counts" (fun () ->
              let random = Normals 3
              [ for unit in 1..300 do
                    let mean = exp (0.5 * float (unit % 2) + random.Next())
                    for _ in 1..2 ->
                        { Group = unit % 2
                          Unit = unit
                          Events = float (MathNet.Numerics.Distributions.Poisson.Sample(random.Uniform, mean))
                          Size = 1.0 } ]
              |> agreesWithQuadrature ResponseModel.poisson poissonMass)

          testCase
              "with no variance among units, the estimates are the log odds of the totals, on the units' df"
              (fun () ->
                  let fit = fitOf trials mixed (alike [ 4.0; 9.0 ])
                  let row = (rowsOf fit).Head
                  Expect.equal (varianceOf fit) 0.0 "the variance"
                  within 1e-8 (log (38.0 / 42.0) - log (18.0 / 62.0)) row.Estimate.Value "the estimate"
                  within
                      1e-7
                      (sqrt (List.sumBy ((/) 1.0) [ 38.0; 42.0; 18.0; 62.0 ]))
                      row.StandardError.Value
                      "Woolf's standard error"
                  within 0.3 6.0 row.Df.Value "the df")

          testCase "rows of 0 and 1 give what their counts give" (fun () ->
              let rows = litters (Normals 4) [ -1.0; 0.0; 0.5 ] 5 8 1.0
              for counted, single in
                  List.zip
                      (rowsOf (fitOf trials mixed rows))
                      (rowsOf (fitOf ResponseModel.binomial mixed (singleTrials rows))) do
                  within 1e-5 counted.Lower.Value single.Lower.Value counted.Label
                  within 1e-5 counted.P.Value single.P.Value counted.Label)

          testCase
              "a group with no events has one finite limit, and leaves the others as they are without it"
              (fun () ->
                  let all, others =
                      rowsOf (fitOf trials mixed withNone),
                      rowsOf (fitOf trials mixed (List.filter (fun row -> row.Group > 0) withNone))
                  Expect.equal
                      (all[0].Estimate.Value, all[0].Upper.Value)
                      (infinity, infinity)
                      "the estimate and the upper limit"
                  Expect.isTrue (all[0].Lower.Value > 0.0 && all[0].IsSignificant) "the lower limit"
                  within 1e-5 others.Head.Estimate.Value all[2].Estimate.Value "the estimate of the others"
                  within 1e-5 others.Head.StandardError.Value all[2].StandardError.Value "their standard error")

          testCase "with no variance, the test of a group with none is Pearson's" (fun () ->
              let rows = [ for row in alike [ 0.0; 9.0 ] -> if row.Group = 0 then { row with Events = 0.0 } else row ]
              within
                  1e-4
                  (sqrt (160.0 * (38.0 * 80.0) ** 2.0 / (80.0 * 80.0 * 38.0 * 122.0)))
                  (rowsOf (fitOf trials mixed rows)).Head.T.Value
                  "z")

          testCase "a level with no finite estimate cannot be calibrated" (fun () ->
              for formula in [ mixed; "y ~ g" ] do
                  fitOf trials formula withNone
                  |> Result.bind (Compare.run (Procedure.calibrated Procedure.tukey |> orFail) Family.pairwise)
                  |> refused "invalid-data" "no finite estimate")

          testCase "units that are all events or none give an error, not a number" (fun () ->
              [ for unit in 0..11 ->
                    { Group = unit % 2; Unit = unit; Events = (if unit % 3 = 0 then 20.0 else 0.0); Size = 20.0 } ]
              |> fitOf trials mixed
              |> refused "invalid-data" "no finite estimate")

          testCase "few large units keep the level, which maximum likelihood with z puts at 0.77" (fun () ->
              let random = Normals 6
              let holds _ =
                  rowsOf (fitOf trials mixed (litters random [ 0.0; 0.0; 0.0; 0.0 ] 3 50 0.7))
                  |> List.forall (_.IsSignificant >> not)
              within
                  0.03
                  0.955
                  (List.init 400 holds |> List.averageBy (fun held -> if held then 1.0 else 0.0))
                  "the level") ]
