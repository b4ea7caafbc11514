namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// A level's mean, with the limits that hold for it alone. The numbers are None if it is not estimable.
type MeanRow =
    {
        Level: string
        Count: int64 option
        Estimate: float option
        StandardError: float option
        Lower: float option
        Upper: float option
        /// Levels share a letter exactly when they do not differ significantly. Given when all pairs are compared.
        Letters: string option
    }

/// A mean or a difference, with its limits, mapped back from the scale that was analysed.
[<Sealed>]
type BackTransformed internal (label: string, estimate: float option, lower: float option, upper: float option) =
    member _.Label: string = label
    member _.Estimate: float option = estimate
    member _.Lower: float option = lower
    member _.Upper: float option = upper

    override _.ToString() : string =
        let shown (lead: string) =
            Option.map (fun value -> lead + Wording.significant 5 value) >> Option.defaultValue ""
        label + shown " = " estimate + shown ", from " lower + shown " to " upper

module internal BackTransformed =
    let ofMeans (scale: Scale) (lines: MeanRow[]) : BackTransformed list =
        match scale with
        | Link { Back = Some(_, inverse) } ->
            [ for row in lines ->
                  BackTransformed(
                      row.Level,
                      Option.map inverse row.Estimate,
                      Option.map inverse row.Lower,
                      Option.map inverse row.Upper
                  ) ]
        | _ -> []

module internal MeanRows =
    /// Many responses share their df.
    let private twoSided: float * float -> float =
        Memo.bounded 1000 (fun (alpha, df) -> StudentT.upperQuantile df (alpha / 2.0))

    let ofEstimates (alpha: float) (estimates: Estimates) : MeanRow[] =
        let design = estimates.Design
        let row (i: int) (level: string) =
            let vector = Sparse.unit i
            let unknown =
                { Level = level
                  Count = design.Layout.Sizes |> Option.map (fun sizes -> int64 sizes[i])
                  Estimate = None
                  StandardError = None
                  Lower = None
                  Upper = None
                  Letters = None }
            let score = estimates.ScoreOf vector
            match estimates.Scale, estimates.Degrees.Of vector with
            | _, Ok df when score.IsSome ->
                let test, critical = score.Value, twoSided (alpha, df)
                { unknown with
                    Estimate = Some test.Estimate
                    StandardError = Some test.StandardError |> Option.filter System.Double.IsFinite
                    Lower = Some(test.Where critical)
                    Upper = Some(test.Where -critical) }
            | _ when not (design.IsEstimable vector) -> unknown
            | Ranks ranks, _ ->
                let median, limits = ranks.Median i alpha
                { unknown with
                    Estimate = Some median
                    Lower = Option.map fst limits
                    Upper = Option.map snd limits }
            | _, Error _ -> { unknown with Estimate = Some(estimates.Of vector) }
            | scale, Ok df ->
                let value, se = estimates.Of vector, estimates.StandardError vector
                let halfWidth = if se = 0.0 then 0.0 else twoSided (alpha, df) * se
                let lower, upper =
                    match scale with
                    | Mapped limits -> limits value halfWidth
                    | _ -> value - halfWidth, value + halfWidth
                { unknown with
                    Estimate = Some value
                    StandardError = Some se
                    Lower = Some lower
                    Upper = Some upper }
        Array.mapi row design.Names

    /// Each level's mean rank within its blocks, from 1 up. Other estimates have none.
    let meanRanks (estimates: Estimates) : float[] =
        match estimates.Scale with
        | Ranks ranks when ranks.AreWithinBlocks ->
            let count = estimates.Design.Count
            Array.init count (fun level -> estimates.Of(Sparse.unit level) + 0.5 * float (count + 1))
        | _ -> [||]

    /// None for a model in which no levels were chosen.
    let ofFit (alpha: float) (state: FitState) : MeanRow[] =
        match state.Compared with
        | Ok compared -> ofEstimates alpha (orFail compared.Estimates.Value)
        | Error _ -> [||]
