/// The engine against dense matrices, on random unbalanced designs.
module Core.Tests.MixedOracleTests

open Expecto
open Inference
open Inference.Core
open Inference.Core.Mixed
open Core.Tests.MixedSupport
open Core.Tests.DenseMixed

let private ones (table: Table) = Array.create table.Count 1.0
let private indicator (table: Table) (name: string) (level: int) =
    table.Factor name |> Array.map (fun l -> if l = string level then 1.0 else 0.0)
let private intercepts (names: string list) (table: Table) = Effects(table.Crossed names, [ ones table ])
let private slopes (name: string) (table: Table) = Effects(table.Factor name, [ ones table; table.Number "x" ])
let private slopeAlone (name: string) (table: Table) = Effects(table.Factor name, [ table.Number "x" ])
let private residual (table: Table) = Effects(Array.init table.Count string, [ ones table ])
let private residualIn (level: int) (table: Table) =
    Effects(Array.init table.Count string, [ indicator table "a" level ])
let private byLevel (table: Table) = Effects(table.Factor "g", ones table :: List.map (indicator table "a") [ 1; 2 ])
let private unstructured (table: Table) = Effects(table.Factor "g", List.map (indicator table "a") [ 0; 1; 2 ])
let private serial (correlation: float -> int -> float) (table: Table) =
    Serial(table.Factor "g", Array.map int (table.Factor "a"), correlation)
let private compound = serial (fun rho steps -> if steps = 0 then 1.0 else rho)
let private ar1 = serial pown

/// Every design has the fixed terms a + x, where a has three levels.
type private Kind =
    {
        Name: string
        Model: Specification
        /// The sizes of the factors, but for that of g.
        Sizes: (string * int) list
        /// The fewest levels of g.
        Levels: int
        Random: (Table -> Part) list
        Errors: (Table -> Part) list
    }

let private kinds =
    let kind terms sizes levels random =
        { Name = terms
          Model = model ("y ~ a + x + " + terms)
          Sizes = sizes
          Levels = levels
          Random = random
          Errors = [ residual ] }
    let repeated name covariance levels errors =
        { kind "1" [] levels [] with
            Name = name
            Model = model "y ~ a + x" |> repeatedOver "g" "a" covariance
            Errors = [ errors ] }
    let separate (plain: Kind) =
        { plain with
            Name = plain.Name + " with separate variances"
            Model = { plain.Model with SeparateBy = [ "a" ] }
            Errors = List.map residualIn [ 0; 1; 2 ] }
    let g, h = intercepts [ "g" ], intercepts [ "h" ]
    [ kind "(1|g)" [ "h", 2 ] 4 [ g ]
      kind "(1|g/h)" [ "h", 3 ] 3 [ g; intercepts [ "g"; "h" ] ]
      kind "(1|g) + (1|h)" [ "h", 3 ] 3 [ g; h ]
      kind "(1|g) + (1|g:a) + (1|g:h)" [ "h", 3 ] 3 [ g; intercepts [ "g"; "a" ]; intercepts [ "g"; "h" ] ]
      kind "(x|g)" [ "h", 2 ] 5 [ slopes "g" ]
      kind "(x||g)" [ "h", 2 ] 5 [ g; slopeAlone "g" ]
      kind "(0 + x|g) + (1|h)" [ "h", 3 ] 3 [ slopeAlone "g"; h ]
      kind "(x|g) + (x|h)" [ "h", 3 ] 4 [ slopes "g"; slopes "h" ]
      kind "(a|g)" [ "h", 3 ] 4 [ byLevel ]
      repeated "unstructured" ErrorCovariance.Unstructured 15 unstructured
      repeated "compound" ErrorCovariance.Compound 9 compound
      repeated "ar1" ErrorCovariance.Ar1 9 ar1
      { repeated "ar1 with (0 + x|g)" ErrorCovariance.Ar1 12 ar1 with
          Model = model "y ~ a + x + (0 + x|g)" |> repeatedOver "g" "a" ErrorCovariance.Ar1
          Random = [ slopeAlone "g" ] }
      separate (kind "1" [] 9 [])
      separate (kind "(1|g)" [ "h", 2 ] 5 [ g ]) ]

/// Some variances are 0 and some large, so that many fits end on a boundary.
let private draw (random: Normals) (kind: Kind) (moreLevels: int) (sds: float list) : Table =
    let sd () = sds[random.Uniform.Next sds.Length]
    let whole = grid (("g", kind.Levels + moreLevels) :: kind.Sizes @ [ "a", 3 ]) |> withCovariate random "x"
    let groupings = if kind.Sizes.IsEmpty then [ [ "g" ] ] else [ [ "g" ]; [ "h" ]; [ "g"; "h" ]; [ "g"; "a" ] ]
    let varied =
        groupings |> List.fold (fun table names -> varying random (sd () / float names.Length) None names table) whole
    // The first subject is complete, which puts the levels of a in order.
    varied
    |> varying random (sd () / 2.0) (Some "x") [ "g" ]
    |> noisy random
    |> _.Where(fun i -> i < 3 || random.Uniform.NextDouble() > (if kind.Sizes.IsEmpty then 0.12 else 0.25))

let private dense (kind: Kind) (table: Table) : DenseModel =
    { X = [ ones table; indicator table "a" 1; indicator table "a" 2; table.Number "x" ]
      Y = table.Number "y"
      Parts = [ for part in kind.Random @ kind.Errors -> part table ] }

let private isNoWorse (slow: DenseModel) (fit: MixedFit) (context: string) =
    within 1e-7 (criterion slow (thetaOf slow (fit.VarianceComponents()))) (fit.RemlCriterion()) context
    Expect.isLessThan (fit.RemlCriterion()) (slowFit slow + 1e-7) context

