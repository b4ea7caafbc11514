namespace Inference.Core

open System

/// Any value of the library as a notebook or F# Interactive shows it, for a script that prints it itself.
[<RequireQualifiedAccess>]
module Display =
    let private property (name: string) (value: obj) : objnull =
        (nonNull (value.GetType().GetProperty name)).GetValue value

    let private isA (generic: Type) (value: obj) : bool =
        value.GetType().IsGenericType && value.GetType().GetGenericTypeDefinition() = generic

    /// The value or the error inside one of the library's Results.
    let private (|Outcome|_|) (value: obj) : obj option =
        if
            isA typedefof<Result<obj, obj>> value && value.GetType().GenericTypeArguments[1] = typeof<InferenceError>
        then
            Option.ofObj (property (if true.Equals(property "IsOk" value) then "ResultValue" else "ErrorValue") value)
        else
            None

    let private (|Optional|_|) (value: obj) : obj option =
        if isA typedefof<obj option> value then Option.ofObj (property "Value" value) else None

    let private inDiv (html: string) : string = "<div class=\"inference\">" + html + "</div>"

    let private caption (figure: Figure) : string = "Figure " + Wording.quote figure.Key + ": " + figure.Title

    /// The core cannot draw, so it asks Inference.Reports if that can be loaded.
    let private picture (figure: Figure) : obj option =
        let name = "Inference.Reports.Plot"
        LateBound.loaded "Inference.Reports" name
        |> Option.orElseWith (fun () -> Option.ofObj (Type.GetType(name + ", Inference.Reports")))
        |> Option.bind (fun plot ->
            Option.ofObj ((nonNull (plot.GetMethod("Of", [| typeof<Figure> |]))).Invoke(null, [| figure |])))

    let rec internal tryHtml (value: obj) : string option =
        match value with
        | :? InferenceError as error ->
            Some(
                inDiv (
                    "<pre class=\"warning\"><strong>Error:</strong> "
                    + Net.WebUtility.HtmlEncode error.Message
                    + "</pre>"
                )
            )
        | :? Figure as figure ->
            picture figure
            |> Option.bind tryHtml
            |> Option.orElse (Some(inDiv (Html.escape (caption figure + ". Reference Inference.Reports to draw it."))))
        | :? seq<Figure> as figures -> Some(figures |> Seq.choose (fun figure -> tryHtml figure) |> String.concat "")
        | Outcome inner ->
            tryHtml inner
            |> Option.orElseWith (fun () ->
                LateBound.kernel "ToDisplayString" [| typeof<obj>; typeof<string> |] [| inner; "text/html" |]
                |> Option.map string)
        | Optional inner -> tryHtml inner
        | _ when value.GetType().IsDefined(typeof<TypeFormatterSourceAttribute>, true) ->
            Some(string ((nonNull (value.GetType().GetMethod "ToHtml")).Invoke(value, [||])))
        | _ -> RowTables.tryDescribe value |> Option.map Html.render

    let internal tryPrinted (value: obj) : obj option =
        match value with
        | :? Figure as figure -> Some(Sheet(Describe.blank (caption figure)))
        | _ -> RowTables.tryDescribe value |> Option.map (fun report -> Sheet report)

    /// Aligned text. A value that is not the library's gives its own ToString.
    let rec text (value: obj) : string =
        match value with
        | _ when obj.ReferenceEquals(value, null) -> ""
        | :? InferenceError as error -> "Error: " + error.Message
        | Outcome inner
        | Optional inner -> text inner
        | _ -> string (defaultArg (tryPrinted value) value)

[<Sealed>]
type internal Displayer() =
    interface IDisplay with
        member _.Html(value: obj) : string option = Display.tryHtml value
        member _.Printed(value: obj) : obj option = Display.tryPrinted value
