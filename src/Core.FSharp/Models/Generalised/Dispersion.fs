namespace Inference.Core.Generalised

open Inference.Core
open Inference.Distributions
open Inference.Numerics


/// The factor on a count's variance, and its df, which are infinite if it is taken as known.
[<NoComparison>]
type internal Dispersion = { Factor: float; Df: float; Choices: Chosen list }


module internal Dispersion =
    let private known: Dispersion = { Factor = 1.0; Df = infinity; Choices = [] }

    /// How much longer the limits of all pairs are for having their variance estimated.
    let private costOfDf: int * float -> float =
        Memo.bounded 1_000 (fun (levels, df) ->
            MaxT.rangeCritical levels df 0.05 / MaxT.rangeCritical levels infinity 0.05)

    /// Rows of one trial each say nothing of dispersion. Nor do those that are fitted exactly, though R counts their df.
    let pearson (settings: ResponseSettings) (rows: float) (fit: CountFit) : Pearson option =
        let df =
            if settings.Dispersion.IsAuto then
                rows - fit.LostRows - float (fit.Whole |> Option.map _.Rank |> Option.defaultValue 0)
            else
                rows - float fit.Rank
        if df > 0.0 && not (settings.Law.IsBinomial && Array.sum fit.Patterns.Sizes = rows) then
            Some { ChiSquared = fit.Pearson; Df = df }
        else
            None

    let private estimated (df: float) (fit: CountFit) : Dispersion =
        if df <= 0.0 then
            refuse (
                InferenceError.Data
                    "The model has a parameter for every row, which leaves nothing to estimate the dispersion from."
            )
        if fit.Pearson <= 1e-20 * df then
            refuse (InferenceError.Data "The model fits every row exactly, so its dispersion would be 0.")
        { known with Factor = fit.Pearson / df; Df = df }

    /// By default, whichever of the model's own variance and Pearson's gives the pairs of the levels the wider limits.
    let choose (settings: ResponseSettings) (rows: float) (levels: int) (fit: CountFit) : Dispersion =
        let chosen (factor: float) (df: float) (choice: DispersionChoice) =
            { Factor = factor; Df = df; Choices = [ Chosen.Dispersion choice ] }
        match settings.Dispersion, pearson settings rows fit with
        | DispersionRule.Estimated, _ -> estimated (rows - float fit.Rank) fit
        | _ when settings.Law.IsNegativeBinomial && rows <= float fit.Rank ->
            refuse (
                InferenceError.Data(
                    "The model has a parameter for every row, which leaves nothing to estimate theta from. Take the counts as Poisson ones "
                    + Remedy.CountModel.Hint
                    + "."
                )
            )
        | DispersionRule.Fixed, _
        | _, None -> known
        | _, Some found when settings.Law.IsNegativeBinomial ->
            chosen (max 1.0 (found.ChiSquared / found.Df)) found.Df (DispersionChoice.ForTheta found.Df)
        | _, Some found when
            found.ChiSquared >= found.Df || found.ChiSquared / found.Df * costOfDf (levels, found.Df) ** 2.0 > 1.0
            ->
            chosen (found.ChiSquared / found.Df) found.Df (DispersionChoice.OfRows found.Df)
        | _ -> chosen 1.0 infinity DispersionChoice.One

    /// Where a model takes its dispersion as 1: a clear excess, by a test or by a size that matters to the level.
    let doubts (settings: ResponseSettings) (spread: Pearson option) : Doubt list =
        match spread with
        | Some found when settings.Dispersion.IsFixed && not settings.Law.IsNegativeBinomial ->
            let ratio, p = found.ChiSquared / found.Df, ChiSquared.upperTail found.Df found.ChiSquared
            if (p < 0.01 && ratio > 1.1) || (p < 0.05 && ratio > 1.5) then
                [ Doubt.Overdispersed(settings.Law, ratio) ]
            else
                []
        | _ -> []
