namespace Inference.Core

open Inference

/// Sizes, effect and power, one of them solved for.
[<Sealed>]
type PowerResult internal (answer: PowerAnswer) =
    inherit Reportable(fun _ -> PowerReport.describe answer)
    member _.Method: string = answer.Setup.Procedure.Name
    member _.Critical: float = answer.Setup.Critical.Point

    /// The design, with the power that it achieves.
    member _.Point: PowerPoint = answer.Point

    /// For the targets Single and All, the first 1,000 contrasts of the family.
    member _.Detectable: DetectableEffect list = answer.Detectable.Value

    /// Power against the sizes, if they were solved for; otherwise against the effect.
    member _.Curve: PowerPoint list = answer.Curve.Value

[<RequireQualifiedAccess>]
module Power =
    /// The power to find the first pair, by the default method at the 95% level. Set two of sizes, effect and power.
    let request (design: PowerDesign) : PowerRequest =
        { Design = design
          Target = PowerTarget.Single
          Options = Options.defaults
          Procedure = None
          Family = Family.unspecified
          Effect = None
          Power = None
          Deviation = 1.0
          Curve = false
          Runs = 20_000
          Seed = 1 }

    /// Solves for whichever of the sizes, the effect and the power is left out. Where true means are given with a design
    /// and a power, it solves for how far they must be stretched.
    let run (request: PowerRequest) : Result<PowerResult, InferenceError> =
        Work.run request.Options (PowerSolver.run request >> PowerResult)
