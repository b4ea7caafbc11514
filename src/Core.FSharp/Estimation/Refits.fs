namespace Inference.Core

open Inference.Numerics

/// How a model draws new data from itself, and is fitted to them.
[<NoComparison; NoEquality>]
type internal Refits =
    {
        Source: string
        UsualRuns: int
        /// Whether the data are drawn with no effects, so that the new estimates are their own errors.
        HasNoEffects: bool
        /// Given the purpose, it prepares the draws, and refuses a model that cannot be drawn from.
        Refit: Purpose -> Variates -> IModel
    }

module internal Refits =
    /// A combination with no true value makes no statement.
    let private less (truth: Estimates) (drawn: Estimates) : Estimates =
        let shifted (tests: ScoreTests) (vector: Sparse) =
            let value = truth.Of vector
            tests.Of vector
            |> Option.filter (fun _ -> truth.Design.IsEstimable vector)
            |> Option.map (fun test ->
                { test with
                    Estimate = test.Estimate - value
                    At = (+) value >> test.At
                    Where = fun statistic -> test.Where statistic - value })
        { drawn with
            Values = drawn.Values.Less truth.Values
            Score = drawn.Score |> Option.map (fun tests -> { tests with Of = shifted tests }) }

    /// Gives a model's answer to a target its replicates, which are the answers of its refits to the same target.
    let attach (refits: Refits) (target: Target) (compared: Compared) : Compared =
        let replicates (truth: Estimates) : Replicates =
            let draw (refit: Variates -> IModel) (variates: Variates) =
                let drawn = orFail ((refit variates).Estimate target |> Result.bind _.Estimates.Value)
                if refits.HasNoEffects then drawn else less truth drawn
            { Source = refits.Source; UsualRuns = refits.UsualRuns; Draw = refits.Refit >> draw }
        let attached (estimates: Estimates) = { estimates with Replicates = Some(replicates estimates) }
        { compared with Estimates = lazy Result.map attached compared.Estimates.Value }
