namespace Inference

open System
open System.Collections.Generic
open System.Text.Json.Serialization
open Inference.Core

/// What the rows of one result share.
[<NoComparison; NoEquality>]
type internal RowFrame =
    { Layout: Layout
      Scale: Scale }

    static member Of(estimates: Estimates) : RowFrame = { Layout = estimates.Design.Layout; Scale = estimates.Scale }

/// NaN stands for none, which takes half the memory of a Nullable. A family may have a million rows.
[<Struct; NoComparison; NoEquality>]
type internal RowNumbers =
    { Estimate: float
      StandardError: float
      Df: float
      T: float
      Multiplier: float
      Lower: float
      Upper: float
      P: float }

/// One row of a comparison, of a test of equivalence, of a comparison with the best, or of a band. Its numbers are on the
/// scale that was analysed, and are null where it has none. Two rows are equal when all that they hold is.
[<TypeFormatterSource;
  CustomEquality;
  NoComparison;
  StructuredFormatDisplay("{Line}");
  JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type ComparisonRow =
    internal
        { Function: LinearFunction
          Frame: RowFrame
          Numbers: RowNumbers
          Place: float
          IsBound: bool
          Verdict: Decision
          Lack: string | null
          Standardised: Interval | null }

    /// Such as "B - A". Against the best, the level.
    member this.Label: string = this.Function.Label

    member internal this.Terms: (string * float) list =
        [ for level, weight in this.Function.Vector.Entries -> this.Frame.Layout.Levels[level], weight ]

    /// What the row estimates.
    [<JsonIgnore>]
    member this.Contrast: Contrast = Contrast(this.Label, this.Terms)

    /// Its nonzero weights by level.
    member this.Weights: IReadOnlyDictionary<string, float> = byName this.Terms

    /// The level of the other factor, or the value of the covariate, within which it compares.
    member this.Stratum: string | null =
        let holdsAll (places: int[]) =
            this.Function.Vector.Index |> Array.forall (fun level -> Array.contains level places)
        this.Frame.Layout.Strata
        |> Option.bind (fun strata ->
            strata.Places |> Array.tryFindIndex holdsAll |> Option.map (Array.get strata.Second))
        |> Option.toObj

    /// In a band, the value of the covariate.
    member this.X: Nullable<float> = present this.Place

    member this.Estimate: Nullable<float> = present this.Numbers.Estimate
    member this.StandardError: Nullable<float> = present this.Numbers.StandardError
    member this.Df: Nullable<float> = present this.Numbers.Df

    /// The t or z statistic against the null value.
    member this.T: Nullable<float> = present this.Numbers.T

    /// The row's own critical value: its half-width over its standard error.
    member this.Multiplier: Nullable<float> = present this.Numbers.Multiplier

    /// Infinite on an untested side, and null for a method that only tests.
    member this.Lower: Nullable<float> = present this.Numbers.Lower

    /// Infinite on an untested side, and null for a method that only tests.
    member this.Upper: Nullable<float> = present this.Numbers.Upper

    /// The smallest error rate at which the row is significant.
    member this.P: Nullable<float> = present this.Numbers.P

    member this.PIsUpperBound: bool = this.IsBound
    member this.Decision: Decision = this.Verdict

    /// Whether it is shown to differ from the null value; in a test of equivalence, to lie within the margins.
    member this.IsSignificant: bool = this.Verdict <> Decision.NotSignificant && this.Verdict <> Decision.Undefined

    /// Why the row is undefined.
    member this.Reason: string | null = this.Lack

    member internal this.IsDefined: bool = this.Verdict <> Decision.Undefined
    member internal this.IsContrast: bool = LinearFunction.sumsToZero this.Function.Vector.Weight

    /// A pair is named as a quotient.
    member internal this.RatioLabel: string =
        match this.Terms |> List.sortByDescending snd with
        | [ (plus, 1.0); (minus, -1.0) ] when this.Label = plus + " - " + minus -> plus + " / " + minus
        | [ (_, 1.0); (_, -1.0) ] when this.Label.Split(" - ").Length = 2 -> this.Label.Replace(" - ", " / ")
        | _ -> this.Label

    member internal this.Mapped(label: string, map: float -> float) : Interval =
        { Label = label
          Estimate = present (map this.Numbers.Estimate)
          Lower = present (map this.Numbers.Lower)
          Upper = present (map this.Numbers.Upper) }

    /// On a log or logit scale, a contrast as a fold change, a rate ratio or an odds ratio.
    member this.Ratio: Interval | null =
        match this.Frame.Scale.Ratio with
        | Some(_, toRatio) when this.IsContrast -> this.Mapped(this.RatioLabel, toRatio)
        | _ -> null

    /// The row of one level, or of one curve, on the response's own scale, where another was analysed.
    member this.Back: Interval | null =
        match this.Frame.Scale.Back with
        | Some(_, inverse) when this.Function.Vector.Weight = [| 1.0 |] -> this.Mapped(this.Label, inverse)
        | _ -> null

    /// The row over the error standard deviation, where effect sizes were asked for: Cohen's d, for a pair.
    member this.EffectSize: Interval | null = this.Standardised

    member private this.Content: objnull list =
        [ this.Label
          this.Weights
          this.Stratum
          this.X
          this.Estimate
          this.StandardError
          this.Df
          this.T
          this.Multiplier
          this.Lower
          this.Upper
          this.P
          this.IsBound
          this.Verdict
          this.Lack
          this.Ratio
          this.Standardised ]

    override this.Equals(other: obj | null) : bool =
        match other with
        | :? ComparisonRow as row -> row.Content = this.Content
        | _ -> false

    override this.GetHashCode() : int = HashCode.Combine(this.Label, this.Estimate, this.X)
    static member op_Equality(left: ComparisonRow | null, right: ComparisonRow | null) : bool = obj.Equals(left, right)
    static member op_Inequality(left: ComparisonRow | null, right: ComparisonRow | null) : bool =
        not (obj.Equals(left, right))

    member private this.Line: string =
        let numbers = this.Numbers
        withLimits
            (this.Label + (if this.X.HasValue then " at " + Wording.number this.Place else ""))
            numbers.Estimate
            numbers.Lower
            numbers.Upper
        + (if this.P.HasValue then
               (if this.IsBound then ", p <= " else ", p = ") + Wording.significant 5 (max 1e-300 numbers.P)
           else
               "")
        + ": "
        + nameOf this.Verdict

    override this.ToString() : string = this.Line
