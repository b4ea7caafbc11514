namespace Inference.Core

open Inference.Numerics

/// The F test of a space of combinations: Scale × (largest t² in it) / Rank is referred to F(Rank, Df).
type internal ScaledF = { Rank: int; Scale: float; Df: float }

/// The degrees of freedom of estimates' standard errors.
[<NoComparison; NoEquality>]
type internal Degrees =
    | Common of df: float
    /// The df of a combination, or why it has none; and the test of the space that independent combinations span.
    | PerContrast of dfOf: (Sparse -> Result<float, string>) * testOf: (Sparse[] -> Result<ScaledF, string>)

    member this.Of(vector: Sparse) : Result<float, string> =
        match this with
        | Common df -> Ok df
        | PerContrast(dfOf, _) -> dfOf vector

    member this.Shared: float option =
        match this with
        | Common df -> Some df
        | PerContrast _ -> None

    /// For other estimates, given each of their combinations as one of these.
    member this.Through(old: Sparse -> Sparse) : Degrees =
        match this with
        | Common _ -> this
        | PerContrast(dfOf, testOf) -> PerContrast(old >> dfOf, Array.map old >> testOf)
