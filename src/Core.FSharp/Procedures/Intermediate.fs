namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// Where an intermediate procedure's critical value comes from.
[<RequireQualifiedAccess>]
type CalibrationKind =
    | Exact
    /// The paper's approximation, which may be too long or too short.
    | Siotani

/// How a contrast is written as a sum of comparisons.
[<RequireQualifiedAccess>]
type DecompositionKind =
    /// The shortest, by linear programming.
    | Optimal
    /// The paper's dominance decomposition.
    | Greedy

/// The procedures between Tukey's and Scheffé's (Hochberg and Rodríguez 1975).
module internal Intermediate =
    let balancedSampler (k: int) (basis: Basis) : Sampler =
        MaxT.requireFewLevels "Use tukey or scheffe." k
        let members = Basis.count k basis
        Sorted.sampler k basis.Types members (if members <= 20_000.0 then Some(lazy Basis.vectors k basis) else None)

    let exactLaw (options: Options) (design: Design) (basis: Basis) : MaxLaw =
        let k = design.Count
        if not (Calibration.isSymmetric design) then
            MaxT.ofRows options design.Df design.Covariance (Basis.vectors k basis)
        elif basis.Types.Length = 1 then
            MaxT.ofRange options k design.Df
        else
            MaxT.ofSampler (if k <= 30 then 2e-4 else MaxT.defaultPrecision) options design.Df (balancedSampler k basis)

    let decomposer (kind: DecompositionKind) (basis: Basis) (covariance: Covariance) : Sparse -> Part[] =
        match kind with
        | DecompositionKind.Optimal -> Shortest.overBasis ignore basis covariance
        | DecompositionKind.Greedy -> Dominance.decompose basis covariance

    let protects (k: int) (basis: Basis) : string =
        "all "
        + Wording.large (Basis.count k basis)
        + " comparisons of types "
        + basis.ToString()
        + ", and through them every contrast"

    let calibrate
        (basis: Basis)
        (calibration: CalibrationKind)
        (decomposition: DecompositionKind)
        (options: Options)
        (scope: Scope)
        : Calibration =
        let design = scope.Design
        Calibration.requireContrasts "intermediate" scope
        Calibration.requireEstimablePairs "intermediate" design
        Basis.requireFits design.Count basis
        let claim (title: string) = Calibration.claim title (protects design.Count basis)
        let decompose = decomposer decomposition basis design.Covariance
        let bySorting = decomposition.IsOptimal && Calibration.isSymmetric design
        let scale (row: Row) =
            if bySorting && not (Shortest.isMember basis row.Vector) then
                design.Covariance.Deviation(Sparse.difference 0 1) / Special.Sqrt2
                * Majorisation.length basis design.Count row.Vector
            else
                Shortest.length design.Covariance (decompose row.Vector)
        match calibration with
        | CalibrationKind.Exact ->
            Calibration.ofScale
                (claim "the intermediate procedure" Guarantee.Exact)
                (exactLaw options design basis)
                scale
        | CalibrationKind.Siotani when Calibration.isSymmetric design ->
            Calibration.ofScale
                (claim "the intermediate procedure with Siotani's value" Guarantee.Approximate)
                (Siotani.law options design.Count design.Df basis)
                scale
        | CalibrationKind.Siotani ->
            refuse (
                InferenceError.NotApplicable(
                    "intermediate",
                    "Siotani's value is for equal sizes.",
                    "Use the exact calibration."
                )
            )
