namespace Inference.Core.Mixed

open System
open Inference.Numerics
open Inference.Core

/// Effects that share a covariance matrix: a random term, or one column of a term without correlations.
[<NoComparison; NoEquality>]
type internal RandomBlock =
    {
        Term: RandomTerm
        /// Its place in the design's groupings.
        Grouping: int
        Names: string[]
        /// Each effect's value in each row, recombined to be orthogonal with a mean square of 1.
        Columns: float[][]
        /// Each of those columns as a combination of the named ones.
        Recombination: Matrix
    }

/// One column of a random term. It has a random coefficient at each level of its grouping.
[<NoComparison; NoEquality>]
type internal Effect = { Grouping: int; Values: float[] }

/// The two effects whose covariance a parameter is; the same one twice for a variance.
[<NoComparison; NoEquality>]
type internal EffectPair = { First: int; Second: int }

/// The random terms as columns. Effects and parameters follow the order of the blocks.
[<NoComparison; NoEquality>]
type internal RandomDesign = { Groupings: Coded[]; Blocks: RandomBlock[]; Effects: Effect[]; Pairs: EffectPair[] }

/// A column of a random term, before it is recombined.
[<NoComparison; NoEquality>]
type internal NamedColumn = { Label: string; Entries: float[] }

module internal RandomDesign =
    /// What rounding leaves of a column that depends on others, as a share of its length.
    [<Literal>]
    let private Negligible = 1e-12

    let private invalid (reason: string) : 'T = refuse (InferenceError.Data reason)

    let requireParameters (count: float) (remedy: string) : unit =
        if count > float Limits.covarianceParameters then
            refuse (InferenceError.LimitExceeded("covariance parameters", float Limits.covarianceParameters, remedy))

    let private fewerSlopes: string = "Leave out some random slopes, or their correlations."

    let private times (column: NamedColumn) (label: string) (values: float[]) : NamedColumn =
        let entries = Vectors.zeros values.Length
        Vectors.addProducts entries 1.0 column.Entries values
        { Label = (if column.Label = "" then label else column.Label + ":" + label); Entries = entries }

    /// Multiplies columns by a covariate, or by each indicator of a factor from its level `first` on.
    let private expand (rows: MixedRows) (name: string) (first: int) (columns: NamedColumn list) : NamedColumn list =
        match MixedRows.covariate rows name with
        | Some values -> [ for column in columns -> times column name values ]
        | None ->
            let levels = Levels.defaultOrder (MixedRows.labels rows name)
            let count = float columns.Length * float (levels.Length - first)
            if levels.Length < 2 then
                invalid ("The factor " + Wording.quote name + " has only one level, so it has no random slope.")
            requireParameters count fewerSlopes
            MixedRows.requireTable "rows times random slopes" (float rows.Count) count fewerSlopes
            let codes = (MixedRows.inOrder rows name levels).Codes
            [ for level in first .. levels.Length - 1 do
                  let indicator = codes |> Array.map (fun code -> if code = level then 1.0 else 0.0)
                  for column in columns -> times column (name + "[" + levels[level] + "]") indicator ]

    /// A term's columns. As in R, a factor loses its first level where earlier columns span the rest of its slope.
    let private columnsOf (rows: MixedRows) (term: RandomTerm) : NamedColumn[] =
        let ones =
            { Label = ""
              Entries =
                rows.RootWeights |> Option.map Array.copy |> Option.defaultWith (fun () -> Array.create rows.Count 1.0) }
        let columns = ResizeArray<NamedColumn>()
        let mutable spanned: string list list = []
        if term.Intercept then
            columns.Add { ones with Label = Columns.intercept.Name }
            spanned <- [ [] ]
        for slope in term.Slopes do
            let mutable own = [ ones ]
            for name in slope do
                let rest = slope |> List.filter ((<>) name) |> List.sort
                own <- expand rows name (if List.contains rest spanned then 1 else 0) own
                if (MixedRows.covariate rows name).IsNone then
                    spanned <- rest :: spanned
            spanned <- List.sort slope :: spanned
            columns.AddRange own
            requireParameters (float columns.Count) fewerSlopes
        columns.ToArray()

    /// Gram-Schmidt on the columns, in place. The fit then does not depend on a slope's units, origin or coding.
    let private standardised (count: float) (term: RandomTerm) (grouping: int) (named: NamedColumn[]) : RandomBlock =
        let size = named.Length
        let columns, recombination = Matrix.zeros size 0, Matrix.identity size
        for r in 0 .. size - 1 do
            let column = named[r].Entries
            let before = Vectors.dot column column
            for _ in 1..2 do
                for s in 0 .. r - 1 do
                    let along = Vectors.dot column columns[s] / count
                    Vectors.addScaled column -along columns[s]
                    Vectors.addScaled recombination[r] -along recombination[s]
            let after = Vectors.dot column column
            if not (after > Negligible * Negligible * before) then
                let slope = "In the random term " + term.Name + ", the slope of " + Wording.quote named[r].Label
                invalid (slope + " is constant or repeats the term's other effects. Leave that slope out.")
            let factor = sqrt (count / after)
            for i in 0 .. column.Length - 1 do
                column[i] <- factor * column[i]
            columns[r] <- column
            recombination[r] <- Vectors.scaled factor recombination[r]
        { Term = term
          Grouping = grouping
          Names = Array.map (fun column -> column.Label) named
          Columns = columns
          Recombination = recombination }

    let private checkedGrouping (hasErrors: bool) (rows: MixedRows) (term: RandomTerm) : Coded =
        let grouping = MixedRows.combinations rows term.Grouping
        let subject = "The grouping factor " + Wording.quote term.Group
        if grouping.Count = 1 then
            invalid (subject + " has only one level, which gives no variance. Fit the model without " + term.Name + ".")
        if hasErrors && int64 grouping.Count = rows.Data.Count && term.Intercept then
            let problem = " has one row for each level, so its variance is the residual variance."
            invalid (subject + problem + " Fit the model without " + term.Name + ".")
        grouping

    /// With `hasErrors`, each row has an error whose variance no random term can be told from.
    let create (hasErrors: bool) (rows: MixedRows) (terms: RandomTerm list) : RandomDesign =
        let groupings, blocks = ResizeArray<Coded>(), ResizeArray<RandomBlock>()
        let effects, pairs = ResizeArray<Effect>(), ResizeArray<EffectPair>()
        let mutable total = 0.0
        let add (block: RandomBlock) =
            let first = effects.Count
            blocks.Add block
            for r in 0 .. block.Columns.Length - 1 do
                effects.Add { Grouping = block.Grouping; Values = block.Columns[r] }
                for s in 0..r do
                    pairs.Add { First = first + r; Second = first + s }
        for term in terms do
            for factor in
                List.concat term.Slopes
                |> List.filter (fun name -> not term.Correlated && (MixedRows.covariate rows name).IsNone) do
                refuse (
                    InferenceError.Request(
                        "In "
                        + term.Name
                        + ", "
                        + Wording.quote factor
                        + " is a factor, so uncorrelated slopes would depend on which of its levels comes first. Write "
                        + { term with Correlated = true }.Name
                        + ", or (1|"
                        + term.Group
                        + ") + (1|"
                        + term.Group
                        + ":"
                        + factor
                        + ")."
                    )
                )
            let coded, columns = checkedGrouping hasErrors rows term, columnsOf rows term
            // Levels are numbered as they appear, so two names for one grouping have the same codes.
            let mutable grouping = 0
            while grouping < groupings.Count
                  && not (
                      MemoryExtensions.SequenceEqual(ReadOnlySpan groupings[grouping].Codes, ReadOnlySpan coded.Codes)
                  ) do
                grouping <- grouping + 1
            if grouping = groupings.Count then
                groupings.Add coded
            let size = float columns.Length
            requireParameters
                (float pairs.Count + (if term.Correlated then size * (size + 1.0) / 2.0 else size))
                fewerSlopes
            total <- total + size * float coded.Count
            if total > float Limits.randomEffects then
                refuse (
                    InferenceError.LimitExceeded(
                        "random effects",
                        float Limits.randomEffects,
                        "Leave out a random term."
                    )
                )
            if term.Correlated then
                add (standardised (float rows.Data.Count) term grouping columns)
            else
                for column in columns do
                    add (standardised (float rows.Data.Count) term grouping [| column |])
        { Groupings = groupings.ToArray()
          Blocks = blocks.ToArray()
          Effects = effects.ToArray()
          Pairs = pairs.ToArray() }

    /// The same design with each block's columns recombined by an orthogonal matrix.
    let turned (design: RandomDesign) (axes: Matrix[]) : RandomDesign =
        let turn (block: RandomBlock) (own: Matrix) =
            { block with
                Columns = Matrix.product own block.Columns
                Recombination = Matrix.product own block.Recombination }
        let blocks = Array.map2 turn design.Blocks axes
        { design with
            Blocks = blocks
            Effects =
                [| for block in blocks do
                       for column in block.Columns -> { Grouping = block.Grouping; Values = column } |] }

    let domains (design: RandomDesign) : Domain[] =
        design.Blocks |> Array.map (fun block -> Domain.Covariance block.Names.Length)

    /// The symmetric matrix over all effects that has one value for each parameter.
    let spread (design: RandomDesign) (values: float[]) : Matrix =
        let result = Matrix.zeros design.Effects.Length design.Effects.Length
        for i in 0 .. design.Pairs.Length - 1 do
            let pair = design.Pairs[i]
            result[pair.First][pair.Second] <- values[i]
            result[pair.Second][pair.First] <- values[i]
        result

    let private connected (factors: Coded[]) : Coded =
        let first = factors[0]
        // Union-find over the levels of the first factor. A root is the lowest level of its set.
        let parent = Array.zeroCreate<int> first.Count
        for level in 0 .. first.Count - 1 do
            parent[level] <- level
        let root (level: int) =
            let mutable at = level
            while parent[at] <> at do
                parent[at] <- parent[parent[at]]
                at <- parent[at]
            at
        for other in 1 .. factors.Length - 1 do
            let codes, metWith = factors[other].Codes, Array.zeroCreate<int> factors[other].Count
            for i in 0 .. codes.Length - 1 do
                if metWith[codes[i]] > 0 then
                    let a, b = root first.Codes[i], root (metWith[codes[i]] - 1)
                    parent[Math.Max(a, b)] <- Math.Min(a, b)
                metWith[codes[i]] <- first.Codes[i] + 1
        let numbers, codes = Array.zeroCreate<int> first.Count, Array.zeroCreate<int> first.Codes.Length
        let mutable count = 0
        for level in 0 .. first.Count - 1 do
            if root level = level then
                numbers[level] <- count
                count <- count + 1
            else
                numbers[level] <- numbers[root level]
        for i in 0 .. codes.Length - 1 do
            codes[i] <- numbers[first.Codes[i]]
        { first with Codes = codes; Count = count }

    /// The sets of rows that share no level of any of the factors, and so are independent of each other.
    let clusters (factors: Coded[]) : Coded = if factors.Length = 1 then factors[0] else connected factors
