namespace Inference.Core

open Inference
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

    /// Up to this many equal groups the critical value is cheap enough to give one more digit.
    let private fewGroups: int = 30

    let private exactLaw (options: Options) (scope: Scope) (basis: Basis) : float -> Law =
        let k = scope.Design.Count
        if not scope.IsSymmetric then
            MaxT.ofRows options scope.Covariance (Basis.vectors k basis)
        elif basis.Types.Length = 1 then
            MaxT.ofRange options k
        else
            MaxT.ofSampler (if k <= fewGroups then 2e-4 else Tuning.defaultPrecision) options (balancedSampler k basis)

    let decomposer
        (progress: float -> unit)
        (kind: DecompositionKind)
        (basis: Basis)
        (covariance: Covariance)
        : Sparse -> Part[] =
        match kind with
        | DecompositionKind.Optimal -> Shortest.overBasis progress basis covariance
        | DecompositionKind.Greedy -> Dominance.decompose basis covariance


    let calibrate
        (basis: Basis)
        (calibration: CalibrationKind)
        (decomposition: DecompositionKind)
        (options: Options)
        (scope: Scope)
        : Rules =
        let k = scope.Design.Count
        Rules.beyondContrasts "intermediate" scope.Design scope.Space |> Option.iter refuse
        Rules.lacksContrasts "intermediate" scope.Design |> Option.iter refuse
        Basis.requireFits k basis
        let decompose = decomposer (Work.watch options) decomposition basis scope.Covariance
        let bySorting = decomposition.IsOptimal && scope.IsSymmetric
        let length (row: LinearFunction) =
            if bySorting && not (Shortest.isMember basis row.Vector) then
                scope.Covariance.Deviation(Sparse.difference 0 1) / Special.Sqrt2
                * Majorisation.length basis k row.Vector
            else
                Shortest.length scope.Covariance (decompose row.Vector)
        let rule (law: Law) =
            let lawOf (row: LinearFunction) = Rules.through scope (length row) law row
            { Rules.uniform law with Planned = lawOf; PostHoc = lawOf }
        let protects =
            if k = 2 then Protected.Pairs k else Protected.ThroughBasis(Basis.count k basis, basis.ToString())
        let claim (title: string) (guarantee: Guarantee) = Claim.Of(title, protects, guarantee)
        match calibration with
        | CalibrationKind.Exact ->
            { Claim = claim "the intermediate procedure" Guarantee.Exact
              At = exactLaw options scope basis >> rule }
        | CalibrationKind.Siotani ->
            let family =
                if scope.IsSymmetric then
                    Siotani.ofBasis k basis
                else
                    Siotani.ofRows scope.Covariance (Basis.vectors k basis)
            { Claim = claim "the intermediate procedure with Siotani's value" Guarantee.Approximate
              At = Siotani.law "intermediate" options (k - 1) family >> rule }

    let usualBasis: Basis = Basis.ofTypes [ (1, 2) ]

    let entry (basis: Basis) (calibration: CalibrationKind) (decomposition: DecompositionKind) : Entry =
        let settings =
            [ if basis.Types <> usualBasis.Types then
                  basis.ToString()
              if calibration.IsSiotani then
                  "siotani"
              if decomposition.IsGreedy then
                  "greedy" ]
        { Entry.create
              "intermediate"
              "all I:J comparisons of a basis, and every other contrast"
              "Hochberg and Rodríguez 1975"
              [ Ability.EveryContrast; Ability.Sampled; Ability.Basis ]
              (SingleStep(calibrate basis calibration decomposition)) with
            Members = NamedFamily.Basis basis
            Settings = settings }

    /// Reads back the settings that `entry` writes.
    let ofSettings (words: string list) : Entry =
        let types = words |> List.except [ "siotani"; "greedy" ]
        entry
            (if types.IsEmpty then usualBasis else Basis.parse (String.concat "," types) |> orFail)
            (if List.contains "siotani" words then CalibrationKind.Siotani else CalibrationKind.Exact)
            (if List.contains "greedy" words then DecompositionKind.Greedy else DecompositionKind.Optimal)
