namespace Inference.Core

/// A term of a model: its factors, and the product of covariates that multiplies them.
type internal Term = { Name: string; Variables: string list; Factors: int list; Product: int }

/// How one factor of a term becomes columns: their names, and each level's entries.
[<NoComparison; NoEquality>]
type internal FactorColumns = { Factor: int; Names: string[]; Entries: int -> (int * float)[] }

/// A term's columns: every combination of its factors' columns, the first factor's changing fastest.
[<NoComparison; NoEquality>]
type internal Block =
    { Term: Term
      Parts: FactorColumns list }

    member this.Width: int = this.Parts |> List.fold (fun width part -> width * part.Names.Length) 1

    /// The entries of a row, given each factor's own.
    member this.Combine(entries: FactorColumns -> (int * float)[]) : (int * float)[] =
        let cross (part: FactorColumns) (later: (int * float)[]) =
            [| for outer, a in later do
                   for inner, b in entries part -> outer * part.Names.Length + inner, a * b |]
        List.foldBack cross this.Parts [| 0, 1.0 |]

module internal Columns =
    let intercept: Term = { Name = "(Intercept)"; Variables = []; Factors = []; Product = 0 }

    let private indicators (data: Tabulated) (factor: int) : FactorColumns =
        { Factor = factor; Names = data.Levels[factor]; Entries = fun level -> [| level, 1.0 |] }

    let private contrasts (data: Tabulated) (coding: Coding) (factor: int) : FactorColumns =
        let levels = data.Levels[factor]
        let place (fallback: int) =
            Option.bind (fun name -> Array.tryFindIndex ((=) name) levels) >> Option.defaultValue fallback
        let omitted, entries =
            match coding with
            | Coding.Dummy reference -> place 0 reference, [||]
            | Coding.Effect omitted ->
                place (levels.Length - 1) omitted, Array.init (levels.Length - 1) (fun column -> column, -1.0)
        { Factor = factor
          Names = Array.removeAt omitted levels
          Entries =
            fun level -> if level = omitted then entries else [| (if level < omitted then level else level - 1), 1.0 |] }

    /// One column for every level and cell: more than the model's rank, but free of any choice of coding.
    let full (data: Tabulated) (term: Term) : Block =
        { Term = term; Parts = term.Factors |> List.map (indicators data) }

    /// Whether a block's columns add up to the constant.
    let spansConstant (data: Tabulated) (block: Block) : bool =
        block.Term.Product = 0
        && block.Parts |> List.forall (fun part -> part.Names.Length = data.Levels[part.Factor].Length)

    /// The rule of R: a factor is coded by contrasts where the rest of its term is already in the model, and by
    /// indicators otherwise. The intercept gives way to a term that spans it.
    let coded (data: Tabulated) (coding: int -> Coding) (terms: Term list) : Block list =
        let block (index: int) (term: Term) =
            let part (factor: int) =
                let rest = Set.remove data.Factors[factor] (set term.Variables)
                let covered =
                    terms |> List.take index |> List.exists (fun earlier -> Set.isSubset rest (set earlier.Variables))
                if covered then contrasts data (coding factor) factor else indicators data factor
            { Term = term; Parts = List.map part term.Factors }
        match List.mapi block terms with
        | first :: others when first.Term = intercept && List.exists (spansConstant data) others -> others
        | blocks -> blocks

    let names (data: Tabulated) (block: Block) : string[] =
        let name (column: int) =
            let levelOf (variable: string) =
                let before = block.Parts |> List.takeWhile (fun part -> data.Factors[part.Factor] <> variable)
                match List.tryItem before.Length block.Parts with
                | None -> variable
                | Some part ->
                    variable + "[" + part.Names[column / { block with Parts = before }.Width % part.Names.Length] + "]"
            if block.Term.Variables.IsEmpty then
                block.Term.Name
            else
                block.Term.Variables |> List.map levelOf |> String.concat ":"
        Array.init block.Width name
