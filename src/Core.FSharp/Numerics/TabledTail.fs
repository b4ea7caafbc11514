/// The normal tail from Taylor series at tabled points: as accurate as erfc and several times faster, for integrals
/// that want it tens of thousands of times.
module internal Inference.Numerics.TabledTail

[<Literal>]
let Reach = 12.0

[<Literal>]
let PointsPerUnit = 32.0

[<Literal>]
let Terms = 10

/// The derivatives of the tail are the density times Hermite polynomials.
let private seriesAt (x: float) : float[] =
    let series = Array.create Terms (Special.normalTail x)
    let mutable previous = 0.0
    let mutable hermite = 1.0
    let mutable factor = Special.normalDensity x
    for n in 1 .. Terms - 1 do
        factor <- -factor / float n
        series[n] <- factor * hermite
        let next = x * hermite - float (n - 1) * previous
        previous <- hermite
        hermite <- next
    series

let table: Lazy<float[]> =
    lazy
        (Array.init (int (2.0 * Reach * PointsPerUnit) + 1) (fun i -> seriesAt (float i / PointsPerUnit - Reach))
         |> Array.concat)

let inline upper (series: float[]) (x: float) : float =
    if abs x < Reach then
        let point = int ((x + Reach) * PointsPerUnit + 0.5)
        let d, at = x - (float point / PointsPerUnit - Reach), point * Terms
        let square = d * d
        let inline pair (n: int) = series[at + n] + d * series[at + n + 1]
        pair 0 + square * (pair 2 + square * (pair 4 + square * (pair 6 + square * pair 8)))
    else
        Special.normalTail x
