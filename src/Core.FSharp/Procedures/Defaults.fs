/// The method that a request gets if it names none.
module internal Inference.Core.Defaults

/// A typed contrast may have been suggested by the data, unless it is said to be planned.
let classical (isPlanned: bool) (ownDf: bool) (options: Options) (family: Family) (whole: Design) : Procedure =
    let design = whole.OfOneFamily
    let space = Scope.spaceOf family design
    match family.Named with
    | _ when isPlanned && not family.Own.IsEmpty -> Procedure.maxT
    | _ when options.TwoSided && not family.Own.IsEmpty ->
        if ownDf || (TukeyScheffe.obstacle design space).IsSome then
            Procedure.scheffe
        else
            Procedure.tukeyScheffe
    | Some(NamedFamily.Control _) when family.Own.IsEmpty && design.Layout.Strata.IsNone -> Procedure.dunnett
    | Some NamedFamily.Pairwise when options.TwoSided && space.IsContrasts -> Procedure.tukey
    | _ -> Procedure.maxT

/// Rows with variances of their own share no denominator, so only the range and Scheffé's value keep their level.
let private unshared (options: Options) (plain: Procedure) : Procedure =
    if plain.ProtectsEveryContrast then plain
    elif options.TwoSided then Procedure.sidak
    else Procedure.bonferroni

/// For estimates that are not ranks.
let forEstimates (isPlanned: bool) (options: Options) (family: Family) (estimates: Estimates) : Procedure =
    let plain, k =
        classical isPlanned estimates.Degrees.IsPerContrast options family estimates.Testable,
        float estimates.Testable.Count
    let errors = estimates.Assumptions.Errors
    if errors.IsFreeCovariance && plain = Procedure.tukey && estimates.HasFewDf(k * (k - 1.0) / 2.0) then
        Procedure.sidak
    elif errors.IsGroupVariances || estimates.HasFewDf(k - 1.0) then
        unshared options plain
    else
        plain

/// The procedure itself or, for the default, the usual one with the choice that was made.
let resolve
    (options: Options)
    (family: Family)
    (usual: unit -> Procedure)
    (procedure: Procedure)
    : Procedure * Chosen list =
    match procedure.Entry.OnceChosen with
    | None -> procedure, []
    | Some finish ->
        let chosen = usual ()
        let why =
            match family.Named with
            | _ when chosen.ProtectsEveryContrast && not family.Own.IsEmpty -> MethodChoice.TypedContrast
            | _ when not options.TwoSided -> MethodChoice.OneSide
            | Some NamedFamily.Pairwise -> MethodChoice.AllPairs
            | Some(NamedFamily.Control _) -> MethodChoice.Control
            | _ -> MethodChoice.FixedList
        Procedure(finish chosen.Entry), [ Chosen.Method(chosen.Name, why) ]

/// The same before there are data.
let onDesign (options: Options) (family: Family) (design: Design) (procedure: Procedure) : Procedure =
    let isPlanned = procedure.Entry.Can Ability.Planned
    let usual () =
        if procedure.SeparatesVariances then
            classical isPlanned true options family design |> unshared options |> Procedure.withWelch |> orFail
        else
            classical isPlanned false options family design
    fst (resolve options family usual procedure)
