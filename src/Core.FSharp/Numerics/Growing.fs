namespace Inference.Numerics

open System

/// A column of unknown length. It grows in pieces, since doubling an array would leave twice its size behind.
[<Sealed>]
type internal Growing<'T>() =
    let pieceLength = 16_384
    let full = ResizeArray<'T[]>()
    let mutable piece: 'T[] = Array.zeroCreate 64
    let mutable used = 0

    member _.Add(value: 'T) : unit =
        if used = pieceLength then
            full.Add piece
            piece <- Array.zeroCreate pieceLength
            used <- 0
        elif used = piece.Length then
            Array.Resize(&piece, 4 * used)
        piece[used] <- value
        used <- used + 1

    member _.ToArray() : 'T[] =
        let whole: 'T[] = Array.zeroCreate (full.Count * pieceLength + used)
        for i in 0 .. full.Count - 1 do
            Array.Copy(full[i], 0, whole, i * pieceLength, pieceLength)
        Array.Copy(piece, 0, whole, full.Count * pieceLength, used)
        whole
