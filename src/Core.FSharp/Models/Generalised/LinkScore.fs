/// The score test of a linear combination on the link scale. The model is fitted with the combination held at the tested
/// value, where the score is λ times its weights a. Then z = λ √(a' I⁻¹ a).
module internal Inference.Core.Generalised.LinkScore

open Inference.Core
open Inference.Numerics

/// Some patterns, each with its row of a design matrix.
[<NoComparison; NoEquality>]
type Problem = { Law: CountLaw; Patterns: Patterns; Places: int[]; Columns: float[][] }

/// An estimate that runs off to infinity moves by about 1 a step.
let private mostSteps: int = 300

let private partAt (problem: Problem) (row: int) (eta: float) : Contribution =
    let patterns, place = problem.Patterns, problem.Places[row]
    CountLaw.at problem.Law patterns.Events[place] patterns.Sizes[place] patterns.Rows[place] eta

let private partsAt (problem: Problem) (beta: float[]) : Contribution[] =
    problem.Columns |> Array.mapi (fun row x -> partAt problem row (Linear.dot x beta))

/// Solves X'WX b = v. A ridge keeps the directions that have lost their weight.
let private solver (problem: Problem) (weight: int -> float) : float[] -> float[] =
    let size = problem.Columns[0].Length
    let gram = Array.init size (fun _ -> Array.zeroCreate<float> size)
    for row in 0 .. problem.Columns.Length - 1 do
        let x, w = problem.Columns[row], weight row
        for i in 0 .. size - 1 do
            if x[i] <> 0.0 then
                Vectors.addScaled gram[i] (w * x[i]) x
    for i in 0 .. size - 1 do
        gram[i][i] <- (1.0 + 1e-13) * gram[i][i] + 1e-30
    Linear.solve (Linear.factorOverwriting 0.0 gram)

let private summed (problem: Problem) (value: int -> float) : float[] =
    let total = Array.zeroCreate problem.Columns[0].Length
    problem.Columns |> Array.iteri (fun row x -> Vectors.addScaled total (value row) x)
    total

let private moved (from: float[]) (share: float) (step: float[]) : float[] =
    Array.map2 (fun a b -> a + share * b) from step

/// The statistic at any value of the combination with these weights on the columns.
let statistic (problem: Problem) (weights: float[]) : float -> float =
    let patterns = problem.Patterns
    let etas =
        problem.Places
        |> Array.map (fun place -> CountLaw.start problem.Law patterns.Events[place] patterns.Sizes[place])
    let firstWeights = etas |> Array.mapi (fun row eta -> (partAt problem row eta).Information)
    let solveFirst = solver problem (Array.get firstWeights)
    let start, along = solveFirst (summed problem (fun row -> firstWeights[row] * etas[row])), solveFirst weights
    let deviance (parts: Contribution[]) = Array.sumBy (fun (part: Contribution) -> part.Deviance) parts
    let rec descend (beta: float[]) (least: float) (step: float[]) (share: float) =
        let next = moved beta share step
        let parts = partsAt problem next
        if deviance parts <= least + 1e-12 * (1.0 + abs least) || share < 1e-12 then
            next, parts
        else
            descend beta least step (0.5 * share)
    // The variance lags a step behind, so one more is taken after the deviance has settled.
    let rec improve (steps: int) (isSettled: bool) (beta: float[], parts: Contribution[]) =
        let solve, score =
            solver problem (fun row -> parts[row].Curvature), summed problem (fun row -> parts[row].Score)
        let free, held = solve score, solve weights
        let lambda = Linear.dot weights free / Linear.dot weights held
        let step = moved free -lambda held
        let changes = problem.Columns |> Array.map (Linear.dot step)
        let fall =
            Array.sum (Array.map2 (fun (part: Contribution) change -> part.Curvature * change * change) parts changes)
        let longest = changes |> Array.fold (fun most change -> max most (abs change)) 0.0
        if isSettled || longest < 1e-11 || steps = mostSteps then
            let expected =
                if problem.Law.IsNegativeBinomial then
                    solver problem (fun row -> parts[row].Information) weights
                else
                    held
            lambda * sqrt (Linear.dot weights expected)
        else
            improve (steps + 1) (fall < 1e-12) (descend beta (deviance parts) step (min 1.0 (5.0 / longest)))
    fun value ->
        let first = moved start ((value - Linear.dot weights start) / Linear.dot weights along) along
        improve 0 false (first, partsAt problem first)

/// The test, given Wald's estimate and standard error where they are finite. `spread` multiplies the standard error.
let test
    (problem: Problem)
    (weights: float[])
    (wald: (float * float) option)
    (unit: float)
    (spread: float)
    : InvertedTest =
    let plain = lazy statistic problem weights
    // No count shows a ratio beyond e⁶⁰, and no test is made out there.
    let centre, se = defaultArg wald (0.0, unit)
    let reach = 60.0 * max unit se
    let at (value: float) = plain.Value(System.Math.Clamp(value, centre - reach, centre + reach)) / spread
    let where (z: float) =
        let gap (errors: float) = System.Math.Asinh(at (centre - errors * se)) - System.Math.Asinh z
        centre - se * Roots.ofDecreasing 1e-10 (0.5 * reach / se) z 0.25 (gap >> (~-))
    match wald with
    | Some _ -> InvertedTest.Create(centre, se, at, where)
    | None ->
        let z = at 0.0
        if abs z < 1e-4 then
            InvertedTest.Create(nan, nan, (fun _ -> 0.0), where)
        else
            InvertedTest.Create(z * infinity, nan, at, where)
