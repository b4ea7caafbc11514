namespace Inference.Core

open System

/// A property of the readers' options, as a message names it. The tool rewords it as a flag.
[<Sealed>]
type internal Setting private (name: string, before: string, after: string) =
    static member private Text(property: string) : Setting = Setting("ReadOptions." + property, "\"", "\"")
    static member private List(property: string) : Setting = Setting("ReadOptions." + property, "[\"", "\"]")
    static member private Character(property: string) : Setting = Setting("ReadOptions." + property, "'", "'")
    static member private Member(property: string) : Setting = Setting("ReadOptions." + property, property + ".", "")
    static member private OfResponse(property: string) : Setting = Setting("ResponseOptions." + property, "\"", "\"")

    static member Responses: Setting = Setting.List "Responses"
    static member AllResponses: Setting = Setting.Text "AllResponses"
    static member Group: Setting = Setting.Text "Group"
    static member By: Setting = Setting.Text "By"
    static member Blocks: Setting = Setting.List "Blocks"
    static member Covariates: Setting = Setting.List "Covariates"
    static member Factors: Setting = Setting.List "Factors"
    static member Model: Setting = Setting.Text "Model"
    static member Random: Setting = Setting.List "Random"
    static member Subject: Setting = Setting.Text "Subject"
    static member Repeated: Setting = Setting.Text "Repeated"
    static member Covariance: Setting = Setting.Member "Covariance"
    static member Ignore: Setting = Setting.List "Ignore"
    static member Frequency: Setting = Setting.Text "Frequency"
    static member Levels: Setting = Setting.List "Levels"
    static member Layout: Setting = Setting.Member "Layout"
    static member Stack: Setting = Setting.List "Stack"
    static member Paired: Setting = Setting.Text "Paired"
    static member Unpaired: Setting = Setting.Text "Unpaired"
    static member Event: Setting = Setting.OfResponse "Event"
    static member Order: Setting = Setting.OfResponse "Order"
    static member Trials: Setting = Setting.OfResponse "Trials"
    static member Exposure: Setting = Setting.OfResponse "Exposure"
    static member Dispersion: Setting = Setting("ResponseOptions.Dispersion", "Dispersion.", "")
    static member Sheet: Setting = Setting.Text "Sheet"
    static member Header: Setting = Setting("ReadOptions.Header", "", "")
    static member Cells: Setting = Setting.Text "Cells"
    static member Delimiter: Setting = Setting.Character "Delimiter"
    static member Decimal: Setting = Setting.Character "Decimal"
    static member Encoding: Setting = Setting.Text "Encoding"
    static member Missing: Setting = Setting.List "Missing"
    static member Skip: Setting = Setting.List "Skip"
    static member Keep: Setting = Setting.List "Keep"

    member _.Name: string = name

    /// The property set to a value, as C# writes it.
    member _.To(value: obj) : string =
        let text = nonNull (Convert.ToString(value, Wording.invariant))
        name + " = " + before + text.Replace("\\", "\\\\").Replace("\"", "\\\"") + after

    override _.ToString() : string = name
