/// Score tests, for the combinations that have no finite estimate. The model is fitted with them held at the tested
/// values, and with the variances as they were estimated.
module internal Inference.Core.GeneralisedMixed.HeldFit

open Inference.Core
open Inference.Core.Generalised
open Inference.Core.Mixed
open Inference.Numerics

/// The information, relative to that of half an event, that keeps the other infinite estimates in reach.
let private ridge: float = 1e-7

let private notConverged () : 'T = refuse (InferenceError.NotConverged "the score test of a level with no events")

let private inverse (matrix: Matrix) : Matrix =
    Symmetric.inverseRoot matrix |> Option.defaultWith notConverged |> Symmetric.inverseFrom

/// Rao's statistic for Rβ = values, with the score along each row of R.
let private test (fit: Propagated) (rows: Matrix) (values: float[]) : float * float[] =
    let counts, p = fit.Counts, fit.Counts.Fixed.Rank
    let prior = Matrix.scaled (ridge / float counts.Rows.Count) (Matrix.identity p)
    let rec improve (sweeps: int) (last: float) (sweep: Sweep) =
        let model = WorkingModel(Options.defaults, counts, fit.Plan, sweep.Sites, prior, Domain.Known)
        let factorised = model.Structure.Factorise fit.Optimum.Point.Theta |> Option.defaultWith notConverged
        let covariance = inverse (Matrix.block factorised.Products 0 p 0 p)
        let beta, through =
            Matrix.apply covariance (Vectors.slice factorised.Products[p] 0 p), Matrix.product rows covariance
        let gaps = Array.map2 (-) (Matrix.apply rows beta) values
        let scores = Matrix.apply (inverse (Matrix.dots through rows)) gaps
        Array.iter2 (fun score row -> Vectors.addScaled beta -score row) scores through
        let next, statistic =
            Sweep.next fit.Law fit.Dispersion sweep (model.Beliefs(factorised, beta)), Vectors.dot scores gaps
        if next.Distance < 100.0 * Propagation.settled && abs (statistic - last) <= 1e-7 * (1.0 + statistic) then
            statistic, scores
        elif sweeps < Propagation.mostSweeps then
            improve (sweeps + 1) statistic next
        else
            notConverged ()
    improve 0 infinity (Sweep.start fit.Law counts (fun row -> counts.Sizes[row] > 0.0))

/// The statistic for the hypothesis that some combinations of the coefficients are all 0.
let chiSquared (fit: Propagated) (rows: Matrix) : float = fst (test fit rows (Vectors.zeros rows.Length))

/// The test of one combination. `unit` is the change in it that moves some η by about 1.
let inverted (fit: Propagated) (weights: float[]) (unit: float) : InvertedTest =
    let at: float -> float =
        Memo.bounded 100 (fun value ->
            let statistic, scores = test fit [| weights |] [| value |]
            System.Math.CopySign(sqrt statistic, scores[0]))
    // The first of some ever longer steps from 0 at which the statistic is past a value, on the side where it can be.
    let passing (side: float) (z: float) =
        [ 0.0; 1.0; 2.0; 4.0; 8.0; 16.0; 24.0 ]
        |> List.map (fun steps -> side * steps * unit)
        |> List.tryFind (fun value -> side * (at value - z) < 0.0)
    let limit (side: float) (critical: float) =
        match passing side (-side * critical), passing -side (-side * critical) with
        | Some outside, Some inside ->
            Roots.between 1e-6 (min inside outside) (max inside outside) (fun value -> at value + side * critical)
        | _ -> side * infinity
    let estimate () =
        match passing -1.0 1.0, passing 1.0 -1.0 with
        | Some _, None -> infinity
        | None, Some _ -> -infinity
        | _ -> nan
    { Estimate = lazy estimate (); StandardError = nan; At = at; Limit = limit }
