namespace Inference.Core

open System

/// The catalog of methods.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Procedure =
    /// The default method, which is chosen for each question from its family, its side and the fit. Unlike a method that
    /// is named, it leaves the data to decide whether the levels share one variance.
    let auto: Procedure =
        let unchosen = SingleStep(fun _ _ -> invalidOp "The default method is chosen before it is used.")
        let abilities = [ Ability.OneSided; Ability.OwnDf; Ability.OwnVariances; Ability.Sampled ]
        Procedure
            { Entry.create "auto" "the default for the question" "" abilities unchosen with
                OnceChosen = Some id }

    /// The default method for contrasts that were all fixed before the data were seen. It protects the listed rows alone.
    let planned: Procedure =
        Procedure
            { auto.Entry with
                Name = "planned"
                Summary = "the default for planned contrasts"
                Abilities = Ability.Planned :: auto.Entry.Abilities }

    /// Unadjusted t intervals, each at the stated level alone.
    let none: Procedure = Procedure AdjustedT.none

    /// Bonferroni's method: conservative for the listed rows.
    let bonferroni: Procedure = Procedure AdjustedT.bonferroni

    /// Šidák's method: conservative for the listed rows, and slightly shorter than Bonferroni's.
    let sidak: Procedure = Procedure AdjustedT.sidak

    /// Tukey's method, or Tukey-Kramer for unequal sizes: all pairs, and every other contrast.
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

    /// Tests the rows in their order, each at the whole level, until one fails. It gives no limits.
    let fixedSequence: Procedure = Procedure Stepwise.fixedSequence

    /// Hochberg's step-up tests, for positively dependent rows. They give no limits.
    let hochberg: Procedure = Procedure Stepwise.hochberg

    /// Hommel's tests, for positively dependent rows. They reject all that Hochberg's do, and give no limits.
    let hommel: Procedure = Procedure Stepwise.hommel

    /// The Benjamini-Hochberg method. It bounds the expected share of false findings, and gives no limits.
    let fdr: Procedure = Procedure Stepwise.fdr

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
          fixedSequence
          hochberg
          hommel
          fdr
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

    let internal thoseWith (has: Entry -> bool) : string =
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
                        Needs = Needs.OwnVariances(isPublished = false) }
            )
        else
            let others = thoseWith (fun other -> other.Needs.IsOwnVariances || other.Can Ability.OwnVariances)
            Error(InferenceError.Declined(entry.Name, "it has no form for unequal variances.", "Use " + others + "."))

    /// The same as `calibrated`, with the number of simulated data sets, or None for the model's usual one, and the seed.
    let calibratedWith (runs: int option) (seed: int) (procedure: Procedure) : Result<Procedure, InferenceError> =
        if SimulatedCalibration.accepts procedure.Entry then
            Ok(Procedure(SimulatedCalibration.entry runs seed procedure.Entry))
        else
            let advice = "Use " + thoseWith SimulatedCalibration.accepts + ", or a rank method."
            Error(InferenceError.Declined(procedure.ToString(), "it cannot be calibrated by simulation.", advice))

    /// The method with its critical value taken from data sets that are drawn from the fitted model and refitted, or
    /// for ranks from permutations. That restores the level of an approximate analysis. It is the same on every run.
    let calibrated (procedure: Procedure) : Result<Procedure, InferenceError> = calibratedWith None 1 procedure

    /// A method by its name, or as it prints: "tukey", "scheffe welch", "intermediate 1:1,2:2 greedy".
    let rec ofName (name: string) : Result<Procedure, InferenceError> =
        let words = name.Split(' ', StringSplitOptions.RemoveEmptyEntries) |> List.ofArray
        let named =
            auto :: planned :: s2 :: catalog @ rankCatalog
            |> List.tryFind (fun procedure -> Some procedure.Name = List.tryHead words)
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
