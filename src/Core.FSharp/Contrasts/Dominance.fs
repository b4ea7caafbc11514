namespace Inference.Core

open Inference.Numerics

/// A positive multiple of one member of a family.
[<NoComparison>]
type internal Part = { Amount: float; Member: Sparse }

/// The dominance decomposition of Hochberg and Rodríguez (1975, section 2.3).
module internal Dominance =
    let private order (i: int, j: int) : float = 1.0 / float i + 1.0 / float j

    /// Lemma 2.1: an I:J comparison is the mean of those of the highest order that it dominates. Past 10,000 of them,
    /// the cyclic runs of each side have the same mean and, with equal sizes, the same length.
    let private averageOfDominated (plus: int[]) (minus: int[]) (amount: float) (i: int, j: int) : Part[] =
        let few = Special.choose plus.Length i * Special.choose minus.Length j <= 10_000.0
        let choices (size: int) (side: int[]) =
            if few || size = side.Length then
                Basis.subsets size (List.ofArray side) |> Seq.toArray
            else
                Array.init side.Length (fun start -> List.init size (fun n -> side[(start + n) % side.Length]))
        let members =
            [| for up in choices i plus do
                   for down in choices j minus -> Basis.vector up down |]
        members |> Array.map (fun vector -> { Amount = amount / float members.Length; Member = vector })

    /// Ties between weights go to the more precise level, so that the order of the levels does not matter.
    let decompose (basis: Basis) (covariance: Covariance) (contrast: Sparse) : Part[] =
        let remainder = contrast.Dense covariance.Size
        let dust = 1e-12 * Array.sumBy abs contrast.Weight
        let byPrecision = contrast.Index |> Array.sortBy (fun i -> covariance.At(i, i), i)
        let side (sign: float) =
            let levels = byPrecision |> Array.filter (fun i -> sign * remainder[i] > dust)
            // One whole number holds the rounded weight and then the place, since tuples are slow to sort.
            let key (place: int) (i: int) =
                int64 place - int64 (round (abs remainder[i] / (100.0 * dust))) * int64 levels.Length
            System.Array.Sort(Array.mapi key levels, levels)
            levels
        let amountOf (plus: int[]) (minus: int[]) (i: int, j: int) =
            min (float i * remainder[plus[i - 1]]) (-(float j) * remainder[minus[j - 1]])
        let highest (plus: int[]) (minus: int[]) =
            basis.Oriented
            |> List.filter (fun (i, j) -> i <= plus.Length && j <= minus.Length)
            |> List.minBy (fun kind -> round (1e12 * order kind), -(round (amountOf plus minus kind / (100.0 * dust))))
        let isLevel (levels: int[]) = abs (remainder[levels[0]] - remainder[Array.last levels]) <= dust
        let parts = ResizeArray<Part>()
        let rec subtract (plus: int[]) (minus: int[]) =
            if plus.Length > 0 && minus.Length > 0 then
                let i, j = highest plus minus
                let part = { Amount = amountOf plus minus (i, j); Member = Basis.vector plus[.. i - 1] minus[.. j - 1] }
                parts.Add part
                part.Member.AddTo(remainder, -part.Amount)
                subtract (side 1.0) (side -1.0)
        let plus, minus = side 1.0, side -1.0
        if isLevel plus && isLevel minus then
            averageOfDominated plus minus (amountOf plus minus (plus.Length, minus.Length)) (highest plus minus)
        else
            subtract plus minus
            parts.ToArray()
