namespace Inference

open System.Collections.Generic
open System.Text.Json.Serialization
open Inference.Core

/// One method's intervals for the contrasts of interest.
[<TypeFormatterSource; NoComparison; JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type PlannedMethod =
    {
        /// The method itself, ready to run.
        [<JsonIgnore>]
        Procedure: Procedure
        /// The basis of an intermediate procedure.
        Basis: string | null
        /// The family that its level covers.
        Protects: string
        Guarantee: Guarantee
        Critical: float
        /// Three standard errors of a sampled critical value; 0 for one computed by quadrature.
        CriticalError: float
        /// Each contrast's half-width, in units of σ.
        HalfWidths: IReadOnlyList<float>
        MeanHalfWidth: float
        /// The largest ratio of its half-width to the shortest that any method gives for the same contrast.
        WorstRatio: float
    }

    /// Its name with its settings, which reads back as the same method.
    member this.Method: string = this.Procedure.ToString()

    /// Whether it also covers contrasts that the data suggest.
    member this.ProtectsEveryContrast: bool = this.Procedure.ProtectsEveryContrast

    override this.ToString() : string =
        oneLine this.Method [ "Critical", this.Critical; "MeanHalfWidth", this.MeanHalfWidth ]

    static member internal Of(widths: MethodWidths) : PlannedMethod =
        { Procedure = widths.Procedure
          Basis = widths.Basis |> Option.map _.ToString() |> Option.toObj
          Protects = ClaimWords.protects widths.Claim.Protects
          Guarantee = widths.Claim.Guarantee
          Critical = widths.Critical.Point
          CriticalError = widths.Critical.Error
          HalfWidths = widths.HalfWidths
          MeanHalfWidth = widths.MeanHalfWidth
          WorstRatio = widths.WorstRatio }
