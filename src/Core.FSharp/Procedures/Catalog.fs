namespace Inference.Core

/// The catalog of methods.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Procedure =
    let private entry: string -> string -> string -> Method -> Entry = Calibration.entry
    let private eitherSide (listed: Entry) : Procedure = Procedure { listed with OneSided = true }
    let private everyContrast (listed: Entry) : Procedure = Procedure { listed with EveryContrast = true }

    /// Unadjusted t intervals, each at the stated level alone.
    let none: Procedure =
        entry
            "none"
            "no adjustment: each row alone"
            "Student 1908"
            (SingleStep(AdjustedT.calibrate AdjustedT.unadjusted))
        |> eitherSide

    /// Bonferroni's method: conservative for the listed rows.
    let bonferroni: Procedure =
        entry
            "bonferroni"
            "the listed rows; conservative"
            "Dunn 1961"
            (SingleStep(AdjustedT.calibrate AdjustedT.bonferroni))
        |> eitherSide

    /// Šidák's method: conservative for the listed rows, and slightly shorter than Bonferroni's.
    let sidak: Procedure =
        entry "sidak" "the listed rows; conservative" "Šidák 1967" (SingleStep(AdjustedT.calibrate AdjustedT.sidak))
        |> eitherSide

    /// Tukey's method, or Tukey-Kramer for unequal sizes: all pairs, and through them every contrast.
    let tukey: Procedure =
        entry
            "tukey"
            "all pairs, and through them every contrast"
            "Tukey 1953; Kramer 1956"
            (SingleStep Tukey.calibrate)
        |> everyContrast

    /// Scheffé's method: exact for every combination of the declared space.
    let scheffe: Procedure =
        entry "scheffe" "every contrast; exact" "Scheffé 1953" (SingleStep Scheffe.calibrate) |> everyContrast

    /// The exact single-step method for the listed rows.
    let maxT: Procedure =
        entry
            "max-t"
            "the listed rows; exact, and shortest if they were planned"
            "Roy 1953"
            (SingleStep MaxTMethod.calibrate)
        |> eitherSide

    /// Dunnett's method: exact for each level against a control, by default the first.
    let dunnett: Procedure =
        eitherSide
            { entry "dunnett" "each level against a control; exact" "Dunnett 1955" (SingleStep MaxTMethod.dunnett) with
                Usual = Named.Control None }

    /// An intermediate procedure, with a choice of critical value and of decomposition.
    let intermediateWith (basis: Basis) (calibration: CalibrationKind) (decomposition: DecompositionKind) : Procedure =
        SingleStep(Intermediate.calibrate basis calibration decomposition)
        |> entry
            "intermediate"
            "all I:J comparisons of a basis, and through them every contrast"
            "Hochberg and Rodríguez 1975"
        |> everyContrast

    /// The exact intermediate procedure of a basis, with the shortest decomposition.
    let intermediate (basis: Basis) : Procedure = intermediateWith basis CalibrationKind.Exact DecompositionKind.Optimal

    /// The shorter of Tukey's and Scheffé's intervals for every contrast, at the exact joint level.
    let tukeyScheffe: Procedure =
        entry
            "tukey-scheffe"
            "every contrast; exact, and the shorter of the two"
            "Tukey 1953; Scheffé 1953"
            (SingleStep TukeyScheffe.calibrate)
        |> everyContrast

    /// The Games-Howell method for unequal variances: approximate.
    let gamesHowell: Procedure =
        entry
            "games-howell"
            "all pairs, with unequal variances; approximate"
            "Games and Howell 1976"
            (SeparateVariances SeparateVariances.gamesHowell)
        |> everyContrast

    /// Holm's step-down tests. They give no limits.
    let holm: Procedure =
        entry "holm" "the listed rows; tests only" "Holm 1979" (TestsOnly Stepwise.holm) |> eitherSide

    /// Step-down max-t tests. They give no limits.
    let stepDown: Procedure =
        entry
            "step-down"
            "the listed rows; tests only, more powerful than holm"
            "Westfall and Young 1993"
            (TestsOnly Stepwise.maxT)
        |> eitherSide

    /// The modified S-method: the F test, then every contrast against S₂. It gives no limits.
    let modifiedScheffe: Procedure =
        entry "modified-scheffe" "every contrast; tests only" "Scheffé 1970" (TestsOnly ModifiedScheffe.modified)
        |> everyContrast

    /// Every contrast against S₂ with no F test. Valid only where the effects are known not to be all zero.
    let s2: Procedure =
        entry
            "s2"
            "every contrast, if the effects are not all zero; tests only"
            "Scheffé 1970"
            (TestsOnly ModifiedScheffe.plain)
        |> everyContrast

    /// Every method that the tool offers. The intermediate procedure has the basis 1:1,1:2.
    let catalog: Procedure list =
        [ none
          bonferroni
          sidak
          tukey
          scheffe
          maxT
          dunnett
          intermediate (Basis.ofTypes [ 1, 2 ])
          tukeyScheffe
          gamesHowell
          holm
          stepDown
          modifiedScheffe ]

    /// A method of the catalog by its name.
    let ofName (name: string) : Result<Procedure, InferenceError> =
        match catalog |> List.tryFind (fun procedure -> procedure.Name = name) with
        | Some procedure -> Ok procedure
        | None -> Error(InferenceError.UnknownName("method", name, catalog |> List.map _.Name))

    /// The form of none, bonferroni, sidak or scheffe that gives each row its own variance and Welch-Satterthwaite df.
    let withWelch (procedure: Procedure) : Result<Procedure, InferenceError> =
        let separate (law: Options -> Scope -> SeparateLaw) =
            Ok(
                Procedure
                    { procedure.Entry with
                        Citation = procedure.Entry.Citation + "; Satterthwaite 1946"
                        Method = SeparateVariances(SeparateVariances.welch law) }
            )
        match procedure.Name with
        | _ when procedure.Entry.Method.IsSeparateVariances -> Ok procedure
        | "none" -> separate (AdjustedT.atAnyDf AdjustedT.unadjusted)
        | "bonferroni" -> separate (AdjustedT.atAnyDf AdjustedT.bonferroni)
        | "sidak" -> separate (AdjustedT.atAnyDf AdjustedT.sidak)
        | "scheffe" -> separate Scheffe.atAnyDf
        | name ->
            Error(
                InferenceError.NotApplicable(
                    name,
                    "it has no form for unequal variances.",
                    "Use games-howell, bonferroni, sidak or scheffe."
                )
            )

    /// The default method. It depends on the family, the design and the side, and never on the data.
    let defaultFor (options: Options) (family: Family) (design: Design) : Procedure =
        let scope =
            { Design = design
              Named = family.Named
              Rows = [||]
              TypedCount = 0
              Space = Scope.spaceOf family design }
        match family.Named with
        | _ when options.TwoSided && not family.Typed.IsEmpty ->
            if attempt (fun () -> TukeyScheffe.requireApplicable scope) |> Result.isOk then
                tukeyScheffe
            else
                scheffe
        | Some(Named.Control _) when family.Typed.IsEmpty && design.Layout.Strata.IsNone -> dunnett
        | Some Named.Pairwise when options.TwoSided && scope.Space.IsContrasts -> tukey
        | _ -> maxT

    /// The default among the methods for unequal variances.
    let defaultForUnequalVariances (options: Options) (family: Family) (design: Design) : Procedure =
        match family.Named with
        | _ when options.TwoSided && not family.Typed.IsEmpty -> withWelch scheffe |> orFail
        | Some Named.Pairwise when options.TwoSided && (Scope.spaceOf family design).IsContrasts -> gamesHowell
        | _ -> withWelch (if options.TwoSided then sidak else bonferroni) |> orFail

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
        let unchosen = family.Chosen.IsNone && family.Typed.IsEmpty
        Scope.ofFamily
            (if unchosen then Family(Some procedure.Entry.Usual, [], family.AllCombinations) else family)
            design

    let internal calibrate (options: Options) (procedure: Procedure) (scope: Scope) : Calibration =
        match procedure.Entry.Method with
        | SingleStep calibration -> calibration options scope
        | _ ->
            refuse (
                InferenceError.NotApplicable(
                    procedure.Name,
                    "its critical values depend on the data.",
                    "Use a single-step method such as tukey or max-t."
                )
            )
