/// The shortest decomposition over a basis when the sizes are equal, without listing its comparisons. A contrast is a
/// combination of the rearrangements of some sorted comparisons exactly when their partial sums are at least its own
/// (Rado 1952). So a small program finds how much of each type is needed, and the terms are then peeled off.
module internal Inference.Core.Majorisation

open System
open Inference.Numerics

let requireSmall (size: int) : unit =
    if size > Limits.maxTLevels then
        refuse (
            InferenceError.LimitExceeded(
                "levels in a shortest decomposition",
                float Limits.maxTLevels,
                "Use the method scheffe."
            )
        )

let private fail () : 'T = refuse (InferenceError.NotConverged "the shortest decomposition")

let private lengthOf (i: int, j: int) : float = sqrt (1.0 / float i + 1.0 / float j)

/// The sum of the m largest weights of an I:J comparison of k levels.
let private topSum (k: int) (m: int) (i: int, j: int) : float =
    min 1.0 (min (float m / float i) (float (k - m) / float j))

/// The cheapest amount of each type whose partial sums reach the contrast's at some places.
let private amountsAt (basis: Basis) (k: int) (sums: float[]) (knots: int[]) : ((int * int) * float) list =
    let column (kind: int * int) =
        { Vector = Sparse.ofDense (knots |> Array.map (fun m -> topSum k m kind)); Cost = lengthOf kind }
    let columns = List.map column basis.Oriented
    let best (prices: float[]) =
        let lowest = Array.IndexOf(prices, Array.min prices)
        if prices[lowest] < -2e-9 then
            { Vector = (Sparse.unit lowest).Scaled -1.0; Cost = 0.0 }
        else
            columns |> List.maxBy (fun c -> c.Vector.Dot prices / c.Cost)
    [ for amount, chosen in Simplex(Array.map (Array.get sums) knots, best, ignore).Solve() |> Option.defaultWith fail do
          if chosen.Cost > 0.0 then
              basis.Oriented[List.findIndex ((=) chosen) columns], amount ]

let private firstKnots: int = 64

/// Partial sums are concave, so only the places where the sorted weights change can bind. Few of them do, so the program
/// starts with some, and takes in the one that it misses most until it misses none.
let private amounts (basis: Basis) (k: int) (contrast: Sparse) : ((int * int) * float) list =
    let sorted = Array.sortDescending (contrast.Dense k)
    let knots, sums = [| 1 .. k - 1 |] |> Array.filter (fun m -> sorted[m] < sorted[m - 1]), Array.scan (+) 0.0 sorted
    requireSmall knots.Length
    let rec meeting (chosen: int[]) =
        let found = amountsAt basis k sums chosen
        let shortfall (m: int) = sums[m] - (found |> List.sumBy (fun (kind, amount) -> amount * topSum k m kind))
        match Array.except chosen knots |> Array.filter (fun m -> shortfall m > 1e-13 * sums[m]) with
        | [||] -> found
        | missed -> meeting (Array.sort (Array.append chosen [| Array.maxBy shortfall missed |]))
    meeting [| for i in 0 .. (knots.Length - 1) / firstKnots + 1 .. knots.Length - 1 -> knots[i] |]

/// The shortest length, in standard errors of one mean.
let length (basis: Basis) (k: int) (contrast: Sparse) : float =
    amounts basis k contrast |> List.sumBy (fun (kind, amount) -> amount * lengthOf kind)

/// Equal weights stay in the order of their levels.
let private largestFirst (weights: float[]) : int[] =
    let keys, order = Vectors.scaled -1.0 weights, Array.init weights.Length id
    Array.Sort(keys, order)
    let mutable first = 0
    for next in 1 .. keys.Length do
        if next = keys.Length || keys[next] <> keys[first] then
            if next - first > 1 then
                Array.Sort(order, first, next - first)
            first <- next
    order

/// The most of a comparison, up to `step`, that can be taken while the remainder's partial sums stay within the budget's.
/// Each round moves to where the most violated sum is just met (Dinkelbach 1967).
let rec private longestStep
    (dust: float)
    (budget: float[])
    (remainder: float[])
    (kind: int * int)
    (taken: float[])
    (step: float)
    : float =
    Jit.optimiseAtOnce ()
    let k, after = remainder.Length, Vectors.copy remainder
    Vectors.addScaled after -step taken
    let order = largestFirst after
    let mutable ofRemainder, ofTaken, worst, justMet = 0.0, 0.0, dust, 0.0
    for m in 1 .. k - 1 do
        ofRemainder <- ofRemainder + remainder[order[m - 1]]
        ofTaken <- ofTaken + taken[order[m - 1]]
        let slack, lost = budget[m] - ofRemainder, topSum k m kind - ofTaken
        if lost > 1e-9 && step * lost - slack > worst then
            worst <- step * lost - slack
            justMet <- slack / lost
    if justMet > 0.0 then longestStep dust budget remainder kind taken justMet else step

/// Each step takes the top I levels of the remainder against its bottom J. It uses up a type or makes one more partial
/// sum bind, so there are about as many terms as levels.
let decompose (progress: float -> unit) (basis: Basis) (k: int) (contrast: Sparse) : Part[] =
    requireSmall contrast.Count
    let needed, remainder, size = amounts basis k contrast, contrast.Dense k, Array.sumBy abs contrast.Weight
    let budget = Array.init (k + 1) (fun m -> needed |> List.sumBy (fun (kind, amount) -> amount * topSum k m kind))
    let dust, parts = 1e-13 * size, ResizeArray<Part>()
    for (i, j) as kind, amount in needed do
        let mutable left = amount
        while left > 10.0 * dust && parts.Count < 10 * k do
            let order = largestFirst remainder
            let comparison = Basis.vector order[.. i - 1] order[k - j ..]
            let step = longestStep dust budget remainder kind (comparison.Dense k) left
            parts.Add { Amount = step; Member = comparison }
            comparison.AddTo(remainder, -step)
            for m in 0..k do
                budget[m] <- budget[m] - step * topSum k m kind
            left <- left - step
            progress (1.0 - Array.sumBy abs remainder / size)
    if Array.sumBy abs remainder <= 1e-8 * size then parts.ToArray() else fail ()
