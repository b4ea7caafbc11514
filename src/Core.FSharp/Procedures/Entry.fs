namespace Inference.Core

[<NoComparison; NoEquality>]
type internal Method =
    | SingleStep of (Options -> Scope -> Rules)
    | TestsOnly of (Options -> Scope -> Tests)

/// Something that is true of some procedures only.
[<RequireQualifiedAccess>]
type internal Ability =
    | OneSided
    /// It protects contrasts that were chosen after seeing the data.
    | EveryContrast
    /// Its critical value is that of all pairs, whichever rows are listed.
    | AllPairs
    /// Its critical value comes from refits of simulated data.
    | Simulated
    /// It holds, approximately, when each row has its own df.
    | OwnDf
    /// It has a form in which each group has its own variance.
    | OwnVariances
    /// It finds a contrast exactly when the F test rejects.
    | AgreesWithF
    /// It tests each contrast against one critical value, once the F test has rejected.
    | GatedByF
    /// Its critical value is reported with the first- and second-order Bonferroni values.
    | Bracketed
    /// Its critical value is the studentized range over √2.
    | Range
    /// On some families its critical value or its p-values are sampled.
    | Sampled
    /// It is a default that takes typed contrasts as fixed before the data.
    | Planned
    /// It holds its level for each row alone.
    | Unadjusted
    /// It takes a basis of I:J comparisons.
    | Basis

    /// It is a user's own: its name does not identify it, and nothing is known of how its law varies.
    | Custom

/// The fit that a procedure analyses.
[<RequireQualifiedAccess>]
type internal Needs =
    | AnyFit
    /// A variance for each level, on the df that were published with the method or on safer ones.
    | OwnVariances of isPublished: bool
    | Ranks of inBlocks: bool * ranking: Ranking

/// A procedure's line in the catalog. Whatever the rest of the core needs to know of a procedure is here.
[<NoComparison; NoEquality>]
type internal Entry =
    {
        Name: string
        /// The words that follow the name to tell this procedure from the others of that name.
        Settings: string list
        Summary: string
        Citation: string
        Abilities: Ability list
        /// The family to show when none is given.
        Usual: NamedFamily
        /// The family through whose rows it protects the others, if it has all pairs or a basis.
        Members: NamedFamily
        Needs: Needs
        /// For the method that is chosen from the question: what is done to the one that is chosen.
        OnceChosen: (Entry -> Entry) option
        Method: Method
    }

    member this.Can(ability: Ability) : bool = List.contains ability this.Abilities

module internal Entry =
    let create (name: string) (summary: string) (citation: string) (abilities: Ability list) (method: Method) : Entry =
        { Name = name
          Settings = []
          Summary = summary
          Citation = citation
          Abilities = abilities
          Usual = NamedFamily.Pairwise
          Members = NamedFamily.Pairwise
          Needs = Needs.AnyFit
          OnceChosen = None
          Method = method }

/// A method of simultaneous inference. Two are equal when they print alike, and Procedure.ofName reads that back.
/// A custom one is equal only to itself.
[<Sealed>]
type Procedure internal (entry: Entry) =
    let spelling = String.concat " " (entry.Name :: entry.Settings)



    /// The name on the command line and in JSON.
    member _.Name: string = entry.Name

    /// One line on what it is for.
    member _.Summary: string = entry.Summary

    member _.AllowsOneSided: bool = entry.Can Ability.OneSided

    /// Whether its critical value is fixed before the data are seen.
    member _.IsSingleStep: bool = entry.Method.IsSingleStep && entry.Needs.IsAnyFit

    member _.GivesLimits: bool = entry.Method.IsSingleStep

    /// Whether its level also holds for contrasts that the data suggested.
    member _.ProtectsEveryContrast: bool = entry.Can Ability.EveryContrast

    /// Whether its level is a joint one, and not for each row alone.
    member _.Adjusts: bool = not (entry.Can Ability.Unadjusted)

    /// Whether it gives each group its own variance.
    member _.SeparatesVariances: bool = entry.Needs.IsOwnVariances

    /// Whether it is for a fit of ranks.
    member _.UsesRanks: bool = entry.Needs.IsRanks

    /// Whether it may sample, so that a precision can matter.
    member _.MaySample: bool = entry.Can Ability.Sampled

    /// Whether it has a basis of I:J comparisons.
    member _.HasBasis: bool = entry.Can Ability.Basis



    member internal _.Entry: Entry = entry

    member internal _.Statement(options: Options, claim: Claim, assumptions: Assumptions) : Statement =
        { Name = entry.Name
          Citation = entry.Citation
          Claim = claim
          Assumptions = assumptions
          Options = options }

    override _.ToString() : string = spelling
    override _.GetHashCode() : int = hash spelling

    override _.Equals(other: obj | null) : bool =
        match other with
        | :? Procedure as procedure ->
            procedure.ToString() = spelling
            && (not (entry.Can Ability.Custom) || obj.ReferenceEquals(entry.Method, procedure.Entry.Method))
        | _ -> false
