namespace Inference.Core

open Inference

/// Sizes, effect and power, one of them solved for.
[<Sealed>]
type PowerResult
    internal
    (
        describe: Host -> Report,
        method: string,
        setup: Setup,
        point: PowerPoint,
        detectable: Lazy<DetectableEffect list>,
        curve: Lazy<PowerPoint list>,
        ofRows: (string * float)[]
    ) =
    inherit Reportable(describe)

    member _.Method: string = method
    member _.Critical: float = setup.Critical.Point

    /// The design, with the power that it achieves.
    member _.Point: PowerPoint = point

    /// For the targets Single and All on independent normal groups, the first 1,000 contrasts of the family.
    member _.Detectable: DetectableEffect list = detectable.Value

    /// Power against the sizes or the effect.
    member _.Curve: PowerPoint list = curve.Value

    /// Where whole studies were simulated, the chance of each row that counts, or of each hypothesis of a graph.
    member _.RowPowers: (string * float) list = List.ofArray ofRows

[<RequireQualifiedAccess>]
module Power =
    /// The power to find the first pair, by the default method at the 95% level. Set two of sizes, effect and power.
    let request (design: PowerDesign) : PowerRequest =
        { Design = design
          Study = Study.normal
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

    /// A study like a pilot of any model, with more or fewer of its units. The effect is on the scale of its comparisons.
    let likePilot (pilot: Fit) : Study = Study(Measured.LikePilot pilot.State, [])

    /// Solves for whichever of the sizes, the effect and the power is left out. Where true means are given with a design
    /// and a power, it solves for how far they must be stretched.
    let run (request: PowerRequest) : Result<PowerResult, InferenceError> =
        let solve (options: Options) =
            if
                request.Study.IsPlain
                && not (request.Target.IsBest || request.Target.IsEquivalence || request.Target.IsGraph)
            then
                let found = PowerSolver.run request options
                PowerResult(
                    (fun _ -> PowerReport.describe found),
                    found.Setup.Procedure.Name,
                    found.Setup,
                    found.Point,
                    found.Detectable,
                    found.Curve,
                    [||]
                )
            else
                let found = StudySolver.run request options
                PowerResult(
                    (fun host -> StudyReport.describe host found),
                    fst (StudyWords.method found),
                    found.Setup,
                    found.Point,
                    lazy [],
                    found.Curve,
                    found.Chance.OfRows
                )
        Work.run request.Options solve
