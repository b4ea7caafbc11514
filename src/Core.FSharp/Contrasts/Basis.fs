namespace Inference.Core

open System
open Inference.Numerics

/// The I:J types of comparison that an intermediate procedure protects. 1:1 is always among them.
[<Sealed>]
type Basis internal (given: (int * int) list) =
    let types = (1, 1) :: given |> List.map (fun (i, j) -> min i j, max i j) |> List.distinct |> List.sort

    /// Each type with I ≤ J, in increasing order.
    member _.Types: (int * int) list = types

    /// Each type both ways round.
    member internal _.Oriented: (int * int) list = types |> List.collect (fun (i, j) -> [ i, j; j, i ]) |> List.distinct

    override _.GetHashCode() : int = hash types

    override _.Equals(other: obj | null) : bool =
        match other with
        | :? Basis as basis -> basis.Types = types
        | _ -> false

    override _.ToString() : string =
        String.Join(
            ",",
            types |> List.map (fun (i, j) -> i.ToString Wording.invariant + ":" + j.ToString Wording.invariant)
        )

[<RequireQualifiedAccess>]
module Basis =
    /// 1:1 alone, which gives Tukey's method.
    let pairs: Basis = Basis []

    /// From pairs (I, J) of positive numbers.
    let ofTypes (types: seq<int * int>) : Basis =
        if types |> Seq.exists (fun (i, j) -> min i j < 1 || max i j > Limits.levels) then
            raise (ArgumentException("Each side of a comparison needs at least one level.", nameof types))
        Basis(List.ofSeq types)

    /// Reads a list such as "1:1,1:2".
    let parse (text: string) : Result<Basis, InferenceError> =
        attempt (fun () ->
            let scanner = Scanner(text, 0)
            let size () =
                let place = scanner.Position
                match Int32.TryParse(scanner.TakeWhile Char.IsAsciiDigit) with
                | true, value when value >= 1 && value <= Limits.levels -> value
                | _ -> scanner.FailAt(place, "expected a number of levels, as in \"1:1,1:2\".")
            let types =
                [ while not scanner.AtEnd || scanner.Position = 0 do
                      let first = size ()
                      if not (scanner.Accept ':') then
                          scanner.Fail<unit> "expected ':', as in \"1:1,1:2\"."
                      first, size ()
                      (scanner.Accept ',' || scanner.Accept '+') |> ignore ]
            Basis types)

    /// The number of comparisons among k levels, counting each once with its negative.
    let count (k: int) (basis: Basis) : float =
        basis.Types
        |> List.sumBy (fun (i, j) -> Special.choose k i * Special.choose (k - i) j / (if i = j then 2.0 else 1.0))

    let internal requireFits (k: int) (basis: Basis) : unit =
        for i, j in basis.Types do
            if i + j > k then
                refuse (
                    InferenceError.Data(
                        "A "
                        + Wording.count i
                        + ":"
                        + Wording.count j
                        + " comparison needs "
                        + Wording.count (i + j)
                        + " levels, but there are "
                        + Wording.count k
                        + "."
                    )
                )

    let rec internal subsets (size: int) (items: int list) : seq<int list> =
        seq {
            if size = 0 then
                []
            else
                let mutable rest = items
                let mutable left = items.Length
                while left >= size do
                    let head = rest.Head
                    yield! subsets (size - 1) rest.Tail |> Seq.map (fun others -> head :: others)
                    rest <- rest.Tail
                    left <- left - 1
        }

    let internal vector (plus: seq<int>) (minus: seq<int>) : Sparse =
        let side (sign: float) (places: int[]) = places |> Array.map (fun place -> place, sign / float places.Length)
        Sparse.ofEntries (Array.append (side 1.0 (Seq.toArray plus)) (side -1.0 (Seq.toArray minus)))

    /// The positive and negative sides of each comparison. The smaller side is positive; of equal sides, the later.
    let internal sides (k: int) (basis: Basis) : seq<int list * int list> =
        let all = List.init k id
        seq {
            for i, j in basis.Types do
                for first in subsets i all do
                    for second in
                        subsets
                            j
                            (all
                             |> List.filter (fun level ->
                                 not (List.contains level first) && (i < j || level > first.Head))) do
                        if i < j then first, second else second, first
        }

    let internal vectors (k: int) (basis: Basis) : Sparse[] =
        if count k basis > float Limits.maxTRows then
            let what =
                "comparisons to list (the basis "
                + basis.ToString()
                + " has "
                + Wording.large (count k basis)
                + " among "
                + Wording.count k
                + " levels)"
            refuse (
                InferenceError.LimitExceeded(
                    what,
                    float Limits.maxTRows,
                    "Use a smaller basis, equal sizes, or the method tukey-scheffe or scheffe."
                )
            )
        [| for plus, minus in sides k basis -> vector plus minus |]

    /// Every comparison of the basis, made as it is asked for.
    let comparisons (levels: seq<string>) (basis: Basis) : seq<Contrast> =
        let names = Seq.toArray levels
        sides names.Length basis
        |> Seq.map (fun (plus, minus) ->
            Contrast.between (Seq.map (Array.get names) plus) (Seq.map (Array.get names) minus))
