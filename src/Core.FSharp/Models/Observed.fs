namespace Inference.Core

open Inference.Numerics

/// A contrast as the data give it.
[<Struct; NoComparison; NoEquality>]
type internal Observed =
    {
        Value: float
        StandardError: float
        Df: float
        /// Takes the place of the value over the standard error.
        Test: InvertedTest option
    }

    member this.Estimate: float =
        match this.Test with
        | Some test -> test.Estimate.Value
        | None -> this.Value

    /// The t or z statistic against a value.
    member this.At(value: float) : float =
        match this.Test with
        | Some test -> test.At value
        | None -> (this.Value - value) / this.StandardError

    /// The lower limit at a critical value, for the side -1, or the upper for 1. Every limit is made here.
    member this.Limit(side: float, critical: float) : float =
        match this.Test with
        | Some test -> test.Limit side critical
        | None -> this.Value + side * critical * this.StandardError

module internal Observed =
    /// An estimate and its standard error, with no test of its own.
    let wald (estimate: float) (se: float) (df: float) : Observed =
        { Value = estimate; StandardError = se; Df = df; Test = None }

    let private plain (estimates: Estimates) (vector: Sparse) : Result<Observed, string> =
        if not (estimates.Design.IsEstimable vector) then
            Error "it is not estimable"
        elif not (estimates.Design.Supports vector) then
            Error "it has no variance"
        else
            match estimates.Degrees.Of vector, estimates.StandardError vector with
            | Error reason, _ -> Error reason
            | Ok _, 0.0 -> Error "its values are constant, so its standard error is 0"
            | Ok df, se -> Ok(wald (estimates.Of vector) se df)

    /// A contrast's estimate, standard error and df, or why it has none.
    let ofVector (estimates: Estimates) (vector: Sparse) : Result<Observed, string> =
        match estimates.InvertedTest vector with
        | Some(Ok test) ->
            estimates.Degrees.Of vector
            |> Result.map (fun df -> { Value = nan; StandardError = test.StandardError; Df = df; Test = Some test })
        | Some(Error reason) -> Error reason
        | None -> plain estimates vector

    /// A departure from the null value, signed so that larger is more significant.
    let oriented (options: Options) (departure: float) : float =
        match options.Alternative with
        | Alternative.TwoSided -> abs departure
        | Alternative.Greater -> departure
        | Alternative.Less -> -departure

    let statistic (options: Options) (observed: Observed) : float = oriented options (observed.At options.Null)
