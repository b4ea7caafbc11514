/// Public data with R's answers. They live beside the repository, so the tests are skipped where they are absent.
module Core.Tests.PeerTests

open System.IO
open System.Text.Json.Nodes
open Expecto
open Inference
open Inference.Core

let private folder = Path.Combine(root, "..", "shared", "reference", "peers")

let private skipIfAbsent () =
    if not (Directory.Exists folder) then
        skiptest "../shared is absent"

type private Node(json: JsonNode) =
    member _.Has(key: string) = not (isNull json[key])
    member _.Text(key: string) = json[key].GetValue<string>()
    member _.Item
        with get (key: string) = json[key].GetValue<float>()
    member _.Child(key: string) = Node json[key]
    member _.Texts(key: string) = [ for item in json[key].AsArray() -> item.GetValue<string>() ]
    member _.Rows = [ for item in json["rows"].AsArray() -> Node item ]
    member _.Weights(key: string) = [ for entry in json[key].AsObject() -> entry.Key, entry.Value.GetValue<float>() ]

let private fitOf (case: Node) =
    let lines, group = readCsv (Path.Combine(folder, case.Text "data")), case.Text("group").Split ':' |> List.ofArray
    let fit =
        if case.Text("id").Contains "/oneway/" then
            OneWay.ofObservations [ for line in lines -> line.Text group.Head, line[case.Text "response"] ]
        else
            [ for name in group @ case.Texts "block" do
                  name, Variable.Factor [ for line in lines -> line.Text name ]
              for name in case.Text "response" :: case.Texts "covariates" do
                  name, Variable.Numeric [ for line in lines -> line[name] ] ]
            |> LinearModel.ofColumns (case.Text "model")
            |> Result.bind (LinearModel.means group)
    fit |> Result.bind (Fit.withLevels (case.Texts "levels")) |> orFail

let private agree (row: Node) (allowance: float) (context: string) (pairs: (string * System.Nullable<float>) list) =
    for key, actual in pairs do
        if row.Has key then
            within
                (allowance + 1e-9 * max 1.0 (abs row[key]))
                row[key]
                actual.Value
                $"""{context} {row.Text "label"} {key}"""

let private checkAnova (case: Node) fit =
    let kind =
        Map [ "type1", SumsOfSquares.TypeI; "type3", SumsOfSquares.TypeIII ]
        |> Map.tryFind (case.Text "method")
        |> Option.defaultValue SumsOfSquares.TypeII
    let result =
        Anova.runWith { Anova.defaults with SumsOfSquares = kind; Welch = case.Text "method" = "welch" } (pooled fit)
        |> orFail
    for expected, row in List.zip case.Rows result.Rows do
        if not (case.Text("id").Contains "/oneway/") then
            Expect.equal row.Term (expected.Text "label") "term"
        agree
            expected
            0.0
            (case.Text "id")
            [ "df", present row.Df
              "ss", row.SumOfSquares
              "ms", row.MeanSquare
              "f", Option.ofObj row.Test |> Option.map _.F |> Option.toNullable
              "df2", Option.ofObj row.Test |> Option.map _.Df2 |> Option.toNullable ]
        if expected.Has "p" then
            within (case.Child("tolerance")["p"]) expected["p"] row.Test.P (case.Text "id")

let private checkComparisons (case: Node) fit =
    let family =
        match case.Text "family" with
        | "control" -> Family.control (case.Text "control")
        | "custom" ->
            Family.ofContrasts
                [ for row in case.Rows -> Contrast.ofWeights (row.Text "label") (row.Weights "coefficients") ]
        | name -> Family.ofName (name.Replace("grandmean", "grand-mean")) |> orFail
    let side =
        Map [ "less", Alternative.Less; "greater", Alternative.Greater ]
        |> Map.tryFind (case.Text "alternative")
        |> Option.defaultValue Alternative.TwoSided
    let result =
        Compare.runWith
            { Options.atLevel case["level"] with Alternative = side }
            (Procedure.ofName (case.Text "method") |> orFail)
            family
            fit
        |> orFail
    let tolerance, error, id = case.Child "tolerance", defaultArg result.CriticalError 0.0, case.Text "id"
    if case.Has "critical" then
        within (tolerance["critical"] + error) case["critical"] result.Critical.Value id
    Expect.equal result.Rows.Length case.Rows.Length id
    for expected in case.Rows do
        let weights = expected.Weights "coefficients"
        let row =
            result.Rows
            |> List.find (fun row ->
                row.Terms.Length = weights.Length
                && weights
                   |> List.forall (fun (level, w) ->
                       row.Terms |> List.exists (fun (l, v) -> l = level && abs (v - w) < 1e-9)))
        agree expected 0.0 id [ "estimate", row.Estimate; "se", row.StandardError; "df", row.Df ]
        agree expected ((tolerance["critical"] + error) * expected["se"]) id [ "lower", row.Lower; "upper", row.Upper ]
        within (tolerance["p"] + (if error > 0.0 then 5e-4 else 0.0)) expected["p"] row.P.Value id

