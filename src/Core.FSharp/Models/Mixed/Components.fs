namespace Inference.Core.Mixed

open System
open Inference.Numerics
open Inference.Core

/// The correlation of an effect with an earlier one of its group.
type internal Correlation = { With: string; Value: float }

/// One estimated variance, in the units of the response and of the covariates.
type internal VarianceComponent =
    {
        /// A grouping factor, or "Residual".
        Group: string
        /// An effect, a visit or a level; empty where the group has one error variance.
        Term: string
        Variance: float
        /// Empty for a variance of 0.
        Correlations: Correlation list
    }

    member this.Sd: float = sqrt this.Variance

/// The variance components of a fit, and what to say of those on the boundary.
module internal Components =
    let residual: string = "Residual"

    let private ofMatrix (group: string) (names: string[]) (covariance: Matrix) : VarianceComponent list =
        let variance (r: int) = Math.Max(covariance[r][r], 0.0)
        let correlation (r: int) (s: int) =
            Math.Clamp(covariance[r][s] / sqrt (variance r) / sqrt (variance s), -1.0, 1.0)
        [ for r in 0 .. names.Length - 1 ->
              { Group = group
                Term = names[r]
                Variance = variance r
                Correlations =
                  [ for s in 0 .. r - 1 do
                        if variance r > 0.0 && variance s > 0.0 then
                            { With = names[s]; Value = correlation r s } ] } ]

    let private ofErrors
        (problem: MixedProblem)
        (errors: Errors)
        (theta: float[])
        (stratum: int)
        : VarianceComponent list =
        let count, name = errors.Model.Starts.Head.Length, errors.Strata[stratum]
        let own = Vectors.slice theta (problem.Random.Pairs.Length + stratum * count) count
        let covariance = Matrix.scaled (problem.Fixed.Scale * problem.Fixed.Scale) (errors.Model.At own).Covariance
        let correlation (other: string) = { With = other; Value = covariance[1][0] / covariance[0][0] }
        let single (others: string list) =
            [ { Group = residual
                Term = name
                Variance = covariance[0][0]
                Correlations = List.map correlation others } ]
        match problem.Specification.Repeated with
        | None -> single []
        | Some repeated ->
            let visit (level: string) = (if name = "" then "" else name + ": ") + repeated.Visit + "[" + level + "]"
            match repeated.Covariance with
            | ErrorCovariance.Compound -> single [ "any other visit" ]
            | ErrorCovariance.Ar1 -> single [ "the next visit" ]
            | ErrorCovariance.Unstructured -> ofMatrix residual (Array.map visit errors.Visits) covariance

    /// Those of the random terms as they were written, and then those of the errors.
    let all (problem: MixedProblem) (theta: float[]) : VarianceComponent list =
        let found, square = ResizeArray<VarianceComponent>(), problem.Fixed.Scale * problem.Fixed.Scale
        let mutable start = 0
        for block in problem.Random.Blocks do
            let size = block.Names.Length
            let covariance = Matrix.sandwich (Matrix.transpose block.Recombination) (Symmetric.unpack size theta start)
            found.AddRange(ofMatrix block.Term.Group block.Names (Matrix.scaled square covariance))
            start <- start + size * (size + 1) / 2
        match problem.Errors with
        | None -> found.Add { Group = residual; Term = ""; Variance = square * theta[start]; Correlations = [] }
        | Some errors ->
            for stratum in 0 .. errors.Strata.Length - 1 do
                found.AddRange(ofErrors problem errors theta stratum)
        List.ofSeq found

    let private ofBlock (block: RandomBlock) (rank: int) : string =
        let group = Wording.quote block.Term.Group
        match block.Names with
        | [| _ |] when block.Term.Slopes.IsEmpty ->
            "The variance of "
            + group
            + " is estimated as 0: its levels differ no more than the rest of the model explains."
        | [| name |] -> "The variance of " + Wording.quote name + " over " + group + " is estimated as 0."
        | _ when rank = 0 -> "The variances of " + block.Term.Name + " are all estimated as 0."
        | [| _; _ |] ->
            "The correlation in "
            + block.Term.Name
            + " is estimated as 1 or -1: the data show only one way in which the levels differ."
        | _ ->
            "The covariance of "
            + block.Term.Name
            + " is estimated as singular: some of its effects determine the others."

    let private ofErrorsOnBoundary (problem: MixedProblem) (stratum: string) : string =
        let where = if stratum = "" then "" else " of " + Wording.quote stratum
        match problem.Specification.Repeated with
        | None -> "The error variance" + where + " is estimated as 0: the random terms account for all the variation."
        | Some _ ->
            "The covariance of the visits" + where + " is estimated as singular: some visits determine the others."

    /// One sentence for each covariance that is estimated on its boundary.
    let boundaryNotes (problem: MixedProblem) (theta: float[]) : string list =
        let notes = ResizeArray<string>()
        let rankAt (size: int) (start: int) =
            let mutable rank = 0
            for value in (Frame.principal size theta start).Values do
                rank <- rank + (if value > 0.0 then 1 else 0)
            rank
        let mutable start = 0
        for block in problem.Random.Blocks do
            let size = block.Names.Length
            if rankAt size start < size then
                notes.Add(ofBlock block (rankAt size start))
            start <- start + size * (size + 1) / 2
        match problem.Errors with
        | None -> ()
        | Some errors ->
            for stratum in errors.Strata do
                for domain in errors.Model.Domains do
                    match domain with
                    | Domain.Covariance size when rankAt size start < size ->
                        notes.Add(ofErrorsOnBoundary problem stratum)
                    | _ -> ()
                    start <- start + domain.Count
        List.ofSeq notes
