namespace Inference.Core

open System

/// A number or none, in eight bytes. A `float option` takes 32, and a family may have millions.
[<Struct; NoComparison; NoEquality>]
type internal Slot private (value: float) =
    static member Empty: Slot = Slot nan
    static member Of(value: float) : Slot = Slot value
    member _.IsSome: bool = not (Double.IsNaN value)
    member this.Option: float option = if this.IsSome then Some value else None
    member this.Or(otherwise: float) : float = if this.IsSome then value else otherwise
    member this.Value: float = if this.IsSome then value else invalidOp "The row has no such number."

/// A ComparisonRow as the core holds it, in a quarter of the memory.
[<NoComparison; NoEquality>]
type internal Decided =
    { Row: Row
      Design: Design
      Estimate: Slot
      StandardError: Slot
      Df: Slot
      T: Slot
      Multiplier: Slot
      Lower: Slot
      Upper: Slot
      P: Slot
      PIsBound: bool
      Decision: Decision
      Reason: string option }

    member this.Label: string = this.Row.Label
    member this.Weights: (string * float) list = this.Design.Named this.Row.Vector

    /// Whether its weights sum to zero.
    member this.IsContrast: bool = Row.sumsToZero this.Row.Vector.Weight

    /// Whether it is one level less another.
    member this.IsDifference: bool =
        match this.Row.Vector.Weight with
        | [| first; second |] -> abs first = 1.0 && second = -first
        | _ -> false

    member this.AsAnalysed: BackTransformed =
        BackTransformed(this.Label, this.Estimate.Option, this.Lower.Option, this.Upper.Option)

module internal Decided =
    let published (row: Decided) : ComparisonRow =
        { Label = row.Label
          Weights = row.Weights
          Estimate = row.Estimate.Option
          StandardError = row.StandardError.Option
          Df = row.Df.Option
          T = row.T.Option
          Multiplier = row.Multiplier.Option
          Lower = row.Lower.Option
          Upper = row.Upper.Option
          P = row.P.Option
          PIsBound = row.PIsBound
          Decision = row.Decision
          Reason = row.Reason }

    /// Whether the rows that have a number differ in it by more than a share of its size.
    let varies (share: float) (select: Decided -> float) (rows: Decided[]) : bool =
        let mutable least, largest = infinity, -infinity
        for row in rows do
            let value = select row
            if value < least then
                least <- value
            if value > largest then
                largest <- value
        largest - least > share * abs least

    /// The least positive standard error, which sets the digits that are shown; infinite if there is none.
    let leastError (rows: Decided[]) : float =
        let mutable least = infinity
        for row in rows do
            if row.StandardError.Or(0.0) > 0.0 then
                least <- min least row.StandardError.Value
        least
