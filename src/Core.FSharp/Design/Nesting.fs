namespace Inference.Core

/// A term of a model: its factors, and the product of covariates that multiplies them.
type internal Term = { Name: string; Variables: string list; Factors: int list; Product: int }

/// How a factor is nested in others.
[<NoComparison; NoEquality>]
type internal Nesting =
    {
        Parents: int list
        /// The levels that occur, in order, within each combination of the parents' levels that occurs.
        Occurring: Map<int list, int[]>
    }

    /// The levels that occur beside the parents' levels; none if those never meet.
    member this.Within(levelOf: int -> int) : int[] =
        this.Occurring.TryFind(List.map levelOf this.Parents) |> Option.defaultValue [||]

module internal Nesting =
    /// A factor that appears only together with others, which also appear without it, is nested in them.
    let ofTerms (data: Tabulated) (terms: Term list) : Map<int, Nesting> =
        let companions (factor: int) =
            let own = terms |> List.map _.Factors |> List.filter (List.contains factor)
            own.Head |> List.filter (fun other -> other <> factor && List.forall (List.contains other) own) |> set
        let occurring (factor: int) (parents: int list) =
            data.Cells
            |> Array.groupBy (fun cell -> List.map (Array.get cell.Levels) parents)
            |> Array.map (fun (within, cells) ->
                within, cells |> Array.map (fun cell -> cell.Levels[factor]) |> Array.distinct |> Array.sort)
            |> Map
        Map
            [ for factor in terms |> List.collect _.Factors |> List.distinct do
                  let isParent (other: int) = not ((companions other).Contains factor)
                  match companions factor |> Set.filter isParent |> List.ofSeq with
                  | [] -> ()
                  | parents -> factor, { Parents = parents; Occurring = occurring factor parents } ]
