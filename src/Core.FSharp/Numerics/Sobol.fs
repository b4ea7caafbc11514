/// Owen-scrambled Sobol points, a block at a time.
module internal Inference.Numerics.Sobol

open System
open System.IO
open System.Numerics
open System.Runtime.InteropServices
open Inference.Numerics.Lanes

/// Points in a block: a multiple of every vector width, and few enough to stay in the first-level cache.
[<Literal>]
let Block = 128

let private published: Lazy<string[]> =
    lazy
        (use reader = new StreamReader(nonNull (typeof<DoubleDouble>.Assembly.GetManifestResourceStream "sobol.txt"))
         reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries))

/// Direction numbers with their bits reversed, the order in which the scramble works.
let private directions (dimension: int) : uint32[] =
    let m = Array.create 32 1u
    if dimension > 0 then
        let numbers = published.Value[dimension].Split ' ' |> Array.map UInt32.Parse
        let degree = numbers.Length - 1
        for i in 0..31 do
            if i < degree then
                m[i] <- numbers[i + 1]
            else
                m[i] <- m[i - degree]
                for j in 1..degree do
                    if (numbers[0] >>> (degree - j)) &&& 1u = 1u then
                        m[i] <- m[i] ^^^ (m[i - j] <<< j)
    let reversed (i: int) = Seq.sum (seq { for bit in 0..i -> ((m[i] >>> bit) &&& 1u) <<< (i - bit) })
    Array.init 32 reversed

let private combine (numbers: uint32[]) (index: int) : uint32 =
    let mutable value = 0u
    let mutable rest = index
    while rest <> 0 do
        value <- value ^^^ numbers[BitOperations.TrailingZeroCount rest]
        rest <- rest &&& (rest - 1)
    value

let private axes: Lazy<uint32[] * uint32[]>[] =
    Array.init 256 (fun dimension ->
        lazy (let numbers = directions dimension in numbers, Array.init Block (combine numbers)))

let inline private swap (x: Bits) (mask: uint32) (shift: int) : Bits =
    (Vector.ShiftRightLogical(x, shift) &&& bits mask) ||| Vector.ShiftLeft(x &&& bits mask, shift)

/// Writes one coordinate of one block of points, each strictly between 0 and 1.
/// Past the published dimensions the coordinates are pseudo-random.
let fill (seed: uint64) (dimension: int) (block: int) (output: Span<Floats>) : unit =
    Jit.optimiseAtOnce ()
    let tabled = dimension < axes.Length
    let numbers, firstBlock = axes[dimension % axes.Length].Value
    let key = Hash.pair seed (uint64 dimension)
    let start = bits (combine numbers (block * Block))
    let offsets = MemoryMarshal.Cast<uint32, Bits>(Span firstBlock)
    let add, multiply = bits (uint32 key), bits (uint32 (key >>> 32) ||| 1u)
    for i in 0 .. output.Length - 1 do
        let mutable x = offsets[i] ^^^ start
        if not tabled then
            x <- (x ^^^ add) * bits 0x7FEB352Du
            x <- (x ^^^ Vector.ShiftRightLogical(x, 15)) * bits 0x846CA68Bu
            x <- x ^^^ Vector.ShiftRightLogical(x, 16)
        // Each step lets a bit depend only on those before it: a nested scramble (Laine and Karras 2011; Burley 2020).
        x <- x ^^^ (x * bits 0x3D20ADEAu)
        x <- (x + add) * multiply
        x <- x ^^^ (x * bits 0x05526C56u)
        x <- x ^^^ (x * bits 0x53A22864u)
        x <- swap (swap (swap (swap (swap x 0x55555555u 1) 0x33333333u 2) 0x0F0F0F0Fu 4) 0x00FF00FFu 8) 0x0000FFFFu 16
        output[i] <-
            (Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.ShiftRightLogical(x, 9))) + all 0.5f)
            * all 1.1920929e-7f