let private checkRatios (case: Node) fit =
    let method =
        Map
            [ "fieller-none", RatioMethod.Fieller
              "fieller-bonferroni", RatioMethod.Bonferroni
              "fieller-scheffe", RatioMethod.Scheffe ]
        |> Map.find (case.Text "method")
    let ratios =
        if case.Has "control" then
            Ratios.toControl (case.Text "control")
        else
            Ratios.ofContrasts
                [ for row in case.Rows ->
                      row.Text "label",
                      Contrast.ofWeights "n" (row.Weights "coefficients"),
                      Contrast.ofWeights "d" (row.Weights "denominator") ]
    match (Ratio.run method ratios fit |> orFail).Outcome with
    | RatioOutcome.Ellipsoid _ -> failtest "expected ratios"
    | RatioOutcome.Ratios rows ->
        for expected, row in List.zip case.Rows rows do
            Expect.equal row.Set.Name (expected.Text "set") (case.Text "id")
            agree
                expected
                0.0
                (case.Text "id")
                [ "estimate", row.Estimate; "lower", present (fst row.Set.Ends); "upper", present (snd row.Set.Ends) ]

let private check (case: Node) =
    let fit = fitOf case
    match case.Text "family" with
    | "anova" -> checkAnova case fit
    | "means" ->
        for expected, row in List.zip case.Rows (Anova.run (pooled fit) |> orFail).Means do
            agree
                expected
                0.0
                (case.Text "id")
                [ "estimate", row.Estimate; "se", row.StandardError; "lower", row.Lower; "upper", row.Upper ]
    | "letters" ->
        let sharing (letters: string list) =
            [ for a in letters do
                  for b in letters -> a.IndexOfAny(b.ToCharArray()) >= 0 ]
        let ours = (Compare.run Procedure.tukey Family.pairwise fit |> orFail).Means |> List.map _.Letters
        Expect.equal (sharing ours) (sharing [ for row in case.Rows -> row.Text "letters" ]) (case.Text "id")
    | family when family.StartsWith "ratio" -> checkRatios case fit
    | _ -> checkComparisons case fit

[<Tests>]
let peers =
    testList
        "peers"
        [ for name in [ "PlantGrowth"; "chickwts"; "recovery"; "warpbreaks"; "litter"; "immer"; "genotype" ] do
              testCase name (fun () ->
                  skipIfAbsent ()
                  for case in JsonNode.Parse(File.ReadAllText(Path.Combine(folder, name + ".json"))).AsArray() do
                      check (Node case))
          everyLine "methods/ratios" (fun line ->
              skipIfAbsent ()
              let fit =
                  OneWay.ofObservations
                      [ for row in readCsv (Path.Combine(folder, line.Text "data" + ".csv")) ->
                            row.Text(line.Text "group"), row[line.Text "response"] ]
                  |> orFail
              let result =
                  Ratio.run
                      (if line.Text "method" = "box" then RatioMethod.Box else RatioMethod.Proper RadiusRule.Default)
                      (Ratios.toControl (line.Text "control"))
                      fit
                  |> orFail
              relative 1e-9 line["critical"] result.Critical line
              match result.Outcome with
              | RatioOutcome.Ellipsoid _ -> failtest "expected ratios"
              | RatioOutcome.Ratios rows ->
                  let lower, upper =
                      (rows |> List.find (fun row -> Seq.head row.Numerator.Keys = line.Text "level")).Set.Ends
                  relative 1e-9 line["lower"] lower line
                  relative 1e-9 line["upper"] upper line) ]
