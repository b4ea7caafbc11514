namespace Inference.Core

open System

/// Effects that vary at random over the levels of a grouping factor, such as (x|g).
type internal RandomTerm =
    {
        /// The columns whose combinations are the levels.
        Grouping: string list
        Intercept: bool
        /// Each slope's columns.
        Slopes: string list list
        Correlated: bool
    }

    member this.Group: string = String.concat ":" this.Grouping

    /// As it is written in a formula.
    member this.Name: string =
        let slopes = List.map (String.concat ":") this.Slopes
        let effects =
            match this.Intercept, slopes with
            | true, [] -> [ "1" ]
            | true, _ -> slopes
            | false, _ -> "0" :: slopes
        "(" + String.concat " + " effects + (if this.Correlated then "|" else "||") + this.Group + ")"

/// The covariance of one subject's errors over the visits.
[<RequireQualifiedAccess>]
type internal ErrorCovariance =
    | Unstructured
    /// One variance and one correlation, which may be negative.
    | Compound
    /// One variance, and a correlation of ρ to the power of the steps between two visits.
    | Ar1

    /// As it is written in a formula, and as an option names it.
    member this.Names: string * string =
        match this with
        | Unstructured -> "us", "unstructured"
        | Compound -> "cs", "compound"
        | Ar1 -> "ar1", "ar1"

    static member All: ErrorCovariance list = [ Unstructured; Compound; Ar1 ]

/// Each subject is measured at the levels of a factor, as in us(visit|subject).
type internal RepeatedTerm =
    { Covariance: ErrorCovariance
      Visit: string
      Subject: string list }

    member this.Group: string = String.concat ":" this.Subject
    member this.Name: string = fst this.Covariance.Names + "(" + this.Visit + "|" + this.Group + ")"

/// What a request says beside its terms, and what it leaves to be chosen from the data.
[<NoComparison>]
type internal Intent =
    {
        /// Whether the user wrote the fixed terms. Otherwise they come from the columns' roles, and may gain others.
        IsWritten: bool
        /// The factors whose levels will be compared, where that is known before the fit.
        Compared: string list
        /// The units that get the error terms which they need, the subjects among them.
        Units: string list list
        Subject: string list
        /// The factors that are said to vary within subjects.
        Repeated: string list
        Covariance: ErrorCovariance option
        /// The column that says how many observations each row stands for.
        Frequency: string option
        /// The column by which a row's variance is σ² over its weight.
        Weights: string option
        Orders: (string * string[]) list
        /// The covariates that nothing but their digits says are amounts.
        Undeclared: string list
    }

    static member AsWritten: Intent =
        { IsWritten = true
          Compared = []
          Units = []
          Subject = []
          Repeated = []
          Covariance = None
          Frequency = None
          Weights = None
          Orders = []
          Undeclared = [] }

/// A formula as it was written.
[<NoComparison>]
type internal FormulaParts =
    {
        Response: string
        Settings: ResponseSettings
        /// The fixed terms, by the names of their columns and derived covariates.
        Fixed: string list list
        Derived: Derived list
        Random: RandomTerm list
        Repeated: RepeatedTerm option
        Intent: Intent
    }

/// A response, the main effects and interactions that explain it, and any random terms or repeated measures. There is
/// always an intercept.
[<Sealed>]
type Formula internal (parts: FormulaParts) =
    let ofRepeated =
        parts.Intent.Repeated :: [ for term in Option.toList parts.Repeated -> term.Visit :: term.Subject ]

    let names =
        parts.Fixed
        @ (parts.Random |> List.collect (fun term -> term.Slopes @ [ term.Grouping ]))
        @ ofRepeated
        @ [ parts.Settings.Strata
            Option.toList parts.Settings.Status
            Option.toList parts.Settings.Size
            Option.toList parts.Intent.Frequency
            Option.toList parts.Intent.Weights ]
        |> List.concat
        |> List.distinct

    let terms =
        parts.Fixed
        |> List.map (fun term -> names |> List.filter (fun name -> List.contains name term))
        |> List.distinct
        |> List.sortBy List.length

    let columnsOf (some: string list) =
        let columnOf (name: string) =
            parts.Derived
            |> List.tryFind (fun derived -> derived.Name = name)
            |> Option.map _.Column
            |> Option.defaultValue name
        some |> List.map columnOf |> List.distinct

    member _.Response: string = parts.Response

    /// The explanatory columns, in order of first appearance: those of the fixed terms first, and any trials,
    /// exposure, frequency or weights last.
    member val Variables: string list = columnsOf names

    /// Each fixed term's columns, or functions of them: main effects as written, then interactions.
    member _.Terms: string list list = terms

    /// The columns that group the rows or name the visits. They are factors, whatever their values. A model that has
    /// any is a mixed model.
    member _.Groupings: string list = List.map _.Grouping parts.Random @ ofRepeated |> List.concat |> List.distinct

    member internal _.Parts: FormulaParts = parts
    member internal _.RandomTerms: RandomTerm list = parts.Random
    member internal _.Repeated: RepeatedTerm option = parts.Repeated
    member internal _.FixedColumns: string list = columnsOf (List.concat terms)

    /// The columns whose values must be numbers.
    member internal _.NumericColumns: string list =
        List.map (fun (derived: Derived) -> derived.Column) parts.Derived
        @ Option.toList parts.Settings.Status
        @ Option.toList parts.Settings.Size
        @ Option.toList parts.Intent.Frequency
        @ Option.toList parts.Intent.Weights

    /// The columns that name each kind of unit: those of the random terms, and the subjects of repeated measures.
    member internal _.Units: string list list =
        List.map _.Grouping parts.Random @ [ for term in Option.toList parts.Repeated -> term.Subject ]
        |> List.distinct

    /// The response and the fixed terms, with names quoted as the parser needs them.
    member internal _.FixedText: string =
        let spelled (name: string) =
            let isDerived = parts.Derived |> List.exists (fun derived -> derived.Name = name)
            if isDerived || name.AsSpan().IndexOfAny "~+-*:/^()[]`|" < 0 then
                name
            else
                "[" + name.Replace("]", "]]") + "]"
        let response =
            match parts.Settings.Transform with
            | Some name -> name + "(" + spelled parts.Response + ")"
            | None -> spelled parts.Response
        response + " ~ " + String.concat " + " [ for term in terms -> String.concat ":" (List.map spelled term) ]

    override _.ToString() : string =
        let response =
            match parts.Settings.Transform with
            | Some name -> name + "(" + parts.Response + ")"
            | None -> parts.Response
        let explanatory =
            [ for term in terms -> String.concat ":" term
              for term in parts.Random -> term.Name
              for term in Option.toList parts.Repeated -> term.Name
              if not parts.Settings.Strata.IsEmpty then
                  yield "strata(" + String.concat ", " parts.Settings.Strata + ")" ]
        response + " ~ " + String.Join(" + ", explanatory)

/// One row of data for a linear model.
[<Struct; NoComparison; NoEquality>]
type Observation =
    {
        /// The level of each factor, in the order of the formula's variables.
        Levels: string[]
        /// The value of each covariate, in the order of the formula's variables.
        Covariates: float[]
        /// The response is Origin + Offset. Splitting it keeps digits that one double cannot hold.
        Origin: float
        Offset: float
    }
