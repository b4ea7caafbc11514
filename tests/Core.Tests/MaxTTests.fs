/// The sampling engine, run on families whose law is known by quadrature.
module Core.Tests.MaxTTests

open System
open System.Threading
open Expecto
open Inference
open Inference.Core
open Inference.Distributions
open Inference.Numerics

let private sampled (options: Options) df (sizes: float list) rows =
    Canonical.standardise options.TwoSided (Diagonal [| for n in sizes -> 1.0 / n |]) rows
    |> Listed.sampler false
    |> MaxT.ofSampler 1e-3 options
    <| df

let private againstControl k = Array.init (k - 1) (fun i -> Sparse.difference (i + 1) 0)

let private checkTails (law: Law) (exact: float -> float) (points: float list) (context: obj) =
    for t in points do
        let found, truth = law.Tail t, exact t
        if found.IsBound then
            Expect.isGreaterThanOrEqual found.Value truth $"a bound at {t}, {context}"
        else
            within (min 5e-4 (0.05 * truth)) truth found.Value (t, context)

[<Tests>]
let engine =
    testList
        "max-t engine"
        [ testCase "the reported error is honest over many designs" (fun () ->
              let random = Random 7
              let ratios =
                  [ for _ in 1..120 do
                        let k, df, alpha =
                            random.Next(3, 16),
                            [| 5.0; 12.0; 40.0; infinity |][random.Next 4],
                            [| 0.2; 0.05; 0.01; 0.001 |][random.Next 4]
                        let options =
                            { atAlpha alpha with
                                Alternative = (if random.Next 2 = 0 then Alternative.TwoSided else Alternative.Greater) }
                        let sizes = List.init k (fun _ -> float (random.Next(2, 30)))
                        let { Point = critical; Error = error } =
                            (sampled options df sizes (againstControl k)).Critical.Value
                        Expect.isLessThanOrEqual error 1e-3 "the default precision"
                        abs (critical - Dunnett.upperQuantile options.Alternative sizes.Head sizes.Tail df alpha)
                        / error ]
              // Three standard errors on 15 df are passed about one time in a hundred, and the mean ratio is about 0.27.
              Expect.isLessThanOrEqual (ratios |> List.filter (fun ratio -> ratio > 1.0) |> List.length) 4 "misses"
              Expect.isLessThan (List.max ratios) 1.5 "the worst miss"
              Expect.isLessThan (List.average ratios) 0.36 "the mean error")
          testCase "p-values match the range, into the far tail" (fun () ->
              for k, df in [ 3, 4.0; 5, infinity; 12, 30.0; 30, 200.0 ] do
                  let law = sampled Options.defaults df (List.replicate k 1.0) (NamedRows.pairVectors k)
                  checkTails
                      law
                      (fun t -> StudentizedRange.upperTail k df (sqrt 2.0 * t))
                      [ 0.01; 0.5; 1.3; 2.0; 2.6; 3.1; 3.6; 4.2; 5.0; 7.0; 11.0; 25.0 ]
                      (k, df))
          testCase "one-sided p-values match Dunnett's, at negative t too" (fun () ->
              let options, sizes =
                  { Options.defaults with Alternative = Alternative.Greater }, [ 3.0; 20.0; 9.0; 14.0; 30.0; 5.0; 8.0 ]
              checkTails
                  (sampled options 25.0 sizes (againstControl 7))
                  (Dunnett.upperTail Alternative.Greater sizes.Head sizes.Tail 25.0)
                  [ -3.0; -1.0; -0.01; 0.0; 0.3; 1.5; 2.5; 4.0; 9.0 ]
                  "control")
          testCase "sorted directions match the range, and label what they cannot reach" (fun () ->
              for k, listing in [ 4, None; 9, Some(lazy NamedRows.pairVectors 9); 40, None ] do
                  let law =
                      Sorted.sampler k [ 1, 1 ] (float (k * (k - 1) / 2)) listing
                      |> MaxT.ofSampler 2e-4 Options.defaults
                      <| 60.0
                  within 2e-4 (StudentizedRange.upperQuantile k 60.0 0.05 / sqrt 2.0) law.Critical.Value.Point k
                  checkTails
                      law
                      (fun t -> StudentizedRange.upperTail k 60.0 (sqrt 2.0 * t))
                      [ 1.0; 2.5; 3.5; 4.5; 6.0; 9.0; 14.0 ]
                      k
                  if k > 4 then
                      Expect.equal (law.Tail 14.0).IsBound listing.IsNone "only the unlisted path loses the far tail")
          testCase "pairs of a few distinct sizes, taken by classes, match the listed pairs" (fun () ->
              let law nudge =
                  sampled
                      Options.defaults
                      90.0
                      (List.init 18 (fun i -> float (2 + 5 * (i % 4)) + nudge * float i))
                      (NamedRows.pairVectors 18)
              let classes, listed = law 0.0, law 1e-6
              within 1.5e-3 listed.Critical.Value.Point classes.Critical.Value.Point "critical"
              checkTails classes (fun t -> (listed.Tail t).Value) [ 1.8; 2.5; 3.2; 4.5 ] "classes")
          testCase "more than 10,000 rows" (fun () ->
              let law =
                  sampled
                      { Options.defaults with Precision = Some 1e-2 }
                      300.0
                      (List.replicate 145 1.0)
                      (NamedRows.pairVectors 145)
              within
                  law.Critical.Value.Error
                  (StudentizedRange.upperQuantile 145 300.0 0.05 / sqrt 2.0)
                  law.Critical.Value.Point
                  "critical")
          testCase "a singular covariance: effects that sum to zero have the range's law" (fun () ->
              let covariance = Array.init 5 (fun i -> Array.init 5 (fun j -> (if i = j then 1.0 else 0.0) - 0.2))
              let found =
                  criticalOf
                      Options.defaults
                      Procedure.maxT
                      Family.pairwise
                      (Design.ofCovariance (Levels.numbered 5) covariance 20.0 |> orFail)
              within (1.5 * found.Error) (StudentizedRange.upperQuantile 5 20.0 0.05 / sqrt 2.0) found.Value "critical")
          testCase "precision asks for more or less, and an impossible one is refused" (fun () ->
              let ask precision =
                  criticalWith
                      { Options.defaults with Precision = Some precision }
                      Procedure.maxT
                      Family.pairwise
                      (sized [ 3; 9; 4; 12; 7; 5 ])
              let rough, fine = orFail (ask 0.02), orFail (ask 1e-4)
              Expect.isLessThanOrEqual fine.Error 1e-4 "fine"
              within (rough.Error + fine.Error) fine.Value rough.Value "they agree"
              ask 1e-9 |> refused "unreachable" "precision")
          testCase "I:J families of equal sizes reach 2e-4 at 30 groups, and 100 groups need no list" (fun () ->
              let exact k basis =
                  criticalOf
                      Options.defaults
                      (Procedure.intermediate (basisOf basis))
                      Family.pairwise
                      (balanced k (float (4 * k)))
              Expect.isLessThanOrEqual (exact 30 "1:2,2:2").Error 2e-4 "30 groups"
              Expect.isLessThanOrEqual (exact 100 "2:3,3:3").Error 1e-3 "100 groups")
          testCase "too many unequal comparisons are refused with a suggestion" (fun () ->
              Critical.run (Procedure.intermediate (basisOf "3:3")) Family.pairwise (sized [ 2..41 ])
              |> refused "limit-exceeded" "tukey-scheffe")
          testCase "progress is reported, and cancellation stops the work" (fun () ->
              use source = new CancellationTokenSource()
              let progress =
                  { new IProgress<float> with
                      member _.Report _ = source.Cancel() }
              criticalWith
                  { Options.defaults with Cancellation = source.Token; Progress = Some progress }
                  Procedure.maxT
                  Family.pairwise
                  (sized [ 2..25 ])
              |> refused "cancelled" "cancelled") ]

