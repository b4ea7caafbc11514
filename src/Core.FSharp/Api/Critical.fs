namespace Inference.Core

open System
open System.Threading
open Inference

/// Settings of a critical value. Start from Critical.defaults.
[<NoComparison; NoEquality>]
type CriticalOptions =
    {
        Level: float
        Alternative: Alternative
        /// The largest acceptable numerical error of the critical value. None takes the method's default.
        Precision: float option
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

/// A method's critical value on a design, which gives any contrast's half-width and p with no data.
[<Sealed>]
type CriticalValue internal (outcome: CriticalOutcome) =
    inherit Reportable(fun _ -> CriticalReport.describe outcome)
    member _.Method: string = outcome.Statement.Name
    member _.Guarantee: Guarantee = outcome.Statement.Guarantee

    /// On the t scale: q/√2 for Tukey, and λS for Tukey-Scheffé.
    member _.Value: float = outcome.Critical.Point

    /// Three standard errors of a sampled value; 0 for one computed by quadrature.
    member _.Error: float = outcome.Critical.Error

    /// λ, for Tukey-Scheffé.
    member _.Inflation: float option = outcome.Inflation

    /// For Siotani's method, the second-order Bonferroni value, if it exists. The exact value is no smaller.
    member _.LowerBound: float option = Option.bind fst outcome.Bracket

    /// For Siotani's method, Bonferroni's value. The exact value is no larger.
    member _.UpperBound: float option = Option.map snd outcome.Bracket

    member internal _.Outcome: CriticalOutcome = outcome

[<RequireQualifiedAccess>]
module Critical =
    /// Two-sided, at the 95% level.
    let defaults: CriticalOptions =
        { Level = 0.95
          Alternative = Alternative.TwoSided
          Precision = None
          Cancellation = CancellationToken.None
          Progress = None }

    /// The critical value, as from a printed table.
    let runWith
        (settings: CriticalOptions)
        (procedure: Procedure)
        (family: Family)
        (design: Design)
        : Result<CriticalValue, InferenceError> =
        Work.run
            { Options.watched settings.Cancellation settings.Progress with
                Level = settings.Level
                Alternative = settings.Alternative
                Precision = settings.Precision }
            (CriticalValues.run procedure family design >> CriticalValue)

    /// The same with the default settings.
    let run (procedure: Procedure) (family: Family) (design: Design) : Result<CriticalValue, InferenceError> =
        runWith defaults procedure family design

    /// The half-width of a contrast's interval, in units of the estimate of σ. The method must protect the contrast.
    let halfWidth (contrast: Contrast) (critical: CriticalValue) : Result<float, InferenceError> =
        attempt (fun () ->
            let law, deviation = critical.Outcome.LawOf contrast
            (Inference.Distributions.Law.critical law).Point * deviation)

    /// The adjusted p that a contrast would have at this t. Far in the tail of a sampled law it is an upper bound.
    let p (contrast: Contrast) (t: float) (critical: CriticalValue) : Result<float, InferenceError> =
        attempt (fun () ->
            requireFinite "The t statistic" t
            let law, _ = critical.Outcome.LawOf contrast
            (law.Tail(Observed.oriented critical.Outcome.Statement.Options t)).Value)
