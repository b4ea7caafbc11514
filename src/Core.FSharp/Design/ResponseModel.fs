namespace Inference.Core

open System.Collections.Generic

[<RequireQualifiedAccess>]
type internal ResponseLaw =
    | Normal
    | Binomial
    | Poisson
    | NegativeBinomial
    | Ordinal
    | Survival
    | Ranks

[<RequireQualifiedAccess>]
type internal DispersionRule =
    | Auto
    | Fixed
    | Estimated

type internal ResponseSettings =
    {
        Law: ResponseLaw
        /// Whether the request named the law. Otherwise a response of 0 and 1 is binomial.
        IsNamed: bool
        Transform: string option
        Trials: string option
        Exposure: string option
        /// Of the response or, for times to an event, of the status.
        Event: string option
        /// The column that says whether a time ended in the event.
        Status: string option
        /// The factors whose combinations each have a baseline hazard of their own.
        Strata: string list
        Order: string list
        Dispersion: DispersionRule
        WaldLimits: bool
        Firth: bool
        OnResponseScale: bool
    }

    member this.IsCount: bool = this.Law.IsPoisson || this.Law.IsNegativeBinomial
    member this.IsGeneralised: bool = this.Law.IsBinomial || this.IsCount

    /// Proportional odds or hazards.
    member this.IsProportional: bool = this.Law.IsOrdinal || this.Law.IsSurvival

    /// A penalised estimate has no score test.
    member this.HasScoreLimits: bool = not (this.WaldLimits || this.Firth)

    /// The column that says how large each row is.
    member this.Size: string option = Option.orElse this.Trials this.Exposure

    /// The levels that are named, of a response that is text.
    member this.Levels: string list = if this.Law.IsSurvival then [] else Option.toList this.Event @ this.Order

    /// The first setting that contradicts the others.
    member this.Conflict: string option =
        [ this.Transform.IsSome && this.IsGeneralised,
          "A binomial or count model has its own link, and takes no transformation."
          this.Transform.IsSome && this.Law.IsRanks, "A transformation changes no rank. Use one or the other."
          this.Transform.IsSome && this.IsProportional,
          "Grades and times to an event are analysed by their order, which a transformation does not change."
          not this.Strata.IsEmpty && not this.Law.IsSurvival, "Strata belong to times to an event."
          (this.Trials.IsSome || (this.Event.IsSome && not this.Law.IsSurvival)) && not this.Law.IsBinomial,
          "Trials and an event belong to a binomial response."
          this.Trials.IsSome && this.Event.IsSome,
          "A binomial response is a count out of trials, or has a level that is the event, but not both."
          this.Exposure.IsSome && not this.IsCount, "An exposure belongs to a Poisson or negative binomial response."
          not this.Order.IsEmpty && not (this.Law.IsRanks || this.Law.IsOrdinal),
          "An order of the response's levels belongs to the rank methods or to an ordinal response."
          List.distinct this.Order <> this.Order, "The order names a level twice."
          (this.Dispersion.IsEstimated || this.Firth) && not (this.Law.IsBinomial || this.Law.IsPoisson),
          "An estimated dispersion and Firth's penalty belong to a binomial or Poisson response."
          this.OnResponseScale && not (this.IsGeneralised || this.Law.IsNormal),
          "The response scale belongs to a binomial or count model, or to a transformed response." ]
        |> List.tryFind fst
        |> Option.map snd

/// How a response is analysed: as it is, transformed, as a proportion, a count, a grade or a time to an event, or by its ranks.
[<Sealed>]
type ResponseModel internal (settings: ResponseSettings) =
    member internal _.Settings: ResponseSettings = settings

