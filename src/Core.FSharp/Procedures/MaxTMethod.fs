/// The exact single-step method for a finite family, and Dunnett's as its special case.
module internal Inference.Core.MaxTMethod

open Inference.Distributions
open Inference.Numerics

let private reach (options: Options) : string =
    if options.TwoSided then
        ", and through them their span"
    else
        ", and through them their nonnegative combinations"

/// A follow-up's scale is its shortest length over the members.
let private followUp (options: Options) (design: Design) (members: Sparse[]) : Row -> float =
    let shortest = lazy Shortest.overMembers ignore options.TwoSided design.Covariance members
    let reason =
        if options.TwoSided then
            "it is not a linear combination of the planned comparisons. The method tukey-scheffe covers every contrast."
        else
            "a one-sided family bounds only nonnegative combinations of its comparisons, and this is not one."
    fun row ->
        match shortest.Value row.Vector with
        | Some parts -> Shortest.length design.Covariance parts
        | None -> refuse (InferenceError.OutsideFamily(row.Label, reason))

let private over
    (title: string)
    (protects: string)
    (members: Sparse[])
    (options: Options)
    (design: Design)
    : Calibration =
    let law = MaxT.ofRows options design.Df design.Covariance members
    let claim = Calibration.claim title (protects + reach options) Guarantee.Exact
    { Calibration.ofScale claim law (Calibration.standardError design) with
        Explore = followUp options design members >> Calibration.gauge law }

let calibrate (options: Options) (scope: Scope) : Calibration =
    match scope.Named with
    | Some(Named.Basis basis) when
        scope.TypedCount = 0 && options.TwoSided && scope.Space.IsContrasts && Calibration.isSymmetric scope.Design
        ->
        let calibration = Intermediate.calibrate basis CalibrationKind.Exact DecompositionKind.Optimal options scope
        { calibration with Claim = { calibration.Claim with Title = "the exact max-t method" } }
    | _ ->
        let members = scope.Members
        over "the exact max-t method" (Calibration.listed members.Length) members options scope.Design

/// Contrasts typed beside the control family are follow-ups to it.
let dunnett (options: Options) (scope: Scope) : Calibration =
    if not (scope.Named |> Option.exists _.IsControl) then
        refuse (
            InferenceError.NotApplicable(
                "dunnett",
                "it compares each level with a control.",
                "Name the control (--control), or use max-t."
            )
        )
    let planned, typed = Array.splitAt (scope.Rows.Length - scope.TypedCount) scope.Rows
    let members = { scope with Rows = planned }.Members
    let calibration =
        over "Dunnett's method" (Calibration.listed members.Length + " with the control") members options scope.Design
    { calibration with
        Measure = fun row -> if Array.contains row typed then calibration.Explore row else calibration.Measure row }
