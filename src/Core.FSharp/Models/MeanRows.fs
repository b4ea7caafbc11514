namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// A level's mean, with the limits that hold for it alone. The numbers are None if it is not estimable.
type MeanRow =
    {
        Level: string
        Count: int64 option
        Estimate: float option
        StandardError: float option
        Lower: float option
        Upper: float option
        /// Levels share a letter exactly when they do not differ significantly. Given when all pairs are compared.
        Letters: string option
    }

module internal MeanRows =
    let ofEstimates (alpha: float) (estimates: Estimates) : MeanRow[] =
        let design = estimates.Design
        let critical = Memo.bounded 1000 (fun df -> StudentT.upperQuantile df (alpha / 2.0))
        let row (i: int) (level: string) =
            let vector = Sparse.unit i
            let unknown =
                { Level = level
                  Count = design.Layout.Sizes |> Option.map (fun sizes -> int64 sizes[i])
                  Estimate = None
                  StandardError = None
                  Lower = None
                  Upper = None
                  Letters = None }
            if design.IsEstimable vector then
                let value, se = estimates.Of vector, estimates.StandardError vector
                match estimates.Degrees.Of vector with
                | Error _ -> { unknown with Estimate = Some value }
                | Ok df ->
                    let halfWidth = if se = 0.0 then 0.0 else critical df * se
                    { unknown with
                        Estimate = Some value
                        StandardError = Some se
                        Lower = Some(value - halfWidth)
                        Upper = Some(value + halfWidth) }
            else
                unknown
        Array.mapi row design.Names

    /// None for a model in which no levels were chosen.
    let ofFit (alpha: float) (state: FitState) : MeanRow[] =
        match state.Compared with
        | Ok compared -> ofEstimates alpha (orFail compared.Estimates.Value)
        | Error _ -> [||]
