namespace Inference.Core

open Inference
open Inference.Numerics

/// The coefficients of independent groups.
module internal GroupCoefficients =
    let rows (factor: string) (coding: Coding) (found: Estimates) : CoefficientRow[] =
        let levels, k = found.Design.Names, float found.Design.Count
        let place (fallback: int) =
            Option.map (LinearFunction.find levels (LinearFunction.places levels)) >> Option.defaultValue fallback
        let coefficient (name: string) (estimate: float) (se: float) (df: Result<float, string>) =
            match df with
            | Ok own when se > 0.0 -> CoefficientRows.tested name estimate se own
            | _ -> { CoefficientRows.notEstimable name with Estimate = present estimate }
        let row (name: string) (vector: Sparse) =
            coefficient name (found.Of vector) (found.StandardError vector) (found.Degrees.Of vector)
        let name (i: int) = factor + "[" + levels[i] + "]"
        let allBut (omitted: int) = Array.init levels.Length id |> Array.removeAt omitted
        match coding with
        | Coding.Dummy level ->
            let reference = place 0 level
            [| row "(Intercept)" (Sparse.unit reference)
               for i in allBut reference do
                   row (name i) (Sparse.difference i reference) |]
        | Coding.Effect level ->
            let average = Sparse.ofDense (Array.create levels.Length (1.0 / k))
            let gaps, shared =
                found.Values.Centred(Array.create levels.Length 1.0), found.Covariance.Between(average, average)
            [| row "(Intercept)" average
               // With its own variance, an effect takes its level's df, which are no more than its own.
               for i in allBut (place (levels.Length - 1) level) do
                   let se = sqrt found.Variance * sqrt ((1.0 - 2.0 / k) * found.Covariance.At(i, i) + shared)
                   coefficient (name i) gaps[i] se (found.Degrees.Of(Sparse.unit i)) |]

/// Independent groups with a common variance.
module internal OneWayModel =
    let rec create
        (response: string)
        (factor: string)
        (levels: string[])
        (groups: Groups)
        (sigma: float option)
        : Model =
        let sizes, values =
            groups.Summaries |> Array.map (fun group -> float group.Count), LevelValues.OfGroups groups.Summaries
        let k, count = float levels.Length, Array.sum sizes
        let between = Linear.dot sizes (values.Centred sizes |> Array.map (fun gap -> gap * gap))
        let within = groups.Summaries |> Array.sumBy _.SumOfSquares
        let squares =
            { Observations = groups.Summaries |> Array.sumBy _.Count
              Residual = { Name = "Residuals"; Df = count - k; SumOfSquares = within }
              Total = { Name = "Total"; Df = count - 1.0; SumOfSquares = between + within }
              HasIntercept = true
              Magnitude = groups.Summaries |> Array.fold (fun most g -> max most (abs g.Origin + abs g.Offset)) 0.0 }
        let error = OneVariance.estimate squares sigma
        let own: Compared =
            { Factor = factor
              Layout = { Levels = levels; Sizes = Some sizes; Crossing = None }
              Estimates =
                lazy
                    (error
                     |> Result.map (fun e -> Estimates.ofDesign (Design.independent levels sizes e.Df) values e.Value))
              Groups = Some groups }

        let termTests (kind: SumsOfSquares) (_: float -> unit) =
            OneVariance.termTests
                squares
                (orFail error)
                kind
                [| { Name = factor; Df = k - 1.0; SumOfSquares = between } |]

        let residuals (all: float[][]) =
            [| for group, shifted in Array.zip groups.Summaries all do
                   for value in shifted -> group.Mean, value - group.Offset |]

        let revise (_: Options) (revision: Revision) =
            match revision with
            | Revision.KnownSigma known -> Some(create response factor levels groups (Some known))
            | _ -> None

        let details = ModelDetails.Linear { Squares = squares; KnownSigma = sigma; Spreads = None; IsPooled = true }
        { Model.create details (Coefficients.OwnLevels own) termTests with
            Formula = Some(response + " ~ " + factor)
            Observations = Some squares.Observations
            CoefficientTests = fun coding _ -> GroupCoefficients.rows factor coding (orFail own.Estimates.Value)
            Residuals = lazy Option.map residuals groups.Values
            Revise = revise }
