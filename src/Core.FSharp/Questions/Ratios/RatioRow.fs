namespace Inference

open System
open System.Collections.Generic
open System.Text.Json.Serialization
open Inference.Core

/// The shape of a confidence set for a ratio.
[<JsonConverter(typeof<RatioSetKindJson>)>]
type RatioSetKind =
    /// From the lower to the upper end.
    | Interval = 0
    /// Two rays: up to the lower end, and from the upper end on.
    | Outside = 1
    | AtLeast = 2
    | AtMost = 3
    /// One known value.
    | Point = 4
    /// The whole line.
    | All = 5

and internal RatioSetKindJson() =
    inherit JsonStringEnumConverter<RatioSetKind>()

/// One ratio and its confidence set, which need not be an interval.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type RatioRow =
    {
        Label: string
        Numerator: IReadOnlyDictionary<string, float>
        Denominator: IReadOnlyDictionary<string, float>
        /// Null where the estimate of the denominator is 0.
        Estimate: Nullable<float>
        [<JsonIgnore>]
        Set: RatioSet
    }

    member this.Kind: RatioSetKind =
        match this.Set with
        | RatioSet.Interval _ -> RatioSetKind.Interval
        | RatioSet.Outside _ -> RatioSetKind.Outside
        | RatioSet.AtLeast _ -> RatioSetKind.AtLeast
        | RatioSet.AtMost _ -> RatioSetKind.AtMost
        | RatioSet.Point _ -> RatioSetKind.Point
        | RatioSet.All -> RatioSetKind.All

    /// The lower end, which may be infinite; for two rays, that of the gap.
    member this.Lower: float = fst this.Set.Ends

    /// The upper end, which may be infinite; for two rays, that of the gap.
    member this.Upper: float = snd this.Set.Ends

    member this.Contains(value: float) : bool = this.Set.Contains value

    override this.ToString() : string =
        oneLine this.Label [ "Estimate", orNaN this.Estimate; "Lower", this.Lower; "Upper", this.Upper ]
        + ": "
        + this.Set.Name
