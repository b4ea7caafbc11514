/// Tables, fits and estimates for the tests of mixed models.
module internal Core.Tests.MixedSupport

open Inference
open Inference.Core
open Inference.Core.Mixed
open Inference.Numerics

/// Columns of equal length. The response is one of the numbers.
type Table =
    { Factors: (string * string[]) list
      Numbers: (string * float[]) list }

    member this.Factor(name: string) = this.Factors |> List.find (fst >> (=) name) |> snd
    member this.Number(name: string) = this.Numbers |> List.find (fst >> (=) name) |> snd
    member this.Count = (snd this.Numbers.Head).Length

    member this.Rows(kept: int[]) =
        { Factors = [ for name, values in this.Factors -> name, Array.map (Array.get values) kept ]
          Numbers = [ for name, values in this.Numbers -> name, Array.map (Array.get values) kept ] }

    member this.Where(keep: int -> bool) = this.Rows(Array.filter keep [| 0 .. this.Count - 1 |])

    member this.With(name: string, values: float[]) =
        { this with Numbers = (name, values) :: List.filter (fst >> (<>) name) this.Numbers }

    member this.With(name: string, levels: string[]) =
        { this with Factors = (name, levels) :: List.filter (fst >> (<>) name) this.Factors }

    /// The labels of the combinations of some factors.
    member this.Crossed(names: string list) =
        let columns = List.map this.Factor names
        Array.init this.Count (fun i -> String.concat ":" [ for column in columns -> column[i] ])

/// Every combination of the levels 0, 1, ... of some factors, the last changing fastest, with a response y of 0.
let grid (sizes: (string * int) list) : Table =
    let count = sizes |> List.fold (fun product (_, size) -> product * size) 1
    let column (stride: int) (name: string, size: int) =
        (name, Array.init count (fun i -> string (i / (stride / size) % size))), stride / size
    { Factors = List.mapFold column count sizes |> fst; Numbers = [ "y", Array.zeroCreate count ] }

/// Adds to y a normal effect for each combination of some factors, times a column if one is given.
let varying (random: Normals) (sd: float) (slope: string option) (names: string list) (table: Table) : Table =
    let labels = if names.IsEmpty then Array.init table.Count string else table.Crossed names
    let effects = labels |> Array.distinct |> Array.map (fun label -> label, sd * random.Next()) |> dict
    let times = slope |> Option.map table.Number |> Option.defaultValue (Array.create table.Count 1.0)
    table.With("y", table.Number "y" |> Array.mapi (fun i y -> y + effects[labels[i]] * times[i]))

let noisy (random: Normals) (table: Table) : Table = varying random 1.0 None [] table
let withCovariate (random: Normals) (name: string) (table: Table) : Table =
    table.With(name, random.Sample(table.Count, 1.0))
let thinned (random: Normals) (share: float) (table: Table) : Table =
    table.Where(fun _ -> random.Uniform.NextDouble() >= share)

let model (formula: string) : Specification =
    { Formula = Formula.parse formula |> orFail
      Repeated = None
      SeparateBy = []
      DfMethod = DfMethod.KenwardRoger }

let satterthwaite (specification: Specification) = { specification with DfMethod = DfMethod.Satterthwaite }

let repeatedOver (subject: string) (visit: string) (covariance: ErrorCovariance) (specification: Specification) =
    { specification with
        Repeated = Some { Subject = [ subject ]; Visit = visit; Order = [||]; Covariance = covariance } }

let tryFitWith (options: Options) (specification: Specification) (table: Table) : Result<MixedFit, InferenceError> =
    let response = specification.Formula.Response
    let factors, covariates =
        Array.ofList table.Factors, table.Numbers |> List.filter (fst >> (<>) response) |> Array.ofList
    let row (i: int) (y: float) =
        { Levels = [| for _, levels in factors -> levels[i] |]
          Covariates = [| for _, values in covariates -> values[i] |]
          Origin = 0.0
          Offset = y }
    attempt (fun () ->
        let rows =
            MixedRows.read
                options
                specification.Formula
                (Array.map fst factors)
                (Array.map fst covariates)
                (Tabulate.once (Seq.mapi row (table.Number response)))
        let inOrder (repeated: Repeated) =
            Errors.requireOneRowAVisit
                specification.Formula
                rows
                { Covariance = repeated.Covariance; Visit = repeated.Visit; Subject = repeated.Subject }
            { repeated with Order = Levels.defaultOrder (MixedRows.labels rows repeated.Visit) }
        let ordered = { rows with Data = Tabulate.inOrder (Array.map Levels.defaultOrder rows.Data.Levels) rows.Data }
        MixedFit.Solve
            (options, { specification with Repeated = Option.map inOrder specification.Repeated }, ordered)
            specification.DfMethod)

let tryFit (specification: Specification) (table: Table) = tryFitWith Options.defaults specification table
let fitted (specification: Specification) (table: Table) : MixedFit = tryFit specification table |> orFail

type Row = { Estimate: float; Se: float; Df: float }

/// The marginal means of some factors, named as "a:b".
type Means(fit: MixedFit, factors: string list) =
    let points = ReferenceGrid(fit.Data, fit.Terms).Means(factors, None)
    let layout, estimates = points.Layout, fit.Estimates(Array.map fit.LeastSquares.At points.Points.Value)
    let covariance = Dense(estimates.Covariance())
    let place (level: string) = Array.findIndex ((=) level) layout.Levels

    let row (contrast: Sparse) =
        { Estimate =
            contrast.Dot(estimates.Values |> Array.map _.High) + contrast.Dot(estimates.Values |> Array.map _.Low)
          Se = sqrt (covariance.Between(contrast, contrast))
          Df = estimates.Df contrast }

    member _.Levels = layout.Levels
    member _.Mean(level: string) = row (Sparse.unit (place level))
    member _.Difference(plus: string, minus: string) = row (Sparse.difference (place plus) (place minus))

    /// The test that all are equal, from every pair.
    member _.AllEqual =
        estimates.Test
            [| for i in 0 .. layout.Levels.Length - 1 do
                   for j in 0 .. i - 1 -> Sparse.difference i j |]

let sameRow (tolerance: float) (expected: Row) (actual: Row) (context: obj) =
    within
        (tolerance * max expected.Se (abs expected.Estimate))
        expected.Estimate
        actual.Estimate
        $"estimate, {context}"
    relative tolerance expected.Se actual.Se $"se, {context}"
    relative tolerance expected.Df actual.Df $"df, {context}"

let termTest (kind: SumsOfSquares) (term: string) (fit: MixedFit) =
    fit.TermTests kind |> Array.find (fun test -> test.Term = term)

let boundaryNotes (fit: MixedFit) =
    fit.Boundaries() |> List.map (DetailsReport.onBoundary (Formula.parse "y ~ a" |> orFail))
