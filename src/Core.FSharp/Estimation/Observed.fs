namespace Inference.Core

open Inference.Numerics

/// A contrast as the data give it.
[<Struct; NoComparison; NoEquality>]
type internal Observed =
    { Estimate: float
      StandardError: float
      Df: float
      Score: ScoreTest option }

    /// The t or z statistic against a value.
    member this.At(value: float) : float =
        match this.Score with
        | Some test -> test.At value
        | None -> (this.Estimate - value) / this.StandardError

    /// The value against which the statistic is a given one: the lower limit at a critical value, the upper at minus it.
    member this.Where(statistic: float) : float =
        match this.Score with
        | Some test -> test.Where statistic
        | None -> this.Estimate - statistic * this.StandardError

module internal Observed =
    let private plain (estimates: Estimates) (vector: Sparse) : Result<Observed, string> =
        if not (estimates.Design.IsEstimable vector) then
            Error "it is not estimable"
        elif not (estimates.Design.Supports vector) then
            Error "it has no variance"
        else
            match estimates.Scale, estimates.Degrees.Of vector, estimates.StandardError vector with
            // A rank statistic is judged as an estimate whose standard error is 1. RankRows then gives its own numbers.
            | Ranks ranks, _, _ ->
                ranks.Test vector
                |> Result.map (fun ranked -> { Estimate = ranked.Z; StandardError = 1.0; Df = infinity; Score = None })
            | _, Error reason, _ -> Error reason
            | _, Ok _, 0.0 -> Error "its values are constant, so its standard error is 0"
            | _, Ok df, se -> Ok { Estimate = estimates.Of vector; StandardError = se; Df = df; Score = None }

    /// A contrast's estimate, standard error and df, or why it has none.
    let ofVector (estimates: Estimates) (vector: Sparse) : Result<Observed, string> =
        match estimates.ScoreOf vector with
        | Some test ->
            Ok
                { Estimate = test.Estimate
                  StandardError = test.StandardError
                  Df = estimates.Design.Df
                  Score = Some test }
        | None -> plain estimates vector

    /// A departure from the null value, signed so that larger is more significant.
    let oriented (options: Options) (departure: float) : float =
        match options.Alternative with
        | Alternative.TwoSided -> abs departure
        | Alternative.Greater -> departure
        | Alternative.Less -> -departure

    let statistic (options: Options) (observed: Observed) : float = oriented options (observed.At options.Null)
