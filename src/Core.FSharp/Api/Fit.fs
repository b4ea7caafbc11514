namespace Inference.Core

open Inference

/// A fitted model, or estimates with their covariance, ready for any procedure. It prints as its ANOVA table.
[<Sealed>]
type Fit internal (state: FitState) =
    inherit
        Reportable(fun host ->
            ModelReport.overview
                host
                (attempt (fun () -> Pooling.settle Options.defaults state) |> Result.defaultValue state))
    let model = state.Model
    member _.Response: string = state.Response

    /// The model as it was fitted. Given estimates have none.
    member _.Formula: string option = model.Formula

    /// The compared levels, in order. There are none until a model of several factors is told which to compare.
    member _.Levels: string list =
        state.Compared |> Result.map (_.Layout.Levels >> List.ofArray) |> Result.defaultValue []

    member _.Observations: int64 option = model.Observations

    /// The number of rows left out for missing values.
    member _.Dropped: int64 = state.Dropped

    /// The error standard deviation of a normal model with one variance.
    member _.Sigma: float option = Means.residualSd model

    /// The share of the total sum of squares that a least-squares fit explains.
    member _.RSquared: float option = model.Linear |> Option.bind (_.Squares >> OneVariance.rSquared)

    /// The factor on the variance of a count or a proportion.
    member _.Dispersion: float option = model.Counts |> Option.map _.Dispersion

    /// The negative binomial's θ, which is infinite where the counts vary no more than Poisson ones.
    member _.Theta: float option = model.Counts |> Option.bind _.Theta

    member internal _.State: FitState = state

/// The answer to a question about a fit.
[<AbstractClass>]
type Answer internal (describe: Host -> Report, state: FitState, statement: Statement, trial: unit -> Trial) =
    inherit Reportable(describe)

    /// The fit as the question took it, with its variances settled.
    member _.Fit: Fit = Fit state

    member _.Response: string = state.Response
    member _.Method: string = statement.Name
    member _.Guarantee: Guarantee = statement.Guarantee
    member _.Level: float = statement.Options.Level

    /// The family that the level covers, in words. It can be larger than the rows shown.
    member _.Protects: string = ClaimWords.protects statement.Claim.Protects

    member internal _.Trial() : Trial = trial ()
