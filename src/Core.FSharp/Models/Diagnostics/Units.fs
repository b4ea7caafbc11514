/// Signs that rows share a unit, such as a tank or a plot, whose variation the comparisons leave out of their error.
module internal Inference.Core.Units

open System
open Inference.Numerics.WideMath

/// Past this many columns beside those of the widest term, a check would cost more than the analysis.
let private mostOtherColumns: int = 300

let private unitWords: Set<string> =
    "id subject subj participant patient person animal mouse rat dam litter cage pen tank pot plot block blk rep replicate replication batch plate run site location loc field farm school class clinic centre center cluster unit row"
        .Split(' ')
    |> set

/// Whether a name has a word such as block, rep or subject.
let isNamedLikeUnit (name: string) : bool =
    let isWord (word: string) =
        unitWords.Contains word || unitWords.Contains(word.TrimEnd 's') || unitWords.Contains(word.Replace("id", ""))
    String(name.ToLowerInvariant() |> Seq.map (fun c -> if Char.IsLetter c then c else ' ') |> Seq.toArray).Split(' ')
    |> Array.exists isWord

let dependence: string =
    "But if those rows belong together, the errors are not independent, and the level does not hold."

let private ofFactors (data: Tabulated) (factors: int list) : Term =
    let names = factors |> List.map (Array.get data.Factors)
    { Name = String.concat ":" names; Variables = names; Factors = factors; Product = 0 }

/// The F test of one more term, if it adds something, leaves an error and is not too large to fit.
let private gain (data: Tabulated) (terms: Term list) (added: Term) : FTest option =
    let widths =
        added :: terms
        |> List.map (fun term -> term.Factors |> List.fold (fun w f -> w * float data.Levels[f].Length) 1.0)
    if List.sum widths - List.max widths > float mostOtherColumns || List.max widths > 1500.0 then
        None
    else
        let fit (own: Term list) = LeastSquares(data, Columns.spanning data (List.distinct own))
        let small, large = fit terms, fit (terms @ [ added ])
        let df1, df2 = float (large.Rank - small.Rank), float data.Count - float large.Rank
        let gained = (small.Residual -. large.Residual).Value
        if df1 > 0.0 && df2 > 0.0 && gained > 1e-20 * data.Total(data.Response, data.Response).Value then
            Some(ModelRows.fTest df1 df2 (gained / df1 / (max (1e-30 * gained) large.Residual.Value / df2)))
        else
            None

/// Tests a column that a formula leaves out, whose level comes last in each row: by itself, and then within the levels
/// of some factors. The formula's random terms count as fixed ones, and counts are taken as normal, which serves for a warning.
let leftOut
    (formula: Formula)
    (factors: string[])
    (within: string[])
    (rows: seq<Observation>)
    : FTest option * FTest option =
    let test () =
        let expansion = Expansion(formula, factors)
        let plan, size = ModelTerms.plan expansion.Plain factors, formula.Parts.Settings.Size
        let perUnit (row: Observation) =
            if size.IsNone then
                row
            else
                { row with
                    Origin = 0.0
                    Offset = (row.Origin + row.Offset) / row.Covariates[Array.IndexOf(plan.Covariates, size.Value)] }
        let data =
            Tabulate.rows
                true
                (Array.append plan.Factors [| "" |])
                plan.Covariates
                plan.Products
                (expansion.Rows rows |> Seq.map perUnit)
        let places (names: seq<string>) = [ for name in names -> Array.IndexOf(plan.Factors, name) ]
        let groupings =
            List.map _.Grouping formula.RandomTerms @ [ for term in Option.toList formula.Repeated -> [ term.Subject ] ]
        let terms, column = plan.Terms @ List.map (places >> ofFactors data) groupings, plan.Factors.Length
        let alone = ofFactors data [ column ]
        gain data terms alone,
        (if within.Length = 0 then
             None
         else
             gain data (terms @ [ alone ]) (ofFactors data (places within @ [ column ])))
    attempt test |> Result.defaultValue (None, None)

let private wrongError (evidence: string) (term: Term) (advice: string) : Doubt =
    { Warning =
        evidence
        + ". If each "
        + Wording.quote term.Name
        + " is one plot or other unit that was treated as a whole, the comparisons use the wrong error. Make it a random term "
        + Remedy.Random.Hint
        + advice
      Caveat = dependence }

/// Fixed terms whose levels each lie within one level of a compared factor, and which look like units.
let fixedUnits (data: Tabulated) (terms: Term list) (compared: int) (others: int list) : Doubt list =
    let name (factor: int) = Wording.quote data.Factors[factor]
    let termOf (factors: int list) =
        terms |> List.tryFind (fun term -> term.Product = 0 && set term.Factors = set factors)
    let instead = ", in place of the fixed one."
    let nestings = Nesting.ofTerms data terms
    let isNested (factor: int) =
        let pairs = data.Cells |> Array.distinctBy (fun cell -> cell.Levels[factor], cell.Levels[compared])
        (pairs.Length = data.Levels[factor].Length && pairs.Length > data.Levels[compared].Length)
        || nestings.TryFind factor |> Option.exists (fun nesting -> List.contains compared nesting.Parents)
    let crossing = others |> List.filter (fun factor -> (termOf [ factor; compared ]).IsSome)
    // In a split plot, the compared factor crosses the blocks and the subplot factor, and those two do not cross.
    let splits (block: int) = crossing |> List.exists (fun other -> other <> block && (termOf [ block; other ]).IsNone)
    // The readers give these two names to the treatments of a grouped table.
    let isGroupedTable = set data.Factors = set [ "row"; "column" ]
    let wholePlot =
        crossing
        |> List.tryFind (fun factor -> isNamedLikeUnit data.Factors[factor] && not isGroupedTable)
        |> Option.orElse (List.tryFind splits crossing)
    match List.tryFind isNested others, wholePlot with
    | Some factor, _ ->
        let term = termOf [ factor ] |> Option.defaultValue (ofFactors data [ compared; factor ])
        [ wrongError ("The fixed factor " + name factor + " is nested in " + name compared) term instead ]
    | None, Some block ->
        let term = (termOf [ block; compared ]).Value
        [ wrongError ("The fixed term " + Wording.quote term.Name + " looks like a whole plot") term instead ]
    | None, None -> []

/// Combinations of the compared factor with another, whose rows move together though the model has no term for them.
let sharedPlots (data: Tabulated) (terms: Term list) (compared: int) (others: int list) : Doubt list =
    let isAbsent (factor: int) =
        not (terms |> List.exists (fun term -> Set.isSubset (set [ factor; compared ]) (set term.Factors)))
    let candidates = others |> List.filter isAbsent |> List.truncate 5
    let doubt (factor: int) =
        let term = ofFactors data [ factor; compared ]
        gain data terms term
        |> Option.filter (fun test -> test.F >= 2.0 && test.P < ResidualChecks.falseAlarm / float candidates.Length)
        |> Option.map (fun test ->
            let evidence =
                "The rows of each "
                + Wording.quote term.Name
                + " move together (p = "
                + Cell.display (Describe.probability test.P)
                + ")"
            wrongError evidence term ". Otherwise add it as an interaction.")
    if data.Cells.Length > 5000 then [] else List.tryPick doubt candidates |> Option.toList
