namespace Inference.Core

open Inference
open Inference.Distributions

/// Every method solves the same quadratic; they differ in its critical value.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type RatioMethod =
    /// Scheffé's Theorem 2: every ratio of the space, and never a trivially true statement about all of them.
    | Proper of rule: RadiusRule
    /// Exact for every ratio of the space, but all the sets can be the whole line.
    | Box
    /// Conservative for every ratio of the space.
    | Scheffe
    /// Each ratio alone.
    | Fieller
    /// Conservative for the listed ratios.
    | Bonferroni
    /// Approximate for the listed ratios, through the family linearised at the estimates.
    | MaxT
    /// The proper method, or Bonferroni's against a control. Unlike a named one, it leaves the variances to the data.
    | Auto

    /// The name on the command line and in JSON.
    member this.Name: string =
        match this with
        | Proper _ -> "proper"
        | Box -> "box"
        | Scheffe -> "scheffe"
        | Fieller -> "fieller"
        | Bonferroni -> "bonferroni"
        | MaxT -> "max-t"
        | Auto -> "auto"

/// What a ratio method is asked to protect.
[<NoComparison; NoEquality>]
type internal RatioScope =
    {
        Options: Options
        /// The span of the numerators and denominators, or all combinations.
        Basis: Effects
        Space: RatioSpace
        Count: int
        /// The law of max t for the ratios linearised at their estimates.
        Linearised: Lazy<float -> Law>
    }

/// The S of Fieller's quadratic.
[<NoComparison; NoEquality>]
type internal RatioCritical =
    /// One for every ratio of the space, on the scale of the space's F test.
    | OfSpace of radius: float
    /// One for the listed ratios, at a ratio's df.
    | OfListed of (float -> Law)

[<NoComparison; NoEquality>]
type internal RatioRule = { Claim: Claim; Critical: RatioCritical; Mu: float option }

/// A ratio method's line in the catalog.
[<NoComparison; NoEquality>]
type internal RatioEntry =
    {
        Citation: string
        /// Whether it rests on the cone argument, which fails if some combination is a known constant.
        NeedsCone: bool
        /// Whether it gives the ellipsoid, and no ratios, when the F test does not reject.
        WaitsForF: bool
        RuleFor: RatioScope -> RatioRule
    }

module internal RatioMethods =
    let private entry (citation: string) (ruleFor: RatioScope -> RatioRule) : RatioEntry =
        { Citation = citation; NeedsCone = false; WaitsForF = false; RuleFor = ruleFor }

    let private listed (title: string) (guarantee: Guarantee) (scope: RatioScope) (law: float -> Law) : RatioRule =

        { Claim = Claim.Of(title, Protected.ListedRatios scope.Count, guarantee)
          Critical = OfListed law
          Mu = None }

    /// At q = 1 every ratio is a known point, and the rank does not matter.
    let private ofRank (title: string) (guarantee: Guarantee) (scope: RatioScope) (rank: int) : RatioRule =
        { Claim = Claim.Of(title, Protected.RatiosWithin scope.Space, guarantee)
          Critical = OfSpace(Scheffe.critical scope.Options.Alpha (max 1 rank) scope.Basis.Df)
          Mu = None }

    let private fieller: RatioEntry =
        entry "Fieller 1954" (fun scope ->
            { Claim = Claim.Of("Fieller's method", Protected.EachRatio, Guarantee.PerComparison)
              Critical = OfListed(MaxT.ofOneRow true scope.Options.Alpha)
              Mu = None })

    let private bonferroni: RatioEntry =
        entry "Fieller 1954; Dunn 1961" (fun scope ->
            MaxT.ofOneRow true (scope.Options.Alpha / float scope.Count)
            |> listed "Fieller's method with Bonferroni's adjustment" Guarantee.Conservative scope)

    let private maxT: RatioEntry =
        entry "Fieller 1954; Roy 1953" (fun scope ->
            listed "Fieller's method with a plug-in max-t value" Guarantee.Approximate scope scope.Linearised.Value)

    let private scheffe: RatioEntry =
        entry "Scheffé 1970" (fun scope ->
            ofRank "Fieller's method with Scheffé's value" Guarantee.Conservative scope scope.Basis.Count)

    let private box: RatioEntry =
        { entry "Box 1954; Scheffé 1970" (fun scope ->
              ofRank "Box's method" Guarantee.Exact scope (scope.Basis.Count - 1)) with
            NeedsCone = true }

    let private proper (rule: RadiusRule) : RatioEntry =
        let ruleFor (scope: RatioScope) =
            let basis, atS1 = scope.Basis, ofRank "Scheffé's proper sets" Guarantee.Conservative scope scope.Basis.Count
            if basis.Count = 1 then
                atS1
            else
                let sets, chosen = Coverage.choose scope.Options.Alpha basis.Count basis.Df rule
                let guarantee, notes = Coverage.guarantee sets chosen
                { Claim = { atS1.Claim with Guarantee = guarantee; Notes = notes }
                  Critical = OfSpace(if basis.Length > sets.S1 then chosen.At basis.F else sets.S1)
                  Mu = chosen.Mu }
        { entry "Scheffé 1970" ruleFor with NeedsCone = true; WaitsForF = true }

    let entryOf (method: RatioMethod) : RatioEntry =
        match method with
        | RatioMethod.Proper rule -> proper rule
        | RatioMethod.Box -> box
        | RatioMethod.Scheffe -> scheffe
        | RatioMethod.Fieller -> fieller
        | RatioMethod.Bonferroni -> bonferroni
        | RatioMethod.MaxT -> maxT
        | RatioMethod.Auto -> proper RadiusRule.Default
