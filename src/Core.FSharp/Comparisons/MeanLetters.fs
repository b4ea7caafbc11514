/// The means of a comparison with their letters, which are assigned within each stratum.
module internal Inference.Core.MeanLetters

open Inference.Numerics

/// Given when the rows hold every pair of these levels. `position` gives a level's place among them.
let private ofStratum (means: float[]) (position: int[]) (pairs: (Row * ComparisonRow)[]) : string[] option =
    let k = means.Length
    if float pairs.Length < Special.choose k 2 then
        None
    else
        let differ = Array.init k (fun j -> Array.create j ValueNone)
        for row, found in pairs do
            let i, j = position[row.Vector.Index[0]], position[row.Vector.Index[1]]
            differ[max i j][min i j] <- ValueSome found.Decision.IsSignificant
        if differ |> Array.forall (Array.forall _.IsSome) then
            Some(Letters.assign means (fun i j -> differ[max i j].[min i j].Value))
        else
            None

/// Letters need two-sided tests against 0. They start from the lowest mean, or from the highest.
let means
    (fromHighest: bool)
    (options: Options)
    (scope: Scope)
    (estimates: Estimates)
    (rows: ComparisonRow[])
    : MeanRow[] =
    let lines = MeanRows.ofEstimates options.Alpha estimates
    if options.TwoSided && options.Null = 0.0 then
        let strata, values = scope.Design.Layout.Blocks, estimates.Values.Centred(Array.create lines.Length 1.0)
        let stratum, position = Array.zeroCreate lines.Length, Array.zeroCreate lines.Length
        for j, places in Array.indexed strata do
            for i, level in Array.indexed places do
                stratum[level] <- j
                position[level] <- i
        let isPairWithin (row: Row, found: ComparisonRow) =
            Row.isPair row.Vector && found.Reason.IsNone && stratum[row.Vector.Index[0]] = stratum[row.Vector.Index[1]]
        let pairs = Array.zip scope.Rows rows |> Array.filter isPairWithin
        for j, own in pairs |> Array.groupBy (fun (row, _) -> stratum[row.Vector.Index[0]]) do
            let ordering = strata[j] |> Array.map (fun level -> if fromHighest then -values[level] else values[level])
            for letters in Option.toList (ofStratum ordering position own) do
                for level, letter in Array.zip strata[j] letters do
                    lines[level] <- { lines[level] with Letters = Some letter }
    lines
