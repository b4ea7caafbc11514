namespace Inference.Core.Survival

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
    /// The terms of each time of an event are multiplied by its weight, which is given by place.
    let weighted (line: Timeline) (weightAt: int -> float) (columns: float[][]) (coefficients: float[]) : Evaluation =
        Jit.optimiseAtOnce ()
        let size = coefficients.Length
        let gradient, information = Vectors.zeros size, Matrix.zeros size size
        let etas = line.Rows |> Array.map (fun row -> Vectors.dot columns[row] coefficients)
        // Sums of risk × columns over the rows at risk, and over the events of the present time.
        let atRisk, tied = Vectors.zeros size, Vectors.zeros size
        // Each row's risk × columns² enters once, times what it has gathered from every time at which it was at risk.
        let ofTime, ofOwnEvent = Vectors.zeros etas.Length, Vectors.zeros etas.Length
        let risks = Vectors.zeros etas.Length
        let mutable value = 0.0
        for stratum in 0 .. line.Strata.Length - 2 do
            let first, last = line.Strata[stratum], line.Strata[stratum + 1] - 1
            let mutable top, total, place = -infinity, 0.0, first
            for i in first..last do
                top <- max top etas[i]
            System.Array.Clear atRisk
            while place <= last do
                let start, weight = place, weightAt place
                let mutable events, ofEvents = 0, 0.0
                System.Array.Clear tied
                while place <= last && line.Times[place] = line.Times[start] do
                    let row = columns[line.Rows[place]]
                    risks[place] <- exp (etas[place] - top)
                    total <- total + risks[place]
                    Vectors.addScaled atRisk risks[place] row
                    if line.AreEvents[place] then
                        events <- events + 1
                        ofEvents <- ofEvents + risks[place]
                        value <- value + weight * (etas[place] - top)
                        Vectors.addScaled tied risks[place] row
                    place <- place + 1
                // Efron takes the share k/events of the tied rows out of the kth denominator.
                let mutable plain, shared, squares, mixed, sharedSquares = 0.0, 0.0, 0.0, 0.0, 0.0
                for k in 0 .. events - 1 do
                    let share = float k / float events
                    let inverse = 1.0 / (total - share * ofEvents)
                    value <- value + weight * log inverse
                    plain <- plain + weight * inverse
                    shared <- shared + weight * share * inverse
                    squares <- squares + weight * inverse * inverse
                    mixed <- mixed + weight * share * inverse * inverse
                    sharedSquares <- sharedSquares + weight * share * share * inverse * inverse
                ofTime[place - 1] <- plain
                if events > 0 then
                    for i in start .. place - 1 do
                        if line.AreEvents[i] then
                            ofOwnEvent[i] <- shared
                            Vectors.addScaled gradient weight columns[line.Rows[i]]
                    for i in 0 .. size - 1 do
                        Vectors.addScaled information[i] (mixed * tied[i] - squares * atRisk[i]) atRisk
                        if events > 1 then
                            Vectors.addScaled information[i] (mixed * atRisk[i] - sharedSquares * tied[i]) tied
            let mutable gathered = 0.0
            for i in last .. -1 .. first do
                gathered <- gathered + ofTime[i]
                let row, expected = columns[line.Rows[i]], risks[i] * (gathered - ofOwnEvent[i])
                Vectors.addScaled gradient -expected row
                for j in 0 .. size - 1 do
                    Vectors.addScaled information[j] (expected * row[j]) row
        // Risks that underflow leave no number, and such a point is far from any maximum.
        { Value = (if System.Double.IsFinite(value + Matrix.trace information) then value else -infinity)
          Gradient = gradient
          Information = information }

    /// With each coefficient free to drift along the rank of the time (Grambsch and Therneau 1994).
    let drifting (line: Timeline) (columns: float[][]) (coefficients: float[]) : Evaluation =
        let ranks, order = Vectors.zeros line.Times.Length, Array.init line.Times.Length id
        let sorted = Array.copy line.Times
        System.Array.Sort(sorted, order)
        let mutable first = 0
        for next in 1 .. sorted.Length do
            if next = sorted.Length || sorted[next] > sorted[first] then
                for i in first .. next - 1 do
                    ranks[order[i]] <- 0.5 * float (first + next) / float sorted.Length - 0.5
                first <- next
        let moments =
            Array.init 3 (fun power -> weighted line (fun place -> pown ranks[place] power) columns coefficients)
        let beside (left: int) = Array.map2 Array.append moments[left].Information moments[left + 1].Information
        { Value = moments[0].Value
          Gradient = Array.append moments[0].Gradient moments[1].Gradient
          Information = Array.append (beside 0) (beside 1) }
