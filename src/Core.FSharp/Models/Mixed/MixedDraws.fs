/// New responses from a fitted mixed model, with its fixed effects at 0.
module internal Inference.Core.Mixed.MixedDraws

open Inference.Core
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// Draws vectors with a covariance, which may be singular.
let private correlated (covariance: Matrix) : Variates -> float[] =
    let factor = Linear.factor covariance
    fun variates ->
        let standard = Array.init factor.Rank (fun _ -> variates.Normal())
        factor.Rows |> Array.map (Linear.dot standard)

/// Moves a covariance part of the way to compound symmetry. One estimated freely from few subjects is nearly singular, so
/// its contrasts move together more than the true ones do, and draws from it would give too small a critical value.
let private evened (subjects: float) (covariance: Matrix) : Matrix =
    let size, trace = float covariance.Length, covariance |> Array.mapi (fun i row -> row[i]) |> Array.sum
    let shared, share = (Array.sumBy Array.sum covariance - trace) / (size * (size - 1.0)), min 1.0 (size / subjects)
    let moved (i: int) (j: int) (entry: float) = entry + share * ((if i = j then trace / size else shared) - entry)
    covariance |> Array.mapi (fun i -> Array.mapi (moved i))

/// Raises each random effect's variance by about three standard errors. A variance that came out low makes t large, and
/// draws at that same low value would give a small critical value just when a large one is needed.
let private raised (problem: MixedProblem) (theta: float[]) : float[] =
    let random = problem.Random
    let residual = if problem.Errors.IsNone then theta[random.Pairs.Length] else 0.0
    let raisedAt (place: int) (value: float) =
        match Array.tryItem place random.Pairs with
        | Some pair when pair.First = pair.Second ->
            let effect = random.Effects[pair.First]
            let levels = float random.Groupings[effect.Grouping].Count
            value + 3.0 * sqrt (2.0 / levels) * (value + residual * levels / Linear.dot effect.Values effect.Values)
        | _ -> value
    Array.mapi raisedAt theta

let private errors (purpose: Purpose) (problem: MixedProblem) (theta: float[]) : Variates -> float[] =
    let first, count = problem.Random.Pairs.Length, problem.Rows.Count
    match problem.Errors with
    | None -> fun variates -> Array.init count (fun _ -> sqrt theta[first] * variates.Normal())
    | Some { Layout = layout; Model = model } ->
        let size = model.Starts.Head.Length
        let isFree = problem.Specification.Repeated |> Option.exists _.Covariance.IsUnstructured
        let ofStratum (stratum: int) =
            let fitted = (model.At(Vectors.slice theta (first + stratum * size) size)).Covariance
            let subjects = float layout.Subjects.Count / float layout.Strata.Count
            correlated (if purpose.IsCalibrating && isFree then evened subjects fitted else fitted)
        let draws = Array.init layout.Strata.Count ofStratum
        fun variates ->
            let subjects = Array.create layout.Subjects.Count [||]
            Array.init count (fun row ->
                let subject = layout.Subjects.Codes[row]
                if subjects[subject].Length = 0 then
                    subjects[subject] <- draws[layout.Strata.Codes[row]] variates
                subjects[subject][layout.Visits.Codes[row]])

/// Adds Zb to the rows, for new effects b.
let effects (purpose: Purpose) (problem: MixedProblem) (fitted: float[]) : Variates -> float[] -> unit =
    let theta, blocks = (if purpose.IsCalibrating then raised problem fitted else fitted), problem.Random.Blocks
    let starts = RandomDesign.domains problem.Random |> Array.scan (fun start domain -> start + domain.Count) 0
    let draws = blocks |> Array.mapi (fun i block -> correlated (Symmetric.unpack block.Names.Length theta starts[i]))
    fun variates response ->
        for block, draw in Array.zip blocks draws do
            let grouping = problem.Random.Groupings[block.Grouping]
            let levels = Array.init grouping.Count (fun _ -> draw variates)
            for effect, column in Array.indexed block.Columns do
                for row in 0 .. response.Length - 1 do
                    response[row] <- response[row] + column[row] * levels[grouping.Codes[row]][effect]

/// In the units of the response, times the roots of any weights. For summaries, one more value is the root of the pure error.
let responses (purpose: Purpose) (problem: MixedProblem) (theta: float[]) : Variates -> float[] =
    let ofErrors, addEffects = errors purpose problem theta, effects purpose problem theta
    fun variates ->
        let response = ofErrors variates
        addEffects variates response
        let pureDf = float (problem.Rows.Data.Count - int64 response.Length)
        let pureError =
            if pureDf > 0.0 then [| sqrt (Array.last theta * pureDf * variates.MeanSquare pureDf) |] else [||]
        Vectors.scaled problem.Fixed.Scale (Array.append response pureError)

/// The same rows with any other response.
let withResponse (rows: MixedRows) : float[] -> MixedRows =
    let data = rows.Data
    let cellOf = (MixedRows.combinations rows (List.ofArray data.Factors)).Codes
    let covariates = data.Covariates |> Array.map (MixedRows.covariate rows >> Option.get)
    let product (row: int) = List.fold (fun total (i: int) -> total *. dd covariates[i].[row]) (dd 1.0)
    let products = data.Products |> Array.map (fun parts -> Array.init rows.Count (fun row -> product row parts))
    let first = data.Response * (data.Response + 1) / 2
    let roots = rows.RootWeights |> Option.defaultWith (fun () -> Array.create rows.Count 1.0)
    fun drawn ->
        let response = Array.init rows.Count (fun row -> drawn[row] / roots[row])
        let cleared (cell: CellSums) =
            { cell with
                Sums = cell.Sums |> Array.mapi (fun place sum -> if place < first then sum else dd 0.0) }
        let cells = Array.map cleared data.Cells
        for row in 0 .. response.Length - 1 do
            let sums, y = cells[cellOf[row]].Sums, dd response[row]
            let total = y *. dd (roots[row] * roots[row])
            for j in 0 .. data.Response do
                sums[first + j] <- sums[first + j] +. total *. (if j = data.Response then y else products[j][row])
        for root in drawn[rows.Count ..] do
            cells[0].Sums[ first + data.Response ] <- cells[0].Sums[first + data.Response] +. dd (root * root)
        { rows with
            Data = { data with Cells = cells; Origin = dd 0.0; Noise = 0.0; Kept = None }
            Response = response }
