namespace Inference.Numerics

open System

/// A double-double number: about 32 digits as the unevaluated sum of two doubles (Dekker 1971).
[<Struct; NoComparison; NoEquality>]
type internal Wide =
    { High: float
      Low: float }

    member this.Value: float = this.High + this.Low

/// Arithmetic on double-double numbers. The operators carry a dot.
module internal WideMath =
    let inline wide (value: float) : Wide = { High = value; Low = 0.0 }

    /// a + b exactly (Knuth's two-sum).
    let inline exactSum (a: float) (b: float) : Wide =
        let sum = a + b
        let part = sum - a
        { High = sum; Low = (a - (sum - part)) + (b - part) }

    /// a b exactly.
    let inline exactProduct (a: float) (b: float) : Wide =
        let product = a * b
        { High = product; Low = Math.FusedMultiplyAdd(a, b, -product) }

    let inline (+.) (a: Wide) (b: Wide) : Wide =
        let leading = exactSum a.High b.High
        exactSum leading.High (leading.Low + (a.Low + b.Low))

    /// One term of a long sum, whose low part is left to grow until `+.` ends it (Ogita, Rump and Oishi 2005).
    let inline addTo (total: byref<Wide>) (term: Wide) : unit =
        let leading = exactSum total.High term.High
        total <- { High = leading.High; Low = total.Low + (leading.Low + term.Low) }

    let inline (-.) (a: Wide) (b: Wide) : Wide = a +. { High = -b.High; Low = -b.Low }

    let inline ( *. ) (a: Wide) (b: Wide) : Wide =
        let product = a.High * b.High
        let rest = Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low + a.Low * b.High)
        let sum = product + rest
        { High = sum; Low = rest - (sum - product) }

    let (/.) (a: Wide) (b: Wide) : Wide =
        let first = a.High / b.High
        exactSum first ((a -. b *. wide first).Value / b.High)

    let wideSqrt (a: Wide) : Wide =
        let root = wide (sqrt a.High)
        exactSum root.High ((a -. root *. root).Value / (2.0 * root.High))

    /// Σ a[i] b[i] for i from first up to, but not including, last.
    let wideDot (a: Wide[]) (b: Wide[]) (first: int) (last: int) : Wide =
        Jit.optimiseAtOnce ()
        let mutable high = 0.0
        let mutable low = 0.0
        for i in first .. last - 1 do
            let x, y = a[i], b[i]
            let product = x.High * y.High
            let sum = exactSum high product
            high <- sum.High
            low <-
                low + (sum.Low + (Math.FusedMultiplyAdd(x.High, y.High, -product) + (x.High * y.Low + x.Low * y.High)))
        exactSum high low
