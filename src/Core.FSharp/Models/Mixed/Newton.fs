namespace Inference.Core.Mixed

open System
open Inference.Numerics

/// Where a search for the least criterion ended.
[<NoComparison; NoEquality>]
type internal Optimum = { Point: Point; Derivatives: Derivatives; Frame: Frame; Converged: bool }

[<NoComparison; NoEquality>]
type internal Step =
    {
        /// The change in θ.
        Change: float[]
        /// The fall in the criterion that the gradient alone predicts.
        Fall: float
        /// Whether it ends on a bound. If so, a small fall shows only that the bound is near.
        IsCutShort: bool
    }

/// Fisher scoring and then Newton's method, within the limits of the parameters.
module internal Newton =
    /// A predicted fall is twice the squared distance to the optimum in standard errors, so this is 1e-8 of one.
    [<Literal>]
    let private Settled = 2e-16

    /// A predicted fall that is accepted if rounding keeps it from shrinking.
    [<Literal>]
    let private SettledInRounding = 1e-9

    /// Scoring is the safer far from the optimum, but converges only linearly. It stops at this fall or step.
    [<Literal>]
    let private ScoringFall = 1.0

    [<Literal>]
    let private ScoringSteps = 8

    [<Literal>]
    let private MostSteps = 200

    [<Literal>]
    let private MostHalvings = 40

    /// Past this, V is so nearly singular that fewer than five digits are left.
    [<Literal>]
    let private MostMagnification = 1e11

    /// The share of the predicted fall that a step must bring (Armijo's rule).
    [<Literal>]
    let private EnoughFall = 1e-4

    /// Moves towards the least value of the quadratic model over the free coordinates, as far as the first bound.
    /// Gives the coordinate that met its bound, −1 if none did, or None if the model has no least value.
    let private advance
        (frame: Frame)
        (gradient: float[])
        (hessian: Matrix)
        (held: bool[])
        (move: float[])
        : int option =
        let free = Frame.others held
        match Symmetric.inverseRoot (Matrix.restricted hessian free) with
        | None -> None
        | Some root ->
            let downhill = Vectors.zeros free.Length
            for k in 0 .. free.Length - 1 do
                downhill[k] <- -(gradient[free[k]] + Vectors.dot hessian[free[k]] move)
            let whole = Matrix.apply (Matrix.transpose root) (Matrix.apply root downhill)
            let mutable share = 1.0
            let mutable blocking = -1
            let mutable bound = 0.0
            for k in 0 .. free.Length - 1 do
                let i = free[k]
                let limit = if whole[k] < 0.0 then frame.Lowest[i] else frame.Highest[i]
                if whole[k] <> 0.0 && (limit - move[i]) / whole[k] < share then
                    share <- (limit - move[i]) / whole[k]
                    blocking <- i
                    bound <- limit
            for k in 0 .. free.Length - 1 do
                move[free[k]] <- if free[k] = blocking then bound else move[free[k]] + share * whole[k]
            Some blocking

    /// The least value of the quadratic model within the bounds, keeping the `still` coordinates where they are.
    let rec private withinBounds (frame: Frame) (gradient: float[]) (hessian: Matrix) (still: bool[]) : Step option =
        let held, move = still.Clone() :?> bool[], Vectors.zeros gradient.Length
        let mutable outcome = advance frame gradient hessian held move
        let mutable isCutShort = false
        while outcome.IsSome && outcome.Value >= 0 do
            held[outcome.Value] <- true
            isCutShort <- isCutShort || move[outcome.Value] <> 0.0
            outcome <- advance frame gradient hessian held move
        // Two variances that both go to 0 can keep no covariance.
        let fewer = still.Clone() :?> bool[]
        let mutable isRepeated = false
        for i in Frame.others held do
            if held[frame.FirstEnd[i]] && held[frame.SecondEnd[i]] then
                fewer[i] <- true
                isRepeated <- true
        match outcome with
        | None -> None
        | Some _ when isRepeated -> withinBounds frame gradient hessian fewer
        | Some _ ->
            Some
                { Change = Matrix.apply (Matrix.transpose frame.Directions) move
                  Fall = -(Vectors.dot gradient move)
                  IsCutShort = isCutShort }

    /// The step under a blend of the expected and observed second derivatives, if that is positive definite.
    let private stepWith (frame: Frame) (derivatives: Derivatives) (expectedShare: float) : Step option =
        let blend = Matrix.scaled expectedShare derivatives.Expected
        Matrix.addScaled blend (1.0 - expectedShare) derivatives.Observed
        withinBounds frame (Matrix.apply frame.Directions derivatives.Gradient) (Frame.hessian frame blend) frame.Held

    /// Newton's step, with as little of the expected information mixed in as makes it go downhill.
    let rec private dampedStep (frame: Frame) (derivatives: Derivatives) (expectedShare: float) : Step option =
        match stepWith frame derivatives expectedShare with
        | None when expectedShare < 1.0 -> dampedStep frame derivatives (Math.Max(1.0 / 64.0, 2.0 * expectedShare))
        | found -> found

    let private nextStep (frame: Frame) (derivatives: Derivatives) (taken: int) : Step option =
        match (if taken < ScoringSteps then stepWith frame derivatives 1.0 else None) with
        | Some scoring when scoring.Fall > ScoringFall -> Some scoring
        | _ -> dampedStep frame derivatives 0.0

    let private lineSearch (structure: Structure) (from: Point) (step: Step) : Point option =
        let mutable found = None
        let mutable halvings = 0
        while found.IsNone && halvings < MostHalvings do
            let share = Math.ScaleB(1.0, -halvings)
            match
                Likelihood.at structure (Frame.moved structure.Domains from.Theta (Vectors.scaled share step.Change))
            with
            | Some point when point.Criterion <= from.Criterion - EnoughFall * share * step.Fall + from.Rounding ->
                found <- Some point
            | _ -> halvings <- halvings + 1
        found

    /// One step by scoring, with the fall that it predicted. None where none leads downhill.
    let score (structure: Structure) (from: Point) (derivatives: Derivatives) : (Point * float) option =
        match stepWith (Frame.around structure.Domains from.Theta derivatives.Gradient) derivatives 1.0 with
        | Some step when step.Fall <= Settled && not step.IsCutShort -> Some(from, 0.0)
        | Some step -> lineSearch structure from step |> Option.map (fun point -> point, step.Fall)
        | None -> None

    let private isSettled (point: Point) (step: Step) (lastFall: float) : bool =
        let isRounding = step.Fall <= Math.Min(SettledInRounding, point.Rounding) && step.Fall >= lastFall
        not step.IsCutShort && (step.Fall <= Settled || isRounding)

    /// Descends from a point. `report` hears the share done, judged by the digits of the predicted fall.
    let minimise (report: float -> unit) (structure: Structure) (start: Point) (atStart: Derivatives) : Optimum =
        let reached (point: Point) (derivatives: Derivatives) =
            { Point = point
              Derivatives = derivatives
              Frame = Frame.around structure.Domains point.Theta derivatives.Gradient
              Converged = false }
        let mutable current = reached start atStart
        let mutable lastFall = infinity
        let mutable taken = 0
        let mutable searching = true
        while searching && taken < MostSteps do
            searching <- false
            match nextStep current.Frame current.Derivatives taken with
            | None -> ()
            | Some step when isSettled current.Point step lastFall -> current <- { current with Converged = true }
            | Some step ->
                let rows = float structure.Rows
                report (Math.Clamp(log (step.Fall / rows) / log (Settled / rows), 0.0, 1.0))
                match lineSearch structure current.Point step with
                | None -> ()
                | Some point ->
                    current <- reached point (Likelihood.derivatives point)
                    lastFall <- step.Fall
                    taken <- taken + 1
                    searching <- point.Factorised.Magnification < MostMagnification
        current
