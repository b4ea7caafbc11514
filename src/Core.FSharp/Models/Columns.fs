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

    /// A factor is coded by contrasts where earlier terms already span the rest of its term, and by
    /// indicators otherwise. The intercept gives way to a term that spans it.
    let coded (data: Tabulated) (coding: int -> Coding) (terms: Term list) : Block list =
        let block (index: int) (term: Term) =
            let part (factor: int) =
                let spansRest (earlier: Term) =
                    earlier.Product = term.Product
                    && Set.isSubset (Set.remove factor (set term.Factors)) (set earlier.Factors)
                let covered = terms |> List.take index |> List.exists spansRest
                if covered then contrasts data (coding factor) factor else indicators data factor
            { Term = term; Parts = List.map part term.Factors }
        match List.mapi block terms with
        | first :: others when first.Term = intercept && List.exists (spansConstant data) others -> others
        | blocks -> blocks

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
