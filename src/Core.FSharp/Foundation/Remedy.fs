namespace Inference.Core

/// Something that a message tells its reader to do. Each host has its own words for it.
[<RequireQualifiedAccess>]
type internal Remedy =
    | AllCombinations
    | RatiosOfAllCombinations
    | ChooseFactor
    | CompareCells
    | CompareWithin
    | AtValues
    | CompareSlopes
    | AcrossResponses
    | Planned
    | AllRows
    | NameControl
    | NameContrasts
    | NameTerms
    | FitModel
    | OneVariance
    | GiveSizes
    | GiveMeans
    | MoreRuns
    | Unstructured
    | CountModel
    | BinomialModel
    | Firth
    | EstimatedDispersion
    | FixedDispersion
    | NormalResponse
    | ResponseScale
    | Ranks
    | BinomialDistribution
    | Transform
    | LogScale
    | Random
    | UnequalVariances
    | GiveScores
    | NameMethod
    | Calibrate

/// How a setting's value is written.
[<RequireQualifiedAccess>]
type internal SettingKind =
    | Text
    | List
    | Character
    | Number
    /// A member of an enum.
    | Member

/// A property of the readers' options that a message names.
[<Sealed>]
type internal Setting private (owner: string, property: string, kind: SettingKind) =
    member _.Owner: string = owner
    member _.Property: string = property
    member _.Kind: SettingKind = kind
    static member private OfReader(property: string, kind: SettingKind) : Setting =
        Setting("ReadOptions", property, kind)
    static member private OfResponse(property: string, kind: SettingKind) : Setting =
        Setting("ResponseOptions", property, kind)
    static member Responses: Setting = Setting.OfReader("Responses", SettingKind.List)
    static member AllResponses: Setting = Setting.OfReader("AllResponses", SettingKind.Text)
    static member Group: Setting = Setting.OfReader("Group", SettingKind.Text)
    static member By: Setting = Setting.OfReader("By", SettingKind.Text)
    static member Blocks: Setting = Setting.OfReader("Blocks", SettingKind.List)
    static member Covariates: Setting = Setting.OfReader("Covariates", SettingKind.List)
    static member Factors: Setting = Setting.OfReader("Factors", SettingKind.List)
    static member Model: Setting = Setting.OfReader("Model", SettingKind.Text)
    static member Random: Setting = Setting.OfReader("Random", SettingKind.List)
    static member Subject: Setting = Setting.OfReader("Subject", SettingKind.Text)
    static member Repeated: Setting = Setting.OfReader("Repeated", SettingKind.Text)
    static member Covariance: Setting = Setting.OfReader("Covariance", SettingKind.Member)
    static member Ignore: Setting = Setting.OfReader("Ignore", SettingKind.List)
    static member Frequency: Setting = Setting.OfReader("Frequency", SettingKind.Text)
    static member Weights: Setting = Setting.OfReader("Weights", SettingKind.Text)
    static member Levels: Setting = Setting.OfReader("Levels", SettingKind.List)
    static member Layout: Setting = Setting.OfReader("Layout", SettingKind.Member)
    static member Stack: Setting = Setting.OfReader("Stack", SettingKind.List)
    static member Paired: Setting = Setting.OfReader("Paired", SettingKind.Text)
    static member Unpaired: Setting = Setting.OfReader("Unpaired", SettingKind.Text)
    static member Event: Setting = Setting.OfResponse("Event", SettingKind.Text)
    static member Order: Setting = Setting.OfResponse("Order", SettingKind.Text)
    static member Trials: Setting = Setting.OfResponse("Trials", SettingKind.Text)
    static member Exposure: Setting = Setting.OfResponse("Exposure", SettingKind.Text)
    static member Status: Setting = Setting.OfResponse("Status", SettingKind.Text)
    static member Distribution: Setting = Setting.OfResponse("Distribution", SettingKind.Member)
    static member Dispersion: Setting = Setting.OfResponse("Dispersion", SettingKind.Member)
    static member Sheet: Setting = Setting.OfReader("Sheet", SettingKind.Text)
    static member Header: Setting = Setting.OfReader("Header", SettingKind.Number)
    static member Cells: Setting = Setting.OfReader("Cells", SettingKind.Text)
    static member Delimiter: Setting = Setting.OfReader("Delimiter", SettingKind.Character)
    static member Decimal: Setting = Setting.OfReader("Decimal", SettingKind.Character)
    static member Encoding: Setting = Setting.OfReader("Encoding", SettingKind.Text)
    static member Missing: Setting = Setting.OfReader("Missing", SettingKind.List)
    static member Skip: Setting = Setting.OfReader("Skip", SettingKind.List)
    static member Keep: Setting = Setting.OfReader("Keep", SettingKind.List)

