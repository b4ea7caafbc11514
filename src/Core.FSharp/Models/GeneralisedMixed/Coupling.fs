/// Where a unit's own rows say little of its effect, as two answers do, the coefficients grow with the variances, and share
/// their uncertainty. The working model cannot show this, since it holds its sites still.
module internal Inference.Core.GeneralisedMixed.Coupling

open Inference.Core
open Inference.Core.Mixed
open Inference.Numerics

/// Below this mean variance of η given the data, it adds less than a hundredth to a standard error.
let private negligible: float = 0.1

/// The step of the differences, in standard errors of the variances.
let private step: float = 0.05

/// The coefficients with the variances held at other values.
let private coefficientsAt (options: Options) (fit: Propagated) (theta: float[]) : float[] =
    let prior = Propagation.prior fit.Counts
    let rec improve (sweeps: int) (sweep: Sweep) =
        let model = WorkingModel(options, fit.Counts, fit.Plan, sweep.Sites, prior, Domain.Known)
        let point = Likelihood.at model.Structure theta |> Option.defaultWith Propagation.notConverged
        let next = Sweep.next fit.Law (Array.last theta) sweep (model.Beliefs(point.Factorised, point.Coefficients))
        if next.Distance < 100.0 * Propagation.settled then point.Coefficients
        elif sweeps < Propagation.mostSweeps then improve (sweeps + 1) next
        else Propagation.notConverged ()
    improve 0 { fit.Sweep with Gaps = Vectors.zeros fit.Sweep.Gaps.Length; Share = 1.0 }

/// What the variances add to the covariance of the coefficients, in the coordinates where the plain one is the identity.
let covariance (options: Options) (fit: Propagated) : Matrix =
    let point, p, weights = fit.Optimum.Point, fit.Counts.Fixed.Rank, fit.Sweep.Sites |> Array.map _.Weight
    let total, domains = Matrix.zeros p p, Array.append (RandomDesign.domains fit.Problem.Random) [| Domain.Known |]
    if Vectors.dot weights (fit.Beliefs |> Array.map _.Variance) > negligible * Vectors.sum weights then
        for direction in SmallSample.rootOfW DfMethod.KenwardRoger fit.Optimum do
            let at (side: float) =
                coefficientsAt options fit (Frame.moved domains point.Theta (Vectors.scaled (side * step) direction))
            let change = Array.map2 (fun above below -> (above - below) / (2.0 * step)) (at 1.0) (at -1.0)
            let whitened =
                Matrix.apply point.InverseRoot (Matrix.apply (Matrix.block point.Factorised.Products 0 p 0 p) change)
            Array.iter2 (fun row factor -> Vectors.addScaled row factor whitened) total whitened
    total
