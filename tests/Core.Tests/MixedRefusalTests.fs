/// The notation of random terms, and the models that are refused.
module Core.Tests.MixedRefusalTests

open System
open System.Threading
open Expecto
open Inference
open Inference.Core
open Inference.Core.Mixed
open Core.Tests.MixedSupport

let private notation =
    [ testCase "random terms are read as in lme4" (fun () ->
          for written, meant in
              [ "a + (1|g)", "a + (1|g)"
                "(1 | g:h) + a*b", "a + b + a:b + (1|g:h)"
                "a + (1|g/h/k)", "a + (1|g) + (1|g:h) + (1|g:h:k)"
                "a + (1 + x|g) + (x || h)", "a + (x|g) + (x||h)"
                "a + (0 + x|g) + (x - 1|h) + (-1 + x|k)", "a + (0 + x|g) + (0 + x|h) + (0 + x|k)"
                "(a + b)^2 + ((a + b) * x|g) - a:b", "a + b + (a + b + x + a:x + b:x|g)"
                "([a|b] + c) + (1|`g)`)", "a|b + c + (1|g))"
                "1 + (10|g)", "(10|g)" ] do
              Expect.equal (string (model ("y ~ " + written)).Formula) ("y ~ " + meant) written
          Expect.equal
              (model "y ~ (x|g) + a").Formula.Variables
              [ "a"; "x"; "g" ]
              "the fixed terms' columns come first")
      testCase "a malformed random term is a syntax error" (fun () ->
          for written, words in
              [ "(0|g)", "an intercept or a slope"
                "(1|)", "expected a column name"
                "(1|1)", "groups the rows"
                "(x - z|g)", "only the intercept"
                "(1|g", "expected ')'"
                "b * (1|g)", "expected ')'" ] do
              Formula.parse ("y ~ a + " + written) |> refused "syntax" words
          Formula.parse "y ~ a + (1|y)" |> refused "invalid-request" "cannot also explain itself") ]

let private plots =
    let random = Normals 1
    let table = grid [ "a", 2; "u", 4; "t", 3 ] |> withCovariate random "x" |> noisy random
    table
        .With("s", table.Crossed [ "a"; "u" ])
        .With("row", Array.init table.Count string)
        .With("one", Array.create table.Count "1")
        .With("age", table.Factor "u" |> Array.map float)
        .With("constant", Array.create table.Count 7.0)

let private over (covariance: ErrorCovariance) (formula: string) = model formula |> repeatedOver "s" "t" covariance
let private unstructured = over ErrorCovariance.Unstructured

let private refusal (name: string) (specification: Specification) (table: Table) (code: string) (words: string list) =
    testCase name (fun () ->
        let result = tryFit specification table
        for word in words do
            refused code word result
        Expect.isFalse ((errorOf result).Message.Contains "--") "no flag is named")

let private invalid name specification table words = refusal name specification table "invalid-data" words

let private tooLarge (name: string) (specification: Specification) (table: Table) (what: string) =
    refusal name specification (noisy (Normals 2) table) "limit-exceeded" [ what ]

