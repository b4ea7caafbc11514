/// The shortest way to write a contrast as a positive combination of a family's members. Its length, Σ wᵢ se(cᵢ),
/// times the family's critical value bounds the contrast's error (Scheffé 1953, footnote in section 3).
module internal Inference.Core.Shortest

open System
open Inference.Numerics

let length (covariance: Covariance) (parts: Part[]) : float =
    parts |> Array.sumBy (fun part -> part.Amount * covariance.Deviation part.Member)

/// Whether all differences are equally precise, which makes the levels interchangeable in every contrast.
let isBalanced (covariance: Covariance) : bool =
    let spread (i: int) (j: int) = covariance.At(i, i) + covariance.At(j, j) - 2.0 * covariance.At(i, j)
    let first = spread 0 1
    let partners (i: int) = Seq.init (if covariance.IsDiagonal then min i 2 else i) id
    first > 0.0
    && Seq.init covariance.Size id
       |> Seq.forall (fun i -> partners i |> Seq.forall (fun j -> abs (spread i j - first) <= 1e-10 * first))

let private solve (progress: float -> unit) (target: float[]) (best: float[] -> CostedColumn) : Part[] option =
    Majorisation.requireSmall target.Length
    Simplex(target, best, progress).Solve()
    |> Option.map (Array.map (fun (amount, column) -> { Amount = amount; Member = column.Vector }))

let private always (parts: 'Part[] option) : 'Part[] =
    parts |> Option.defaultWith (fun () -> refuse (InferenceError.NotConverged "the shortest decomposition"))

/// Over all pairs this is a transport problem: standard errors obey the triangle inequality, so weight moves straight
/// from the positive levels to the negative ones.
let overPairs (progress: float -> unit) (covariance: Covariance) (contrast: Sparse) : Part[] =
    let plus, minus = Array.init contrast.Count id |> Array.partition (fun i -> contrast.Weight[i] > 0.0)
    let pair (i: int) (j: int) = Sparse.difference contrast.Index[i] contrast.Index[j]
    if plus.Length = 1 || minus.Length = 1 then
        [| for i in plus do
               for j in minus -> { Amount = abs contrast.Weight[(if plus.Length = 1 then j else i)]; Member = pair i j } |]
    else
        Majorisation.requireSmall contrast.Count
        let costs = plus |> Array.map (fun i -> minus |> Array.map (fun j -> covariance.Deviation(pair i j)))
        let unit = max 1e-300 (costs |> Array.map Array.max |> Array.max)
        let best (prices: float[]) =
            let mutable top = struct (0, 0, -infinity)
            for a in 0 .. plus.Length - 1 do
                for b in 0 .. minus.Length - 1 do
                    let struct (_, _, most) = top
                    let worth = (prices[plus[a]] - prices[minus[b]]) / (costs[a][b] / unit + 1e-14)
                    if worth > most then
                        top <- struct (a, b, worth)
            let struct (a, b, _) = top
            { Vector = Sparse.difference plus[a] minus[b]; Cost = costs[a][b] / unit + 1e-14 }
        solve progress contrast.Weight best
        |> always
        |> Array.map (fun part -> { part with Member = Sparse.reindex (Array.get contrast.Index) part.Member })

/// Over listed members, and their negatives if two-sided. None if no such combination gives the contrast.
let overMembers
    (progress: float -> unit)
    (twoSided: bool)
    (covariance: Covariance)
    (members: Sparse[])
    : Sparse -> Part[] option =
    let levels = Sparse.support members
    let place (level: int) = Array.BinarySearch(levels, level)
    // In standard units, so that levels on very different scales do not strain the pivots.
    let units =
        levels
        |> Array.map (fun level ->
            match sqrt (covariance.At(level, level)) with
            | 0.0 -> 1.0
            | sd -> sd)
    let standard (vector: Sparse) =
        let index = Array.map place vector.Index
        { Index = index; Weight = Array.map2 (fun i weight -> weight * units[i]) index vector.Weight }
    let column (vector: Sparse) =
        let scaled = standard vector
        let size = Linear.norm scaled.Weight
        { Vector = scaled.Scaled(1.0 / size); Cost = covariance.Deviation vector / size + 1e-14 }
    let columns = Array.map column members
    let best (prices: float[]) =
        let top =
            columns
            |> Array.maxBy (fun o -> (if twoSided then abs (o.Vector.Dot prices) else o.Vector.Dot prices) / o.Cost)
        if twoSided && top.Vector.Dot prices < 0.0 then
            { top with Vector = top.Vector.Scaled -1.0 }
        else
            top
    let original (part: Part) =
        let weights = Array.map2 (fun i weight -> weight / units[i]) part.Member.Index part.Member.Weight
        let size = 0.5 * Array.sumBy abs weights
        { Amount = part.Amount * size
          Member =
            { Index = part.Member.Index |> Array.map (Array.get levels)
              Weight = weights |> Array.map (fun w -> w / size) } }
    fun contrast ->
        if contrast.Index |> Array.exists (fun level -> place level < 0) then
            None
        else
            solve progress ((standard contrast).Dense levels.Length) best |> Option.map (Array.map original)

/// Whether a contrast is a multiple of one comparison of the basis, and so its own shortest decomposition.
let isMember (basis: Basis) (contrast: Sparse) : bool =
    let plus, minus = contrast.Weight |> Array.partition (fun weight -> weight > 0.0)
    let level (side: float[]) = side |> Array.forall (fun weight -> abs (weight - side[0]) <= 1e-12 * abs side[0])
    List.contains (plus.Length, minus.Length) basis.Oriented && level plus && level minus

let overBasis (progress: float -> unit) (basis: Basis) (covariance: Covariance) : Sparse -> Part[] =
    let k, balanced = covariance.Size, isBalanced covariance
    let listed = lazy overMembers progress true covariance (Basis.vectors k basis)
    fun contrast ->
        if isMember basis contrast then
            let amount = 0.5 * Array.sumBy abs contrast.Weight
            [| { Amount = amount; Member = contrast.Scaled(1.0 / amount) } |]
        elif basis.Types.Length = 1 then
            overPairs progress covariance contrast
        elif balanced then
            Majorisation.decompose progress basis k contrast
        else
            always (listed.Value contrast)
