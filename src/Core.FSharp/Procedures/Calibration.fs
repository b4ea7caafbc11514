namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// What a calibration says of one contrast, in units of σ.
[<NoComparison; NoEquality>]
type internal Gauge =
    {
        HalfWidth: float
        /// The adjusted p of an estimate, given over σ̂ and signed so that larger is more significant.
        PValue: float -> PValue
    }

/// What every output says of a method.
type internal Claim = { Title: string; Protects: string; Guarantee: Guarantee; Notes: string list }

/// A single-step method on one design. It has not seen the data.
[<NoComparison; NoEquality>]
type internal Calibration =
    {
        Claim: Claim
        Critical: float
        CriticalError: float
        /// λ, for Tukey-Scheffé.
        Inflation: float option
        /// A row of the family.
        Measure: Row -> Gauge
        /// A contrast noticed afterwards. It refuses one that the family does not cover.
        Explore: Row -> Gauge
    }

/// A method that gives each row its own df: its critical value and tail at any df.
[<NoComparison; NoEquality>]
type internal SeparateLaw = { Claim: Claim; Critical: float -> float; Tail: float -> float -> float }

/// The t statistics of a family's members, signed so that larger is more significant, and rank × F of its space.
[<NoComparison; NoEquality>]
type internal Evidence = { T: float[]; Radius: Lazy<float> }

/// A method that tests and gives no limits.
[<NoComparison; NoEquality>]
type internal Tests =
    {
        Claim: Claim
        Critical: float option
        PValues: Evidence -> PValue[]
        /// The decisions alone, which may be much cheaper.
        Rejects: Evidence -> bool[]
    }

[<NoComparison; NoEquality>]
type internal Method =
    | SingleStep of (Options -> Scope -> Calibration)
    | SeparateVariances of (Options -> Scope -> SeparateLaw)
    | TestsOnly of (Options -> Scope -> Tests)

[<NoComparison; NoEquality>]
type internal Entry =
    {
        Name: string
        Summary: string
        Citation: string
        OneSided: bool
        /// Whether it protects contrasts that were chosen after seeing the data.
        EveryContrast: bool
        /// The family to show when none is given.
        Usual: Named
        Method: Method
    }

/// A method of simultaneous inference.
[<Sealed>]
type Procedure internal (entry: Entry) =
    /// The name on the command line and in JSON.
    member _.Name: string = entry.Name

    /// One line on what it is for.
    member _.Summary: string = entry.Summary

    member _.AllowsOneSided: bool = entry.OneSided

    /// Whether its critical value is fixed before the data are seen.
    member _.IsSingleStep: bool = entry.Method.IsSingleStep

    member _.GivesLimits: bool = not entry.Method.IsTestsOnly
    member internal _.Entry: Entry = entry
    override _.ToString() : string = entry.Name

module internal Calibration =
    let entry (name: string) (summary: string) (citation: string) (method: Method) : Entry =
        { Name = name
          Summary = summary
          Citation = citation
          OneSided = false
          EveryContrast = false
          Usual = Named.Pairwise
          Method = method }

    let claim (title: string) (protects: string) (guarantee: Guarantee) : Claim =
        { Title = title; Protects = protects; Guarantee = guarantee; Notes = [] }

    let gauge (law: MaxLaw) (scale: float) : Gauge =
        { HalfWidth = fst law.Critical.Value * scale; PValue = fun estimate -> law.Tail(estimate / scale) }

    /// Every interval is estimate ± critical × scale.
    let ofScale (claim: Claim) (law: MaxLaw) (scale: Row -> float) : Calibration =
        let critical, error = law.Critical.Value
        if not (System.Double.IsFinite critical) then
            refuse (
                InferenceError.Unreachable
                    "The critical value is too large to represent. Use more degrees of freedom or a lower level."
            )
        { Claim = claim
          Critical = critical
          CriticalError = error
          Inflation = None
          Measure = scale >> gauge law
          Explore = scale >> gauge law }

    let standardError (design: Design) (row: Row) : float = design.Covariance.Deviation row.Vector

    let listed (count: int) : string =
        if count = 1 then
            "the one listed comparison"
        else
            "the " + Wording.count count + " listed comparisons"

    /// Methods built on all pairs protect the contrasts of one set of levels, and nothing else.
    let requireContrasts (name: string) (scope: Scope) : unit =
        match scope.Space with
        | Space.AllCombinations ->
            refuse (
                InferenceError.NotApplicable(
                    name,
                    "it covers contrasts only, not all linear combinations.",
                    "Use scheffe or max-t."
                )
            )
        | _ when scope.Design.Layout.Strata.IsSome ->
            refuse (
                InferenceError.NotApplicable(
                    name,
                    "it would not hold its level across the strata of --by.",
                    "Use max-t or scheffe."
                )
            )
        | _ -> ()

    let requireEstimablePairs (name: string) (design: Design) : unit =
        if Space.rank design Space.Contrasts < design.Count - 1 then
            refuse (
                InferenceError.NotApplicable(
                    name,
                    "some contrasts are not estimable or have no variance.",
                    "Use scheffe or max-t."
                )
            )

    let isSymmetric (design: Design) : bool = design.IsComplete && Shortest.isBalanced design.Covariance
