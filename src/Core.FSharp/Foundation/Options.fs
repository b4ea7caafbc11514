namespace Inference.Core

open System
open System.Threading

/// The side on which a difference is looked for.
[<RequireQualifiedAccess>]
type Alternative =
    | TwoSided
    /// Upper limits only.
    | Less
    /// Lower limits only.
    | Greater

    /// The name used on the command line and in JSON.
    member this.Name: string =
        match this with
        | TwoSided -> "two-sided"
        | Less -> "less"
        | Greater -> "greater"

/// How the real joint level relates to the stated one.
[<RequireQualifiedAccess>]
type Guarantee =
    /// The two are equal.
    | Exact
    /// The real level is at least the stated one.
    | Conservative
    /// The real level may fall on either side.
    | Approximate
    /// The level holds for each row alone.
    | PerComparison

    /// The name used in every output.
    member this.Name: string =
        match this with
        | Exact -> "exact"
        | Conservative -> "conservative"
        | Approximate -> "approximate"
        | PerComparison -> "per-comparison"

/// Settings shared by all procedures. Start from Options.defaults.
[<NoComparison; NoEquality>]
type Options =
    {
        /// The joint confidence level, above 0.2 and below 1.
        Level: float
        Alternative: Alternative
        /// The value that every row is tested against: a ratio where the rows are ratios. On any scale, 0 means no difference.
        Null: float
        /// The largest acceptable numerical error of the critical value. None takes the method's default.
        Precision: float option
        Cancellation: CancellationToken
        /// Receives the share of the call that is done. It never falls, and it ends at 1.
        Progress: IProgress<float> option
    }

    // A level of up to 15 decimals is subtracted as written, which makes 1 - 0.95 exactly 0.05.
    member internal this.Alpha: float =
        let written = Math.Round(this.Level * 1e15)
        if this.Level > 1e-6 && this.Level < 0.999999999 && written / 1e15 = this.Level then
            (1e15 - written) / 1e15
        else
            1.0 - this.Level

    member internal this.TwoSided: bool = this.Alternative.IsTwoSided

[<RequireQualifiedAccess>]
module Options =
    /// Two-sided, at the 95% level, against 0.
    let defaults: Options =
        { Level = 0.95
          Alternative = Alternative.TwoSided
          Null = 0.0
          Precision = None
          Cancellation = CancellationToken.None
          Progress = None }

    /// The defaults at another level.
    let atLevel (level: float) : Options = { defaults with Level = level }

    let internal validate (options: Options) : unit =
        requireProbability "level" options.Level
        requireProbability "error rate (1 - level)" options.Alpha
        if options.Level <= 0.2 then
            refuse (
                InferenceError.InvalidRequest(
                    "The level is the confidence, and not the error rate. For an error rate of "
                    + Wording.number options.Level
                    + ", give the level "
                    + Wording.number options.Alpha
                    + "."
                )
            )
        requireFinite "The null value" options.Null
        options.Precision |> Option.iter (requirePositive "precision")
