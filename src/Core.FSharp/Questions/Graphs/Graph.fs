namespace Inference.Core

open Inference

/// A node of a graph: a hypothesis, its first share of the error rate, and where that goes once it is rejected.
type Hypothesis =
    {
        Name: string
        /// Empty where there is one response, or the graph is for plain p-values.
        Response: string
        /// A contrast, such as "high - placebo". Empty for plain p-values.
        Comparison: string
        Weight: float
        /// The share of its weight that each other hypothesis gets.
        Passes: (string * float) list
    }

/// Weighted hypotheses that pass on their share of the error rate when they are rejected (Bretz, Maurer, Brannath and
/// Posch 2009).
[<Sealed>]
type Graph internal (hypotheses: Hypothesis[], places: string[], shares: float[][]) =
    member _.Hypotheses: Hypothesis list = List.ofArray hypotheses

    member internal _.Nodes: Hypothesis[] = hypotheses
    /// Where each hypothesis was given, as a message opens.
    member internal _.Places: string[] = places
    member internal _.Weights: float[] = hypotheses |> Array.map _.Weight
    /// From each hypothesis to each.
    member internal _.Shares: float[][] = shares

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Hypothesis =
    /// One of plain p-values, with its weight and what it passes on.
    let create (name: string) (weight: float) (passes: seq<string * float>) : Hypothesis =
        { Name = name; Response = ""; Comparison = ""; Weight = weight; Passes = List.ofSeq passes }

    /// Says which comparison of which response it is about.
    let about (response: string) (comparison: string) (hypothesis: Hypothesis) : Hypothesis =
        { hypothesis with Response = response; Comparison = comparison }

module internal GraphChecks =
    /// The work grows with the cube of the hypotheses.
    let most: int = 500

    /// A sum may pass 1 by its rounding alone.
    let private slack: float = 1e-9

    let requireFew (count: int) : unit =
        if count > most then
            refuse (
                InferenceError.LimitExceeded(
                    "hypotheses in a graph",
                    float most,
                    "Use holm or fixed-sequence over the responses."
                )
            )

    let private invalid (place: string) (problem: string) : 'T = refuse (InferenceError.Data(place + ": " + problem))

    let private requireShare (place: string) (what: string) (value: float) : unit =
        if not (value >= 0.0 && value <= 1.0) then
            invalid place (what + " is " + Wording.number value + ", but must be from 0 to 1.")

    let private sharesOf (names: string[]) (place: string) (node: Hypothesis) : float[] =
        let shares = Array.zeroCreate names.Length
        for target, share in node.Passes do
            requireShare place ("the share passed to " + Wording.quote target) share
            match System.Array.IndexOf(names, target) with
            | -1 ->
                invalid
                    place
                    ("it passes a share to "
                     + Wording.quote target
                     + ", but the hypotheses are "
                     + Wording.listing names
                     + ".")
            | _ when target = node.Name && share > 0.0 ->
                invalid place "it passes a share to itself. Pass it to another hypothesis, or make it 0."
            | other -> shares[other] <- shares[other] + share
        if Array.sum shares > 1.0 + slack then
            invalid
                place
                ("the shares that it passes on add up to "
                 + Wording.number (Array.sum shares)
                 + ", but may be at most 1. Write a third as 1/3.")
        shares

    let private requireReachable (nodes: Hypothesis[]) (places: string[]) (shares: float[][]) : unit =
        let isReached = Array.create nodes.Length false
        let rec reach (i: int) =
            if not isReached[i] then
                isReached[i] <- true
                shares[i]
                |> Array.iteri (fun j share ->
                    if share > 0.0 then
                        reach j)
        nodes
        |> Array.iteri (fun i node ->
            if node.Weight > 0.0 then
                reach i)
        match Array.tryFindIndex not isReached with
        | Some i -> invalid places[i] "it can never be tested, since it has no weight and none can be passed to it."
        | None -> ()

    /// `rowOf` names the row in which a hypothesis was given.
    let create (rowOf: int -> string) (nodes: Hypothesis[]) : Graph =
        if nodes.Length = 0 then
            refuse (InferenceError.Data "The graph has no hypotheses.")
        requireFew nodes.Length
        let names = nodes |> Array.map _.Name
        let places =
            names
            |> Array.mapi (fun i name ->
                rowOf i + " of the graph" + (if name = "" then "" else ", " + Wording.quote name))
        let mutable total = 0.0
        for i, node in Array.indexed nodes do
            if node.Name = "" then
                invalid places[i] "the hypothesis has no name."
            if System.Array.IndexOf(names, node.Name) < i then
                invalid places[i] "an earlier hypothesis has the same name."
            requireShare places[i] "the weight" node.Weight
            total <- total + node.Weight
            if total > 1.0 + slack then
                invalid
                    places[i]
                    ("with this one the weights add up to "
                     + Wording.number total
                     + ", but they may be at most 1 in all.")
        let shares = Array.map2 (sharesOf names) places nodes
        requireReachable nodes places shares
        Graph(nodes, places, shares)
