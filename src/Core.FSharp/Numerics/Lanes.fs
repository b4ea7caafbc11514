/// Elementary functions on hardware vectors, good to single precision. Each lane is one point and only correctly
/// rounded operations are used, so the results are the same for every vector width, and with none.
module internal Inference.Numerics.Lanes

open System
open System.Numerics
open System.Runtime.InteropServices

type Floats = Vector<float32>
type Bits = Vector<uint32>

let inline all (value: float32) : Floats = Vector<float32>(value)
let inline bits (value: uint32) : Bits = Vector<uint32>(value)
let inline view (values: float32[]) : Span<Floats> = MemoryMarshal.Cast<float32, Floats>(Span values)

// a b + c. It is rounded once, but twice under .NET 8, which has no fused operation.
#if NET9_0_OR_GREATER
let inline fused (a: Floats) (b: Floats) (c: Floats) : Floats = Vector.FusedMultiplyAdd(a, b, c)
let inline fusedDoubles (a: Vector<float>) (b: Vector<float>) (c: Vector<float>) : Vector<float> =
    Vector.FusedMultiplyAdd(a, b, c)
#else
let inline fused (a: Floats) (b: Floats) (c: Floats) : Floats = a * b + c
let inline fusedDoubles (a: Vector<float>) (b: Vector<float>) (c: Vector<float>) : Vector<float> = a * b + c
#endif

/// The larger of two numbers, without the handling of NaN that makes Vector.Max three instructions.
let inline larger (a: Floats) (b: Floats) : Floats = Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b)

/// The larger of two numbers of which the first is not negative: their bit patterns order as integers.
let inline largerOfPositive (a: Floats) (b: Floats) : Floats =
    Vector.AsVectorSingle(Vector.Max(Vector.AsVectorInt32 a, Vector.AsVectorInt32 b))

let inline log (x: Floats) : Floats =
    // x = 2^e m with m between √½ and √2; then log m = 2 atanh((m - 1)/(m + 1)).
    let shifted = Vector.AsVectorInt32 x - Vector<int>(0x3F3504F3)
    let exponent = Vector.ConvertToSingle(Vector.ShiftRightArithmetic(shifted, 23))
    let m = Vector.AsVectorSingle((shifted &&& Vector<int>(0x007FFFFF)) + Vector<int>(0x3F3504F3))
    let r = (m - all 1.0f) / (m + all 1.0f)
    let s = r * r
    exponent * all 0.69314718f
    + r * (all 2.0f + s * (all 0.66666667f + s * (all 0.4f + s * (all 0.28571429f + s * all 0.22222222f))))

/// exp(x) - 1 for x between -18 and 0: a short series at x/64, doubled six times.
let inline expm1 (x: Floats) : Floats =
    let y = x * all 0.015625f
    let inline double (e: Floats) = e * (e + all 2.0f)
    let series =
        y * (all 1.0f + y * (all 0.5f + y * (all 0.16666667f + y * (all 0.041666667f + y * all 0.0083333333f))))
    double (double (double (double (double (double series)))))

/// The normal deviate with the given masses below and above it (Giles 2011, "Approximating the erfinv function").
let inline normal (below: Floats) (above: Floats) : Floats =
    let w = -(log (largerOfPositive (all 1e-7f) (all 4.0f * below * above)))
    let a = w - all 2.5f
    let a1 = all -3.5233877e-6f + a * (all 3.43273939e-7f + a * all 2.81022636e-8f)
    let a2 = all -0.00125372503f + a * (all 0.00021858087f + a * (all -4.39150654e-6f + a * a1))
    let centre = all 1.50140941f + a * (all 0.246640727f + a * (all -0.00417768164f + a * a2))
    let b = Vector.SquareRoot(Vector.Abs w) - all 3.0f
    let b1 = all 0.00134934322f + b * (all 0.000100950558f + b * all -0.000200214257f)
    let b2 = all -0.0076224613f + b * (all 0.00573950773f + b * (all -0.00367342844f + b * b1))
    let tail = all 2.83297682f + b * (all 1.00167406f + b * (all 0.00943887047f + b * b2))
    Vector.ConditionalSelect(Vector.LessThan(w, all 5.0f), centre, tail) * (below - above) * all 1.41421356f