let private refusals =
    let at (name: string) (i: int) = (plots.Factor name)[i]
    let exact = plots.With("y", Array.zeroCreate<float> plots.Count) |> varying (Normals 3) 1.0 None [ "s" ]
    let separate = { model "y ~ a" with SeparateBy = [ "a" ] }
    [ invalid "one level" (model "y ~ a + (1|one)") plots [ "only one level"; "without (1|one)" ]
      invalid "one row a level" (model "y ~ a + (1|row)") plots [ "one row for each level"; "without (1|row)" ]
      invalid
          "a random term that is also fixed"
          (model "y ~ a + (1|a)")
          plots
          [ "(1|a) is confounded with the fixed terms" ]
      invalid
          "a random term within a fixed one"
          (model "y ~ s + (1|a)")
          plots
          [ "(1|a) is confounded with the fixed terms" ]
      invalid
          "a random slope that is also fixed"
          (model "y ~ s:x + (x|s)")
          plots
          [ "(x|s) is confounded with the fixed terms" ]
      invalid
          "one grouping under two names"
          (model "y ~ a + (1|s) + (1|a:u)")
          plots
          [ "(1|a:u) is confounded with the random term (1|s)" ]
      invalid
          "a random effect for every row"
          (model "y ~ t + (t|s)")
          plots
          [ "(t|s) is confounded with the errors"; "use (1|s)" ]
      invalid
          "a slope between levels"
          (model "y ~ a + (a|s)")
          plots
          [ "varies too little within its levels"; "use (1|s)" ]
      invalid "a constant slope" (model "y ~ a + (constant|s)") plots [ "'constant' is constant" ]
      invalid
          "an intercept under compound symmetry"
          (over ErrorCovariance.Compound "y ~ t + (1|s)")
          plots
          [ "confounded with the errors" ]
      invalid "fixed subjects" (over ErrorCovariance.Compound "y ~ t + s") plots [ "confounded with the fixed terms" ]
      invalid
          "as many subjects as visits"
          (unstructured "y ~ t")
          (plots.Where(fun i -> i < 9))
          [ "too few subjects"; "compound-symmetric" ]
      invalid
          "too few subjects within groups"
          (unstructured "y ~ a * t")
          (plots.Where(fun i -> int (at "u" i) < 2))
          [ "too few subjects" ]
      invalid
          "visits never seen together"
          (unstructured "y ~ t")
          (plots.Where(fun i -> at "t" i <> (if at "a" i = "0" then "0" else "2")))
          [ "'0' and '2' are never seen together"; "AR(1)" ]
      testCase "a visit measured twice" (fun () ->
          tryFit (unstructured "y ~ t") (plots.Rows [| 4; yield! [ 0..23 ] |])
          |> refused "ambiguous-data" "'0:1' is measured twice at the level '1' of 't'")
      invalid "no variation within units" (model "y ~ a + (1|s)") exact [ "no error variance" ]
      invalid "a level of one row" separate (plots.Where(fun i -> i < 13)) [ "'1' has too few rows" ]
      invalid
          "a constant level"
          separate
          (plots.With("y", plots.Number "y" |> Array.mapi (fun i y -> if i < 12 then 1.0 else y)))
          [ "no variance" ]
      invalid "no rows" (model "y ~ a + (1|s)") (plots.Rows [||]) [ "no complete rows" ]
      refusal
          "a constant response"
          (model "y ~ a + (1|s)")
          (plots.With("y", plots.Number "constant"))
          "no-variation"
          [ "no variation" ]
      refusal
          "a slope that is not finite"
          (model "y ~ a + (x|s)")
          (plots.With("x", Array.create 24 nan))
          "not-finite"
          [ "'x' in row 1" ]
      refusal "an unknown grouping" (model "y ~ a + (1|plot)") plots "unknown-name" [ "'plot'" ]
      tooLarge "too many visits" (unstructured "y ~ t") (grid [ "s", 30; "t", 25 ]) "covariance parameters"
      tooLarge "too many slopes" (model "y ~ t + (t|s)") (grid [ "s", 3; "t", 25; "r", 2 ]) "covariance parameters"
      tooLarge
          "too many correlated rows"
          { model "y ~ a + (1|s)" with SeparateBy = [ "a" ] }
          (grid [ "s", 2; "a", 2; "r", 300 ])
          "rows that share"
      (let chain = grid [ "g", Limits.crossedEffects + 1; "a", 2 ]
       let linked = chain.With("h", Array.init chain.Count (fun i -> string ((i + 1) / 2)))
       tooLarge "too many crossed levels" (model "y ~ a + (1|g) + (1|h)") linked "crossed random effects") ]

[<Tests>]
let tests =
    testList
        "mixed models"
        [ testList "notation" notation
          testList "refusals" refusals
          testCase "report rising progress, and stop when cancelled" (fun () ->
              let heard = ResizeArray<float>()
              use source = new CancellationTokenSource()
              let listening (act: float -> unit) =
                  { Options.defaults with
                      Cancellation = source.Token
                      Progress =
                          Some
                              { new IProgress<float> with
                                  member _.Report share = act share } }
              tryFitWith (listening heard.Add) (model "y ~ a + (x|s)") plots |> orFail |> ignore
              Expect.sequenceEqual heard (Seq.sort heard) "it never falls"
              Expect.equal (Seq.last heard) 1.0 "it ends at 1"
              tryFitWith (listening (fun _ -> source.Cancel())) (model "y ~ a + (x|s)") plots
              |> refused "cancelled" "cancelled") ]
