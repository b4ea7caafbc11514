namespace Inference.Core.Mixed

open System
open Inference
open Inference.Numerics
open Inference.Core



/// The variance components of a fit, and those that are on the boundary.
module internal Components =
    let residual: string = "Residual"

    let private ofMatrix (group: string) (names: string[]) (covariance: Matrix) : VarianceRow list =
        let variance (r: int) = Math.Max(covariance[r][r], 0.0)
        let correlation (r: int) (s: int) =
            Math.Clamp(covariance[r][s] / sqrt (variance r) / sqrt (variance s), -1.0, 1.0)
        [ for r in 0 .. names.Length - 1 ->
              { Group = group
                Term = names[r]
                Variance = variance r
                Correlations =
                  byName
                      [ for s in 0 .. r - 1 do
                            if variance r > 0.0 && variance s > 0.0 then
                                names[s], correlation r s ] } ]

    let private ofErrors (problem: MixedProblem) (errors: Errors) (theta: float[]) (stratum: int) : VarianceRow list =
        let count, name = errors.Model.Starts.Head.Length, errors.Strata[stratum]
        let own = Vectors.slice theta (problem.Random.Pairs.Length + stratum * count) count
        let covariance = Matrix.scaled (problem.Fixed.Scale * problem.Fixed.Scale) (errors.Model.At own).Covariance
        let correlation (other: string) = other, covariance[1][0] / covariance[0][0]
        let single (others: string list) =
            [ { Group = residual
                Term = name
                Variance = covariance[0][0]
                Correlations = byName (List.map correlation others) } ]
        match problem.Specification.Repeated with
        | None -> single []
        | Some repeated ->
            let visit (level: string) = (if name = "" then "" else name + ": ") + repeated.Visit + "[" + level + "]"
            match repeated.Covariance with
            | ErrorCovariance.Compound -> single [ "any other visit" ]
            | ErrorCovariance.Ar1 -> single [ "the next visit" ]
            | ErrorCovariance.Unstructured -> ofMatrix residual (Array.map visit errors.Visits) covariance

    /// Those of the random terms as they were written, and then those of the errors.
    let all (problem: MixedProblem) (theta: float[]) : VarianceRow list =
        let found, square = ResizeArray<VarianceRow>(), problem.Fixed.Scale * problem.Fixed.Scale
        let mutable start = 0
        for block in problem.Random.Blocks do
            let size = block.Names.Length
            let covariance = Matrix.sandwich (Matrix.transpose block.Recombination) (Symmetric.unpack size theta start)
            found.AddRange(ofMatrix block.Term.Group block.Names (Matrix.scaled square covariance))
            start <- start + size * (size + 1) / 2
        match problem.Errors with
        | None -> found.Add { Group = residual; Term = ""; Variance = square * theta[start]; Correlations = byName [] }
        | Some errors ->
            for stratum in 0 .. errors.Strata.Length - 1 do
                found.AddRange(ofErrors problem errors theta stratum)
        List.ofSeq found



    let boundaries (problem: MixedProblem) (theta: float[]) : Boundary list =
        let found = ResizeArray<Boundary>()
        let rankAt (size: int) (start: int) =
            let mutable rank = 0
            for value in (Frame.principal size theta start).Values do
                rank <- rank + (if value > 0.0 then 1 else 0)
            rank
        let mutable start = 0
        for block in problem.Random.Blocks do
            let size = block.Names.Length
            if rankAt size start < size then
                found.Add(Boundary.Effects(block.Term, block.Names, rankAt size start))
            start <- start + size * (size + 1) / 2
        match problem.Errors with
        | None -> ()
        | Some errors ->
            for stratum in errors.Strata do
                for domain in errors.Model.Domains do
                    match domain with
                    | Domain.Covariance size when rankAt size start < size -> found.Add(Boundary.Errors stratum)
                    | _ -> ()
                    start <- start + domain.Count
        List.ofSeq found
