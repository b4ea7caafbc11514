module internal Inference.Numerics.Jit

#nowarn "9"

open Microsoft.FSharp.NativeInterop

/// Makes the runtime optimise the calling loop at once, not after a slow first tier. F# does not emit
/// AggressiveOptimization, but a method that allocates on the stack cannot be tiered while it runs, to the same effect.
let inline optimiseAtOnce () : unit = NativePtr.write (NativePtr.stackalloc<byte> 1) 0uy
