/// Reference tables, and the checks that every test file shares.
[<AutoOpen>]
module Core.Tests.Reference

open System
open System.IO
open Expecto
open Inference
open Inference.Core

let root =
    let rec up (folder: DirectoryInfo) =
        if File.Exists(Path.Combine(folder.FullName, "Inference.sln")) then
            folder.FullName
        else
            up folder.Parent
    up (DirectoryInfo AppContext.BaseDirectory)

let number (text: string) = if text = "inf" then infinity else float text

type Line(header: string[], text: string) =
    let fields = text.Split ','
    member _.Has(column) = Array.contains column header
    member _.Text(column: string) = fields[Array.IndexOf(header, column)]
    member this.Item
        with get (column: string) = number (this.Text column)
    member this.Int(column: string) = int this[column]
    member this.List(column: string) = this.Text(column).Split(' ', ';') |> Array.map number |> List.ofArray
    override _.ToString() = text

let readCsv (path: string) =
    let lines = File.ReadAllLines path
    Expect.isGreaterThan lines.Length 1 "the table has rows"
    [ for text in lines[1..] -> Line(lines[0].Split ',', text) ]

let table (name: string) = readCsv (Path.Combine(root, "tests", "reference", name + ".csv"))

let within (tolerance: float) (expected: float) (actual: float) (context: obj) =
    if not (actual = expected || abs (actual - expected) <= tolerance) then
        failtest
            $"{context}: expected {expected:R} but got {actual:R}, off by {abs (actual - expected):G3} with {tolerance:G3} allowed"

let relative (tolerance: float) (expected: float) (actual: float) (context: obj) =
    within (tolerance * abs expected) expected actual context

/// One test that checks every line of a table.
let everyLine (name: string) (check: Line -> unit) = testCase name (fun () -> table name |> List.iter check)

/// Checks a paper's table against the recomputed values, and against the printed ones where they are right.
let paperTable (name: string) close (compute: Line -> float) =
    everyLine ("papers/" + name) (fun line ->
        let actual = compute line
        close line["recomputed"] actual (box line)
        if line.Text "status" = "agrees" then
            within (line["unit"] * 1.000001) line["printed"] actual $"printed {line}")

let errorOf (result: Result<'T, InferenceError>) =
    match result with
    | Ok _ -> failtest "expected a refusal"
    | Error error -> error

let refused (code: string) (words: string) result =
    let error = errorOf result
    Expect.equal error.Code code error.Message
    Expect.stringContains error.Message words "the message names the cause"

let basisOf (text: string) = Basis.parse (text.Replace(' ', ',')) |> orFail
let balanced k df = Design.ofMeansAndDf k df |> orFail
let sized sizes = Design.ofSizes sizes |> orFail
let weighted (design: Design) weights = Contrast.ofVector "c" design.Levels weights |> orFail
let atAlpha alpha = Options.atLevel (float (1M - decimal (alpha: float)))
let criticalWith (options: Options) =
    Critical.runWith
        { Level = options.Level
          Alternative = options.Alternative
          Precision = options.Precision
          Cancellation = options.Cancellation
          Progress = options.Progress }

let criticalOf options procedure family design = criticalWith options procedure family design |> orFail
/// Each term's drop in deviance, or its rank statistic.
let statistics (table: AnovaResult) = table.Rows |> List.choose (_.Statistic >> Option.ofNullable)

let rowOf (label: string) (result: Comparison) = result.Rows |> List.find (fun row -> row.Label = label)

/// Box-Muller normals from the framework's generator, which the library does not use.
type Normals(seed: int) =
    let source = Random seed
    member _.Uniform = source
    member _.Next() = sqrt (-2.0 * log (1.0 - source.NextDouble())) * cos (2.0 * Math.PI * source.NextDouble())
    member this.Sample(count: int, mean: float) = Array.init count (fun _ -> mean + this.Next())

/// Agreement of a simulated share with a probability, within four standard errors.
let sharesAgree (expected: float) (hits: int) (runs: int) (context: obj) =
    within (4.0 * sqrt (expected * (1.0 - expected) / float runs)) expected (float hits / float runs) context

/// A seeded FsCheck property over a generator of random numbers.
let forSeeds (name: string) (cases: int) (check: Normals -> unit) =
    testPropertyWithConfig
        { FsCheckConfig.defaultConfig with maxTest = cases; replay = Some(20261224UL, 1234567UL, None) }
        name
        (fun (FsCheck.DoNotSize(seed: uint32)) -> check (Normals(int (seed / 2u))))

let randomContrast (random: Normals) (k: int) =
    let raw = [ for i in 1..k -> if i > 2 && random.Uniform.Next 4 = 0 then 0.0 else random.Next() ]
    let shift = List.sum raw / float (raw |> List.filter ((<>) 0.0) |> List.length)
    raw |> List.map (fun weight -> if weight = 0.0 then 0.0 else weight - shift)

let memory =
    lazy
        (table "papers/memory"
         |> List.map (fun line -> line.Text "cond", line["sync"])
         |> OneWay.ofObservations
         |> orFail)

/// With one error variance, as the classical tables have.
let pooled (fit: Fit) = Fit.withPooledVariance fit |> orFail
