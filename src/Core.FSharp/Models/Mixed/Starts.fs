/// Where the searches begin, in units of the least-squares residual variance. The first scoring step from any start
/// gives moment estimates (Rao's MINQUE).
module internal Inference.Core.Mixed.Starts

open Inference.Numerics

/// Up to this many rows a likelihood may have several local optima, and costs little to search from a few starts...
[<Literal>]
let private FewRows = 1000

/// ...and up to this many, from a start for each source of variation.
[<Literal>]
let private VeryFewRows = 150

/// The factor by which a start sets some variances apart from the others.
[<Literal>]
let private Apart = 50.0

/// The most variances that are each given starts of their own.
[<Literal>]
let private MostSingledOut = 8

/// Uncorrelated effects of one variance, followed by the parameters of each stratum's errors.
let private even (problem: MixedProblem) (variance: float) (ofErrors: float[]) : float[] =
    let pairs = problem.Random.Pairs
    let strata = if problem.Errors.IsSome then problem.Errors.Value.Strata.Length else 1
    let theta = Vectors.zeros (pairs.Length + strata * ofErrors.Length)
    for i in 0 .. theta.Length - 1 do
        if i >= pairs.Length then
            theta[i] <- ofErrors[(i - pairs.Length) % ofErrors.Length]
        elif pairs[i].First = pairs[i].Second then
            theta[i] <- variance
    theta

/// Adds starts with one variance far above the others, or far below. Local optima differ in which variances are 0.
let private singleOut (first: float[]) (starts: ResizeArray<float[]>) : unit =
    let mutable taken = 0
    for i in 0 .. first.Length - 1 do
        // Covariances start at 0, and correlations between 0 and 1.
        if first[i] = 1.0 && taken < MostSingledOut then
            let above, below = Vectors.copy first, Vectors.copy first
            above[i] <- Apart * Apart
            below[i] <- 1.0 / (Apart * Apart)
            starts.Add above
            starts.Add below
            taken <- taken + 1

let all (problem: MixedProblem) : float[][] =
    let ofErrors = if problem.Errors.IsSome then problem.Errors.Value.Model.Starts else [ [| 1.0 |] ]
    let starts, hasRandom = ResizeArray<float[]>(), problem.Random.Pairs.Length > 0
    starts.Add(even problem 1.0 ofErrors.Head)
    if problem.Rows.Count <= FewRows then
        for own in ofErrors.Tail do
            starts.Add(even problem 1.0 own)
        if hasRandom then
            starts.Add(even problem Apart ofErrors.Head)
            starts.Add(even problem (1.0 / Apart) ofErrors.Head)
    if problem.Rows.Count <= VeryFewRows && starts[0].Length > 2 && problem.Specification.Repeated.IsNone then
        singleOut starts[0] starts
    starts.ToArray()
