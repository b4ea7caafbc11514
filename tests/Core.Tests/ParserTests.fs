/// Contrasts, ratios, bases and formulas written as text.
module Core.Tests.ParserTests

open Expecto
open Inference
open Inference.Core

let private levels = [ "fast"; "normal"; "slow"; "wt-1"; "0.5"; "high dose"; "a]b"; "10mg" ]

let private reads text (label: string) expected =
    testCase text (fun () ->
        let contrast = Expression.contrast levels text |> orFail
        Expect.equal contrast.Label label "label"
        Expect.equal (List.sort contrast.Weights) (List.sort expected) "weights")

let private rejects text code words = testCase text (fun () -> Expression.contrast levels text |> refused code words)

let private gibberish (random: Normals) (pieces: string[]) =
    String.concat "" [ for _ in 0 .. random.Uniform.Next 12 -> pieces[random.Uniform.Next pieces.Length] ]

[<Tests>]
let parser =
    testList
        "contrast parser"
        [ reads "normal - (fast + slow)/2" "normal - (fast + slow)/2" [ "normal", 1.0; "fast", -0.5; "slow", -0.5 ]
          reads "sync = normal \u2212 fast" "sync" [ "normal", 1.0; "fast", -1.0 ]
          reads "[wt-1] - [0.5]" "[wt-1] - [0.5]" [ "wt-1", 1.0; "0.5", -1.0 ]
          reads "x = wt-1 - high dose" "x" [ "wt-1", 1.0; "high dose", -1.0 ]
          reads "x = 2fast - 1e0*[a]]b] - 10mg" "x" [ "fast", 2.0; "a]b", -1.0; "10mg", -1.0 ]
          reads "-1, 1/2, .5, 0,0,0,0,0" "0.5 normal + 0.5 slow - fast" [ "fast", -1.0; "normal", 0.5; "slow", 0.5 ]
          rejects "normal - fsat" "syntax" "character 10: there is no level 'fsat'. Did you mean 'fast'?"
          rejects "fast - 0.5" "syntax" "[0.5]"
          rejects "fast * slow" "syntax" "multiplied"
          rejects "fast / slow" "syntax" "ratio"
          rejects "(fast - slow" "syntax" "expected ')'"
          rejects "fast/0 - slow" "syntax" "division by zero"
          rejects "fast - fast" "invalid-data" "zero"
          rejects "1,-1" "wrong-length" "expected 8"
          testCase "a name that could be an expression is not guessed" (fun () ->
              Expression.contrast [ "a"; "b"; "a-b" ] "a-b" |> refused "syntax" "brackets")
          testCase "limits" (fun () ->
              Expression.contrast levels (String.replicate 5000 "(") |> refused "limit-exceeded" "nested"
              Expression.contrast levels (String.replicate 200_000 "-") |> refused "limit-exceeded" "characters"
              Formula.parse ("y ~ " + String.concat "*" (Levels.numbered 40)) |> refused "limit-exceeded" "terms")
          forSeeds "any names and weights survive being written and read" 200 (fun random ->
              let names =
                  List.init 4 (fun i -> gibberish random [| "a"; " "; "]"; "["; "-"; "="; ","; "1"; "é" |] + string i)
              let weights = names |> List.map (fun name -> name, random.Next())
              let text =
                  "x = "
                  + String.concat
                      " + "
                      [ for name, weight in weights ->
                            weight.ToString("R", System.Globalization.CultureInfo.InvariantCulture)
                            + " * ["
                            + name.Replace("]", "]]")
                            + "]" ]
              Expect.equal (Expression.contrast names text |> orFail).Weights weights text)
          forSeeds "gibberish gives a value or a message, never a crash" 3000 (fun random ->
              let text =
                  gibberish
                      random
                      [| "fast"
                         "wt-1"
                         "y"
                         "~"
                         "+"
                         "-"
                         "*"
                         "/"
                         ":"
                         "^"
                         "("
                         ")"
                         "["
                         "]"
                         "`"
                         "="
                         ","
                         "."
                         "0"
                         "2"
                         "1e999"
                         "e"
                         " "
                         "\000"
                         "\n" |]
              match Expression.contrast levels text with
              | Ok contrast -> Expect.all contrast.Weights (snd >> System.Double.IsFinite) text
              | Error error -> Expect.isNotEmpty error.Message text
              Expression.ratio levels text
              |> Result.mapError (fun error -> Expect.isNotEmpty error.Message text)
              |> ignore
              Basis.parse text |> Result.mapError (fun error -> Expect.isNotEmpty error.Message text) |> ignore
              match Formula.parse ("y ~ " + text) with
              | Ok formula -> Expect.isNonEmpty formula.Terms text
              | Error error -> Expect.isNotEmpty error.Message text)
          testCase "models expand as in R" (fun () ->
              for text, expected in
                  [ "y ~ a * b + x", "y ~ a + b + x + a:b"
                    "y.1 ~ b:a + a", "y.1 ~ a + b:a"
                    "y ~ (a + b + c)^2 - a:c", "y ~ a + b + c + a:b + b:c"
                    "y ~ a / b", "y ~ a + a:b"
                    "log(y) ~ a + sqrt(x) + I(z^2)", "log(y) ~ a + sqrt(x) + I(z^2)" ] do
                  Expect.equal (string (Formula.parse text |> orFail)) expected text
              Formula.parse "y ~ a - 1" |> refused "syntax" "intercept"
              Formula.parse "y ~ exp(x)" |> refused "syntax" "log") ]
