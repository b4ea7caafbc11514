/// tr(T Eᵢ) and tr(T Eᵢ T Eⱼ) of a batch, where T = Z′V⁻¹Z and Vᵢ = Z Eᵢ Z′. The leading block of T is never formed.
module internal Inference.Core.Mixed.Traces

open System
open Inference.Numerics

/// Eᵢ pairs each level's first effect with its second, and its second with its first.
let halves (pair: EffectPair) : EffectPair[] =
    if pair.First = pair.Second then
        [| pair |]
    else
        [| pair; { First = pair.Second; Second = pair.First } |]

/// Each parameter's halves, with leading effects numbered among themselves. Other parameters have none.
let private leadingHalves (plan: Arrangement) : EffectPair[][] =
    let renumbered (pair: EffectPair) =
        match Array.IndexOf(plan.Leading, pair.First) with
        | -1 -> [||]
        | first -> halves { First = first; Second = Array.IndexOf(plan.Leading, pair.Second) }
    Array.map renumbered plan.Design.Pairs

/// Adds factor × tr(a Eᵢ) and pairFactor × tr(a Eᵢ D Eⱼ), for a block-diagonal a.
let private addBlockDiagonal
    (leading: EffectPair[][])
    (a: Stack)
    (d: Stack)
    (factor: float)
    (pairFactor: float)
    (traces: float[])
    (pairs: Matrix)
    : unit =
    for i in 0 .. leading.Length - 1 do
        for one in leading[i] do
            traces[i] <- traces[i] + factor * Vectors.sum (a[one.First][one.Second])
            for j in 0..i do
                for other in leading[j] do
                    let term = Vectors.dot (a[other.Second][one.First]) (d[one.Second][other.First])
                    pairs[i][j] <- pairs[i][j] + pairFactor * term

/// The parameters of the Schur complement, whose block of T is at hand.
let private addWithinCorner (plan: Arrangement) (batch: Batch) (t: Matrix) (traces: float[]) (pairs: Matrix) : unit =
    let all, at = plan.Design.Pairs, batch.Offsets
    let inCorner (i: int) = plan.Design.Effects[all[i].First].Grouping <> plan.Leader
    for i in 0 .. all.Length - 1 do
        for one in (if inCorner i then halves all[i] else [||]) do
            for level in 0 .. batch.Sizes[one.First] - 1 do
                let first, second = t[at[one.First] + level], t[at[one.Second] + level]
                traces[i] <- traces[i] + first[at[one.Second] + level]
                for j in 0..i do
                    for other in (if inCorner j then halves all[j] else [||]) do
                        let mutable total = 0.0
                        for l in 0 .. batch.Sizes[other.First] - 1 do
                            total <- total + first[at[other.First] + l] * second[at[other.Second] + l]
                        pairs[i][j] <- pairs[i][j] + total

/// The terms in Nᵢ = B′EᵢB: tr(J Nᵢ J′ Eⱼ) for a parameter j of the Schur complement, and tr(C Nᵢ C Nⱼ) for a leading one.
let private addThroughCorner
    (plan: Arrangement)
    (relative: Relative)
    (batch: Batch)
    (schur: SchurComplement)
    (leading: EffectPair[][])
    (pairs: Matrix)
    : unit =
    // Nᵢ C for each leading parameter so far.
    let earlier = Array.zeroCreate<Matrix> leading.Length
    for i in 0 .. leading.Length - 1 do
        if leading[i].Length > 0 then
            let n = Matrix.zeros batch.SchurComplement batch.SchurComplement
            for one in leading[i] do
                Links.addCrossProduct batch.Links n 1.0 schur.B[one.First] schur.B[one.Second]
            let jn = Matrix.product schur.J n
            earlier[i] <- SchurComplement.mixed plan batch relative.Gamma (Matrix.transpose jn)
            for j in 0 .. leading.Length - 1 do
                if leading[j].Length = 0 then
                    let row, column = Math.Max(i, j), Math.Min(i, j)
                    for other in halves plan.Design.Pairs[j] do
                        let first, second = batch.Offsets[other.First], batch.Offsets[other.Second]
                        for level in 0 .. batch.Sizes[other.First] - 1 do
                            pairs[row][column] <-
                                pairs[row][column] + Vectors.dot jn[first + level] schur.J[second + level]
                elif j <= i then
                    pairs[i][j] <- pairs[i][j] + Matrix.traceOfProduct earlier[i] earlier[j]

/// Adds the batch's traces to `traces` and to the lower triangle of `pairs`.
let add (plan: Arrangement) (relative: Relative) (solved: Eliminated) (traces: float[]) (pairs: Matrix) : unit =
    let leading, k = leadingHalves plan, plan.Leading.Length
    addBlockDiagonal leading solved.D solved.D 1.0 1.0 traces pairs
    match solved.SchurComplement with
    | None -> ()
    | Some schur ->
        // The leading block of T is D − BCB′. Against the block-diagonal D, only the diagonal blocks of BCB′ count.
        let diagonal = Stack.zeros k k 0
        for r in 0 .. k - 1 do
            let through = Links.times solved.Batch.Links schur.B[r] schur.C
            for s in 0..r do
                diagonal[r][s] <- Links.diagonal solved.Batch.Links through schur.B[s]
                diagonal[s][r] <- diagonal[r][s]
        addBlockDiagonal leading diagonal solved.D -1.0 -2.0 traces pairs
        addWithinCorner plan solved.Batch schur.T traces pairs
        addThroughCorner plan relative solved.Batch schur leading pairs
