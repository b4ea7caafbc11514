namespace Inference.Numerics

open System
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open System.Runtime.Intrinsics.X86

/// A double-double number: about 32 digits as the unevaluated sum of two doubles (Dekker 1971).
[<Struct; NoComparison; NoEquality>]
type internal DoubleDouble =
    { High: float
      Low: float }

    member this.Value: float = this.High + this.Low

/// Arithmetic on double-double numbers. The operators carry a dot.
module internal DoubleDoubleMath =
    let inline dd (value: float) : DoubleDouble = { High = value; Low = 0.0 }

    /// a + b exactly (Knuth's two-sum).
    let inline exactSum (a: float) (b: float) : DoubleDouble =
        let sum = a + b
        let part = sum - a
        { High = sum; Low = (a - (sum - part)) + (b - part) }

    /// a b exactly.
    let inline exactProduct (a: float) (b: float) : DoubleDouble =
        let product = a * b
        { High = product; Low = Math.FusedMultiplyAdd(a, b, -product) }

    let inline (+.) (a: DoubleDouble) (b: DoubleDouble) : DoubleDouble =
        let leading = exactSum a.High b.High
        exactSum leading.High (leading.Low + (a.Low + b.Low))

    /// One term of a long sum, whose low part is left to grow until `+.` ends it (Ogita, Rump and Oishi 2005).
    let inline addTo (total: byref<DoubleDouble>) (term: DoubleDouble) : unit =
        let leading = exactSum total.High term.High
        total <- { High = leading.High; Low = total.Low + (leading.Low + term.Low) }

    let inline (-.) (a: DoubleDouble) (b: DoubleDouble) : DoubleDouble = a +. { High = -b.High; Low = -b.Low }

    let inline ( *. ) (a: DoubleDouble) (b: DoubleDouble) : DoubleDouble =
        let product = a.High * b.High
        let rest = Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low + a.Low * b.High)
        let sum = product + rest
        { High = sum; Low = rest - (sum - product) }

    let (/.) (a: DoubleDouble) (b: DoubleDouble) : DoubleDouble =
        let first = a.High / b.High
        exactSum first ((a -. b *. dd first).Value / b.High)

    let wideSqrt (a: DoubleDouble) : DoubleDouble =
        let root = dd (sqrt a.High)
        exactSum root.High ((a -. root *. root).Value / (2.0 * root.High))

    let private dotInSteps (a: DoubleDouble[]) (b: DoubleDouble[]) (first: int) (step: int) (last: int) : DoubleDouble =
        Jit.optimiseAtOnce ()
        let mutable high = 0.0
        let mutable low = 0.0
        let mutable i = first
        while i < last do
            let x, y = a[i], b[i]
            let product = x.High * y.High
            let sum = exactSum high product
            high <- sum.High
            low <-
                low + (sum.Low + (Math.FusedMultiplyAdd(x.High, y.High, -product) + (x.High * y.Low + x.Low * y.High)))
            i <- i + step
        exactSum high low

    /// Four of those sums at once, to the same bits. Unpacking leaves the terms in the order 0, 2, 1, 3.
    let private dotInLanes (a: DoubleDouble[]) (b: DoubleDouble[]) (first: int) (last: int) : DoubleDouble =
        Jit.optimiseAtOnce ()
        let left = MemoryMarshal.Cast<DoubleDouble, Vector256<float>>(ReadOnlySpan(a, first, last - first))
        let right = MemoryMarshal.Cast<DoubleDouble, Vector256<float>>(ReadOnlySpan(b, first, last - first))
        let mutable high = Vector256<float>.Zero
        let mutable low = Vector256<float>.Zero
        for i in 0..2 .. left.Length - 2 do
            let xHigh = Avx.UnpackLow(left[i], left[i + 1])
            let yHigh = Avx.UnpackLow(right[i], right[i + 1])
            let cross = xHigh * Avx.UnpackHigh(right[i], right[i + 1]) + Avx.UnpackHigh(left[i], left[i + 1]) * yHigh
            let product = xHigh * yHigh
            let sum = high + product
            let part = sum - high
            let lost = (high - (sum - part)) + (product - part)
            low <- low + (lost + (Fma.MultiplySubtract(xHigh, yHigh, product) + cross))
            high <- sum
        (exactSum high[0] low[0] +. exactSum high[2] low[2]) +. (exactSum high[1] low[1] +. exactSum high[3] low[3])

    /// The same on any processor.
    let dotInQuarters (a: DoubleDouble[]) (b: DoubleDouble[]) (first: int) (last: int) : DoubleDouble =
        let quarter (lane: int) = dotInSteps a b (first + lane) 4 last
        (quarter 0 +. quarter 1) +. (quarter 2 +. quarter 3)

    /// Σ a[i] b[i] for i from first up to, but not including, last.
    let ddDot (a: DoubleDouble[]) (b: DoubleDouble[]) (first: int) (last: int) : DoubleDouble =
        if last - first < 32 then
            dotInSteps a b first 1 last
        else
            let whole = last - (last - first) % 4
            let most = if Fma.IsSupported then dotInLanes a b first whole else dotInQuarters a b first whole
            most +. dotInSteps a b whole 1 last
