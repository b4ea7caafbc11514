namespace Inference.Core

open Inference.Numerics

/// The coefficients of independent groups.
module internal GroupCoefficients =
    let rows (factor: string) (coding: Coding) (found: Estimates) : CoefficientRow[] =
        let levels, k = found.Design.Names, float found.Design.Count
        let place (fallback: int) = Option.map (Row.find levels (Row.places levels)) >> Option.defaultValue fallback
        let coefficient (name: string) (estimate: float) (se: float) (df: Result<float, string>) =
            match df with
            | Ok own when se > 0.0 -> ModelRows.coefficient name estimate se own
            | _ -> { ModelRows.notEstimable name with Estimate = Some estimate }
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
[<Sealed>]
type internal OneWayModel(response: string, factor: string, levels: string[], groups: Groups, sigma: float option) =
    let sizes, values =
        groups.Summaries |> Array.map (fun group -> float group.Count), LevelValues.OfGroups groups.Summaries
    let k, count = float levels.Length, Array.sum sizes
    let between = Linear.dot sizes (values.Centred sizes |> Array.map (fun gap -> gap * gap))
    let within = groups.Summaries |> Array.sumBy _.SumOfSquares

    let squares =
        { Formula = response + " ~ " + factor
          Observations = groups.Summaries |> Array.sumBy _.Count
          Residual = { Name = "Residuals"; Df = count - k; SumOfSquares = within }
          Total = { Name = "Total"; Df = count - 1.0; SumOfSquares = between + within }
          HasIntercept = true
          Magnitude = groups.Summaries |> Array.fold (fun most g -> max most (abs g.Origin + abs g.Offset)) 0.0 }

    let error = OneVariance.estimate squares sigma

    let estimates =
        lazy (error |> Result.map (fun e -> Estimates.ofDesign (Design.independent levels sizes e.Df) values e.Value))

    let residuals (all: float[][]) =
        Array.map2
            (fun (group: GroupSummary) -> Array.map (fun value -> group.Mean, value - group.Offset))
            groups.Summaries
            all
        |> Array.concat

    let summary = lazy OneVariance.summary squares sigma (lazy Option.map residuals groups.Values)

    interface IHasColumns with
        member _.Data: Tabulated = ModelColumns.ofGroups factor levels sizes
        member _.Terms: Term list =
            [ Columns.intercept; { Name = factor; Variables = [ factor ]; Factors = [ 0 ]; Product = 0 } ]

    interface IModel with
        member _.Summary: ModelSummary = summary.Value
        member _.WithSigma(known: float) : Result<IModel, InferenceError> =
            Ok(OneWayModel(response, factor, levels, groups, Some known))

        member _.Estimate(target: Target) : Result<Compared, InferenceError> =
            match target with
            | Target.OwnLevels ->
                Ok
                    { Factor = factor
                      Heading = "Means"
                      Layout = { Levels = levels; Sizes = Some sizes; Crossing = None }
                      Estimates = estimates
                      Groups = Some groups
                      Notes = [] }
            | Target.Slopes ->
                Error(
                    InferenceError.InvalidData(
                        "A one-way layout has no slopes. Name two or more contrasts "
                        + Remedy.NameContrasts.Hint
                        + ", or fit a model "
                        + Remedy.FitModel.Hint
                        + "."
                    )
                )
            | _ -> Error ModelRows.needsLinearModel

        member _.TermTests(kind: SumsOfSquares, _: float -> unit) : TermTests =
            OneVariance.termTests
                squares
                (orFail error)
                kind
                [| { Name = factor; Df = k - 1.0; SumOfSquares = between } |]

        member _.Coefficients(coding: Coding, _: float -> unit) : CoefficientRow[] =
            GroupCoefficients.rows factor coding (orFail estimates.Value)
