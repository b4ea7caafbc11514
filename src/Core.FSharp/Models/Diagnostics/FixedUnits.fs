/// Signs that rows share a unit, such as a tank or a plot, whose variation the comparisons leave out of their error.
module internal Inference.Core.FixedUnits

let private ofFactors (data: Tabulated) (factors: int list) : Term =
    let names = factors |> List.map (Array.get data.Factors)
    { Name = String.concat ":" names; Variables = names; Factors = factors; Product = 0 }


/// Fixed terms whose levels each lie within one level of a compared factor, and which look like units.
let inTerms (data: Tabulated) (terms: Term list) (compared: int) (others: int list) : Doubt list =

    let termOf (factors: int list) =
        terms |> List.tryFind (fun term -> term.Product = 0 && set term.Factors = set factors)

    let nestings = Nesting.ofTerms data terms
    let isNested (factor: int) =
        let pairs = data.Cells |> Array.distinctBy (fun cell -> cell.Levels[factor], cell.Levels[compared])
        (pairs.Length = data.Levels[factor].Length && pairs.Length > data.Levels[compared].Length)
        || nestings.TryFind factor |> Option.exists (fun nesting -> List.contains compared nesting.Parents)
    let crossing = others |> List.filter (fun factor -> (termOf [ factor; compared ]).IsSome)
    // In a split plot, the compared factor crosses the blocks and the subplot factor, and those two do not cross.
    let splits (block: int) = crossing |> List.exists (fun other -> other <> block && (termOf [ block; other ]).IsNone)
    let wholePlot =
        crossing
        |> List.tryFind (fun factor -> ColumnNames.isUnit data.Factors[factor])
        |> Option.orElse (List.tryFind splits crossing)
    match List.tryFind isNested others, wholePlot with
    | Some factor, _ ->
        let term = termOf [ factor ] |> Option.defaultValue (ofFactors data [ compared; factor ])
        [ Doubt.NestedFactor(data.Factors[factor], data.Factors[compared], term.Name) ]
    | None, Some block ->
        let term = (termOf [ block; compared ]).Value
        [ Doubt.WholePlot term.Name ]
    | None, None -> []

/// Combinations of the compared factor with another, whose rows move together though the model has no term for them.
let sharedPlots (data: Tabulated) (terms: Term list) (compared: int) (others: int list) : Doubt list =
    let isAbsent (factor: int) =
        not (terms |> List.exists (fun term -> Set.isSubset (set [ factor; compared ]) (set term.Factors)))
    let candidates = others |> List.filter isAbsent |> List.truncate 5
    let doubt (factor: int) =
        let term = ofFactors data [ factor; compared ]
        AddedTerm.test data terms term
        |> Option.filter (fun test -> test.F >= 2.0 && test.P < ResidualChecks.falseAlarm / float candidates.Length)
        |> Option.map (fun test -> Doubt.SharedPlots(term.Name, test))
    if data.Cells.Length > 5000 then [] else List.tryPick doubt candidates |> Option.toList
