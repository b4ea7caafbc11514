/// Adds the sizes of a fit's effects to its report. Data formats always have them.
module internal Inference.Core.EffectSizesReport

open Inference.Core.Describe

let extend (forReaders: bool) (state: FitState) (tests: TermTests) (report: Report) : Report =
    let shown (header: string) = if forReaders then header else ""
    let effects, deviations = Array.map (EffectSizes.ofTerm tests) tests.Rows, EffectSizes.deviations state
    let share (select: TermEffect -> float) (i: int) = effects[i] |> optional (select >> decimals 3)
    let spread = supportedBy (Array.choose id deviations)
    let scale = state.Transform |> Option.map (fun transform -> " of " + transform.Name) |> Option.defaultValue ""
    let variation = EffectSizes.coefficientOfVariation state |> optional (rounded (Rounding.Significant 3))
    { report with
        Facts =
            Array.append report.Facts [| fact "coefficientOfVariation" (shown "Coefficient of variation") variation |] }
    |> Tables.update
        "anova"
        (Tables.withColumns
            [ "partialEtaSquared", shown "partial eta^2", share _.PartialEtaSquared
              "omegaSquared", shown "omega^2", share _.OmegaSquared ])
    |> Tables.update
        "means"
        (Tables.withColumnsAt 2 [ "sd", shown ("sd" + scale), (fun i -> optional spread deviations[i]) ])
