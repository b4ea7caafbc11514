namespace Inference.Core

/// Where a model's levels are compared: at chosen values of a covariate, by their slopes, or one stratum at a time.
[<RequireQualifiedAccess>]
module Marginal =
    /// Compares the levels at each of these values of a covariate, in place of its mean. The values are strata.
    let at (column: string) (values: seq<float>) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> Fit(Holdings.at Options.defaults column values fit.State))

    /// Compares the levels' slopes on a covariate, in place of their means. A curve's slope is taken where the
    /// covariate is held.
    let slopes (column: string) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> Fit(Holdings.slopes Options.defaults column fit.State))

    /// Makes each stratum a family of its own, with the defaults of a one-way layout. The level then holds within each
    /// stratum, and not over all of them.
    let separately (fit: Fit) : Result<Fit, InferenceError> = attempt (fun () -> Fit(Holdings.separately fit.State))

    /// Averages over the other factors in proportion to their rows, and not with equal weights.
    let proportional (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () ->
            if fit.State.Model.Details.IsRanks then
                refuse (InferenceError.Request "Ranks have no marginal means to average.")
            Fit(FitState.withHolding { fit.State.Holding with ByRows = true } fit.State))
