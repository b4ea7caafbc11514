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

    /// Dunnett's method: exact for each level against a control, by default the first.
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

    /// Every method that the tool offers. The intermediate procedure has the basis 1:1,1:2.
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

    let private thoseWith (has: Entry -> bool) : string =
        Wording.choice (catalog |> List.filter (fun procedure -> has procedure.Entry) |> List.map _.Name)

    /// The form of a method that gives each group its own variance, and each row Welch-Satterthwaite df.
    let withWelch (procedure: Procedure) : Result<Procedure, InferenceError> =
        let entry = procedure.Entry
        if entry.Analyses.IsSome then
            Ok procedure
        elif entry.Can Ability.OwnVariances then
            Ok(Procedure { entry with Settings = entry.Settings @ [ "welch" ]; Analyses = Some(Welch.fit entry.Name) })
        else
            let others = thoseWith (fun other -> other.Analyses.IsSome || other.Can Ability.OwnVariances)
            Error(
                InferenceError.NotApplicable(entry.Name, "it has no form for unequal variances.", "Use " + others + ".")
            )

    /// A method by its name, or as it prints: "tukey", "scheffe welch", "intermediate 1:1,2:2 greedy".
    let ofName (name: string) : Result<Procedure, InferenceError> =
        let words = name.Split(' ', StringSplitOptions.RemoveEmptyEntries) |> List.ofArray
        match s2 :: catalog |> List.tryFind (fun procedure -> Some procedure.Name = List.tryHead words), words with
        | Some procedure, [ _ ] -> Ok procedure
        | Some procedure, [ _; "welch" ] -> withWelch procedure
        | Some procedure, _ :: settings when procedure.HasBasis ->
            attempt (fun () -> Procedure(Intermediate.ofSettings settings))
        | _ -> Error(InferenceError.UnknownName("method", name, catalog |> List.map _.Name))

    let internal usual (ownDf: bool) (options: Options) (family: Family) (design: Design) : Procedure =
        let space = Scope.spaceOf family design
        match family.Named with
        | _ when options.TwoSided && not family.Own.IsEmpty ->
            if ownDf || (TukeyScheffe.obstacle design space).IsSome then scheffe else tukeyScheffe
        | Some(NamedFamily.Control _) when family.Own.IsEmpty && design.Layout.Strata.IsNone -> dunnett
        | Some NamedFamily.Pairwise when options.TwoSided && space.IsContrasts -> tukey
        | _ -> maxT

    /// The default method. It depends on the family, the design and the side, and never on the data.
    let defaultFor (options: Options) (family: Family) (design: Design) : Procedure = usual false options family design

    /// The default among the methods for unequal variances.
    let defaultForUnequalVariances (options: Options) (family: Family) (design: Design) : Procedure =
        match family.Named with
        | _ when options.TwoSided && not family.Own.IsEmpty -> withWelch scheffe |> orFail
        | Some NamedFamily.Pairwise when options.TwoSided && (Scope.spaceOf family design).IsContrasts -> gamesHowell
        | _ -> withWelch (if options.TwoSided then sidak else bonferroni) |> orFail

    /// The family that a procedure shows.
    let internal shown (procedure: Procedure) (family: Family) : Family =
        if family.Chosen.IsNone && family.Own.IsEmpty then
            Family(Some procedure.Entry.Usual, [], family.AllCombinations)
        else
            family

    /// Checks a request, and lays the family out on the design.
    let internal scope (options: Options) (procedure: Procedure) (family: Family) (design: Design) : Scope =
        Options.validate options
        if not options.TwoSided && not procedure.AllowsOneSided then
            refuse (
                InferenceError.NotApplicable(
                    procedure.Name,
                    "it has no one-sided form.",
                    "Use max-t, or a two-sided alternative."
                )
            )
        Scope.ofFamily (shown procedure family) design

    let internal requireDegrees (procedure: Procedure) (degrees: Degrees) : unit =
        if degrees.IsPerContrast && not (procedure.Entry.Can Ability.OwnDf) then
            let others = thoseWith (fun other -> other.Can Ability.OwnDf && other.Analyses.IsNone)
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