[<RequireQualifiedAccess>]
module ResponseModel =
    /// Normal errors, on the response's own scale, even if it is only ever 0 or 1.
    let normal: ResponseModel =
        ResponseModel
            { Law = ResponseLaw.Normal
              IsNamed = true
              Transform = None
              Trials = None
              Exposure = None
              Event = None
              Status = None
              Strata = []
              Order = []
              Dispersion = DispersionRule.Auto
              WaldLimits = false
              Firth = false
              OnResponseScale = false }

    /// What a request has that does not say.
    let internal unnamed: ResponseModel = ResponseModel { normal.Settings with IsNamed = false }

    let private ofLaw (law: ResponseLaw) : ResponseModel = ResponseModel { normal.Settings with Law = law }

    /// A response of 0 and 1, on the logit scale. `outOf` and `withEvent` give its other forms.
    let binomial: ResponseModel = ofLaw ResponseLaw.Binomial

    /// Counts, on the log scale.
    let poisson: ResponseModel = ofLaw ResponseLaw.Poisson

    /// Counts that vary more than Poisson ones, on the log scale.
    let negativeBinomial: ResponseModel = ofLaw ResponseLaw.NegativeBinomial

    /// Grades, by proportional odds. They are whole numbers, or the levels that `inOrder` names.
    let ordinal: ResponseModel = ofLaw ResponseLaw.Ordinal

    /// Times to an event, by Cox's model. The column named is 1 where the event was seen and 0 where the time was censored,
    /// or has the level that `withEvent` names.
    let survival (status: string) : ResponseModel =
        ResponseModel { normal.Settings with Law = ResponseLaw.Survival; Status = Some status }

    /// Gives each combination of these factors a baseline hazard of its own.
    let stratifiedBy (factors: seq<string>) (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Strata = List.ofSeq factors }

    /// Rank methods, for independent groups or one complete block factor.
    let ranks: ResponseModel = ofLaw ResponseLaw.Ranks

    /// Analyses a function of the response: log, log2, log10, log1p, sqrt or logit.
    let transformed (name: string) (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Transform = Some name }

    /// The response counts events out of the trials in this column.
    let outOf (trials: string) (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Trials = Some trials }

    /// The response has two levels, of which this one is the event.
    let withEvent (level: string) (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Event = Some level }

    /// The counts are per unit of this column.
    let per (exposure: string) (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Exposure = Some exposure }

    /// The response is text, whose levels rise in this order.
    let inOrder (levels: seq<string>) (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Order = List.ofSeq levels }

    /// Scales the covariance by Pearson's χ² over the residual df, and uses t on those df.
    let withEstimatedDispersion (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Dispersion = DispersionRule.Estimated }

    /// Takes the dispersion as 1, and a negative binomial's theta as known at its maximum likelihood estimate. By default
    /// the limits allow for the dispersion wherever the rows can show it.
    let withFixedDispersion (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with Dispersion = DispersionRule.Fixed }

    /// Gives proportions and counts the limits estimate ± critical value × standard error, in place of score limits.
    let withWaldLimits (model: ResponseModel) : ResponseModel = ResponseModel { model.Settings with WaldLimits = true }

    /// Maximises the likelihood with Jeffreys's penalty, which gives every level a finite estimate.
    let withFirth (model: ResponseModel) : ResponseModel = ResponseModel { model.Settings with Firth = true }

    /// Compares the proportions or rates themselves, or the means of a transformed response once they are mapped back.
    let onResponseScale (model: ResponseModel) : ResponseModel =
        ResponseModel { model.Settings with OnResponseScale = true }

/// Turns the levels of a response that is text into numbers: 1 for the event and 0 for the other, or a place in the order.
[<Sealed>]
type internal ResponseLevels(model: ResponseModel) =
    let settings, known = model.Settings, Dictionary<string, float>()
    let mutable other: string option = None

    do
        settings.Order |> List.iteri (fun place level -> known[level] <- float (place + 1))
        settings.Event |> Option.iter (fun level -> known[level] <- 1.0)

    /// Whether the response is read as text.
    member _.AreText: bool = not settings.Levels.IsEmpty

    /// The number, or what is wrong with the level.
    member _.Read(level: string) : Result<float, string> =
        match known.TryGetValue level, settings.Event, other with
        | (true, value), _, _ -> Ok value
        | _, None, _ ->
            Error("is not in the order " + Wording.listing settings.Order + ". Name every level of the response.")
        | _, Some event, Some second ->
            Error(
                "is a third level, beside the event "
                + Wording.quote event
                + " and "
                + Wording.quote second
                + ". A binary response has two."
            )
        | _, Some _, None ->
            other <- Some level
            known[level] <- 0.0
            Ok 0.0

    /// The same for a row of data in memory, counted from 1.
    member this.ReadRow(row: int64, column: string, level: string) : Result<float, InferenceError> =
        this.Read level
        |> Result.mapError (fun problem ->
            let place = "Row " + Wording.large (float row) + ", column " + Wording.quote column
            InferenceError.Data(place + ": " + Wording.quote level + " " + problem))

module internal StatusLevels =
    /// The reader of a status that is text.
    let model (event: string) : ResponseModel = ResponseModel.withEvent event ResponseModel.binomial
