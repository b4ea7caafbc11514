module Core.Tests.ConfidenceSetTests

open System
open Expecto
open Inference
open Inference.Core

let private proper = RadiusRule.Default
let private names (q: int) = List.take q [ "x"; "y"; "z" ]
let private product (m: float[][]) (x: float[]) = m |> Array.map (fun row -> Array.map2 (*) row x |> Array.sum)
let private randomMatrix (random: Normals) q =
    Array.init q (fun i -> Array.init q (fun j -> random.Next() + (if i = j then 2.0 else 0.0)))

/// Estimates m·eta, whose covariance is variance × m mᵀ.
let private transformed (m: float[][]) (eta: float[]) variance df =
    Fit.ofEstimates (names eta.Length) (product m eta) (m |> Array.map (product m >> Array.map ((*) variance))) df
    |> orFail

let private identity q = Array.init q (fun i -> Array.init q (fun j -> if i = j then 1.0 else 0.0))
let private direction method fit = (Direction.run method Coordinates.Default fit |> orFail).Set

let private setsOf method texts fit =
    match (Ratio.run method (Ratios.ofText texts) fit |> orFail).Outcome with
    | RatioOutcome.Ratios rows -> rows |> List.map _.Set
    | RatioOutcome.Ellipsoid _ -> []

[<Tests>]
let ratios =
    testList
        "ratios"
        [ forSeeds "a set holds exactly the values that Fieller's inequality accepts" 300 (fun random ->
              let theta, phi, rho, s =
                  3.0 * random.Next(), 3.0 * random.Next(), 1.8 * random.Uniform.NextDouble() - 0.9, 2.0
              let set = RatioSet.ofEstimates s (theta, 4.0) (phi, 1.0) (2.0 * rho)
              for _ in 1..20 do
                  let r = tan (3.0 * random.Next())
                  Expect.equal
                      (set.Contains r)
                      ((theta - r * phi) ** 2.0 <= s * s * (4.0 - 4.0 * r * rho + r * r))
                      (string set))
          testCase "a vanishing leading coefficient gives one ray, and no cancellation near it" (fun () ->
              let at phi = RatioSet.ofEstimates 2.0 (6.0, 1.0) (phi, 1.0) 0.0
              for set, name, finite in
                  [ at 2.0, "at-least", fst; at (2.0 + 1e-14), "interval", fst; at (2.0 - 1e-14), "outside", snd ] do
                  Expect.equal set.Name name "shape"
                  relative 1e-13 (4.0 / 3.0) (finite set.Ends) name
              Expect.equal (at -2.0).Name "at-most" "mirrored")
          testCase "a tiny relative error keeps its width" (fun () ->
              let lower, upper = (RatioSet.ofEstimates 2.0 (1e12, 1.0) (1e12, 1.0) 0.0).Ends
              relative 1e-3 (4.0 * sqrt 2.0 * 1e-12) (upper - lower) "width")
          forSeeds
              "swapping gives the reciprocal set, and for q = 2 a proper set is never the whole line"
              100
              (fun random ->
                  let fit = transformed (randomMatrix random 2) (random.Sample(2, 0.0) |> Array.map ((*) 3.0)) 1.0 12.0
                  for method in [ RatioMethod.Proper proper; RatioMethod.Box; RatioMethod.Fieller ] do
                      for forward, backward in List.zip (setsOf method [ "x / y" ] fit) (setsOf method [ "y / x" ] fit) do
                          Expect.isFalse (method.IsProper && forward.IsAll) "proper"
                          for r in random.Sample(10, 0.0) do
                              Expect.equal (backward.Contains(1.0 / r)) (forward.Contains r) "reciprocal")
          testCase "a known ratio is a point, and weak data give the ellipsoid" (fun () ->
              let weak = transformed (identity 2) [| 0.5; 1.0 |] 1.0 10.0
              Expect.equal (setsOf (RatioMethod.Proper proper) [ "2 x / x" ] weak) [ RatioSet.Point 2.0 ] "q = 1"
              let result = Ratio.run (RatioMethod.Proper proper) (Ratios.ofText [ "x / y" ]) weak |> orFail
              Expect.isTrue result.Outcome.IsEllipsoid "outcome"
              Expect.stringContains (string result) "cannot yet bound" "explanation")
          testCase "the space is the declared one" (fun () ->
              let rank ratios = (Ratio.run RatioMethod.Scheffe ratios memory.Value |> orFail).Rank
              Expect.equal
                  (rank (Ratios.ofText [ "normal / slow" ]),
                   rank (Ratios.ofText [ "normal / slow" ] |> Ratios.inAllCombinations))
                  (2, 3)
                  "ranks")
          testCase "max-t for ratios near 1 is Dunnett's value" (fun () ->
              let fit = OneWay.ofMoments [ for level in Levels.numbered 4 -> level, 3, 10.0, 1.0 ] |> orFail
              relative
                  1e-7
                  2.8796615
                  (Ratio.run RatioMethod.MaxT (Ratios.toControl "g1") fit |> orFail).Critical
                  "critical")
          testCase "the joint set's outline bounds it, and its shadows are the separate sets" (fun () ->
              for denominator, kind in [ 9.0, SectionKind.Ellipsoid; 1.0, SectionKind.Hyperboloid ] do
                  let fit = transformed (identity 3) [| 8.0; 5.0; denominator |] 1.0 20.0
                  let joint, shadow =
                      (Ratio.run RatioMethod.Box (Ratios.ofText [ "x / z"; "y / z" ]) fit |> orFail).Joint.Value,
                      (setsOf RatioMethod.Box [ "x / z"; "y / z" ] fit).Head
                  Expect.equal
                      (joint.Kind, joint.Outline.Length)
                      (kind, (if kind.IsEllipsoid then 1 else 2))
                      "kind and branches"
                  Expect.isTrue
                      (joint.Contains [ 8.0 / denominator; 5.0 / denominator ] && not (joint.Contains [ 0.0; 5.0 ]))
                      "membership"
                  within
                      1e-3
                      ((if kind.IsEllipsoid then fst else snd) shadow.Ends)
                      (joint.Outline.Head |> List.map fst |> List.min)
                      "shadow") ]

