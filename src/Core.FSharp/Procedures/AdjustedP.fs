/// Adjusted p-values, from the unadjusted ones of a family.
module internal Inference.Core.AdjustedP

/// Scales each p by its place in an order, and keeps a running extreme along it.
let private stepwise (order: int[]) (factor: float -> float) (extreme: float -> float -> float) (p: float[]) : float[] =
    let adjusted = Array.zeroCreate p.Length
    for place in 0 .. order.Length - 1 do
        let own = min 1.0 (factor (float place) * p[order[place]])
        adjusted[order[place]] <- if place = 0 then own else extreme own adjusted[order[place - 1]]
    adjusted

let private rising (p: float[]) : int[] =
    let order = Array.init p.Length id
    System.Array.Sort(Array.copy p, order)
    order

let bonferroni (p: float[]) : float[] = p |> Array.map (fun own -> min 1.0 (float p.Length * own))

let holm (p: float[]) : float[] = stepwise (rising p) (fun place -> float p.Length - place) max p

/// Each is tested at the whole level, in the order given, until one fails.
let fixedSequence (p: float[]) : float[] = stepwise (Array.init p.Length id) (fun _ -> 1.0) max p

let hochberg (p: float[]) : float[] = stepwise (Array.rev (rising p)) ((+) 1.0) min p

let fdr (p: float[]) : float[] =
    stepwise (Array.rev (rising p)) (fun place -> float p.Length / (float p.Length - place)) min p

/// Simes's p for the sorted values from each place on. The value that gives it never moves left as the start moves right,
/// so halving the starts finds them all in n log n steps (Meijer, Krebs and Goeman 2019).
let private simesFrom (sorted: float[]) : float[] =
    let result = Array.zeroCreate sorted.Length
    let rec fill (first: int) (last: int) (left: int) (right: int) =
        if first <= last then
            let start = (first + last) / 2
            let slope (place: int) = sorted[place] / float (place - start + 1)
            let mutable best = max start left
            for place in best + 1 .. right do
                if slope place <= slope best then
                    best <- place
            result[start] <- float (sorted.Length - start) * slope best
            fill first (start - 1) left best
            fill (start + 1) last best right
    fill 0 (sorted.Length - 1) 0 (sorted.Length - 1)
    result

/// The closed test of Simes's tests. A row is rejected at α if h p ≤ α, where h is the size of the largest set that Simes's
/// test keeps.
let hommel (p: float[]) : float[] =
    // The least α at which no set of more than h is kept.
    let needed = Array.scan max 0.0 (simesFrom (Array.sort p)) |> Array.rev
    let adjusted (own: float) =
        let mutable low, high = 0, p.Length
        while low < high do
            let middle = (low + high) / 2
            if float middle * own >= needed[middle] then high <- middle else low <- middle + 1
        min 1.0 (if low = 0 then needed[0] else min (float low * own) needed[low - 1])
    Array.map adjusted p
