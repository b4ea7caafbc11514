/// The routes that only large requests take, against plain algebra, quadrature and raw simulation.
module Core.Tests.ScaleTests

open System.Numerics
open Expecto
open Inference
open Inference.Core
open Inference.Distributions
open Inference.Numerics
open MathNet.Numerics.LinearAlgebra.Double

let private factors = [ "a"; "b"; "c"; "d"; "e"; "f" ]

/// The rank and the residual sum of squares. A term is a set of factors, held as bits, and its column a product of signs.
let private misfitOf (cells: int list) (y: float list) (terms: int list) =
    let sign cell term = if BitOperations.PopCount(uint32 (cell &&& term)) % 2 = 0 then 1.0 else -1.0
    let axes, residuals = ResizeArray<float[]>(), Array.ofList y
    for term in 0 :: terms do
        Vectors.extendAxes axes 1e-8 [| for cell in cells -> sign cell term |]
    Vectors.orthogonalise axes residuals
    axes.Count, Linear.dot residuals residuals

let private unbalancedFactorial (isEmpty: int -> bool) (kind: SumsOfSquares) =
    let random = Normals 5
    let cells =
        [ for cell in List.filter (isEmpty >> not) [ 0..63 ] do
              yield! List.replicate (random.Uniform.Next(1, 4)) cell ]
    let y = [ for cell in cells -> float (cell % 3) + random.Next() ]
    let column bit name = name, Variable.Factor [ for cell in cells -> $"l{(cell >>> bit) &&& 1}" ]
    let fit =
        LinearModel.ofColumns
            ("y ~ " + String.concat " * " factors)
            (("y", Variable.Numeric y) :: List.mapi column factors)
    let rows = (orFail fit |> Anova.runWith { Anova.defaults with SumsOfSquares = kind } |> orFail).Rows[..62]
    let terms =
        [ for row in rows -> row.Term.Split ':' |> Array.sumBy (fun name -> 1 <<< List.findIndex ((=) name) factors) ]
    for place, term in List.indexed terms do
        let others =
            match kind with
            | SumsOfSquares.TypeI -> terms[.. place - 1]
            | SumsOfSquares.TypeII -> terms |> List.filter (fun other -> other &&& term <> term)
            | SumsOfSquares.TypeIII -> terms |> List.filter ((<>) term)
        let (fewer, without), (rank, residual) = misfitOf cells y others, misfitOf cells y (term :: others)
        Expect.equal rows[place].Df (float (rank - fewer)) rows[place].Term
        within 1e-9 (without - residual) (rows[place].SumOfSquares.GetValueOrDefault()) (kind, rows[place].Term)

/// Levels against the first, whose errors are their own plus these loadings on common factors.
let private factorsAgreeWithSimulation (loadings: float[][]) =
    let df, runs, random = 30, 20_000, Normals 6
    let own = Array.init loadings.Length (fun i -> 1.0 / float (2 + i % 5))
    let covariance =
        loadings
        |> Array.mapi (fun i a -> loadings |> Array.mapi (fun j b -> Linear.dot a b + (if i = j then own[i] else 0.0)))
        |> Dense
    let rows = Array.init (own.Length - 1) (fun i -> Sparse.difference (i + 1) 0)
    let shape = Listed.shapeOf false (Canonical.standardise true covariance rows)
    Expect.isLessThan shape.Mix.Value.Index.Length (6 * own.Length) "the root is sparse"
    let law = MaxT.ofRows { Options.defaults with Precision = Some 5e-3 } covariance rows (float df)
    let largest _ =
        let factors = random.Sample(loadings[0].Length, 0.0)
        let errors = Array.map2 (fun a variance -> Linear.dot a factors + sqrt variance * random.Next()) loadings own
        let s = sqrt (random.Sample(df, 0.0) |> Array.averageBy (fun z -> z * z))
        Array.max [| for row in rows -> abs (row.Dot errors) / (s * covariance.Deviation row) |]
    let maxima = Array.init runs largest
    let beyond t = maxima |> Array.filter (fun value -> value > t) |> Array.length
    sharesAgree 0.05 (beyond law.Critical.Value.Point) runs "the critical value"
    for t in [ 2.2; 4.2 ] do
        sharesAgree (law.Tail t).Value (beyond t) runs t

