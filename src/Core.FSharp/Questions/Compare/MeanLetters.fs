/// The means of a comparison with their letters, which are assigned within each stratum.
module internal Inference.Core.MeanLetters

open Inference
open Inference.Numerics

/// Given when the rows at these places hold every pair of the levels. `position` gives a level's place among them.
let private ofStratum
    (means: float[])
    (position: int[])
    (scope: Scope)
    (rows: ComparisonRow[])
    (pairs: ResizeArray<int>)
    : string[] option =
    let k = means.Length
    if float pairs.Count < Special.choose k 2 then
        None
    else
        let differ = Array.init k (fun j -> Array.create j ValueNone)
        for place in pairs do
            let levels = scope.Rows[place].Vector.Index
            let i, j = position[levels[0]], position[levels[1]]
            differ[max i j][min i j] <- ValueSome rows[place].IsSignificant
        if differ |> Array.forall (Array.forall _.IsSome) then
            Some(Letters.assign means (fun i j -> differ[max i j].[min i j].Value))
        else
            None

/// Letters need two-sided tests against 0. They start from the lowest mean, or from the highest.
let means
    (fromHighest: bool)
    (options: Options)
    (scope: Scope)
    (state: FitState)
    (estimates: Estimates)
    (rows: ComparisonRow[])
    : MeanRow[] =
    let lines = Means.ofFit options.Alpha state estimates
    if options.TwoSided && options.Null = 0.0 then
        let strata, values = scope.Design.Layout.Blocks, estimates.Values.Centred(Array.create lines.Length 1.0)
        for level in 0 .. lines.Length - 1 do
            if System.Double.IsInfinity(orNaN lines[level].Estimate) then
                values[level] <- lines[level].Estimate.Value
        let stratum, position = Array.zeroCreate lines.Length, Array.zeroCreate lines.Length
        for j, places in Array.indexed strata do
            for i, level in Array.indexed places do
                stratum[level] <- j
                position[level] <- i
        let pairs = strata |> Array.map (fun _ -> ResizeArray<int>())
        for place in 0 .. rows.Length - 1 do
            let vector = scope.Rows[place].Vector
            if
                LinearFunction.isPair vector
                && rows[place].IsDefined
                && stratum[vector.Index[0]] = stratum[vector.Index[1]]
            then
                pairs[stratum[vector.Index[0]]].Add place
        for j in Array.init strata.Length id |> Array.filter (fun j -> pairs[j].Count > 0) do
            let ordering = strata[j] |> Array.map (fun level -> if fromHighest then -values[level] else values[level])
            for letters in Option.toList (ofStratum ordering position scope rows pairs[j]) do
                for level, letter in Array.zip strata[j] letters do
                    lines[level] <- { lines[level] with Letters = letter }
    lines
