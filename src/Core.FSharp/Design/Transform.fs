namespace Inference.Core

open System
open Inference.Numerics

/// What a mean becomes when it is mapped back from the scale that was analysed.
[<RequireQualifiedAccess>]
type internal MeanKind =
    | Geometric
    | BackTransformed
    | Proportion
    | Rate
    | Count
    | Hazard

    member this.Name: string =
        match this with
        | Geometric -> "geometric mean"
        | BackTransformed -> "back-transformed"
        | Proportion -> "proportion"
        | Rate -> "rate"
        | Count -> "mean count"
        | Hazard -> "relative hazard"

/// What a difference becomes.
[<RequireQualifiedAccess>]
type internal RatioKind =
    | OfMeans
    | OfOdds
    | OfRates
    | OfHazards

    member this.Name: string =
        match this with
        | OfMeans -> "ratio"
        | OfOdds -> "odds ratio"
        | OfRates -> "rate ratio"
        | OfHazards -> "hazard ratio"

/// The ways to and from the scale that is analysed.
[<NoComparison; NoEquality>]
type internal Link =
    {
        Name: string
        Apply: float -> float
        Back: (MeanKind * (float -> float)) option
        /// Square roots give no ratio.
        Ratio: (RatioKind * (float -> float)) option
    }

/// A function of the response or of a covariate.
[<NoComparison; NoEquality>]
type internal Transform =
    {
        Link: Link
        Derivative: float -> float
        /// What is wrong with a value outside the domain.
        Fault: float -> Message option
    }

    member this.Name: string = this.Link.Name
    member this.Apply: float -> float = this.Link.Apply
    member this.IsLogarithm: bool = this.Link.Back |> Option.exists (fst >> _.IsGeometric)

module internal Transform =
    let logistic (x: float) : float = 1.0 / (1.0 + exp -x)
    let logit (p: float) : float = log p - Special.log1p -p

    let private create
        (name: string)
        (apply: float -> float, derivative: float -> float)
        (back: MeanKind)
        (inverse: float -> float)
        (fault: float -> Message option)
        : Transform =
        { Derivative = derivative
          Fault = fault
          Link = { Name = name; Apply = apply; Back = Some(back, inverse); Ratio = None } }

    let private logarithm (name: string) (apply: float -> float) (inverse: float -> float) : Transform =
        let fault (value: float) =
            if value > 0.0 then
                None
            elif value = 0.0 then
                Some(
                    "has no logarithm. With zeros, use the transformation log1p, or for counts a Poisson or negative binomial model "
                    + Remedy.CountModel.Hint
                    + "."
                )
            else
                Some(Message.Of "is negative, and so has no logarithm.")
        let plain = create name (apply, (fun x -> apply Math.E / x)) MeanKind.Geometric inverse fault
        { plain with Link = { plain.Link with Ratio = Some(RatioKind.OfMeans, inverse) } }

    let private unless (isValid: float -> bool) (fault: Message) (value: float) : Message option =
        if isValid value then None else Some fault

    let private ofOdds: Transform =
        let fault =
            "is not between 0 and 1, and so has no logit. For counts out of trials, use a binomial model "
            + Remedy.BinomialModel.Hint
            + "."
        let plain =
            create
                "logit"
                (logit, (fun p -> 1.0 / (p * (1.0 - p))))
                MeanKind.BackTransformed
                logistic
                (unless (fun p -> p > 0.0 && p < 1.0) fault)
        { plain with Link = { plain.Link with Ratio = Some(RatioKind.OfOdds, exp) } }

    let all: Transform list =
        [ logarithm "log" log exp
          logarithm "log2" Math.Log2 (fun x -> 2.0 ** x)
          logarithm "log10" log10 (fun x -> 10.0 ** x)
          create
              "log1p"
              (Special.log1p, (fun y -> 1.0 / (1.0 + y)))
              MeanKind.BackTransformed
              Special.expm1
              (unless (fun y -> y > -1.0) (Message.Of "is not above -1, as log1p needs."))
          create
              "sqrt"
              (sqrt, (fun y -> 0.5 / sqrt y))
              MeanKind.BackTransformed
              (fun x -> max 0.0 x ** 2.0)
              (unless (fun y -> y >= 0.0) (Message.Of "is negative, and so has no square root."))
          ofOdds ]

    let tryFind (name: string) : Transform option = all |> List.tryFind (fun transform -> transform.Name = name)

/// A covariate that is a function of a column: log(x), or I(x^2).
type internal Derived =
    | Applied of transform: string * column: string
    | Power of column: string * exponent: int

    member this.Column: string =
        match this with
        | Applied(_, column)
        | Power(column, _) -> column

    member this.Name: string =
        match this with
        | Applied(transform, column) -> transform + "(" + column + ")"
        | Power(column, exponent) -> "I(" + column + "^" + Wording.count exponent + ")"

    member this.Of(column: string) : Derived =
        match this with
        | Applied(transform, _) -> Applied(transform, column)
        | Power(_, exponent) -> Power(column, exponent)

    member this.Derivative(x: float) : float =
        match this with
        | Power(_, exponent) -> float exponent * pown x (exponent - 1)
        | Applied(name, _) -> (Transform.tryFind name).Value.Derivative x

    /// The function, and what is wrong with a value outside its domain.
    member this.Function: (float -> float) * (float -> string option) =
        match this with
        | Power(_, exponent) -> (fun x -> pown x exponent), (fun _ -> None)
        | Applied(name, _) ->
            let transform = (Transform.tryFind name).Value
            transform.Apply, transform.Fault >> Option.map (fun _ -> "is outside the domain of " + name + ".")
