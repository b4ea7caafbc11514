namespace Inference.Core

open System

/// Any value of the library as a notebook or F# Interactive shows it, for a script that prints it itself.
[<RequireQualifiedAccess>]
module Display =
    let private property (name: string) (value: obj) : objnull =
        (nonNull (value.GetType().GetProperty name)).GetValue value

    let private isA (generic: Type) (kind: Type) : bool =
        kind.IsGenericType && kind.GetGenericTypeDefinition() = generic

    let private isResult (kind: Type) : bool =
        isA typedefof<Result<obj, obj>> kind && kind.GenericTypeArguments[1] = typeof<InferenceError>

    let private isMarked (kind: Type) : bool = kind.IsDefined(typeof<TypeFormatterSourceAttribute>, true)

    /// The value or the error inside one of the library's Results.
    let private (|Outcome|_|) (value: obj) : obj option =
        if isResult (value.GetType()) then
            Option.ofObj (property (if true.Equals(property "IsOk" value) then "ResultValue" else "ErrorValue") value)
        else
            None

    let private (|Wrapped|_|) (value: obj) : obj option =
        match value with
        | :? RatioOutcome as outcome ->
            match outcome with
            | RatioOutcome.Ratios rows -> Some rows
            | RatioOutcome.Ellipsoid ellipsoid -> Some ellipsoid
        | _ when isA typedefof<obj option> (value.GetType()) -> Option.ofObj (property "Value" value)
        | _ -> None

    let private mostItems: int = 20

    /// The first of a sequence of values that each have a display of their own, and a note if there are more.
    let private (|Several|_|) (value: obj) : obj list option =
        let isShown (item: Type) = isResult item || isMarked item || item = typeof<Design> || item = typeof<Family>
        let lists (face: Type) = isA typedefof<seq<obj>> face && isShown face.GenericTypeArguments[0]
        if value.GetType().GetInterfaces() |> Array.exists lists then
            let first = Seq.cast<obj>(value :?> Collections.IEnumerable) |> Seq.truncate (mostItems + 1) |> List.ofSeq
            let note = Sheet(Describe.blank ("Only the first " + Wording.count mostItems + " are shown."))
            Some(if first.Length > mostItems then List.updateAt mostItems note first else first)
        else
            None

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
            let message = string (Net.WebUtility.HtmlEncode error.Message)
            Some(inDiv ("<pre class=\"warning\"><strong>Error:</strong> " + message + "</pre>"))
        | :? Figure as figure ->
            picture figure
            |> Option.bind tryHtml
            |> Option.orElse (Some(inDiv (Html.escape (caption figure + ". Reference Inference.Reports to draw it."))))
        | Several(_ :: _ as items) -> Some(items |> List.choose tryHtml |> String.concat "")
        | Outcome inner ->
            tryHtml inner
            |> Option.orElseWith (fun () ->
                LateBound.kernel "ToDisplayString" [| typeof<obj>; typeof<string> |] [| inner; "text/html" |]
                |> Option.map string)
        | Wrapped inner -> tryHtml inner
        | _ when isMarked (value.GetType()) ->
            Some(string ((nonNull (value.GetType().GetMethod "ToHtml")).Invoke(value, [||])))
        | _ -> RowTables.tryDescribe value |> Option.map Html.render

    let internal tryPrinted (value: obj) : obj option =
        match value with
        | :? Figure as figure -> Some(Sheet(Describe.blank (caption figure)))
        | _ -> RowTables.tryDescribe value |> Option.map (fun report -> Sheet report :> obj)

    /// Aligned text. A value that is not the library's gives its own ToString.
    let rec text (value: obj) : string =
        match value with
        | _ when obj.ReferenceEquals(value, null) -> ""
        | :? InferenceError as error -> "Error: " + error.Message
        | Outcome inner
        | Wrapped inner -> text inner
        | Several items -> items |> List.map text |> String.concat "\n"
        | _ -> string (defaultArg (tryPrinted value) value)

[<Sealed>]
type internal Displayer() =
    interface IDisplay with
        member _.Html(value: obj) : string option = Display.tryHtml value
        member _.Printed(value: obj) : obj option = Display.tryPrinted value
