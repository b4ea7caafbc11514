/// Order statistics of all the differences between two sorted samples, without listing them.
module internal Inference.Core.Ranks.Differences

open System
open Inference.Numerics

/// How many differences are at most a value, and the nearest ones on each side of it.
[<Struct>]
type private Split = { AtMost: int64; Below: float; Above: float }

let private splitAt (plus: float[]) (minus: float[]) (value: float) : Split =
    Jit.optimiseAtOnce ()
    let mutable count, first = 0L, 0
    let mutable below, above = -infinity, infinity
    for x in plus do
        while first < minus.Length && x - minus[first] > value do
            first <- first + 1
        count <- count + int64 (minus.Length - first)
        if first < minus.Length && x - minus[first] > below then
            below <- x - minus[first]
        if first > 0 && x - minus[first - 1] < above then
            above <- x - minus[first - 1]
    { AtMost = count; Below = below; Above = above }

let private listBetween (plus: float[]) (minus: float[]) (low: float) (high: float) : float[] =
    let found, first = ResizeArray<float>(), ref 0
    for x in plus do
        while first.Value < minus.Length && x - minus[first.Value] > high do
            first.Value <- first.Value + 1
        let mutable j = first.Value
        while j < minus.Length && x - minus[j] >= low do
            found.Add(x - minus[j])
            j <- j + 1
    found.ToArray()

/// The difference of a rank, counted from 1. Its bracket shrinks by one pass over the samples at a time, to where the
/// counts point and to its middle in turn, until what is left is cheaper to sort.
let select (plus: float[]) (minus: float[]) (rank: int64) : float =
    let few = int64 (64 + (plus.Length + minus.Length) / 8)
    let rec narrow (low: float, under: int64) (high: float, upTo: int64) (interpolates: bool) =
        if low = high then
            low
        elif upTo - under <= few then
            let left = listBetween plus minus low high
            Array.Sort left
            left[int (rank - under) - 1]
        else
            let share = if interpolates then (float (rank - under) - 0.5) / float (upTo - under) else 0.5
            let split = splitAt plus minus (Math.Clamp(low + share * (high - low), low, Math.BitDecrement high))
            if split.AtMost >= rank then
                narrow (low, under) (split.Below, split.AtMost) (not interpolates)
            else
                narrow (split.Above, split.AtMost) (high, upTo) (not interpolates)
    narrow (plus[0] - Array.last minus, 0L) (Array.last plus - minus[0], int64 plus.Length * int64 minus.Length) false

/// Hodges and Lehmann's (1963) shift.
let median (plus: float[]) (minus: float[]) : float =
    let count = int64 plus.Length * int64 minus.Length
    let upper = select plus minus (count / 2L + 1L)
    if count % 2L = 1L then upper else 0.5 * (select plus minus (count / 2L) + upper)