let private sweep (index: int) (kind: Kind) =
    testCase kind.Name (fun () ->
        for seed in 1..30 do
            let random = Normals(1000 * seed + index)
            let table = draw random kind (random.Uniform.Next 3) [ 0.0; 0.0; 0.3; 1.0; 5.0 ]
            let slow = dense kind table
            // Satterthwaite's df need the observed information to be positive definite, as it is at a true optimum.
            match tryFit (satterthwaite kind.Model) table with
            | Error error -> failtest $"seed {seed}: {error.Message}"
            | Ok fit -> isNoWorse slow fit $"seed {seed}")

let private agrees (kind: Kind) (table: Table) =
    let slow = dense kind table
    // The oracle's Satterthwaite df come from second differences.
    for method, tolerance in [ DfMethod.KenwardRoger, 1e-7; DfMethod.Satterthwaite, 1e-4 ] do
        let fit = fitted { kind.Model with DfMethod = method } table
        let oracle, means = Oracle(slow, thetaOf slow (fit.VarianceComponents())), Means(fit, [ "a" ])
        sameRow tolerance (oracle.Row(method, [| 0; -1; 1; 0 |])) (means.Difference("2", "1")) method
        sameRow tolerance (oracle.Row(method, [| 1; 0; 0; Array.average (table.Number "x") |])) (means.Mean "0") method
        for term, rows in [ "a", [ [| 0.0; 1; 0; 0 |]; [| 0; 0; 1; 0 |] ]; "x", [ [| 0; 0; 0; 1 |] ] ] do
            let (f, df), test = oracle.Test(method, rows), termTest SumsOfSquares.TypeII term fit
            relative tolerance f test.Test.F (method, term)
            relative tolerance df test.Test.Df2 (method, term)
        let conditional = fit.Conditional()
        for i, expected in Array.indexed (oracle.Conditional kind.Random.Length) do
            within 1e-8 expected conditional.Residuals[i] "residual"
            within 1e-8 (slow.Y[i] - expected) conditional.Fitted[i] "fitted value"

let private named (name: string) = kinds |> List.find (fun kind -> kind.Name = name)

[<Tests>]
let tests =
    testList
        "mixed models"
        [ testList "reach a likelihood no worse than a slow fit's" (List.mapi sweep kinds)
          testCase "an error variance of 0 is a result where the random effects keep V positive definite" (fun () ->
              let zeros =
                  [ for seed in 1..8 do
                        let random, kind = Normals seed, named "(x|g)"
                        let whole = grid [ "g", 15; "a", 3 ] |> withCovariate random "x"
                        let pairs = whole.Where(fun i -> i % 3 <> (i / 3 + 2) % 3)
                        let table = pairs |> varying random 1.0 None [ "g" ] |> varying random 1.0 (Some "x") [ "g" ]
                        let fit = fitted kind.Model table
                        isNoWorse (dense kind table) fit $"seed {seed}"
                        yield! boundaryNotes fit |> List.filter _.Contains("error variance is estimated as 0") ]
              Expect.isNonEmpty zeros "the data have no errors, so some fits find none")
          testCase "crossed slopes converge when their variances are a million times the error's" (fun () ->
              for seed in [ 116_007; 123_007; 124_007 ] do
                  let random, kind = Normals seed, named "(x|g) + (x|h)"
                  let table = draw random kind (400 + random.Uniform.Next 3) [ 0.0; 0.0; 0.3; 1.0; 5.0; 1000.0 ]
                  let reversed = table.Rows [| table.Count - 1 .. -1 .. 0 |]
                  let row (data: Table) = Means(fitted kind.Model data, [ "a" ]).Difference("1", "0")
                  sameRow 1e-5 (row table) (row reversed) seed)
          testCase "a product that is shared among threads equals the plain one" (fun () ->
              let random = Normals 12
              let a, b =
                  Array.init 301 (fun _ -> random.Sample(299, 0.0)), Array.init 299 (fun _ -> random.Sample(303, 0.0))
              within
                  1e-11
                  0.0
                  ((ofRows (Inference.Numerics.Matrix.product a b) - ofRows a * ofRows b).InfinityNorm() / 303.0)
                  "product")
          testList
              "agree with dense formulas"
              [ for kind in kinds do
                    testCase kind.Name (fun () -> agrees kind (draw (Normals 7) kind 6 [ 1.0; 2.0 ]))
                testCase "at a correlation of 1" (fun () ->
                    let random = Normals 3
                    let table = grid [ "g", 10; "h", 2; "a", 3 ] |> withCovariate random "x"
                    let shifted = table.With("z", table.Number "x" |> Array.map ((+) 2.0))
                    let data = shifted |> varying random 1.0 (Some "z") [ "g" ] |> noisy random |> thinned random 0.1
                    let fit = fitted (named "(x|g)").Model data
                    within 1e-12 1.0 (Seq.head (fit.VarianceComponents()[1]).Correlations.Values) "correlation"
                    Expect.stringContains (List.exactlyOne (boundaryNotes fit)) "1 or -1" "the note"
                    agrees (named "(x|g)") data)
                testCase "in many batches" (fun () ->
                    agrees (named "(1|g/h)") (draw (Normals 8) (named "(1|g/h)") 32 [ 1.0 ]))
                testCase "on compressed patterns" (fun () ->
                    agrees (named "ar1") (draw (Normals 9) (named "ar1") 95 [ 1.0 ]))
                testCase "with a large corner" (fun () ->
                    let kind, random = { named "(1|g) + (1|h)" with Sizes = [ "h", 90 ] }, Normals 10
                    agrees kind (draw random kind 100 [ 1.0 ] |> thinned random 0.988)) ] ]
