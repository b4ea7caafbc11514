/// Compact letters: two levels share a letter exactly when they do not differ significantly.
module internal Inference.Core.Letters

open System
open System.Collections

let private alphabet: string = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

let rec private name (index: int) : string =
    (if index < alphabet.Length then "" else name (index / alphabet.Length - 1))
    + string alphabet[index % alphabet.Length]

/// Covers the graph of non-differences with maximal cliques, each grown from the widest pair not yet covered.
let private cliques (count: int) (alike: int -> int -> bool) : BitArray list =
    let neighbours = Array.init count (fun i -> BitArray(Array.init count (fun j -> i = j || alike i j)))
    let covered = Array.init count (fun _ -> BitArray count)
    [ for i in 0 .. count - 1 do
          for j in count - 1 .. -1 .. i do
              if neighbours[i][j] && not (covered[i][j]) then
                  let clique = BitArray(neighbours[i]).And neighbours[j]
                  for candidate in 0 .. count - 1 do
                      if clique[candidate] then
                          clique.And neighbours[candidate] |> ignore
                  for level in 0 .. count - 1 do
                      if clique[level] then
                          covered[level].Or clique |> ignore
                  clique ]

/// Letters run from the smallest mean up. Past 52, they have several characters and are separated by spaces.
let assign (means: float[]) (differ: int -> int -> bool) : string[] =
    let order = Seq.init means.Length id |> Seq.sortBy (Array.get means) |> Seq.toArray
    let groups =
        cliques means.Length (fun i j -> not (differ order[i] order[j]))
        |> List.mapi (fun index clique -> name index, clique)
    let separator, letters = (if groups.Length > alphabet.Length then " " else ""), Array.zeroCreate means.Length
    order
    |> Array.iteri (fun rank level ->
        letters[level] <-
            String.Join(
                separator,
                [ for letter, clique in groups do
                      if clique[rank] then
                          letter ]
            ))
    letters
