namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics

/// A p-value, or an upper bound on one.
[<Struct>]
type internal PValue =
    { Value: float
      IsBound: bool }

    static member Of(value: float) : PValue = { Value = value; IsBound = false }

/// A critical value and its numerical error, which is 0 for one computed by quadrature.
type internal CriticalPoint = { Point: float; Error: float }

/// The law that a t statistic is referred to, at one df and level.
[<NoComparison; NoEquality>]
type internal Law =
    {
        Critical: Lazy<CriticalPoint>
        Tail: float -> PValue
        /// The tail, for a caller that wants one value and no critical value.
        TailAlone: float -> PValue
        /// How far the tail at the critical value may be from α. It is 0 for a law by quadrature.
        Slack: float
    }

module internal Law =
    let tooLarge: InferenceError =
        InferenceError.OutOfReach
            "The critical value is too large to represent. Use more degrees of freedom or a lower level."

    /// The critical value, which must be a number.
    let critical (law: Law) : CriticalPoint =
        if Double.IsFinite law.Critical.Value.Point then law.Critical.Value else refuse tooLarge

    let closedForm (critical: unit -> float) (tail: float -> float) : Law =
        { Critical = lazy { Point = critical (); Error = 0.0 }
          Tail = tail >> PValue.Of
          TailAlone = tail >> PValue.Of
          Slack = 0.0 }

    /// The law of a contrast that is judged on a scale longer than its standard error by this factor.
    let stretched (factor: float) (law: Law) : Law =
        { Critical = lazy { Point = factor * law.Critical.Value.Point; Error = factor * law.Critical.Value.Error }
          Tail = (fun t -> law.Tail(t / factor))
          TailAlone = (fun t -> law.TailAlone(t / factor))
          Slack = law.Slack }

    /// Fits a costly tail piece by piece, as a family may want thousands of values. A bound is cheap, and is not fitted.
    let fitted (tolerance: float) (tail: float -> PValue) : float -> PValue =
        let logTail (y: float) =
            let p = tail (sinh y)
            if p.IsBound || p.Value <= 0.0 then nan else log p.Value
        let curve = Curve(logTail, -4.0, 4.0, 0.125, 7, tolerance, 3)
        fun t ->
            let y = Math.Asinh t
            let value = if abs y < 4.0 then curve.At y else nan
            if Double.IsNaN value then tail t else PValue.Of(exp (min 0.0 value))
