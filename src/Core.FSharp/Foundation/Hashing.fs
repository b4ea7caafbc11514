/// Keys that are the same on every run, for samples that must not depend on the order of the rows.
module internal Inference.Core.Hashing

open System

/// The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
let mix (value: uint64) : uint64 =
    let first = (value ^^^ (value >>> 30)) * 0xBF58476D1CE4E5B9UL
    let second = (first ^^^ (first >>> 27)) * 0x94D049BB133111EBUL
    second ^^^ (second >>> 31)

[<Literal>]
let private Prime = 0x100000001B3UL

let ofText (text: ReadOnlySpan<char>) : uint64 =
    let mutable key = 1UL
    for i in 0 .. text.Length - 1 do
        key <- (key ^^^ uint64 text[i]) * Prime
    mix key

/// The key of the same text as ASCII bytes.
let ofAscii (text: ReadOnlySpan<byte>) : uint64 =
    let mutable key = 1UL
    for i in 0 .. text.Length - 1 do
        key <- (key ^^^ uint64 text[i]) * Prime
    mix key
