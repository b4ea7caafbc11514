/// The numbers that steer the max-t engine. Changing one changes sampled results, within their stated error.
module internal Inference.Distributions.Tuning

open Inference.Core

/// The error of a critical value, unless the caller asks for another.
let defaultPrecision: float = 1e-3

let outOfReach (wanted: float) : InferenceError =
    InferenceError.OutOfReach(
        "A precision of " + Wording.number wanted + " is out of reach for this family. Ask for less."
    )

/// The error that the manual states for a sampled p-value: the smaller of an absolute and a relative one.
let statedPError (p: float) : float = min 5e-4 (0.05 * p)

/// The goals of one stage. They leave room under the stated error for two blended stages and the noise of the estimate.
let absoluteGoal: float = 2.8e-4

let relativeGoal: float = 0.02

/// A looser precision loosens the absolute goal with it.
let absoluteGoalOf (options: Options) : float =
    absoluteGoal * max 1.0 (defaultArg options.Precision defaultPrecision / defaultPrecision)

/// Past this many dimensions the default precision is stated in the level, which takes far fewer points.
let manyDimensions: int = 30

let isStatedInLevel (options: Options) (dimension: int) : bool = options.Precision.IsNone && dimension > manyDimensions

/// The error of the level there.
let levelError (alpha: float) : float = min 1e-3 (0.02 * alpha)

/// The error of a p-value there.
let loosePError (p: float) : float = min (max 1e-3 (0.005 * p)) (0.05 * p)

/// The error that is allowed in a p-value.
let allowedPError (options: Options) (dimension: int) (p: float) : float =
    if isStatedInLevel options dimension then
        loosePError p
    else
        min (statedPError 1.0 * absoluteGoalOf options / absoluteGoal) (0.05 * p)

/// Even there, a sample pursues the usual precision for so many operations.
let private littleWork: float = 2e9

let settlesForLevel (options: Options) (dimension: int) (work: float) : bool =
    isStatedInLevel options dimension && work >= littleWork

/// The absolute goal for a tail of this size, for a sample that has cost so much work.
let absoluteGoalAt (options: Options) (dimension: int) (work: float) (tail: float) : float =
    if settlesForLevel options dimension work then
        absoluteGoal * max 2.0 (10.0 * tail)
    else
        absoluteGoalOf options

let goalFor (options: Options) (dimension: int) (work: float) (tail: float) : float =
    min (absoluteGoalAt options dimension work tail) (relativeGoal * tail)

/// The share of its error that counts against the goals, for a sample that no other is blended with.
let soleShare: float = 0.75

/// A stage that ends its budget within this multiple of its goal is still inside the stated error.
let tolerableExcess: float = 1.5

/// The critical value is tuned to this share of its precision, since its error is itself estimated.
let precisionMargin: float = 0.9

/// The relative error from single precision and from the binning, which more points do not reduce.
let rounding: float = 5e-7

/// The error falls as points to this power at best, which tells early that a precision is out of reach.
let bestRate: float = 0.9

/// The points needed grow about as the excess to this power. It serves the report of progress only.
let usualGrowth: float = 1.7

/// A precision that is out of reach is pursued for this share of the budget only.
let hopelessShare: float = 1.0 / 16.0

/// The points of a trial, and those that a stage starts with.
let firstPoints: int = 8192

/// Where points are cheap the central stage starts with more, so that its error is estimated well.
let centralPoints (cost: float) : int = if cost < 1000.0 then 4 * firstPoints else firstPoints

/// Stages above the critical value serve small p-values only, where the relative goal is soon met or never.
let upperBudget: float = 2.0 ** 20.0

/// The distance between stages, as a score. Focused directions stay efficient about this far from their centre.
let rung: float = 1.25

/// The step by which the central stage's reach is tried, and the score past which uniform directions miss the tail in
/// more than three dimensions.
let reachStep: float = 0.2

let uniformReach: float = 6.0

/// Uniform directions miss a stratum's tail in more dimensions than this.
let uniformDimensions: int = 7

/// Past this score a normal tail underflows.
let highestScore: float = 38.0

/// Uniform directions are always the better ones above the first tail, and for some families above the second.
/// Below the third, focused ones always are.
let alwaysUniform: float = 0.25

let oftenUniform: float = 5e-4
let alwaysFocused: float = 1e-4

/// Uniform directions gain more from the Sobol points as they grow, so focused ones must win by this factor.
let focusedHandicap: float = 1.1

/// The tails at which the body of the law is checked, and that of the lowest stage's centre.
let bodyTails: float list = [ 0.8; 0.5; 0.25 ]

let lowestStageTail: float = 0.4

/// A tail this small is reported as its bound, and so is one whose two bounds are this close.
let negligibleTail: float = 1e-295

let boundsMeet: float = 1.001

/// Each use of directions has a stream of its own, so that a choice made on one does not bias the estimate from another.
module Stream =
    let central: int = 0
    let singleTail: int = 1
    let uniformTrial: int = -1
    let focusedTrial: int = -2
    let roughCritical: int = -3
    let nested: int = 2
    let ofStratum (index: int) : int = 10_000 + index
    let ofRung (index: int) : int = 1000 + index
