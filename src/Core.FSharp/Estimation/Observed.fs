namespace Inference.Core

open Inference.Numerics

/// A contrast as the data give it.
[<Struct>]
type internal Observed = { Estimate: float; StandardError: float; Df: float }

module internal Observed =
    /// A contrast's estimate, standard error and df, or why it has none.
    let ofVector (estimates: Estimates) (vector: Sparse) : Result<Observed, string> =
        if not (estimates.Design.IsEstimable vector) then
            Error "it is not estimable"
        elif not (estimates.Design.Supports vector) then
            Error "it has no variance"
        else
            match estimates.Scale, estimates.Degrees.Of vector, estimates.StandardError vector with
            // A rank statistic is judged as an estimate whose standard error is 1. RankRows then gives its own numbers.
            | Ranks ranks, _, _ ->
                ranks.Test vector
                |> Result.map (fun ranked -> { Estimate = ranked.Z; StandardError = 1.0; Df = infinity })
            | _, Error reason, _ -> Error reason
            | _, Ok _, 0.0 -> Error "its values are constant, so its standard error is 0"
            | _, Ok df, se -> Ok { Estimate = estimates.Of vector; StandardError = se; Df = df }

    /// A departure from the null value, signed so that larger is more significant.
    let oriented (options: Options) (departure: float) : float =
        match options.Alternative with
        | Alternative.TwoSided -> abs departure
        | Alternative.Greater -> departure
        | Alternative.Less -> -departure

    let statistic (options: Options) (observed: Observed) : float =
        oriented options (observed.Estimate - options.Null) / observed.StandardError
