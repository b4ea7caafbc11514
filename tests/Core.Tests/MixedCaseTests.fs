/// The engine against the reference cases from lmerTest, pbkrtest and mmrm, where their folder is present.
module Core.Tests.MixedCaseTests

open System
open System.IO
open System.Text.Json
open Expecto
open Inference
open Inference.Core
open Inference.Core.Mixed
open Inference.Distributions
open Core.Tests.MixedSupport

let private folder = Path.Combine(root, "..", "shared", "reference", "cases")

type private Case(json: JsonElement) =
    let arguments = [| for argument in json.GetProperty("arguments").EnumerateArray() -> argument.GetString() |]
    member _.Id = json.GetProperty("id").GetString()
    member _.File = arguments[1]
    member _.Tolerance = json.GetProperty("tolerance").GetDouble()
    member _.Has(flag: string) = Array.contains flag arguments
    member _.Option(flag: string) = arguments |> Array.tryFindIndex ((=) flag) |> Option.map (fun i -> arguments[i + 1])

    member _.Expected(key: string) =
        match json.GetProperty("expect").TryGetProperty key with
        | true, value -> Some value
        | _ -> None

    member this.Rows(key: string) =
        [ for rows in Option.toList (this.Expected key) do
              yield! rows.EnumerateArray() ]

let private read (case: Case) (specification: Specification) : Table =
    let lines = File.ReadAllLines(Path.Combine(folder, case.File)) |> Array.map _.Split(',')
    let columns = [ for j, name in Array.indexed lines[0] -> name, [| for line in lines[1..] -> line[j] |] ]
    let declared =
        List.choose case.Option [ "--group"; "--factor"; "--subject"; "--repeated" ]
        @ (specification.Formula.RandomTerms |> List.collect _.Grouping)
    let isFactor (name: string, values: string[]) = List.contains name declared || not (fst (Double.TryParse values[0]))
    if case.Option("--model").IsSome then
        let factors, numbers = List.partition isFactor columns
        { Factors = factors; Numbers = [ for name, values in numbers -> name, Array.map float values ] }
    else
        { Factors =
            [ "column",
              [| for name, values in columns do
                     yield! Array.create values.Length name |]
              "row",
              [| for _, values in columns do
                     yield! Array.init values.Length string |] ]
          Numbers = [ "y", columns |> Seq.collect snd |> Seq.map float |> Seq.toArray ] }

let private specified (case: Case) : Specification =
    let covariance =
        match case.Option "--covariance" with
        | Some "compound" -> ErrorCovariance.Compound
        | Some "ar1" -> ErrorCovariance.Ar1
        | _ -> ErrorCovariance.Unstructured
    let plain =
        match case.Option "--model", case.Option "--subject", case.Option "--repeated" with
        | Some formula, Some subject, Some visit -> model formula |> repeatedOver subject visit covariance
        | Some formula, _, _ when case.Has "--welch" ->
            { model formula with SeparateBy = [ case.Option("--group").Value ] }
        | Some formula, _, _ -> model formula
        | None, _, _ when case.Has "--paired" -> model "y ~ column" |> repeatedOver "row" "column" covariance
        // In complete blocks, random and fixed blocks give the same comparisons.
        | None, _, _ -> model "y ~ column + (1|row)"
    if case.Option "--df-method" = Some "satterthwaite" then satterthwaite plain else plain

let private checkRow (case: Case) (expected: JsonElement) (actual: Row) =
    let value (key: string) = expected.GetProperty(key).GetDouble()
    let df = if fst (expected.TryGetProperty "df") then value "df" else actual.Df
    sameRow case.Tolerance { Estimate = value "estimate"; Se = value "se"; Df = df } actual expected

let private check (case: Case) =
    let specification = specified case
    let fit = fitted specification (read case specification)
    let means = Means(fit, defaultArg (case.Option "--group") "column" :: Option.toList (case.Option "--by"))
    case.Expected "remlCriterion"
    |> Option.iter (fun value -> within 1e-3 (value.GetDouble()) (fit.RemlCriterion()) "criterion")
    for row in case.Rows "means" do
        checkRow case row (means.Mean(row.GetProperty("level").GetString()))
    for row in case.Rows "comparisons" do
        let parts = row.GetProperty("label").GetString().Split([| " - "; " | " |], StringSplitOptions.None)
        let by = if parts.Length = 3 then ":" + parts[2] else ""
        let actual = means.Difference(parts[0] + by, parts[1] + by)
        checkRow case row actual
        if case.Option "--method" = Some "scheffe" then
            let test, level = means.AllEqual, float (defaultArg (case.Option "--level") "0.95")
            let critical =
                sqrt (float test.Rank * FisherF.upperQuantile (float test.Rank) test.Df (1.0 - level) / test.Scale)
            relative case.Tolerance (row.GetProperty("upper").GetDouble() - actual.Estimate) (critical * actual.Se) row
    for row in case.Rows "anova" do
        let kind = if case.Option "--ss" = Some "3" then SumsOfSquares.TypeIII else SumsOfSquares.TypeII
        let test = termTest kind (row.GetProperty("term").GetString()) fit
        Expect.equal test.Df (row.GetProperty("df").GetInt32()) "df"
        relative case.Tolerance (row.GetProperty("df2").GetDouble()) test.Test.Df2 row
        relative case.Tolerance (row.GetProperty("f").GetDouble()) test.Test.F row

let private casesIn (file: string) =
    [ for json in JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, file))).RootElement.EnumerateArray() ->
          Case json ]

[<Tests>]
let tests =
    testList "mixed models/reference cases"
    <| if Directory.Exists folder then
           let separate = casesIn "variances.json" |> List.filter (fun case -> case.Has "--model" && case.Has "--welch")
           [ for case in casesIn "mixed.json" @ separate -> testCase case.Id (fun () -> check case) ]
       else
           [ testCase "all" (fun () -> skiptest "The folder ../shared is absent.") ]
