/// One order for several lists that each hold some of the same items.
module internal Inference.Core.Order

open System.Collections.Generic

/// Every item once. The longest list keeps its order, and an item that it lacks follows its neighbour in its own list.
let merge (lists: seq<string[]>) : string[] =
    let merged, places = LinkedList<string>(), Dictionary<string, LinkedListNode<string>>()
    for list in lists |> Seq.sortBy (fun list -> -list.Length) do
        for i in 0 .. list.Length - 1 do
            if not (places.ContainsKey list[i]) then
                places[list[i]] <-
                    if i > 0 then merged.AddAfter(places[list[i - 1]], list[i]) else merged.AddFirst list[i]
    Seq.toArray merged
