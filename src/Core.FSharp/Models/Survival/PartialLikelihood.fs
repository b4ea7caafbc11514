namespace Inference.Core.Survival

open System
open Inference.Numerics
open Inference.Core.Proportional

/// Cox's (1972) partial likelihood, with Efron's (1977) rule for tied events.
module internal PartialLikelihood =
    /// Over a stretch of rows, Σ (o − e) x and the lower triangle of Σ e x x′, for the observed and expected events.
    let private rowSums
        (columns: float[][])
        (observed: float[])
        (expected: float[])
        (start: int)
        (next: int)
        : float[] * Matrix =
        let products = OuterSum(columns.Length, next - start)
        products.AddRows(expected, columns, start, next)
        let sumOf (column: float[]) =
            let mutable sum = 0.0
            for row in start .. next - 1 do
                sum <- sum + (observed[row] - expected[row]) * column[row]
            sum
        Array.map sumOf columns, products.Total()

    /// Writes each row's log risk, relative to the greatest of its stratum.
    let private setLogRisks (line: Timeline) (columns: float[][]) (coefficients: float[]) (etas: float[]) : unit =
        Threads.iterStretches (Array.last line.FirstRows) (fun first next ->
            Array.Clear(etas, first, next - first)
            for j in 0 .. coefficients.Length - 1 do
                Vectors.addScaledPart etas first coefficients[j] columns[j] first (next - first))
        for stratum in 0 .. line.FirstRows.Length - 2 do
            let first, last = line.FirstRows[stratum], line.FirstRows[stratum + 1] - 1
            let mutable top = -infinity
            for row in first..last do
                if etas[row] > top then
                    top <- etas[row]
            for row in first..last do
                etas[row] <- etas[row] - top

    /// Adds risk × columns over some places to the sums, and returns their risk.
    let inline private addRisks
        (sums: float[])
        (columns: float[][])
        (risks: float[])
        (rows: int[])
        (start: int)
        (next: int)
        : float =
        for j in 0 .. sums.Length - 1 do
            let column = columns[j]
            let mutable sum = sums[j]
            for place in start .. next - 1 do
                sum <- sum + risks[rows[place]] * column[rows[place]]
            sums[j] <- sum
        let mutable total = 0.0
        for place in start .. next - 1 do
            total <- total + risks[rows[place]]
        total

    /// The terms of each time of an event are multiplied by its weight, which is given by place, and `observed` has each row's
    /// weighted events. The value holds only for weights of 1.
    let weighted
        (line: Timeline)
        (weightAt: int -> float)
        (observed: float[])
        (columns: float[][])
        (coefficients: float[])
        : Evaluation =
        Jit.optimiseAtOnce ()
        let size, times, areEvents, rows = coefficients.Length, line.Times, line.AreEvents, line.Rows
        let gradient, ofMeans = Vectors.zeros size, OuterSum(size, times.Length)
        // Fresh arrays for each pass over a million rows would cost as much as the pass.
        let pool = Buffers.ArrayPool<float>.Shared
        let risks, expected = pool.Rent observed.Length, pool.Rent observed.Length
        // Each subject's risk × columns² enters once, times what it has gathered from every time at which it was at risk. These
        // are the steps in that sum, from the last place up.
        let steps = pool.Rent times.Length
        Array.Clear(expected, 0, observed.Length)
        Array.Clear(steps, 0, times.Length)
        setLogRisks line columns coefficients risks
        // The denominators are multiplied, which saves most logarithms.
        let mutable value, product = Vectors.dot observed risks, 1.0
        Threads.iterStretches observed.Length (fun first next ->
            for row in first .. next - 1 do
                risks[row] <- exp risks[row])
        // Sums of risk × columns over the rows at risk, and over the events of the present time.
        let atRisk, tied = Vectors.zeros size, Vectors.zeros size
        for stratum in 0 .. line.Strata.Length - 2 do
            let first, last = line.Strata[stratum], line.Strata[stratum + 1] - 1
            let mutable total, next = 0.0, first
            Array.Clear atRisk
            while next <= last do
                let start = next
                let mutable events = 0
                while next <= last && times[next] = times[start] do
                    events <- events + (if areEvents[next] then 1 else 0)
                    next <- next + 1
                total <- total + addRisks atRisk columns risks rows start next
                if events > 0 then
                    // Efron takes the share k/events of the tied rows out of the kth denominator.
                    let ofEvents = if events > 1 then addRisks tied columns risks rows (next - events) next else 0.0
                    let weight = weightAt start
                    let mutable plain, shared, squares, mixed, sharedSquares = 0.0, 0.0, 0.0, 0.0, 0.0
                    for k in 0 .. events - 1 do
                        let share = float k / float events
                        let inverse = 1.0 / (total - share * ofEvents)
                        if not (product > 1e-20 && product < 1e20) then
                            value <- value + log product
                            product <- 1.0
                        product <- product * inverse
                        plain <- plain + inverse
                        shared <- shared + share * inverse
                        squares <- squares + inverse * inverse
                        mixed <- mixed + share * inverse * inverse
                        sharedSquares <- sharedSquares + share * share * inverse * inverse
                    steps[next - 1] <- weight * (plain - shared)
                    if events = 1 then
                        ofMeans.Add(-weight * squares, atRisk, 0.0, tied)
                    else
                        if next - events > first then
                            steps[next - events - 1] <- steps[next - events - 1] + weight * shared
                        // The squares of all the time's means, as those of a centre and of a spread about it.
                        let centre = mixed / squares
                        ofMeans.Add(-weight * squares, atRisk, -centre, tied)
                        ofMeans.Add(-weight * (sharedSquares - centre * mixed), tied, 0.0, tied)
                        Array.Clear tied
            let mutable gathered = 0.0
            for place in last .. -1 .. first do
                gathered <- gathered + steps[place]
                expected[rows[place]] <- expected[rows[place]] + risks[rows[place]] * gathered
        let information = ofMeans.Total()
        for sums, products in Threads.byStretch observed.Length (rowSums columns observed expected) do
            Vectors.addScaled gradient 1.0 sums
            Array.iter2 (fun row own -> Vectors.addScaled row 1.0 own) information products
        for rented in [ risks; expected; steps ] do
            pool.Return rented
        Matrix.mirror information
        value <- value + log product
        // Risks that underflow leave no number, and such a point is far from any maximum.
        { Value = (if Double.IsFinite(value + Matrix.trace information) then value else -infinity)
          Gradient = gradient
          Information = information }

    /// With each coefficient free to drift along the rank of the time (Grambsch and Therneau 1994).
    let drifting (line: Timeline) (columns: float[][]) (point: Point) : Evaluation =
        let ranks, order = Vectors.zeros line.Times.Length, Array.init line.Times.Length id
        let sorted = Array.copy line.Times
        if line.Strata.Length > 2 then
            Array.Sort(sorted, order)
        else
            Array.Reverse sorted
            Array.Reverse order
        let mutable first = 0
        for next in 1 .. sorted.Length do
            if next = sorted.Length || sorted[next] > sorted[first] then
                for i in first .. next - 1 do
                    ranks[order[i]] <- 0.5 * float (first + next) / float sorted.Length - 0.5
                first <- next
        let weights = [| Array.get ranks; fun place -> ranks[place] * ranks[place] |]
        let moments =
            Threads.initFrom (if ranks.Length > 20_000 then 2 else 3) ignore 2 (fun i ->
                weighted line weights[i] (Timeline.eventsByRow line weights[i]) columns point.Parameters)
            |> Array.append [| point.Evaluation |]
        let beside (left: int) = Array.map2 Array.append moments[left].Information moments[left + 1].Information
        { Value = moments[0].Value
          Gradient = Array.append moments[0].Gradient moments[1].Gradient
          Information = Array.append (beside 0) (beside 1) }
