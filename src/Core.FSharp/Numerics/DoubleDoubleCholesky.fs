namespace Inference.Numerics

open System
open Inference.Numerics.DoubleDoubleMath

/// The Cholesky factor of X'X in double-double arithmetic, which is as accurate as a QR factorisation of X in doubles
/// and needs no rows. It overwrites the lower triangle that it is given. A column whose remaining sum of squares is at
/// most its `negligible` value depends on earlier ones, and is skipped. Leading zeros of a row cost nothing, so a
/// factor with many levels is cheap when its columns come first.
[<Sealed>]
type internal DoubleDoubleCholesky(rows: DoubleDouble[][], negligible: float[], progress: float -> unit) =
    /// The rows of a panel do not depend on each other in the columns before it.
    static let panel = 32

    static let worthThreads = 200

    let firstNonzero (row: DoubleDouble[]) =
        Jit.optimiseAtOnce ()
        let mutable i = 0
        while i < row.Length && row[i].High = 0.0 do
            i <- i + 1
        i

    let starts = Array.map firstNonzero rows
    let reciprocals = Array.create rows.Length (dd 0.0)
    let isKept (j: int) = reciprocals[j].High <> 0.0

    /// Solves L z = x in place, from one column up to another. x is zero before `start`.
    let forward (x: DoubleDouble[]) (start: int) (first: int) (last: int) =
        Jit.optimiseAtOnce ()
        for j in max start first .. last - 1 do
            if not (isKept j) then
                x[j] <- dd 0.0
            elif starts[j] < j || x[j].High <> 0.0 then
                x[j] <- (x[j] -. ddDot x rows[j] (max start starts[j]) j) *. reciprocals[j]

    do
        for first in 0..panel .. rows.Length - 1 do
            let last = min rows.Length (first + panel)
            let beforePanel (i: int) = forward rows[first + i] starts[first + i] 0 first
            if first - starts[last - 1] >= worthThreads then
                Threads.init ignore (last - first) beforePanel |> ignore
            else
                for i in 0 .. last - first - 1 do
                    beforePanel i
            for i in first .. last - 1 do
                progress ((float i / float rows.Length) ** 3.0)
                forward rows[i] starts[i] first i
                let remaining = rows[i][i] -. ddDot rows[i] rows[i] starts[i] i
                if remaining.Value > negligible[i] then
                    reciprocals[i] <- dd 1.0 /. wideSqrt remaining

    let skipped = Array.init rows.Length id |> Array.filter (isKept >> not)

    member _.Rank: int = rows.Length - skipped.Length

    /// z with L z = x. Then z·z is the variance of the combination x, and z·(that of X'y) is its estimate.
    member _.Whiten(x: DoubleDouble[]) : DoubleDouble[] =
        let z = Array.copy x
        forward z (firstNonzero z) 0 z.Length
        z

    /// b with L′b = z, and 0 for each skipped column.
    member _.BackSolve(z: DoubleDouble[]) : DoubleDouble[] =
        let b = Array.copy z
        for i in rows.Length - 1 .. -1 .. 0 do
            b[i] <- b[i] *. reciprocals[i]
            for j in starts[i] .. i - 1 do
                b[j] <- b[j] -. b[i] *. rows[i][j]
        b

    /// For each skipped column, the amount by which x breaks that column's dependency, given z = Whiten x.
    /// All are zero exactly when x is estimable.
    member _.NullSpace(x: DoubleDouble[], z: DoubleDouble[]) : float[] =
        let direction (j: int) =
            let gap = (x[j] -. ddDot z rows[j] starts[j] j).Value
            let mutable size = abs x[j].High
            let mutable longest = 0.0
            for i in 0 .. (if gap = 0.0 then -1 else j - 1) do
                size <- size + abs (z[i].High * rows[j].[i].High)
                longest <- Math.Max(longest, abs z[i].High)
            if abs gap > 1e-9 * size + 1e-14 * longest * sqrt rows[j].[j].High then gap else 0.0
        Array.map direction skipped

    /// For each skipped column, coefficients b with X b = 0.
    member this.Dependencies: DoubleDouble[][] =
        skipped
        |> Array.map (fun j ->
            let b = this.BackSolve(Array.init rows.Length (fun i -> if i < j then rows[j][i] else dd 0.0))
            b[j] <- dd -1.0
            b)

    /// The lower triangle of (X'X)⁻¹, with zeros for the skipped columns.
    member this.Inverse(watch: float -> unit) : DoubleDouble[][] =
        let size = rows.Length
        let column (i: int) = this.Whiten(Array.init size (fun j -> dd (if i = j then 1.0 else 0.0)))
        let columns = Threads.init (fun share -> watch (0.5 * share)) size column
        let secondHalf (share: float) = watch (0.5 + 0.5 * share)
        Threads.init secondHalf size (fun i -> Array.init (i + 1) (fun j -> ddDot columns[i] columns[j] i size))
