namespace Inference.Core

open System.Collections.Generic
open Inference

/// How one factor of a term becomes columns.
[<NoComparison; NoEquality>]
type internal FactorColumns =
    {
        Factor: int
        Names: string[]
        /// Whether each level has a column of its own, so that the columns add up to the constant.
        AreIndicators: bool
        /// The columns and values of a row, given its level of every factor.
        Entries: int[] -> (int * float)[]
        /// Whether a column stands for a parameter, given each factor's position in it. That of a nested factor's
        /// level does not under a parent that lacks the level.
        IsParameter: (int -> int) -> bool
    }

/// A term's columns: every combination of its factors' columns, the first factor's changing fastest.
[<NoComparison; NoEquality>]
type internal Block =
    { Term: Term
      Parts: FactorColumns list }

    member this.Width: int = this.Parts |> List.fold (fun width part -> width * part.Names.Length) 1

    /// Which of a factor's own columns a column of the block uses.
    member this.Position (column: int) (factor: int) : int =
        let before = this.Parts |> List.takeWhile (fun part -> part.Factor <> factor)
        column / { this with Parts = before }.Width % this.Parts[before.Length].Names.Length

    /// The entries of a row, given each factor's own.
    member this.Combine(entries: FactorColumns -> (int * float)[]) : (int * float)[] =
        let cross (part: FactorColumns) (later: (int * float)[]) =
            [| for outer, a in later do
                   for inner, b in entries part -> outer * part.Names.Length + inner, a * b |]
        List.foldBack cross this.Parts [| 0, 1.0 |]

    /// The entries of a row, given its level of every factor.
    member this.Row(levels: int[]) : (int * float)[] = this.Combine(fun part -> part.Entries levels)

    /// The columns that stand for parameters. The others are all zero.
    member this.Parameters: int[] =
        Array.init this.Width id
        |> Array.filter (fun column -> this.Parts |> List.forall (fun part -> part.IsParameter(this.Position column)))

