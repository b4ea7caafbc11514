namespace Inference.Core

/// Levels that are the cells of two classifications.
[<NoComparison>]
type internal Crossing =
    {
        First: string[]
        Second: string[]
        /// The position among the levels of each cell, by second and then first classification.
        Places: int[][]
        /// The name of the second classification, when comparisons are made within each of its levels.
        By: string option
        /// Whether each of those is a family of its own.
        Apart: bool
    }

/// What a family needs to know of the levels.
[<NoComparison>]
type internal Layout =
    { Levels: string[]
      Sizes: float[] option
      Crossing: Crossing option }

    member this.Strata: Crossing option = this.Crossing |> Option.filter _.By.IsSome

    member this.Separate: Crossing option = this.Strata |> Option.filter _.Apart

    /// The places of the levels that are compared with each other: those of each stratum, or all.
    member this.Blocks: int[][] =
        match this.Strata with
        | Some strata -> strata.Places
        | None -> [| Array.init this.Levels.Length id |]

    member this.Reordered(order: int[]) : Layout =
        let place = Array.zeroCreate order.Length
        order |> Array.iteri (fun position old -> place[old] <- position)
        { Levels = order |> Array.map (Array.get this.Levels)
          Sizes = this.Sizes |> Option.map (fun sizes -> order |> Array.map (Array.get sizes))
          Crossing =
            this.Crossing
            |> Option.map (fun c -> { c with Places = c.Places |> Array.map (Array.map (Array.get place)) }) }
