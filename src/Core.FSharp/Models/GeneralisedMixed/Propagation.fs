namespace Inference.Core.GeneralisedMixed

open System
open Inference.Core
open Inference.Core.Generalised
open Inference.Core.Mixed
open Inference.Numerics

/// A mixed model of proportions or counts at its estimates.
[<NoComparison; NoEquality>]
type internal Propagated =
    {
        Counts: UnitCounts
        Problem: MixedProblem
        Plan: Arrangement
        Law: CountLaw
        Sweep: Sweep
        Beliefs: Belief[]
        /// Of the working model. Its last parameter is the dispersion.
        Optimum: Optimum
    }

    member this.Dispersion: float = Array.last this.Optimum.Point.Theta
    member this.EstimatesDispersion: bool = not (Array.last this.Optimum.Frame.Known)

/// Alternates one REML step on the working model with one sweep of its sites, until neither moves. The working model then
/// has the slopes, in the coefficients and the variances, of expectation propagation's likelihood (Hall and others 2020).
module internal Propagation =
    /// The distance of the sites from their matches at which a fit ends, unless rounding is larger.
    let settled: float = 1e-7

    let mostSweeps: int = 1_000

    /// Past this variance of η, units are all events or none, and the likelihood rises for ever.
    let private mostVariance: float = 900.0

    /// Holds each infinite direction as half an event would, so that the working model can be solved.
    let prior (counts: UnitCounts) : Matrix =
        let total = Matrix.zeros counts.Fixed.Rank counts.Fixed.Rank
        for axis in counts.Infinite do
            for j in 0 .. axis.Length - 1 do
                Vectors.addScaled total[j] (0.5 * float counts.Infinite.Length / counts.Plain.LostRows * axis[j]) axis
        total

    /// The dispersion is estimated where the rows leave it a df of its own, beside the random terms.
    let private dispersionDomain (counts: UnitCounts) (design: RandomDesign) (derivatives: Derivatives) : Domain =
        let settings, last = counts.Settings, design.Pairs.Length
        let canShow =
            not (UnitCounts.areSingleTrials settings counts.Rows)
            && design.Groupings |> Array.forall (fun grouping -> grouping.Count < counts.Rows.Count)
            && Symmetric.inverseRoot derivatives.Expected
               |> Option.exists (fun root -> root[last][last] * root[last][last] < 2.0)
        match settings.Dispersion with
        | DispersionRule.Estimated when canShow -> Domain.Positive
        | DispersionRule.Estimated ->
            refuse (
                InferenceError.Data
                    "The rows cannot show a dispersion beside the random terms, which already allow for it. Leave the dispersion at its default."
            )
        | DispersionRule.Auto when canShow -> Domain.AtLeast 1.0
        | _ -> Domain.Known

    /// A scoring step in 1/θ, and the fall that it predicts. Unless θ is taken as known, its likelihood is adjusted for the
    /// fixed effects, by the leverage that they have within units.
    let private nextTheta
        (counts: UnitCounts)
        (law: CountLaw)
        (sites: Site[])
        (beliefs: Belief[])
        (derivatives: Derivatives)
        : CountLaw * float =
        let mutable score, information, weight, within = 0.0, 0.0, 0.0, 0.0
        for row in 0 .. sites.Length - 1 do
            let site = sites[row]
            if site.Weight > 0.0 then
                let left = max 0.0 (1.0 - site.Weight * beliefs[row].Variance)
                score <- score + Site.clumpingScore law site beliefs[row]
                information <- information + 0.5 * site.Weight * site.Weight * left
                weight <- weight + site.Weight * left
                within <- within + left
        if not counts.Settings.Dispersion.IsFixed then
            score <-
                score
                + 0.5 * weight / within
                  * Matrix.traceOfFirst counts.Fixed.Rank (Array.last derivatives.Sensitivity.Forms)
        let clumping =
            match law with
            | CountLaw.NegativeBinomial theta -> 1.0 / theta
            | _ -> 0.0
        let next =
            Math.Clamp(
                clumping + score / information * (1.0 + clumping) / (1.0 + 2.0 * clumping),
                0.0,
                1.0 + 3.0 * clumping
            )
        (if next > 0.0 then CountLaw.NegativeBinomial(1.0 / next) else CountLaw.Poisson),
        information * pown (next - clumping) 2

    let notConverged () : 'T = refuse (InferenceError.NotConverged "the variances of the random terms")

    let private requireBounded (design: RandomDesign) (theta: float[]) : unit =
        if Matrix.trace (RandomDesign.spread design theta) > mostVariance then
            refuse (
                InferenceError.Data
                    "The variance between units has no finite estimate, since nearly every unit has only events or none. Compare one outcome for each unit, with no random terms."
            )

    let fit (options: Options) (counts: UnitCounts) (formula: Formula) : Propagated =
        let settings, rows = counts.Settings, counts.Rows
        let hasErrors = settings.Law.IsNegativeBinomial || UnitCounts.areSingleTrials settings rows
        let design = RandomDesign.create hasErrors rows formula.RandomTerms
        let problem =
            { Specification = SolvedModel.usual formula
              Rows = rows
              Fixed = counts.Fixed
              Random = design
              Errors = None }
        let plan, held, count = Batches.arrange design, prior counts, design.Pairs.Length
        let working (sweep: Sweep) (domain: Domain) = WorkingModel(options, counts, plan, sweep.Sites, held, domain)
        let pointOf (model: WorkingModel) (theta: float[]) =
            Likelihood.at model.Structure theta |> Option.defaultWith notConverged
        // Among many rows, the gaps of the sites mostly cancel.
        let enough = settled * max 1.0 (sqrt (float rows.Count) / 10.0)
        let mutable law = if settings.Law.IsBinomial then CountLaw.Binomial else CountLaw.Poisson
        let mutable sweep = Sweep.start law counts counts.IsFitted
        let mutable theta =
            Array.append
                (design.Pairs |> Array.map (fun pair -> if pair.First = pair.Second then 0.25 else 0.0))
                [| 1.0 |]
        let mutable dispersion = Domain.Known
        let mutable result = None
        let mutable sweeps = 0
        while result.IsNone do
            // While θ is estimated, it stands for the dispersion.
            let model = working sweep (if settings.Law.IsNegativeBinomial then Domain.Known else dispersion)
            let from = pointOf model theta
            let derivatives = Likelihood.derivatives from
            if sweeps = 0 then
                Identification.require
                    problem
                    { derivatives with Expected = Matrix.block derivatives.Expected 0 count 0 count }
                dispersion <- dispersionDomain counts design derivatives
            let point, fall = Newton.score model.Structure from derivatives |> Option.defaultWith notConverged
            requireBounded design point.Theta
            let beliefs = model.Beliefs(point.Factorised, point.Coefficients)
            let nextLaw, thetaFall =
                if settings.Law.IsNegativeBinomial then
                    nextTheta counts law sweep.Sites beliefs derivatives
                else
                    law, 0.0
            let next = Sweep.next nextLaw (Array.last point.Theta) sweep beliefs
            let distance = max next.Distance (0.1 * sqrt (fall + thetaFall))
            Work.report options (Math.Clamp(log distance / log settled, 0.0, 1.0))
            if sweeps > 0 && distance <= enough + 1e-14 * point.Factorised.Magnification then
                let last = if point.Theta = theta then derivatives else Likelihood.derivatives point
                let frame =
                    Frame.around (Array.append (RandomDesign.domains design) [| dispersion |]) point.Theta last.Gradient
                result <-
                    Some
                        { Counts = counts
                          Problem = problem
                          Plan = plan
                          Law = law
                          Sweep = sweep
                          Beliefs = beliefs
                          Optimum = { Point = point; Derivatives = last; Frame = frame; Converged = true } }
            elif sweeps = mostSweeps || Double.IsNaN distance then
                notConverged ()
            law <- nextLaw
            sweep <- next
            theta <- point.Theta
            sweeps <- sweeps + 1
        result.Value
