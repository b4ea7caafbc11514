namespace Inference.Core

/// Scheffé's three statements about a contrast, or none.
[<RequireQualifiedAccess>]
type Decision =
    | Positive
    | Negative
    | NotSignificant
    /// The row has no estimate or no standard error.
    | Undefined

    /// The name used in every output.
    member this.Name: string =
        match this with
        | Positive -> "positive"
        | Negative -> "negative"
        | NotSignificant -> "not-significant"
        | Undefined -> "undefined"

    member this.IsSignificant: bool = this.IsPositive || this.IsNegative

/// One comparison. An undefined one has no numbers, and a method that only tests gives no limits.
type ComparisonRow =
    {
        Label: string
        Weights: (string * float) list
        Estimate: float option
        StandardError: float option
        Df: float option
        T: float option
        /// The half-width over the standard error.
        Multiplier: float option
        Lower: float option
        Upper: float option
        /// The smallest error rate at which the row is significant.
        P: float option
        /// Whether P is only an upper bound.
        PIsBound: bool
        Decision: Decision
        /// Why the row is undefined.
        Reason: string option
    }

    override this.ToString() : string =
        let shown (lead: string) (value: float option) =
            value |> Option.map (fun x -> lead + Wording.significant 5 x) |> Option.defaultValue ""
        this.Label
        + shown " = " this.Estimate
        + shown ", from " this.Lower
        + shown " to " this.Upper
        + shown (if this.PIsBound then ", p <= " else ", p = ") (this.P |> Option.map (max 1e-300))
        + ": "
        + this.Decision.Name
