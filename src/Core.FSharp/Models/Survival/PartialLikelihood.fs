namespace Inference.Core.Survival

open System
open Inference.Numerics
open Inference.Core.Proportional

/// Times as Cox's model sees them: by stratum, and within each from the longest down.
[<NoComparison; NoEquality>]
type internal Timeline =
    {
        /// The row in each place.
        Rows: int[]
        AreEvents: bool[]
        Times: float[]
        /// The first place of each stratum, and last the number of places.
        Strata: int[]
    }

/// Cox's (1972) partial likelihood, with Efron's (1977) rule for tied events.
module internal PartialLikelihood =
    /// Rows whose products are taken at once, while they are in the cache.
    let private chunk: int = 512

    /// Over a stretch of rows, Σ e x and the lower triangle of Σ e x x′, given each row's expected events e.
    let private expectedSums (columns: float[][]) (expected: float[]) (start: int) (next: int) : float[] * Matrix =
        let sums, products = Vectors.zeros columns.Length, Matrix.zeros columns.Length columns.Length
        let part, own, weighted = Matrix.zeros columns.Length chunk, Vectors.zeros chunk, Vectors.zeros chunk
        for first in start..chunk .. next - 1 do
            let count = min chunk (next - first)
            Array.Clear own
            Array.Copy(expected, first, own, 0, count)
            for i in 0 .. columns.Length - 1 do
                Array.Copy(columns[i], first, part[i], 0, count)
                Vectors.setProducts weighted 1.0 own part[i]
                sums[i] <- sums[i] + Vectors.dot own part[i]
                for j in 0..i do
                    products[i][j] <- products[i][j] + Vectors.dot weighted part[j]
        sums, products

    /// At least so many zeros. Fresh ones for each pass over a million rows would cost as much as the pass.
    let private borrow (length: int) : float[] =
        let values = Buffers.ArrayPool.Shared.Rent length
        Array.Clear(values, 0, length)
        values

    /// The columns are in the order of the places. The terms of each time of an event are multiplied by its weight, which is
    /// given by place, and which the value leaves out.
    let weighted (line: Timeline) (weightAt: int -> float) (columns: float[][]) (coefficients: float[]) : Evaluation =
        Jit.optimiseAtOnce ()
        let size, times, areEvents = coefficients.Length, line.Times, line.AreEvents
        let gradient, information = Vectors.zeros size, Matrix.zeros size size
        // Each row's η, then its risk, and last its expected events.
        let risks = borrow times.Length
        for j in 0 .. size - 1 do
            Vectors.addScaled risks coefficients[j] columns[j]
        // Sums of risk × columns over the rows at risk, and over the events of the present time.
        let atRisk, tied = Vectors.zeros size, Vectors.zeros size
        // Each row's risk × columns² enters once, times what it has gathered from every time at which it was at risk. These are
        // the steps in that sum, from the last place up.
        let steps = borrow times.Length
        // The denominators are multiplied, which saves most logarithms.
        let mutable value, product = 0.0, 1.0
        for stratum in 0 .. line.Strata.Length - 2 do
            let first, last = line.Strata[stratum], line.Strata[stratum + 1] - 1
            let mutable top, total, place = -infinity, 0.0, first
            for i in first..last do
                if risks[i] > top then
                    top <- risks[i]
            Array.Clear atRisk
            while place <= last do
                let start, weight = place, weightAt place
                let mutable events, ofEvents = 0, 0.0
                while place <= last && times[place] = times[start] do
                    let eta = risks[place] - top
                    let risk = exp eta
                    risks[place] <- risk
                    total <- total + risk
                    for j in 0 .. size - 1 do
                        atRisk[j] <- atRisk[j] + risk * columns[j][place]
                    if areEvents[place] then
                        events <- events + 1
                        ofEvents <- ofEvents + risk
                        value <- value + eta
                        for j in 0 .. size - 1 do
                            tied[j] <- tied[j] + risk * columns[j][place]
                            gradient[j] <- gradient[j] + weight * columns[j][place]
                    place <- place + 1
                if events > 0 then
                    // Efron takes the share k/events of the tied rows out of the kth denominator.
                    let mutable plain, shared, squares, mixed, sharedSquares = 0.0, 0.0, 0.0, 0.0, 0.0
                    for k in 0 .. events - 1 do
                        let share = float k / float events
                        let inverse = 1.0 / (total - share * ofEvents)
                        if not (product > 1e-20 && product < 1e20) then
                            value <- value + log product
                            product <- 1.0
                        product <- product * inverse
                        plain <- plain + weight * inverse
                        shared <- shared + weight * share * inverse
                        squares <- squares + weight * inverse * inverse
                        mixed <- mixed + weight * share * inverse * inverse
                        sharedSquares <- sharedSquares + weight * share * share * inverse * inverse
                    steps[place - 1] <- steps[place - 1] + plain
                    for i in start .. place - 1 do
                        if areEvents[i] && events > 1 then
                            steps[i] <- steps[i] - shared
                            if i > first then
                                steps[i - 1] <- steps[i - 1] + shared
                    for i in 0 .. size - 1 do
                        let row, onRisk, onTied =
                            information[i],
                            mixed * tied[i] - squares * atRisk[i],
                            mixed * atRisk[i] - sharedSquares * tied[i]
                        for j in 0..i do
                            row[j] <- row[j] + onRisk * atRisk[j] + onTied * tied[j]
                    Array.Clear tied
            let mutable gathered = 0.0
            for i in last .. -1 .. first do
                gathered <- gathered + steps[i]
                risks[i] <- risks[i] * gathered
        for sums, products in Threads.byStretch times.Length (expectedSums columns risks) do
            Vectors.addScaled gradient -1.0 sums
            Array.iter2 (fun row own -> Vectors.addScaled row 1.0 own) information products
        Buffers.ArrayPool.Shared.Return risks
        Buffers.ArrayPool.Shared.Return steps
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
                weighted line weights[i] columns point.Parameters)
            |> Array.append [| point.Evaluation |]
        let beside (left: int) = Array.map2 Array.append moments[left].Information moments[left + 1].Information
        { Value = moments[0].Value
          Gradient = Array.append moments[0].Gradient moments[1].Gradient
          Information = Array.append (beside 0) (beside 1) }