/// The language in which a user would carry out a remedy. This one is F#; the facade and the tool have their own.
type internal Host() =
    static member val FSharp: Host = Host()

    /// Whether it shows only a report's main table, notes and warnings, so that the rest need not be made.
    abstract ShowsOneTable: bool

    default _.ShowsOneTable: bool = false

    /// Hears how much of a report of many responses is made.
    abstract Made: share: float -> unit

    default _.Made(_: float) : unit = ()

    abstract Call: remedy: Remedy -> string

    default _.Call(remedy: Remedy) : string =
        match remedy with
        | Remedy.AllCombinations -> "Family.inAllCombinations"
        | Remedy.RatiosOfAllCombinations -> "Ratios.inAllCombinations"
        | Remedy.ChooseFactor -> "LinearModel.means"
        | Remedy.CompareCells -> "LinearModel.means with two factors"
        | Remedy.CompareWithin -> "LinearModel.meansWithin"
        | Remedy.AtValues -> "Marginal.at"
        | Remedy.CompareSlopes -> "Marginal.slopes"
        | Remedy.AcrossResponses -> "Across.compare or Across.anova"
        | Remedy.AllRows -> "ReportParts.inFull"
        | Remedy.Planned -> "Procedure.planned"
        | Remedy.NameControl -> "Family.control"
        | Remedy.NameContrasts -> "Coordinates.Text"
        | Remedy.NameTerms -> "Coordinates.Terms"
        | Remedy.FitModel -> "LinearModel.ofColumns"
        | Remedy.OneVariance -> "Fit.withPooledVariance"
        | Remedy.GiveSizes -> "Design.ofSizes"
        | Remedy.GiveMeans -> "in the PowerTarget"
        | Remedy.MoreRuns -> "Runs in the PowerRequest"
        | Remedy.Unstructured -> "us in the formula"
        | Remedy.CountModel -> "ResponseModel.poisson"
        | Remedy.BinomialModel -> "ResponseModel.binomial"
        | Remedy.Firth -> "ResponseModel.withFirth"
        | Remedy.EstimatedDispersion -> "ResponseModel.withEstimatedDispersion"
        | Remedy.FixedDispersion -> "ResponseModel.withFixedDispersion"
        | Remedy.NormalResponse -> "ResponseModel.normal"
        | Remedy.ResponseScale -> "ResponseModel.onResponseScale"
        | Remedy.Ranks -> "ResponseModel.ranks"
        | Remedy.BinomialDistribution -> "ResponseModel.binomial for 0 and 1"
        | Remedy.Transform -> "ResponseModel.transformed"
        | Remedy.LogScale -> "ResponseModel.transformed with log"
        | Remedy.Random -> "Formula.withRandom"
        | Remedy.UnequalVariances -> "Fit.withUnequalVariances"
        | Remedy.GiveScores -> "Family.polynomialAt"
        | Remedy.NameMethod -> "a Procedure"
        | Remedy.Calibrate -> "Procedure.calibrated"

    abstract Name: setting: Setting -> string
    default _.Name(setting: Setting) : string = setting.Owner + "." + setting.Property

    abstract Assign: setting: Setting * value: string -> string

    default this.Assign(setting: Setting, value: string) : string =
        let escaped = value.Replace("\\", "\\\\").Replace("\"", "\\\"")
        let written =
            match setting.Kind with
            | SettingKind.Text -> "\"" + escaped + "\""
            | SettingKind.List -> "[\"" + escaped + "\"]"
            | SettingKind.Character -> "'" + escaped + "'"
            | SettingKind.Number -> escaped
            | SettingKind.Member -> setting.Property + "." + escaped
        this.Name setting + " = " + written

    /// What stands between settings that are given together.
    abstract Separator: string
    default _.Separator: string = ", "

    /// A remedy as it ends a sentence: in parentheses.
    member this.Hint(remedy: Remedy) : string = "(" + this.Call remedy + ")"
