/// What a family needs to know of the levels beyond their names: which is the control, and their order and spacing.
module internal Inference.Core.FamilyLevels

open Inference

/// The one factor that is compared. Cells and coefficients have none.
let private factorOf (state: FitState) (compared: Compared) : string option =
    match state.Target with
    | Target.Means([ factor ], _) -> Some factor
    | Target.OwnLevels -> Some compared.Factor
    | _ -> None

let private sourceOf (state: FitState) (levels: string[]) : OrderSource =
    match factorOf state (orFail state.Compared) |> Option.bind state.Orders.TryFind with
    | _ when state.Order.IsSome -> OrderSource.Given
    | Some(OrderSource.Given | OrderSource.Subjects as source) -> source
    | _ when (Levels.byName levels).IsSome -> OrderSource.Names
    | _ when state.Target.IsCoefficients -> OrderSource.Listed
    | source -> defaultArg source OrderSource.Appearance

let private control (source: OrderSource) (levels: string[]) : string * Chosen =
    let chosen (level: string) (why: ControlChoice) = level, Chosen.Control(level, why)
    match Levels.control levels with
    | Some level -> chosen level (if Amounts.isNamedControl level then ControlChoice.ByName else ControlChoice.ByAmount)
    | None when source.IsGiven -> chosen levels[0] ControlChoice.ByOrder
    | None ->
        refuse (
            InferenceError.Ambiguous(
                "The names of the levels do not say which is the control. Name it "
                + Remedy.NameControl.Hint
                + ": "
                + Wording.listing levels
                + "."
            )
        )

let private order (source: OrderSource) (family: string) (levels: string[]) : string[] * Chosen list =
    let chosen (ordered: string[]) = ordered, [ Chosen.Order(ordered, source, None) ]
    match source with
    | OrderSource.Given -> levels, []
    | OrderSource.Names -> chosen (Levels.defaultOrder levels)
    | OrderSource.Subjects
    | OrderSource.Listed -> chosen levels
    | OrderSource.Appearance -> refuse (FactorOrder.unsettled ("The family " + Wording.quote family) None levels)

/// Williams's family compares with its first level.
let private requireControlFirst (source: OrderSource) (ordered: string[]) : unit =
    match Levels.control ordered with
    | Some level when level <> ordered[0] && not source.IsGiven ->
        refuse (
            InferenceError.Ambiguous(
                "The family 'williams' compares with the first level, but "
                + Wording.quote level
                + " is not first among "
                + Wording.listing ordered
                + ". Give "
                + Setting.Levels.Name
                + " with the control, and then the doses from the lowest up."
            )
        )
    | _ -> ()


/// The family with its control named, the levels in the order that it needs, and what was chosen. Nothing is taken from
/// the mere order of the rows.
let settle (family: Family) (state: FitState) (levels: string[]) : Family * string[] * Chosen list =
    match family.Named with
    | Some(NamedFamily.Control None) ->
        let level, choice = control (sourceOf state levels) levels
        Family(Some(NamedFamily.Control(Some level)), family.Own, family.AllCombinations), levels, [ choice ]
    | Some named when named.IsOrdered ->
        let ordered, choices = order (sourceOf state levels) ((Family.parts family).Head.Split(' ')[0]) levels
        if named.IsWilliams then
            requireControlFirst (sourceOf state levels) ordered
        family, ordered, choices @ (if named = NamedFamily.Polynomial None then [ Chosen.Scores ordered ] else [])
    | _ -> family, levels, []
