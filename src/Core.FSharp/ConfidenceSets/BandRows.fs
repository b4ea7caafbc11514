namespace Inference.Core

open Inference.Numerics

/// One curve's estimate and limits at one value of the covariate, on the scale that was analysed.
[<Sealed>]
type BandPoint internal (label: string, x: float, estimate: float, standardError: float, lower: float, upper: float) =
    member _.Label: string = label
    member _.X: float = x
    member _.Estimate: float = estimate
    member _.StandardError: float = standardError
    member _.Lower: float = lower
    member _.Upper: float = upper

    override _.ToString() : string =
        BackTransformed(label + " at " + Wording.number x, Some estimate, Some lower, Some upper).ToString()

/// A stretch of the covariate over which a band lies wholly above, or wholly below, the null value.
[<Sealed>]
type BandRegion internal (label: string, from: float, until: float, decision: Decision) =
    member _.Label: string = label
    member _.From: float = from
    member _.To: float = until
    member _.Decision: Decision = decision

    override _.ToString() : string =
        label + ": " + decision.Name + " from " + Wording.significant 5 from + " to " + Wording.significant 5 until

module internal BandRows =
    let point
        (options: Options)
        (curves: Curves)
        (critical: float)
        (label: string, atNodes: Sparse[])
        (x: float)
        : BandPoint =
        let vector = curves.At(atNodes, x)
        let estimate, se = curves.Estimates.Of vector, curves.Estimates.StandardError vector
        if not (System.Double.IsFinite(estimate + critical * se)) then
            refuse (
                InferenceError.NotFinite("The band of " + Wording.quote label + " at " + Wording.number x, estimate)
            )
        BandPoint(
            label,
            x,
            estimate,
            se,
            (if options.Alternative.IsLess then -infinity else estimate - critical * se),
            (if options.Alternative.IsGreater then infinity else estimate + critical * se)
        )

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
        let ofCurve (curve: int) (own: string * Sparse[]) =
            let grid = paths.Grid(curve, 0.05)
            let side (decision: Decision) (sign: float) =
                let excess (x: float) =
                    match point options curves critical own x with
                    | found when found.StandardError > 0.0 ->
                        sign * (found.Estimate - options.Null) / found.StandardError - critical
                    | _ -> -1.0
                [| for from, until in positive grid excess -> BandRegion(fst own, from, until, decision) |]
            options.Cancellation.ThrowIfCancellationRequested()
            [| if not options.Alternative.IsLess then
                   yield! side Decision.Positive 1.0
               if not options.Alternative.IsGreater then
                   yield! side Decision.Negative -1.0 |]
            |> Array.sortBy _.From
        curves.Members |> Array.mapi ofCurve |> Array.concat
