namespace Inference.Core

open System

/// The catalog of methods.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Procedure =
    /// Unadjusted t intervals, each at the stated level alone.
    let none: Procedure = Procedure AdjustedT.none

    /// Bonferroni's method: conservative for the listed rows.
    let bonferroni: Procedure = Procedure AdjustedT.bonferroni

    /// Šidák's method: conservative for the listed rows, and slightly shorter than Bonferroni's.
    let sidak: Procedure = Procedure AdjustedT.sidak

    /// Tukey's method, or Tukey-Kramer for unequal sizes: all pairs, and through them every contrast.
    let tukey: Procedure = Procedure Tukey.entry

    /// Scheffé's method: exact for every combination of the declared space.
    let scheffe: Procedure = Procedure Scheffe.entry

    /// The exact single-step method for the listed rows.
    let maxT: Procedure = Procedure MaxTMethod.entry

    /// Dunnett's method: exact for each level against a control.
    let dunnett: Procedure = Procedure MaxTMethod.dunnett

    /// Siotani's second-order approximation to max-t, for the listed rows.
    let siotani: Procedure = Procedure Siotani.entry

    /// An intermediate procedure, with a choice of critical value and of decomposition.
    let intermediateWith (basis: Basis) (calibration: CalibrationKind) (decomposition: DecompositionKind) : Procedure =
        Procedure(Intermediate.entry basis calibration decomposition)

    /// The exact intermediate procedure of a basis, with the shortest decomposition.
    let intermediate (basis: Basis) : Procedure = intermediateWith basis CalibrationKind.Exact DecompositionKind.Optimal

    /// The shorter of Tukey's and Scheffé's intervals for every contrast, at the exact joint level.
    let tukeyScheffe: Procedure = Procedure TukeyScheffe.entry

    /// The Games-Howell method for unequal variances: approximate.
    let gamesHowell: Procedure = Procedure GamesHowell.entry

    /// Holm's step-down tests. They give no limits.
    let holm: Procedure = Procedure Stepwise.holm

    /// Step-down max-t tests. They give no limits.
    let stepDown: Procedure = Procedure Stepwise.maxT

    /// The modified S-method: the F test, then every contrast against S₂. It gives no limits.
    let modifiedScheffe: Procedure = Procedure ModifiedScheffe.entry

    /// Every contrast against S₂ with no F test. Valid only where the effects are known not to be all zero.
    let s2: Procedure = Procedure ModifiedScheffe.s2

    /// Every method of the tool that takes any normal fit. The intermediate procedure has the basis 1:1,1:2.
    let catalog: Procedure list =
        [ none
          bonferroni
          sidak
          tukey
          scheffe
          maxT
          dunnett
          intermediate Intermediate.usualBasis
          tukeyScheffe
          gamesHowell
          holm
          stepDown
          modifiedScheffe
          siotani ]

    /// The Steel-Dwass method: all pairs, each by its own ranks, with limits for the shift.
    let steelDwass: Procedure = Procedure RankMethods.steelDwass

    /// Steel's method: each level against a control by the pair's own ranks, with limits for the shift.
    let steel: Procedure = Procedure RankMethods.steel

    /// Dunn's test: differences of mean joint ranks, with Bonferroni's adjustment. It gives no limits.
    let dunn: Procedure = Procedure RankMethods.dunn

    /// Nemenyi's test: all pairs, by ranks within blocks. It gives no limits.
    let nemenyi: Procedure = Procedure RankMethods.nemenyi

    /// Wilcoxon's signed ranks of each pair, on the blocks that have both, with limits for the shift.
    let signedRank: Procedure = Procedure RankMethods.signedRank

    /// The methods that need a fit of ranks. The tool offers these too.
    let rankCatalog: Procedure list = [ steelDwass; steel; signedRank; dunn; nemenyi ]

    let private thoseWith (has: Entry -> bool) : string =
        Wording.choice (catalog |> List.filter (fun procedure -> has procedure.Entry) |> List.map _.Name)

    /// The form of a method that gives each group its own variance, and each row Welch-Satterthwaite df.
    let withWelch (procedure: Procedure) : Result<Procedure, InferenceError> =
        let entry = procedure.Entry
        if procedure.SeparatesVariances then
            Ok procedure
        elif entry.Can Ability.OwnVariances then
            Ok(
                Procedure
                    { entry with
                        Settings = entry.Settings @ [ "welch" ]
                        Analyses = Some(UnequalVariances.fit entry.Name Variances.Guarded) }
            )
        else
            let others = thoseWith (fun other -> other.Analyses.IsSome || other.Can Ability.OwnVariances)
            Error(
                InferenceError.NotApplicable(entry.Name, "it has no form for unequal variances.", "Use " + others + ".")
            )

    /// The same as `calibrated`, with the number of simulated data sets, or None for the model's usual one, and the seed.
    let calibratedWith (runs: int option) (seed: int) (procedure: Procedure) : Result<Procedure, InferenceError> =
        if SimulatedCalibration.accepts procedure.Entry then
            Ok(Procedure(SimulatedCalibration.entry runs seed procedure.Entry, procedure.Choices))
        else
            let advice = "Use " + thoseWith SimulatedCalibration.accepts + ", or a rank method."
            Error(InferenceError.NotApplicable(procedure.ToString(), "it cannot be calibrated by simulation.", advice))

    /// The method with its critical value taken from data sets that are drawn from the fitted model and refitted, or
    /// for ranks from permutations. That restores the level of an approximate analysis. It is the same on every run.
    let calibrated (procedure: Procedure) : Result<Procedure, InferenceError> = calibratedWith None 1 procedure

    /// A method by its name, or as it prints: "tukey", "scheffe welch", "intermediate 1:1,2:2 greedy".
    let rec ofName (name: string) : Result<Procedure, InferenceError> =
        let words = name.Split(' ', StringSplitOptions.RemoveEmptyEntries) |> List.ofArray
        let named =
            s2 :: catalog @ rankCatalog |> List.tryFind (fun procedure -> Some procedure.Name = List.tryHead words)
        let before (reversed: string list) = ofName (String.concat " " (List.rev reversed))
        let whole (word: string) =
            match Int32.TryParse(word, Globalization.NumberStyles.AllowLeadingSign, Wording.invariant) with
            | true, value -> Some value
            | _ -> None
        match named, List.rev words with
        | Some procedure, [ _ ] -> Ok procedure
        | Some _, "welch" :: earlier -> before earlier |> Result.bind withWelch
        | Some _, seed :: runs :: "simulated" :: earlier when
            (whole seed).IsSome && (runs = "usual" || (whole runs).IsSome)
            ->
            before earlier |> Result.bind (calibratedWith (whole runs) (whole seed).Value)
        | Some procedure, _ when procedure.HasBasis -> attempt (fun () -> Procedure(Intermediate.ofSettings words.Tail))
        | _ -> Error(InferenceError.UnknownName("method", name, catalog @ rankCatalog |> List.map _.Name))

    /// The same as `custom`, with a scale for contrasts or the author's declarations.
    let customWith
        (options: CustomOptions)
        (name: string)
        (critical: ProcedureContext -> float -> float)
        (tail: ProcedureContext -> float -> float)
        : Procedure =
        if String.IsNullOrWhiteSpace name || Result.isOk (ofName (name.Trim().Split(' ')[0])) then
            raise (
                ArgumentException(
                    "A custom procedure needs a name whose first word is no built-in method's.",
                    nameof name
                )
            )
        Procedure(Custom.entry options name critical tail)

    /// A single-step procedure of one's own, whose intervals are estimate ± critical value × standard error.
    /// `critical` takes the error rate, and `tail` takes a row's |t| and gives its adjusted p, which is capped at 1.
    /// Both must be safe to call from several threads. The guarantee is approximate.
    let custom
        (name: string)
        (critical: ProcedureContext -> float -> float)
        (tail: ProcedureContext -> float -> float)
        : Procedure =
        customWith (CustomOptions()) name critical tail

    let private usual (ownDf: bool) (options: Options) (family: Family) (whole: Design) : Procedure =
        let design = whole.OfOneFamily
        let space = Scope.spaceOf family design
        match family.Named with
        | _ when options.TwoSided && not family.Own.IsEmpty ->
            if ownDf || (TukeyScheffe.obstacle design space).IsSome then scheffe else tukeyScheffe
        | Some(NamedFamily.Control _) when family.Own.IsEmpty && design.Layout.Strata.IsNone -> dunnett
        | Some NamedFamily.Pairwise when options.TwoSided && space.IsContrasts -> tukey
        | _ -> maxT

    /// The same procedure, saying why a request that names none gets it.
    let internal asDefault (options: Options) (family: Family) (procedure: Procedure) : Procedure =
        let why =
            match family.Named with
            | _ when procedure.ProtectsEveryContrast && not family.Own.IsEmpty ->
                "a typed contrast may have been suggested by the data"
            | _ when not options.TwoSided -> "the listed rows are tested on one side"
            | Some NamedFamily.Pairwise -> "all pairs are compared"
            | Some(NamedFamily.Control _) -> "each level is compared with a control"
            | _ -> "the family is a fixed list of rows"
        Procedure(
            procedure.Entry,
            [ { What = "method"
                Chosen = "the method " + procedure.Name
                Why = why
                Option = Remedy.NameMethod.Call } ]
        )

    /// Rows with variances of their own share no denominator, so only the range and Scheffé's value keep their level.
    let private unshared (options: Options) (classical: Procedure) : Procedure =
        if classical.ProtectsEveryContrast then classical
        elif options.TwoSided then sidak
        else bonferroni

    let private forRanks (ranks: RankScale) (family: Family) (design: Design) (classical: Procedure) : Procedure =
        if ranks.AreWithinBlocks then
            (if family.HasOnlyPairs then signedRank else maxT)
        elif classical = dunnett then
            steel
        elif classical.ProtectsEveryContrast && (Scope.spaceOf family design.OfOneFamily).IsContrasts then
            steelDwass
        else
            maxT

    /// The default for some estimates.
    let internal usualFor (options: Options) (family: Family) (estimates: Estimates) : Procedure =
        let design = estimates.Testable
        let classical, k = usual estimates.Degrees.IsPerContrast options family design, float design.Count
        match estimates.Scale, estimates.Footing.Errors with
        | Ranks ranks, _ -> forRanks ranks family design classical
        | _, ErrorLaw.FreeCovariance when classical = tukey && estimates.HasFewDf(k * (k - 1.0) / 2.0) -> sidak
        | _, errors when errors.IsGroupVariances || estimates.HasFewDf(k - 1.0) -> unshared options classical
        | _ -> classical
        |> asDefault options family

    /// The default method for one variance. It depends on the family, the design and the side.
    let defaultFor (options: Options) (family: Family) (design: Design) : Procedure = usual false options family design

    /// The default method for unequal variances.
    let defaultForUnequalVariances (options: Options) (family: Family) (design: Design) : Procedure =
        usual true options family design |> unshared options |> withWelch |> orFail |> asDefault options family

    /// The fit that a procedure analyses, with its variances settled, and the procedure as it is for that fit.
    let internal applied
        (options: Options)
        (family: Family)
        (procedure: Procedure)
        (given: FitState)
        : Procedure * FitState =
        let own =
            if procedure.IsDefault && procedure.UsesRanks then
                given
            else
                (defaultArg procedure.Entry.Analyses id) given
        let settled = (if procedure.IsDefault then VarianceChoice.settle else VarianceChoice.pooled) own
        let state = if procedure.UsesRanks || family.HasOnlyPairs then settled else RankMethods.forAnyContrast settled
        let chosen =
            if procedure.IsDefault && not (procedure.Entry.Can Ability.Simulated) then
                usualFor options family (orFail state.Estimates)
            else
                procedure
        let stands (doubt: Doubt) = not (doubt.IsOfSmallDesign && chosen.Entry.Can Ability.Simulated)
        chosen, { state with Choices = state.Choices @ chosen.Choices; Doubts = List.filter stands state.Doubts }

    /// The family that a procedure shows.
    let internal shown (procedure: Procedure) (family: Family) : Family =
        if family.Chosen.IsNone && family.Own.IsEmpty then
            Family(Some procedure.Entry.Usual, [], family.AllCombinations)
        else
            family

    let internal requireSide (options: Options) (procedure: Procedure) : unit =
        if not options.TwoSided && not procedure.AllowsOneSided then
            refuse (
                InferenceError.NotApplicable(
                    procedure.Name,
                    "it has no one-sided form.",
                    "Use max-t, or a two-sided alternative."
                )
            )

    /// Checks a request, and lays the family out on the design.
    let internal scope (options: Options) (procedure: Procedure) (family: Family) (design: Design) : Scope =
        Options.validate options
        requireSide options procedure
        Scope.ofFamily (shown procedure family) design

    /// Refuses estimates that a procedure cannot take.
    let internal requireSuited (procedure: Procedure) (scope: Scope) : unit =
        if not scope.IsLinear && procedure.ProtectsEveryContrast then
            refuse (
                InferenceError.NotApplicable(
                    procedure.Name,
                    "what ranks say of some contrasts does not carry over to the others.",
                    "Use steel-dwass, signed-rank for blocks, or a method for the listed rows."
                )
            )
        if scope.Degrees.IsPerContrast && not (procedure.Entry.Can Ability.OwnDf) then
            let others =
                thoseWith (fun other ->
                    other.Can Ability.OwnDf && other.Analyses.IsNone && not (other.Can Ability.Unadjusted))
            refuse (
                InferenceError.NotApplicable(
                    procedure.Name,
                    "it needs one error variance, but here each contrast has its own df.",
                    "Use " + others + "."
                )
            )

    /// A single-step method at the design's df, for questions that are asked before there are data.
    let internal calibrate (options: Options) (procedure: Procedure) (scope: Scope) : Claim * Rule =
        match procedure.Entry.Method with
        | SingleStep calibrate when procedure.IsSingleStep ->
            let calibration = calibrate options scope
            calibration.Claim, calibration.At scope.Design.Df
        | _ ->
            refuse (
                InferenceError.NotApplicable(
                    procedure.Name,
                    "its critical values depend on the data.",
                    "Use a single-step method such as tukey or max-t."
                )
            )