[<Tests>]
let directions =
    testList
        "directions"
        [ forSeeds "a linear change of coordinates maps cone to cone" 60 (fun random ->
              let q = random.Uniform.Next(2, 4)
              let m, eta = randomMatrix random q, random.Sample(q, 2.5)
              for method in
                  [ DirectionMethod.Proper proper; DirectionMethod.ProperUnoriented proper; DirectionMethod.Box ] do
                  let plain, mapped =
                      direction method (transformed (identity q) eta 1.0 15.0),
                      direction method (transformed m eta 1.0 15.0)
                  for _ in 1..20 do
                      let x = random.Sample(q, 0.0)
                      Expect.equal (mapped.Contains(product m x)) (plain.Contains x) "membership")
          testCase "the angle and the edges, in the user's units" (fun () ->
              // With known sigma, S₂ is the normal point 1.959964; the second coordinate is stretched tenfold.
              match
                  direction
                      DirectionMethod.Box
                      (transformed
                          [| [| 1.0; 0.0 |]; [| 0.0; 10.0 |] |]
                          [| 2.0 * 1.959963984540054; 0.0 |]
                          1.0
                          infinity)
              with
              | DirectionSet.Cone cone ->
                  within 1e-9 30.0 cone.Angle "angle"
                  let edge = atan (10.0 / sqrt 3.0) * 180.0 / Math.PI
                  within 1e-9 -edge (fst cone.BoundingAngles.Value) "first edge"
                  within 1e-9 edge (snd cone.BoundingAngles.Value) "second edge"
              | _ -> failtest "expected a cone")
          testCase "an ellipsoid's axes and shadows" (fun () ->
              let ellipsoid =
                  Ellipsoid.run
                      Coordinates.Default
                      (transformed [| [| 3.0; 0.0 |]; [| 0.0; 4.0 |] |] [| 1.0; 1.0 |] 1.0 infinity)
                  |> orFail
              let s = sqrt (-2.0 * log 0.05)
              relative 1e-10 (4.0 * s) (fst ellipsoid.Axes.Head) "long axis"
              relative 1e-10 (-1.0 + 5.0 * s) (snd (ellipsoid.Project [ 1.0; -1.0 ])) "shadow"
              Expect.equal
                  (ellipsoid.Contains [ 3.0 + 2.99 * s; 4.0 ], ellipsoid.Contains [ 3.0 + 3.01 * s; 4.0 ])
                  (true, false)
                  "membership")
          testCase "simulated sets agree with the integrals" (fun () ->
              let random, runs, truth = Normals 11, 20_000, [| 2.5; 0.0; 0.0 |]
              let fits =
                  Array.init runs (fun _ ->
                      transformed
                          (identity 3)
                          (truth |> Array.map (fun x -> x + random.Next()))
                          (random.Sample(6, 0.0) |> Array.averageBy (fun z -> z * z))
                          6.0)
              let sets, box =
                  fits |> Array.map (direction (DirectionMethod.Proper proper)),
                  fits |> Array.map (direction DirectionMethod.Box)
              let count holds = Array.filter holds >> Array.length
              let parts = Coverage.parts 0.05 3 6.0 proper 2.5 |> orFail
              sharesAgree parts.Ellipsoid (sets |> count (fun set -> set.IsEllipsoid && set.Contains truth)) runs "I"
              sharesAgree parts.Cone (sets |> count (fun set -> set.IsCone && set.Contains truth)) runs "II"
              sharesAgree (Coverage.probabilityOfCone 0.05 3 6.0 2.5) (sets |> count _.IsCone) runs "a cone"
              sharesAgree (Coverage.probabilityOfTrivial 0.05 3 6.0 2.5) (box |> count _.IsAll) runs "trivial"
              sharesAgree 0.95 (box |> count (fun set -> set.Contains truth)) runs "Box") ]
