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


/// The settings of a family's limits and tests. Start from Options.defaults.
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

    /// The defaults, for work that a caller can follow and stop.
    let internal watched (cancellation: CancellationToken) (progress: IProgress<float> option) : Options =
        { defaults with Cancellation = cancellation; Progress = progress }

    let internal validate (options: Options) : unit =
        requireProbability "level" options.Level
        requireProbability "error rate (1 - level)" options.Alpha
        if options.Level <= 0.2 then
            refuse (
                InferenceError.Request(
                    "The level is the confidence, and not the error rate. For an error rate of "
                    + Wording.number options.Level
                    + ", give the level "
                    + Wording.number options.Alpha
                    + "."
                )
            )
        requireFinite "The null value" options.Null
        options.Precision |> Option.iter (requirePositive "precision")
