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



    let rec internal tryHtml (value: obj) : string option =
        match value with
        | :? InferenceError as error ->
            let message = string (Net.WebUtility.HtmlEncode error.Message)
            Some(inDiv ("<pre class=\"warning\"><strong>Error:</strong> " + message + "</pre>"))

        | Several(_ :: _ as items) when (RowTables.tryDescribe value).IsNone ->
            Some(items |> List.choose tryHtml |> String.concat "")
        | Outcome inner ->
            tryHtml inner |> Option.orElse (Some(inDiv ("<pre>" + Html.escape (sprintf "%A" inner) + "</pre>")))
        | Wrapped inner -> tryHtml inner
        | _ ->
            match RowTables.tryDescribe value, value.GetType().GetMethod "ToHtml" with
            | Some report, _ -> Some(Html.render report)
            | None, NonNull own when isMarked (value.GetType()) -> Some(string (own.Invoke(value, [||])))
            | _ -> None


    /// Aligned text. A value that is not the library's gives its own ToString.
    let rec text (value: obj) : string =
        match value with
        | _ when obj.ReferenceEquals(value, null) -> ""
        | :? InferenceError as error -> "Error: " + error.Message
        | Outcome inner
        | Wrapped inner -> text inner
        | _ ->
            match RowTables.tryDescribe value, value with
            | Some report, _ -> PlainText.render report
            | None, Several items -> items |> List.map text |> String.concat "\n"
            | None, _ -> string value

/// Writes the library's values in a notebook, and declines all others. The kernel finds its members by name.
[<Sealed; ComponentModel.EditorBrowsable(ComponentModel.EditorBrowsableState.Never)>]
type NotebookFormatter internal (kind: Type | null) =
    member _.MimeType: string = "text/html"

    /// The values that it is offered; null for the marked type alone.
    member _.Type: Type | null = kind

    member _.Format(value: obj | null, writer: IO.TextWriter) : bool =
        let html = Option.ofObj value |> Option.bind Display.tryHtml
        html |> Option.iter writer.Write
        html.IsSome

/// What TypeFormatterSourceAttribute gives the kernel.
[<Sealed; ComponentModel.EditorBrowsable(ComponentModel.EditorBrowsableState.Never)>]
type NotebookFormatters() =
    // A list or a Result cannot carry the attribute. The kernel tries the most specific formatter first, and has its own
    // for any sequence.
    member _.CreateTypeFormatters() : seq<obj> =
        [ NotebookFormatter null; NotebookFormatter typeof<obj>; NotebookFormatter typeof<Collections.IEnumerable> ]
