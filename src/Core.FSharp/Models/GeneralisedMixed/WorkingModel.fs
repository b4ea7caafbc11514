namespace Inference.Core.GeneralisedMixed

open System
open Inference.Core
open Inference.Core.Generalised
open Inference.Core.Mixed
open Inference.Numerics

/// The linear mixed model whose responses and weights are the sites. A row with no weight plays no part.
[<Sealed>]
type internal WorkingModel
    (options: Options, counts: UnitCounts, plan: Arrangement, sites: Site[], prior: Matrix, dispersion: Domain) =
    /// Keeps A′A positive definite where X fits the sites exactly.
    static let leastSquares = 1e-9

    let fixedPart, p = counts.Fixed, counts.Fixed.Rank
    let roots = sites |> Array.map (fun site -> sqrt site.Weight)

    let fill (row: int) (target: float[]) : unit =
        Jit.optimiseAtOnce ()
        fixedPart.Fill(row, target)
        target[p] <- sites[row].Response
        for j in 0..p do
            target[j] <- roots[row] * target[j]

    let products =
        let total, row = Matrix.zeros (p + 1) (p + 1), Vectors.zeros (p + 1)
        Matrix.setBlock total 0 0 prior
        for i in 0 .. sites.Length - 1 do
            fill i row
            for j in 0..p do
                if row[j] <> 0.0 then
                    Vectors.addScaledPart total[j] 0 row[j] row 0 (j + 1)
        Matrix.mirror total
        total[p][p] <- total[p][p] * (1.0 + 1e-13) + leastSquares
        total

    let structure =
        let weighted (effect: Effect) = { effect with Values = Array.map2 (*) roots effect.Values }
        // The prior acts as one more row for each direction that it holds.
        let rows = int64 counts.Infinite.Length + (roots |> Array.sumBy (fun root -> if root > 0.0 then 1L else 0L))
        let plain =
            RandomEffects.structure
                options
                { plan with Design = { plan.Design with Effects = Array.map weighted plan.Design.Effects } }
                { Rank = p; Observations = rows; Products = products; Fill = fill }
        // Neither the weights nor the responses are near 1, as the engine's measure of rounding takes them to be.
        let size = (Vectors.dot roots roots + products[p][p]) / float rows
        { plain with
            Domains = Array.append (RandomDesign.domains plan.Design) [| dispersion |]
            Factorise =
                plain.Factorise
                >> Option.map (fun found -> { found with Magnification = found.Magnification * (1.0 + size) }) }

    member _.Structure: Structure = structure

    /// Each row's η, given the coefficients of X and all the sites.
    member _.Beliefs(factorised: Factorised, beta: float[]) : Belief[] =
        let c, fromEffects = Array.append (Vectors.scaled -1.0 beta) [| 1.0 |], Vectors.zeros sites.Length
        factorised.Condition c fromEffects
        let leverages, row = factorised.Leverages.Value(), Vectors.zeros (p + 1)
        Array.init sites.Length (fun i ->
            fixedPart.Fill(i, row)
            let hasWeight = roots[i] > 0.0
            { Events = counts.Events[i]
              Size = counts.Sizes[i]
              Mean = Vectors.dotOfFirst p row beta - (if hasWeight then fromEffects[i] / roots[i] else 0.0)
              Variance =
                if hasWeight then factorised.ErrorVariance * Math.Max(0.0, leverages[i]) / sites[i].Weight else 0.0 })
