namespace rec Inference.Core

open System
open Inference

[<RequireQualifiedAccess; NoComparison>]
type internal NamedFamily =
    | Pairwise
    | Control of level: string option
    | Successive
    | GrandMean
    | Williams
    | Changepoint
    | Polynomial of scores: float[] option
    | Interaction
    | InteractionEffects
    | Basis of Basis

    /// Whether its rows are interaction contrasts of the cells of two factors.
    member this.IsOfCells: bool = this.IsInteraction || this.IsInteractionEffects

    /// Whether its rows depend on the order of the levels.
    member this.IsOrdered: bool = this.IsSuccessive || this.IsWilliams || this.IsChangepoint || this.IsPolynomial

/// A contrast as it was given. Text can be read only once the levels are known.
[<NoComparison>]
type internal OwnContrast =
    | Given of Contrast
    | Written of string

    member this.Over(levels: string[]) : Result<Contrast, InferenceError> =
        match this with
        | Written text -> Expression.contrast levels text
        | Given contrast ->
            let known = LinearFunction.places levels
            match contrast.Weights |> List.tryFind (fst >> known.ContainsKey >> not) with
            | Some(level, _) -> Error(InferenceError.UnknownName("level", level, List.ofArray levels))
            | None -> Ok contrast

/// The comparisons to show: a named family, contrasts of one's own, or both. A procedure may protect more.
/// Two are equal when they ask for the same things in the same order.
[<Sealed; TypeFormatterSource>]
type Family internal (named: NamedFamily option, own: OwnContrast list, allCombinations: bool) =

    /// The named family that is shown: all pairs, if nothing was chosen.
    member internal _.Named: NamedFamily option =
        if own.IsEmpty then Some(defaultArg named NamedFamily.Pairwise) else named
    member internal _.Chosen: NamedFamily option = named
    member internal _.Own: OwnContrast list = own
    member internal _.AllCombinations: bool = allCombinations

    member internal this.HasOnlyPairs: bool =
        own.IsEmpty
        && this.Named |> Option.exists (fun kind -> kind.IsPairwise || kind.IsControl || kind.IsSuccessive)

    override this.ToString() : string =
        String.concat "; " (Family.parts this) + (if allCombinations then " (in all linear combinations)" else "")

    override _.GetHashCode() : int = hash (named, own, allCombinations)

    override _.Equals(other: obj | null) : bool =
        match other with
        | :? Family as family ->
            (family.Chosen, family.Own, family.AllCombinations).Equals((named, own, allCombinations))
        | _ -> false

[<RequireQualifiedAccess>]
module Family =
    let private named (kind: NamedFamily) : Family = Family(Some kind, [], false)

    /// No choice yet: all pairs, unless contrasts are added.
    let unspecified: Family = Family(None, [], false)

    /// Every pair: the later level minus the earlier.
    let pairwise: Family = named NamedFamily.Pairwise

    /// Each level minus the control.
    let control (level: string) : Family = named (NamedFamily.Control(Some level))

    /// Each level minus the one before.
    let successive: Family = named NamedFamily.Successive

    /// Each level minus the mean of all, weighted by group size.
    let grandMean: Family = named NamedFamily.GrandMean

    /// The mean of the last j levels, weighted by group size, minus the first level.
    let williams: Family = named NamedFamily.Williams

    /// The mean of the last j levels minus the mean of the rest, both weighted by group size.
    let changepoint: Family = named NamedFamily.Changepoint

    /// Orthonormal polynomial trends. Numbers, amounts, dates and numbered names are their own scores; others are evenly spaced.
    let polynomial: Family = named (NamedFamily.Polynomial None)

    /// Orthonormal polynomial trends at the given scores.
    let polynomialAt (scores: seq<float>) : Family = named (NamedFamily.Polynomial(Some(Seq.toArray scores)))

    /// Every difference of differences among the cells of two factors.
    let interaction: Family = named NamedFamily.Interaction

    /// Each cell of two factors less its row and column means, plus the grand mean. The means are unweighted.
    let interactionEffects: Family = named NamedFamily.InteractionEffects

    /// Every I:J comparison of a basis.
    let basis (types: Basis) : Family = named (NamedFamily.Basis types)

    /// Adds contrasts of one's own.
    let withContrasts (contrasts: seq<Contrast>) (family: Family) : Family =
        Family(family.Chosen, family.Own @ [ for contrast in contrasts -> Given contrast ], family.AllCombinations)

    /// Adds contrasts written as text, such as "normal - (fast + slow)/2" or "1,-1,0".
    let withText (texts: seq<string>) (family: Family) : Family =
        Family(family.Chosen, family.Own @ [ for text in texts -> Written text ], family.AllCombinations)

    /// Contrasts of one's own.
    let ofContrasts (contrasts: seq<Contrast>) : Family = withContrasts contrasts unspecified

    /// Contrasts written as text.
    let ofText (texts: seq<string>) : Family = withText texts unspecified

    /// Declares the space to be all linear combinations, so that weights need not sum to zero.
    let inAllCombinations (family: Family) : Family = Family(family.Chosen, family.Own, true)

    let private byName: (string * NamedFamily) list =
        [ "pairwise", NamedFamily.Pairwise
          "control", NamedFamily.Control None
          "successive", NamedFamily.Successive
          "grand-mean", NamedFamily.GrandMean
          "williams", NamedFamily.Williams
          "changepoint", NamedFamily.Changepoint
          "polynomial", NamedFamily.Polynomial None
          "interaction", NamedFamily.Interaction
          "interaction-effects", NamedFamily.InteractionEffects ]

    /// The names that `ofName` knows.
    let names: string list = List.map fst byName

    /// A family by its name on the command line. "control" takes the level that is named as one.
    let ofName (name: string) : Result<Family, InferenceError> =
        match List.tryFind (fst >> (=) name) byName with
        | Some(_, kind) -> Ok(named kind)
        | None -> Error(InferenceError.UnknownName("family", name, names))

    /// The named family in words, and then each contrast of one's own.
    let internal parts (family: Family) : string list =
        [ match family.Named with
          | None -> ()
          | Some(NamedFamily.Control(Some level)) -> "control " + level
          | Some(NamedFamily.Polynomial(Some scores)) ->
              "polynomial at " + String.Join(", ", Array.map Wording.number scores)
          | Some(NamedFamily.Basis types) -> "basis " + types.ToString()
          | Some kind -> byName |> List.find (snd >> (=) kind) |> fst
          for contrast in family.Own do
              match contrast with
              | Given given -> given.Label
              | Written text -> text ]
