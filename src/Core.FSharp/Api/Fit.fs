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

    /// For times to an event, each compared level's median, adjusted for nothing. Another kind of fit has none.
    member _.MedianTimes: MedianTime list =
        match TalliesReport.tallies state with
        | Some(Tallies.Survival curves) ->
            [ for curve in curves do
                  if curve.Count > 0 then
                      { Level = curve.Level
                        Count = curve.Count
                        Events = curve.Events
                        Median = present curve.Median
                        Lower = present curve.Lower
                        Upper = present curve.Upper } ]
        | _ -> []

    /// For grades, each compared level's share in each, as observed. Another kind of fit has none.
    member _.GradeShares: GradeShare list =
        match TalliesReport.tallies state with
        | Some(Tallies.Grades(grades, levels)) ->
            [ for level, counts in levels |> Array.filter (fun (_, counts) -> Array.sum counts > 0.0) do
                  for grade, count in Array.zip grades counts ->
                      { Level = level; Grade = grade; Count = int64 count; Share = count / Array.sum counts } ]
        | _ -> []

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
