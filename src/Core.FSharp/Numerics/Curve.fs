namespace Inference.Numerics

open System

/// A Chebyshev fit on one interval, or its two halves where the fit is not good enough.
[<Sealed; NoComparison>]
type internal Panel(f: float -> float, low: float, high: float, order: int, tolerance: float, splitsLeft: int) =
    let middle, half = 0.5 * (low + high), 0.5 * (high - low)
    let coefficients = Array.zeroCreate<float> order

    do
        for j in 0 .. order - 1 do
            let x = cos (Math.PI * (float j + 0.5) / float order)
            let value = f (middle + half * x) * 2.0 / float order
            let mutable previous = x
            let mutable current = 1.0
            for n in 0 .. order - 1 do
                coefficients[n] <- coefficients[n] + value * current
                let next = 2.0 * x * current - previous
                previous <- current
                current <- next

    let halves =
        let remainder = abs coefficients[order - 1] + abs coefficients[order - 2]
        let part (a: float) (b: float) = lazy Panel(f, a, b, order, tolerance, splitsLeft - 1)
        if splitsLeft > 0 && not (remainder <= tolerance + 1e-14 * abs coefficients[0]) then
            [| part low middle; part middle high |]
        else
            [||]

    member _.At(x: float) : float =
        Jit.optimiseAtOnce ()
        if halves.Length > 0 then
            halves[(if x < middle then 0 else 1)].Value.At x
        else
            let twice = 2.0 * (x - middle) / half
            let mutable b1 = 0.0
            let mutable b2 = 0.0
            for n in order - 1 .. -1 .. 1 do
                let b0 = (coefficients[n] - b2) + twice * b1
                b2 <- b1
                b1 <- b0
            0.5 * (coefficients[0] + twice * b1) - b2

/// A costly smooth function on [low, high], fitted panel by panel as it is asked for.
/// The panels are fixed, so a value never depends on what was asked before.
[<Sealed; NoComparison>]
type internal Curve(f: float -> float, low: float, high: float, width: float, order: int, tolerance: float, splits: int)
    =
    let panels: Panel option[] = Array.zeroCreate (int (ceil ((high - low) / width)))

    member _.At(x: float) : float =
        let index = Math.Clamp(int ((x - low) / width), 0, panels.Length - 1)
        match panels[index] with
        | Some panel -> panel.At x
        | None ->
            let start = low + float index * width
            let panel = Panel(f, start, start + width, order, tolerance, splits)
            panels[index] <- Some panel
            panel.At x

module internal Memo =
    /// Remembers up to `capacity` values of a pure function.
    let bounded<'Key, 'Value when 'Key: equality and 'Key: not null>
        (capacity: int)
        (f: 'Key -> 'Value)
        : 'Key -> 'Value =
        // A dictionary of objects is precompiled in the runtime. Its own count would take all its locks.
        let known, added = Collections.Concurrent.ConcurrentDictionary<obj, objnull>(), ref 0
        fun key ->
            match known.TryGetValue key with
            | true, value -> unbox value
            | _ ->
                if Threading.Interlocked.Increment(&added.contents) % capacity = 0 then
                    known.Clear()
                unbox (known.GetOrAdd(key, box (f key)))