[<Tests>]
let tukeyScheffe =
    testList
        "tukey-scheffe"
        [ everyLine "methods/tukey-scheffe" (fun line ->
              let found =
                  criticalOf
                      (atAlpha line["alpha"])
                      Procedure.tukeyScheffe
                      Family.pairwise
                      (balanced (line.Int "k") line["df"])
              within 5e-5 line["inflation"] found.Inflation.Value line
              relative 1e-8 line["s"] (found.Value / found.Inflation.Value) line)
          testCase "nearly equal sizes, whose pairs are listed, give the equal-size value" (fun () ->
              for line in
                  table "methods/tukey-scheffe"
                  |> List.filter (fun line -> line["alpha"] = 0.05 && line["df"] > line["k"]) do
                  let sizes = [ for i in 1 .. line.Int "k" -> 1.0 + 1e-6 * float i ]
                  let design = Design.ofSizesAndDf (Levels.numbered sizes.Length) sizes line["df"] |> orFail
                  within
                      5e-5
                      line["inflation"]
                      (criticalOf Options.defaults Procedure.tukeyScheffe Family.pairwise design).Inflation.Value
                      line)
          testCase "a row's p is the level at which its interval touches 0" (fun () ->
              for sizes in [ [ 6; 6; 6; 6; 6 ]; [ 3; 9; 5; 12; 4 ] ] do
                  let fit =
                      OneWay.ofMoments (
                          List.map3
                              (fun name n mean -> name, n, mean, 1.0)
                              [ "a"; "b"; "c"; "d"; "e" ]
                              sizes
                              [ 0.0; 0.3; 1.2; 2.0; 1.1 ]
                      )
                      |> orFail
                  for text in [ "d - a"; "(c + d + e)/3 - (a + b)/2"; "c - b"; "d - (a + b)/2" ] do
                      let at options =
                          (Compare.runWith options Procedure.tukeyScheffe (Family.ofText [ text ]) fit |> orFail)
                              .Rows.Head
                      let row = at Options.defaults
                      within
                          (0.02 * row.StandardError.Value)
                          0.0
                          (at (Options.atLevel (1.0 - row.P.Value))).Lower.Value
                          (sizes, text)) ]
