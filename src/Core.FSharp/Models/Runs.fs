/// Seeded simulation. Runs come in fixed batches with their own streams, so the number of threads changes nothing.
module internal Inference.Core.Runs

open System.Threading
open Inference.Numerics

let private batch: int = 1000

/// Often enough to stop promptly where a run is slow, and seldom enough to cost nothing where it is fast.
let private reportEvery: int = 50

let validate (runs: int) : unit =
    if runs < 100 || runs > 1_000_000_000 then
        refuse (InferenceError.OutOfRange("number of runs", float runs, "from 100 to 1,000,000,000"))

/// The mean of a value between 0 and 1 over the runs, and its standard error.
let mean (options: Options) (runs: int) (seed: int) (run: Variates -> float) : float * float =
    let finished, batches = ref 0, (runs - 1) / batch + 1
    let sums (stream: int) =
        let variates = Variates(seed, stream)
        let value (index: int) =
            if index % reportEvery = 0 then
                Work.report options (float (Interlocked.Add(&finished.contents, reportEvery)) / float (runs + batch))
            run variates
        let values = Array.init (min batch (runs - stream * batch)) value
        Array.sum values, Linear.dot values values
    let parts = Threads.init ignore batches sums
    let average = Array.sumBy fst parts / float runs
    average, sqrt (max 0.0 (Array.sumBy snd parts / float runs - average * average) / float runs)

/// Draws the errors of a design's estimates, in units of σ.
let errors (design: Design) : Variates -> float[] =
    match design.Covariance with
    | Diagonal variances ->
        let deviations = Array.map sqrt variances
        fun variates -> deviations |> Array.map (fun deviation -> deviation * variates.Normal())
    | Dense rows ->
        let factor = Linear.factor rows
        fun variates ->
            let z = Array.init factor.Rank (fun _ -> variates.Normal()) in factor.Rows |> Array.map (Linear.dot z)

/// Normal estimates with one variance need no rows: their errors and their σ̂ are drawn directly.
let normal (design: Design) (variance: float) : Replicates =
    let draw (_: Purpose) =
        let standard, plain = errors design, Estimates.ofDesign design (LevelValues.Plain [||]) 1.0
        fun (variates: Variates) ->
            { plain with
                Values = LevelValues.Plain(Vectors.scaled (sqrt variance) (standard variates))
                Variance = max System.Double.Epsilon (variance * variates.MeanSquare design.Df) }
    { Source = DrawnFrom.NormalModel; UsualRuns = 20_000; Draw = draw }

/// Judges each replicate that can be fitted. A refit is slow, so the batches are small.
let refitting (options: Options) (runs: int) (seed: int) (draw: Variates -> 'Drawn) (judge: 'Drawn -> 'T) : 'T[] =
    let finished, failures = ref 0, Array.create ((runs - 1) / reportEvery + 1) None
    let ofBatch (stream: int) =
        let variates = Variates(seed, stream)
        [| for _ in 1 .. min reportEvery (runs - stream * reportEvery) do
               Work.report options (float (Interlocked.Increment &finished.contents) / float (runs + 1))
               match attempt (fun () -> judge (draw variates)) with
               | Ok verdict -> verdict
               | Error error -> failures[stream] <- Some error |]
    let verdicts = Threads.init ignore failures.Length ofBatch |> Array.concat
    options.Cancellation.ThrowIfCancellationRequested()
    if 2 * verdicts.Length < runs then
        refuse (
            InferenceError.OutOfReach(
                "Most of the simulated data sets could not be analysed. One gave: " + (Array.pick id failures).Reason
            )
        )
    verdicts

let checkedMeans (design: Design) (means: float list) : float[] =
    requireLength "The means, one for each level" design.Count means.Length
    means |> List.iter (requireFinite "A mean")
    Array.ofList means

/// A contrast's true value, where rounding does not count as an effect.
let trueValue (means: float[]) (vector: Sparse) : float =
    let value = vector.Dot means
    if abs value <= 1e-14 * Array.sumBy (fun (level, weight) -> abs (weight * means[level])) vector.Entries then
        0.0
    else
        value