module internal Columns =
    let intercept: Term = { Name = "(Intercept)"; Variables = []; Factors = []; Product = 0 }

    /// Refuses a coding that leaves out a level which no factor has.
    let requireKnown (data: Tabulated) (coding: Coding) : unit =
        match coding with
        | Coding.Dummy(Some level)
        | Coding.Effect(Some level) when not (data.Levels |> Array.exists (Array.contains level)) ->
            refuse (InferenceError.UnknownName("level", level, data.Levels |> Array.concat |> List.ofArray))
        | _ -> ()

    let private indicators (data: Tabulated) (factor: int) : FactorColumns =
        { Factor = factor
          Names = data.Levels[factor]
          AreIndicators = true
          Entries = (fun levels -> [| levels[factor], 1.0 |])
          IsParameter = (fun _ -> true) }

    /// The level that a coding leaves out of some: the one that it names, or else the first or the last.
    let private leftOut (names: string[]) (coding: Coding) (among: int[]) : int =
        let named (name: string option) = among |> Array.tryFind (fun level -> Some names[level] = name)
        match coding with
        | Coding.Dummy reference -> defaultArg (named reference) among[0]
        | Coding.Effect omitted -> defaultArg (named omitted) (Array.last among)

    let private contrasts (data: Tabulated) (coding: Coding) (factor: int) : FactorColumns =
        let names = data.Levels[factor]
        let omitted = leftOut names coding (Array.init names.Length id)
        let ofOmitted = if coding.IsDummy then [||] else Array.init (names.Length - 1) (fun column -> column, -1.0)
        let entries (level: int) =
            if level = omitted then ofOmitted else [| (if level < omitted then level else level - 1), 1.0 |]
        { Factor = factor
          Names = Array.removeAt omitted names
          AreIndicators = false
          Entries = (fun levels -> entries levels[factor])
          IsParameter = (fun _ -> true) }

    let private nestedIndicators (data: Tabulated) (nesting: Nesting) (factor: int) : FactorColumns =
        { indicators data factor with
            IsParameter = fun position -> Array.contains (position factor) (nesting.Within position) }

    /// Contrasts among the levels that occur within each parent, so that nothing depends on how they are labelled.
    /// The parents are always indicators here, so their positions are their levels.
    let private nestedContrasts (data: Tabulated) (coding: Coding) (nesting: Nesting) (factor: int) : FactorColumns =
        let names = data.Levels[factor]
        let entries (levels: int[]) =
            let present = nesting.Within(Array.get levels)
            if levels[factor] <> leftOut names coding present then [| levels[factor], 1.0 |]
            elif coding.IsDummy then [||]
            else present |> Array.filter ((<>) levels[factor]) |> Array.map (fun other -> other, -1.0)
        let isParameter (position: int -> int) =
            let present = nesting.Within position
            Array.contains (position factor) present && position factor <> leftOut names coding present
        { Factor = factor
          Names = names
          AreIndicators = false
          Entries = entries
          IsParameter = isParameter }

    /// One column for every level and cell: more than the model's rank, but free of any choice of coding.
    let full (data: Tabulated) (term: Term) : Block =
        { Term = term; Parts = term.Factors |> List.map (indicators data) }

    /// Each term without one of its factors.
    let private margins (term: Term) : (int * int list) list =
        [ for factor in term.Factors -> term.Product, List.sort (List.except [ factor ] term.Factors) ]

    let private kind (term: Term) : int * int list = term.Product, List.sort term.Factors

    /// The terms whose cells no other term divides further. Their full columns add up to those of all the others.
    let finest (terms: Term list) : Term list =
        let divides (inner: Term) (outer: Term) =
            outer.Product = inner.Product
            && outer.Factors.Length > inner.Factors.Length
            && inner.Factors |> List.forall (fun factor -> List.contains factor outer.Factors)
        let areMargins = HashSet(List.collect margins terms)
        let candidates = terms |> List.filter (kind >> areMargins.Contains >> not)
        candidates |> List.filter (fun term -> not (List.exists (divides term) candidates))

    /// Full columns that span a model. Every fit of all the terms, and the reference grid, uses these.
    let spanning (data: Tabulated) (terms: Term list) : Block list = List.map (full data) (finest terms)

    /// Whether every term comes after all its margins, so that nothing is nested and any coding spans the model.
    let isHierarchical (terms: Term list) : bool =
        let earlier = HashSet()
        terms |> List.forall (fun term -> List.forall earlier.Contains (margins term) && earlier.Add(kind term))

    /// The columns of a hierarchical model, with every factor coded by contrasts.
    let crossed (data: Tabulated) (coding: int -> Coding) (terms: Term list) : Block list =
        let parts = Array.init data.Factors.Length (fun factor -> lazy contrasts data (coding factor) factor)
        [ for term in terms -> { Term = term; Parts = [ for factor in term.Factors -> parts[factor].Value ] } ]

    /// Whether a block's columns add up to the constant.
    let spansConstant (block: Block) : bool = block.Term.Product = 0 && block.Parts |> List.forall _.AreIndicators

    /// A factor is coded by contrasts where earlier terms already span the rest of its term, and by
    /// indicators otherwise. The intercept gives way to a term that spans it.
    let private codedInTurn (data: Tabulated) (coding: int -> Coding) (terms: Term list) : Block list =
        let nestings = Nesting.ofTerms data terms
        let block (index: int) (term: Term) =
            let part (factor: int) =
                let spansRest (earlier: Term) =
                    earlier.Product = term.Product
                    && Set.isSubset (Set.remove factor (set term.Factors)) (set earlier.Factors)
                match terms |> List.take index |> List.exists spansRest, nestings.TryFind factor with
                | true, None -> contrasts data (coding factor) factor
                | true, Some nesting -> nestedContrasts data (coding factor) nesting factor
                | false, None -> indicators data factor
                | false, Some nesting -> nestedIndicators data nesting factor
            { Term = term; Parts = List.map part term.Factors }
        match List.mapi block terms with
        | first :: others when first.Term = intercept && List.exists spansConstant others -> others
        | blocks -> blocks

    /// Columns whose coefficients have names, as in R.
    let coded (data: Tabulated) (coding: int -> Coding) (terms: Term list) : Block list =
        if isHierarchical terms then crossed data coding terms else codedInTurn data coding terms

    let names (data: Tabulated) (block: Block) : string[] =
        let name (column: int) =
            let levelOf (variable: string) =
                match block.Parts |> List.tryFind (fun part -> data.Factors[part.Factor] = variable) with
                | None -> variable
                | Some part -> variable + "[" + part.Names[block.Position column part.Factor] + "]"
            if block.Term.Variables.IsEmpty then
                block.Term.Name
            else
                block.Term.Variables |> List.map levelOf |> String.concat ":"
        Array.init block.Width name
