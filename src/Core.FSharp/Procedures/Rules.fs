namespace Inference.Core

open Inference.Distributions
open Inference.Numerics


/// A single-step method at one df. Each interval is estimate ± critical value × standard error, from the row's law.
[<NoComparison; NoEquality>]
type internal Rule =
    {
        /// The law whose critical value is reported.
        Law: Law
        /// Whether it comes from the test of the whole space, and so is the same at every df.
        InvertsTest: bool
        /// λ, for Tukey-Scheffé.
        Inflation: float option
        /// The law of a row of the family.
        Planned: LinearFunction -> Law
        /// The law of a contrast noticed afterwards. It refuses one that the family does not cover.
        PostHoc: LinearFunction -> Law
    }

    /// A planned row's half-width over its standard error.
    member this.Multiplier(row: LinearFunction) : float = (Law.critical (this.Planned row)).Point

/// A single-step method on one family: its rule at any df. It has not seen the estimates.
[<NoComparison; NoEquality>]
type internal Rules = { Claim: Claim; At: float -> Rule }

/// What a test sees of the data.
[<NoComparison; NoEquality>]
type internal Evidence =
    {
        /// The t statistics of the testable members, signed so that larger is more significant, and their df.
        T: float[]
        Df: float[]
        /// The largest t in the whole space.
        Largest: Lazy<float>
    }

/// A method that tests and gives no limits.
[<NoComparison; NoEquality>]
type internal Tests =
    {
        Claim: Claim
        /// At a df, if all rows share one critical value.
        Critical: (float -> float) option
        PValues: Evidence -> PValue[]
        /// The decisions alone, which may be much cheaper.
        Rejects: Evidence -> bool[]
    }

/// The pieces that procedures are made of.
module internal Rules =

    /// Every contrast is judged by its own t.
    let uniform (law: Law) : Rule =
        { Law = law
          InvertsTest = false
          Inflation = None
          Planned = (fun _ -> law)
          PostHoc = (fun _ -> law) }

    /// The law of a contrast that is protected as a sum of members, whose standard errors add up to a length.
    let through (scope: Scope) (length: float) (law: Law) (row: LinearFunction) : Law =
        Law.stretched (length / scope.Covariance.Deviation row.Vector) law

    /// A single-step method's p-values at infinite df, with no limits.
    let testsOf (options: Options) (calibration: Rules) : Tests =
        let law = (calibration.At infinity).Law
        let pValues (evidence: Evidence) = Array.map law.Tail evidence.T
        { Claim = calibration.Claim
          Critical = Some(fun _ -> law.Critical.Value.Point)
          PValues = pValues
          Rejects = pValues >> Array.map (fun p -> p.Value < options.Alpha) }

    let outside (reason: string) (row: LinearFunction) : 'T = refuse (InferenceError.OutsideFamily(row.Label, reason))

    /// A follow-up's length is its shortest over the members.
    let followUp (options: Options) (scope: Scope) (members: Sparse[]) : LinearFunction -> float =
        let shortest = lazy Shortest.overMembers (Work.watch options) options.TwoSided scope.Covariance members
        let reason =
            if options.TwoSided then
                "it is not a linear combination of the planned comparisons. The methods tukey-scheffe and scheffe cover every contrast."
            else
                "a one-sided family bounds only nonnegative combinations of its comparisons, and this is not one."
        fun row ->
            match shortest.Value row.Vector with
            | Some parts -> Shortest.length scope.Covariance parts
            | None -> outside reason row


    /// Methods built on all pairs protect the contrasts of one set of levels, and nothing else.
    let beyondContrasts (name: string) (design: Design) (space: Space) : InferenceError option =
        if space.IsAllCombinations then
            Some(
                InferenceError.Declined(
                    name,
                    "it covers contrasts only, not all linear combinations.",
                    "Use scheffe or max-t."
                )
            )
        elif design.Layout.Blocks.Length > 1 then
            Some(InferenceError.Declined(name, "it would not hold its level across strata.", "Use max-t or scheffe."))
        else
            None

    let lacksContrasts (name: string) (design: Design) : InferenceError option =
        if Space.rank design Space.Contrasts < design.Count - 1 then
            Some(
                InferenceError.Declined(
                    name,
                    "some contrasts are not estimable or have no variance.",
                    "Use scheffe or max-t."
                )
            )
        else
            None

    /// The design of the levels that have a df, with their estimated covariance.
    let private testablePart (scope: Scope) : Design =
        let levels = Array.init scope.Design.Count id
        match levels |> Array.filter (Sparse.unit >> scope.Degrees.Of >> Result.isError) with
        | [||] -> scope.Design.WithCovariance scope.Covariance
        | lacking ->
            let nullSpace =
                levels
                |> Array.map (fun level -> lacking |> Array.map (fun other -> if other = level then 1.0 else 0.0))
            Design(scope.Design.Layout, scope.Covariance, scope.Design.Df, nullSpace)

    /// At each row's own df, a critical value would not protect a contrast that the data suggested. So the test of the space is inverted.
    let inverting (claim: Claim) (test: ScaledF) (lawAt: float -> Law) : Rules =
        let rule = uniform (Law.stretched (1.0 / sqrt test.Scale) (lawAt test.Df))

        { Claim = claim.Noting(MethodNote.InvertsTest test)
          At = fun _ -> { rule with InvertsTest = true } }

    /// Independent combinations that span the part of the space that has df, and their test.
    let testOf (name: string) (scope: Scope) : Sparse[] * ScaledF =
        let declined (reason: string) = refuse (InferenceError.Declined(name, reason + ".", "Use bonferroni."))
        match scope.Degrees with
        | Common df -> [||], { Rank = scope.Rank.Value; Scale = 1.0; Df = df }
        | PerContrast(_, test) ->
            match Space.basis (testablePart scope) scope.Space with
            | [||] -> declined "no contrast has a variance and df"
            | basis -> basis, test basis |> Result.defaultWith declined
