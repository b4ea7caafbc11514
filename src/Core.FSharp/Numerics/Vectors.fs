/// The loops over vectors in which large fits spend their time.
module internal Inference.Numerics.Vectors

open System
open System.Runtime.Intrinsics

/// Σ a[i] b[i] over the first `count` entries. Long ones are summed in eight parts, whatever the processor's own width.
let dotOfFirst (count: int) (a: float[]) (b: float[]) : float =
    Jit.optimiseAtOnce ()
    let mutable even = 0.0
    let mutable odd = 0.0
    let mutable i = 1
    if count >= 32 then
        let inline four (values: float[]) (start: int) = Vector256.Create<float>(ReadOnlySpan(values, start, 4))
        let mutable low = Vector256<float>.Zero
        let mutable high = low
        while i + 7 <= count do
            low <- low + four a (i - 1) * four b (i - 1)
            high <- high + four a (i + 3) * four b (i + 3)
            i <- i + 8
        let both = low + high
        even <- both[0] + both[2]
        odd <- both[1] + both[3]
    while i < count do
        even <- even + a[i - 1] * b[i - 1]
        odd <- odd + a[i] * b[i]
        i <- i + 2
    if i = count then even + odd + a[i - 1] * b[i - 1] else even + odd

let dot (a: float[]) (b: float[]) : float = dotOfFirst a.Length a b

let sum (a: float[]) : float =
    Jit.optimiseAtOnce ()
    let mutable total = 0.0
    for value in a do
        total <- total + value
    total

/// target += factor × source.
let addScaled (target: float[]) (factor: float) (source: float[]) : unit =
    Jit.optimiseAtOnce ()
    if factor <> 0.0 then
        let width = System.Numerics.Vector<float>.Count
        let mutable i = 0
        while i + width <= source.Length do
            (System.Numerics.Vector(target, i) + System.Numerics.Vector(source, i) * factor).CopyTo(target, i)
            i <- i + width
        for rest in i .. source.Length - 1 do
            target[rest] <- target[rest] + factor * source[rest]

/// The same for `count` entries, from given places on.
let addScaledPart (target: float[]) (at: int) (factor: float) (source: float[]) (from: int) (count: int) : unit =
    for i in 0 .. count - 1 do
        target[at + i] <- target[at + i] + factor * source[from + i]

/// target += factor × a × b, entry by entry.
let addProducts (target: float[]) (factor: float) (a: float[]) (b: float[]) : unit =
    Jit.optimiseAtOnce ()
    for i in 0 .. target.Length - 1 do
        target[i] <- target[i] + factor * a[i] * b[i]

/// target = factor × a × b, entry by entry.
let setProducts (target: float[]) (factor: float) (a: float[]) (b: float[]) : unit =
    System.Array.Clear target
    addProducts target factor a b

let zeros (length: int) : float[] = Array.zeroCreate length

let scaled (factor: float) (source: float[]) : float[] =
    let result = zeros source.Length
    addScaled result factor source
    result

let slice (source: float[]) (start: int) (length: int) : float[] =
    let result = zeros length
    System.Array.Copy(source, start, result, 0, length)
    result

let copy (source: float[]) : float[] = slice source 0 source.Length

/// Takes out of a vector its part along some orthonormal axes. A second pass removes the rounding of the first.
let orthogonalise (axes: ResizeArray<float[]>) (vector: float[]) : unit =
    for _ in 1..2 do
        for axis in axes do
            addScaled vector -(dot axis vector) axis

/// Adds to orthonormal axes what is left of a vector, unless that is at most `negligible` times its length.
let extendAxes (axes: ResizeArray<float[]>) (negligible: float) (vector: float[]) : unit =
    if axes.Count < vector.Length then
        let rest = copy vector
        orthogonalise axes rest
        let length = sqrt (dot rest rest)
        if length > negligible * sqrt (dot vector vector) then
            axes.Add(scaled (1.0 / length) rest)