/// All pairs within each stratum, whose sizes are given.
let private strataAgreeWithSimulation (sizes: int[][]) =
    let df, runs, random = 12, 20_000, Normals 8
    let variances = sizes |> Array.collect (Array.map (fun n -> 1.0 / float n))
    let width = sizes[0].Length
    let pairs =
        [| for first in 0..width .. variances.Length - 1 do
               for i in first .. first + width - 1 do
                   for j in first .. i - 1 -> i, j |]
    let law =
        MaxT.ofRows Options.defaults (Diagonal variances) [| for i, j in pairs -> Sparse.difference i j |] (float df)
    let largest _ =
        let means = variances |> Array.map (fun variance -> sqrt variance * random.Next())
        let s = sqrt (random.Sample(df, 0.0) |> Array.averageBy (fun z -> z * z))
        Array.max [| for i, j in pairs -> abs (means[i] - means[j]) / (s * sqrt (variances[i] + variances[j])) |]
    let maxima = Array.init runs largest
    let beyond t = maxima |> Array.filter (fun value -> value > t) |> Array.length
    sharesAgree 0.05 (beyond law.Critical.Value.Point) runs "the critical value"
    for t in [ 2.2; 3.0; 5.5 ] do
        sharesAgree (law.Tail t).Value (beyond t) runs t

