namespace Inference.Core

open System
open Inference
open Inference.Distributions

/// What the functions of a custom procedure are told of the question. It holds no estimates.
[<Sealed>]
type ProcedureContext internal (options: Options, scope: Scope, df: float) =
    let design = Design(scope.Design.Layout, scope.Covariance, df, scope.Design.NullSpace)

    /// The number of levels, k.
    member _.LevelCount: int = design.Count

    /// The number of the family's rows that can be tested.
    member _.RowCount: int = scope.Members.Length

    /// The dimension of the declared space: k - 1 for the contrasts of k independent groups.
    member _.Rank: int = scope.Rank.Value

    /// The error df, which may be infinite. Where each row has its own, the functions are called with each.
    member _.Df: float = df

    member _.Alternative: Alternative = options.Alternative

    /// The levels and the covariance of their estimates, in units of σ² where there is one error variance.
    member _.Design: Design = design

    /// The family's rows that can be tested.
    member _.Contrasts: Contrast list = [ for row in scope.SupportedRows -> LinearFunction.toContrast design.Names row ]

/// What the author of a custom procedure declares of it, as in CustomOptions(Guarantee = Guarantee.Exact).
[<Sealed>]
type CustomOptions() =
    /// Approximate by default. The library does not check it; a simulation can.
    member val Guarantee: Guarantee = Guarantee.Approximate with get, set

    /// Whether the level holds for the whole declared space, which allows follow-ups. By default it covers the rows.
    member val ProtectsEveryContrast: bool = false with get, set

    /// Whether the functions read the context's alternative, and so serve one-sided requests too.
    member val AllowsOneSided: bool = false with get, set

    /// What the critical value multiplies, in units of σ. By default it is the contrast's standard deviation.
    member val Scale: (ProcedureContext -> Contrast -> float) option = None with get, set

/// A single-step procedure from a user's functions, whose every answer is checked.
module internal Custom =
    /// How far the tail at the critical value may be from α, as a share of α.
    let private tolerance: float = 1e-3

    let private faulty (name: string) (context: ProcedureContext) (fault: string) : 'T =
        refuse (
            InferenceError.Request(
                "The custom procedure " + Wording.quote name + " fails at " + Wording.degrees context.Df + ": " + fault
            )
        )

    let private law
        (name: string)
        (alpha: float)
        (context: ProcedureContext)
        (critical: float -> float)
        (tail: float -> float)
        : Law =
        let point = critical alpha
        if not (Double.IsFinite point && (point > 0.0 || not context.Alternative.IsTwoSided)) then
            faulty
                name
                context
                ("its critical value is " + Wording.number point + ". It must be finite, and positive if two-sided.")
        let says (t: float) (p: float) = "its tail at " + Wording.number t + " is " + Wording.number p
        let probability (t: float) =
            let p = tail t
            if p >= 0.0 && p < infinity then
                min 1.0 p
            else
                faulty name context (says t p + ", which is no probability.")
        let contradiction (t: float) (p: float) =
            faulty
                name
                context
                (says t p
                 + ", but its critical value for an error rate of "
                 + Wording.number alpha
                 + " is "
                 + Wording.number point
                 + ". The tail must fall as the statistic grows, and equal the error rate at the critical value.")
        let atPoint = probability point
        if abs (atPoint - alpha) > tolerance * alpha then
            contradiction point atPoint
        let agreeing (t: float) =
            let p = probability t
            let onItsSide = if t > point then min p alpha else max p alpha
            if abs (p - onItsSide) > tolerance * alpha then contradiction t p else onItsSide
        Law.closedForm (fun () -> point) agreeing

    let entry
        (declared: CustomOptions)
        (name: string)
        (critical: ProcedureContext -> float -> float)
        (tail: ProcedureContext -> float -> float)
        : Entry =
        // Read now, so that a later change to the options cannot change the procedure.
        let guarantee, everyContrast, scale = declared.Guarantee, declared.ProtectsEveryContrast, declared.Scale
        let rule (options: Options) (scope: Scope) (df: float) : Rule =
            let context = ProcedureContext(options, scope, df)
            let common = law name options.Alpha context (critical context) (tail context)
            let lawOf (row: LinearFunction) =
                match
                    scale
                    |> Option.map (fun lengthOf -> lengthOf context (LinearFunction.toContrast scope.Design.Names row))
                with
                | None -> common
                | Some length when length > 0.0 && length < infinity -> Rules.through scope length common row
                | Some length ->
                    faulty
                        name
                        context
                        ("its scale for "
                         + Wording.quote row.Label
                         + " is "
                         + Wording.number length
                         + ". It must be a positive number.")
            let postHoc = if everyContrast then lawOf else Rules.outside "this method covers its listed rows only."
            { Rules.uniform common with Planned = lawOf; PostHoc = postHoc }
        let claim (scope: Scope) : Claim =
            let protects =
                if guarantee = Guarantee.PerComparison then Protected.EachComparison
                elif everyContrast then Protected.Whole(scope.Design, scope.Space)
                else Protected.Listed scope.Members.Length
            Claim.Of("a custom procedure", protects, guarantee).Noting MethodNote.AuthorsWord
        let abilities =
            [ Ability.Custom
              if declared.AllowsOneSided then
                  Ability.OneSided
              if guarantee = Guarantee.PerComparison then
                  Ability.Unadjusted
              elif everyContrast then
                  Ability.EveryContrast
              // A scale is in units of one σ.
              if scale.IsNone then
                  yield! [ Ability.OwnDf; Ability.OwnVariances ] ]
        // As for Scheffé's method, each row's own df would not protect every contrast.
        let calibrate (options: Options) (scope: Scope) =
            if everyContrast && guarantee <> Guarantee.PerComparison && scope.Degrees.IsPerContrast then
                Rules.inverting (claim scope) (Rules.testOf name scope |> snd) (rule options scope >> _.Law)
            else
                { Claim = claim scope; At = rule options scope }
        Entry.create name "a custom procedure" name abilities (SingleStep calibrate)
