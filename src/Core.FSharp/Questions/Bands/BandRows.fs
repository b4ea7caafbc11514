namespace Inference.Core

open Inference
open Inference.Numerics



module internal BandRows =

    let point
        (options: Options)
        (curves: Curves)
        (critical: float)
        (row: LinearFunction, atNodes: Sparse[])
        (x: float)
        : ComparisonRow =
        let estimates, vector = curves.Estimates, curves.At(atNodes, x)
        let observed =
            Observed.wald
                (estimates.Of vector)
                (estimates.StandardError vector)
                (defaultArg estimates.Degrees.Shared nan)
        if not (System.Double.IsFinite(observed.Value + critical * observed.StandardError)) then
            refuse (
                InferenceError.NotFinite(
                    "The band of " + Wording.quote row.Label + " at " + Wording.number x,
                    observed.Value
                )
            )
        { Rows.limited options curves.Frame row observed critical with Place = x }

    /// The stretches where a function is positive. Its turning points join the grid, so that none is missed between
    /// two of the grid's values.
    let private positive (grid: float[]) (f: float -> float) : (float * float) list =
        let along (a: float) (b: float) (share: float) = a + share * (b - a)
        let values = Array.map f grid
        let turning =
            [| for i in 0 .. grid.Length - 1 do
                   let before, next = max 0 (i - 1), min (grid.Length - 1) (i + 1)
                   let towardsZero = if values[i] > 0.0 then -1.0 else 1.0
                   if
                       towardsZero * (values[i] - values[before]) >= 0.0
                       && towardsZero * (values[i] - values[next]) >= 0.0
                   then
                       let place = along grid[before] grid[next]
                       place (Roots.peakBetween 1e-7 0.0 1.0 (fun share -> towardsZero * f (place share))) |]
        let signs = Array.append grid turning |> Array.sort |> Array.map (fun x -> x, f x > 0.0)
        [ if snd signs[0] then
              grid[0]
          for (a, isIn), (b, staysIn) in Array.pairwise signs do
              if isIn <> staysIn then
                  along a b (Roots.between 1e-13 0.0 1.0 (fun share -> f (if share = 1.0 then b else along a b share)))
          if snd (Array.last signs) then
              Array.last grid ]
        |> List.chunkBySize 2
        |> List.map (fun ends -> ends[0], ends[1])

    let regions (options: Options) (curves: Curves) (paths: Paths) (critical: float) : BandRegion[] =
        let ofCurve (curve: int) (own: LinearFunction * Sparse[]) =
            let grid = paths.Grid(curve, 0.05)
            let side (decision: Decision) (sign: float) =
                let excess (x: float) =
                    match (point options curves critical own x).Numbers with
                    | found when found.StandardError > 0.0 ->
                        sign * (found.Estimate - options.Null) / found.StandardError - critical
                    | _ -> -1.0
                [| for from, until in positive grid excess ->
                       { Label = (fst own).Label; From = from; To = until; Decision = decision } |]
            options.Cancellation.ThrowIfCancellationRequested()
            [| if not options.Alternative.IsLess then
                   yield! side Decision.Positive 1.0
               if not options.Alternative.IsGreater then
                   yield! side Decision.Negative -1.0 |]
            |> Array.sortBy _.From
        curves.Members |> Array.mapi ofCurve |> Array.concat