[<Tests>]
let tests =
    testList
        "large requests"
        [ for kind in [ SumsOfSquares.TypeI; SumsOfSquares.TypeII; SumsOfSquares.TypeIII ] do
              testCase $"63 terms from one fit, {kind}" (fun () -> unbalancedFactorial (fun _ -> false) kind)
              testCase $"the same with empty cells, {kind}" (fun () ->
                  unbalancedFactorial (fun cell -> cell % 13 = 0) kind
                  unbalancedFactorial (fun cell -> cell * 37 % 64 < 30) kind)
          testCase "many levels with a few common factors" (fun () ->
              factorsAgreeWithSimulation (Array.init 50 (fun i -> [| 0.4 * sin (float i); 0.1 * float (i % 7); 0.5 |])))
          testCase "many levels of which a few are correlated" (fun () ->
              factorsAgreeWithSimulation (Array.init 50 (fun i -> [| (if i % 12 = 1 then 0.7 else 0.0) |])))
          testCase "a long sum of double-doubles has the same bits with and without vectors" (fun () ->
              let random = Normals 2
              let terms () = Array.init 200 (fun _ -> { High = random.Next(); Low = 1e-18 * random.Next() })
              let a, b = terms (), terms ()
              let plain, found = DoubleDoubleMath.dotInQuarters a b 3 195, DoubleDoubleMath.ddDot a b 3 195
              Expect.equal (found.High, found.Low) (plain.High, plain.Low) "the two routes"
              let whole (x: DoubleDouble) = BigInteger(x.High * 2.0 ** 200.0) + BigInteger(x.Low * 2.0 ** 200.0)
              let exact = Array.map2 (fun x y -> whole x * whole y) a[3..194] b[3..194] |> Array.sum
              within 1e-29 0.0 (float ((exact >>> 200) - whole found) / 2.0 ** 200.0) "in whole numbers")
          testCase "a large covariance is judged by its least eigenvalue" (fun () ->
              // Equal correlations r of k levels have the eigenvalue 1 + (k - 1) r, along their sum, which no contrast sees.
              let design r =
                  let matrix = Array.init 151 (fun i -> Array.init 151 (fun j -> if i = j then 1.0 else r))
                  Design.ofCovariance [ for i in 1..151 -> $"e{i}" ] matrix 20.0
              for r in [ 0.5; -0.99 / 150.0; -1.0 / 150.0 ] do
                  Expect.isOk (design r) $"{r}"
              design (-1.01 / 150.0) |> refused "invalid-covariance" "negative variance")
          testCase "decimals are rounded as the runtime rounds them" (fun () ->
              let random = System.Random 9
              for i in 1..20_000 do
                  let places = i % 10
                  let tie = (float (random.Next(-3000, 3000)) + 0.5) / 10.0 ** float places
                  for value in [ tie; (random.NextDouble() - 0.5) * 10.0 ** float (random.Next(-6, 13)) ] do
                      let expected = value.ToString($"F{places}", Wording.invariant)
                      let unsigned = if float expected = 0.0 then expected.TrimStart '-' else expected
                      Expect.equal (Wording.decimals places value) unsigned "the text")
          testCase "strata of equal sizes" (fun () -> strataAgreeWithSimulation (Array.create 15 [| 3; 3; 3; 3 |]))
          testCase "strata of unequal sizes" (fun () ->
              strataAgreeWithSimulation (Array.init 12 (fun i -> [| 2; 3 + i % 4; 9; 20 - i % 2 |])))
          testCase "strata of many unequal groups" (fun () ->
              strataAgreeWithSimulation (Array.init 7 (fun i -> Array.init 12 (fun j -> 2 + (i + 1) * j % 13))))
          testCase "sampled strata of many equal groups give the ranges' law, within the stated errors" (fun () ->
              let k, strata, options = 14, 11, Options.defaults
              let pairs = Canonical.standardise true (Diagonal(Array.create k 1.0)) (NamedRows.pairVectors k)
              let kinds = Array.init strata (fun _ -> StratumLaw.Sampled(Directions(Listed.sampler false pairs)), 1)
              let law = StrataLaw.ofKinds options (strata * pairs.Rows.Length) kinds infinity
              let exact t =
                  let one = StudentizedRange.upperTail k infinity (sqrt 2.0 * t)
                  if one < 1e-9 then float strata * one else 1.0 - (1.0 - one) ** float strata
              let critical = law.Critical.Value
              Expect.isLessThan critical.Error 1e-3 "the precision"
              Expect.isGreaterThan (exact (critical.Point - critical.Error)) 0.05 "below the critical value"
              Expect.isLessThan (exact (critical.Point + critical.Error)) 0.05 "above it"
              for t in 1.0..0.35..12.0 do
                  Expect.isFalse (law.Tail t).IsBound "a value"
                  within (Tuning.statedPError (exact t)) (exact t) (law.Tail t).Value t)
          testCase "strata against their controls equal one product law" (fun () ->
              // With σ known the strata are independent, so their cdfs multiply.
              let sizes, rows =
                  [| 4.0; 9.0; 6.0 |],
                  [| for s in 0..3..57 do
                         yield! [ Sparse.difference (s + 1) s; Sparse.difference (s + 2) s ] |]
              let law =
                  MaxT.ofRows Options.defaults (Diagonal(Array.init 60 (fun i -> 1.0 / sizes[i % 3]))) rows infinity
              for t in [ 1.5; 3.0; 4.5 ] do
                  let one = Dunnett.upperTail Alternative.TwoSided 4.0 [ 9.0; 6.0 ] infinity t
                  relative 1e-7 (1.0 - (1.0 - one) ** 20.0) (law.Tail t).Value t)
          testCase "the steps of a step-down test from one sample match Dunnett's" (fun () ->
              for alternative in [ Alternative.TwoSided; Alternative.Greater ] do
                  let options, sizes =
                      { Options.defaults with Alternative = alternative }, List.init 46 (fun i -> float (3 + i % 7))
                  let rows, t =
                      Array.init 45 (fun i -> Sparse.difference (i + 1) 0),
                      [| for i in 0..44 -> 3.6 - 0.07 * float i |]
                  let problem = Canonical.ranked options.TwoSided (Diagonal [| for n in sizes -> 1.0 / n |]) rows
                  let tails = Nested.tails options problem t (Array.create 45 40.0)
                  Expect.isGreaterThan (Array.choose id tails).Length 30 "most steps are served"
                  for step, tail in Array.indexed tails do
                      let exact = Dunnett.upperTail alternative sizes.Head sizes[step + 1 ..] 40.0 t[step]
                      tail
                      |> Option.iter (fun found -> within (min 5e-4 (0.05 * exact)) exact found (alternative, step)))
          testCase "60,000 single trials give the deviances of their totals" (fun () ->
              let random = System.Random 4
              let trials =
                  [ for i in 0..59_999 do
                        let g, x = i % 3, float (i / 3 % 5)
                        (g, x), (if random.NextDouble() < 0.1 + 0.05 * float g + 0.1 * x then 1.0 else 0.0) ]
              let deviances (rows: ((int * float) * float list) list) =
                  LinearModel.ofColumnsAs
                      (ResponseModel.outOf "n" ResponseModel.binomial)
                      "y ~ g * x"
                      [ "g", Variable.Factor [ for (g, _), _ in rows -> $"g{g}" ]
                        "x", Variable.Numeric [ for (_, x), _ in rows -> x ]
                        "y", Variable.Numeric [ for _, own in rows -> List.sum own ]
                        "n", Variable.Numeric [ for _, own in rows -> float own.Length ] ]
                  |> Result.bind Anova.run
                  |> orFail
                  |> statistics
              let totals = deviances [ for cell, own in List.groupBy fst trials -> cell, List.map snd own ]
              for total, single in List.zip totals (deviances [ for cell, y in trials -> cell, [ y ] ]) do
                  within 1e-7 total single "a term")
          testCase "the limits of many standardised differences invert the noncentral t" (fun () ->
              for size, repeated, spread in [ 2, 1, 100.0; 2, 4, 10.0; 3, 25, 1.0; 400, 25, 30.0 ] do
                  let random = Normals 7
                  let fit =
                      [ for i in 0..24 -> $"g{i}", (if i < repeated then size else 1), spread * random.Next(), 1.0 ]
                      |> OneWay.ofMoments
                      |> orFail
                  let result =
                      fit
                      |> Compare.run Procedure.tukey Family.pairwise
                      |> Result.bind Compare.withEffectSizes
                      |> orFail
                  for row in result.Rows do
                      let d = row.EffectSize
                      let df, se, t = row.Df.Value, row.StandardError.Value, row.T.Value
                      let tail = StudentT.upperTail df row.Multiplier.Value
                      within 1e-6 1.0 (NoncentralT.upperTail df (d.Lower.Value / se) t / tail) (df, t)
                      within 1e-6 1.0 (NoncentralT.cdf df (d.Upper.Value / se) t / tail) (df, t))
          testCase "a calibration that was let go still gives Dunnett's follow-ups" (fun () ->
              let fitOf n = OneWay.ofMoments [ "a", n, 0.0, 1.0; "b", 5, 1.0, 1.0; "c", 7, 2.0, 1.0 ] |> orFail
              let results =
                  Compare.runMany Options.defaults Procedure.dunnett (Family.control "a") (List.map fitOf [ 2..220 ])
              System.GC.Collect()
              let row = (List.last results |> Result.bind (Compare.explore "c - a") |> orFail).FollowUps.Head
              let exact = Dunnett.upperQuantile Alternative.TwoSided 220.0 [ 5.0; 7.0 ] 229.0 0.05
              within 1e-8 exact row.Multiplier.Value "the multiplier")
          testCase "a large singular covariance is factored with its rank" (fun () ->
              let random = Normals 3
              let root = DenseMatrix.Create(230, 150, (fun _ _ -> random.Next()))
              let covariance = root.TransposeAndMultiply root
              let factor = Linear.factor (covariance.ToRowArrays())
              let found = DenseMatrix.OfRowArrays factor.Rows
              Expect.equal factor.Rank 150 "the rank"
              within 1e-9 0.0 (found.TransposeAndMultiply(found).Subtract(covariance).InfinityNorm()) "the product") ]
