namespace Inference.Core

open System
open System.IO

/// How values that have no ToHtml of their own are shown: rows, lists, and a Result or an option around them.
type internal IDisplay =
    abstract Html: value: obj -> string option

    /// What F# Interactive should print in the value's place.
    abstract Printed: value: obj -> obj option

module internal LateBound =
    /// It needs every type of the library and so is compiled last.
    let display () : IDisplay =
        Activator.CreateInstance(nonNull (typeof<IDisplay>.Assembly.GetType "Inference.Core.Displayer"), true)
        |> nonNull
        :?> IDisplay

    /// A type of an assembly that the host has loaded.
    let loaded (assembly: string) (name: string) : Type option =
        AppDomain.CurrentDomain.GetAssemblies()
        |> Array.tryFind (fun found -> (string found.FullName).StartsWith(assembly + ",", StringComparison.Ordinal))
        |> Option.bind (fun found -> Option.ofObj (found.GetType name))

    /// Calls a static method of the notebook kernel's formatter, if this is a notebook.
    let kernel (name: string) (parameters: Type[]) (arguments: objnull[]) : obj option =
        loaded "Microsoft.DotNet.Interactive.Formatting" "Microsoft.DotNet.Interactive.Formatting.Formatter"
        |> Option.bind (fun formatter -> Option.ofObj (formatter.GetMethod(name, parameters)))
        |> Option.bind (fun method -> Option.ofObj (method.Invoke(null, arguments)))

/// Writes the library's values in a notebook, and declines all others. The kernel finds its members by name.
[<Sealed>]
type NotebookFormatter internal (kind: Type | null) =
    let display = LateBound.display ()
    new() = NotebookFormatter(null)
    member _.MimeType: string = "text/html"

    /// The values that it is offered; null for the marked type alone.
    member _.Type: Type | null = kind

    member _.Format(value: obj | null, writer: TextWriter) : bool =
        let html = Option.ofObj value |> Option.bind display.Html
        html |> Option.iter writer.Write
        html.IsSome

/// Lists the notebook formatters. The kernel finds its members by name.
[<Sealed>]
type NotebookFormatterSource() =
    // The kernel tries the most specific formatter first, and has its own for any sequence.
    member _.CreateTypeFormatters() : seq<obj> =
        [ NotebookFormatter(); NotebookFormatter(typeof<obj>); NotebookFormatter(typeof<Collections.IEnumerable>) ]

/// Marks a type whose ToHtml method shows it in a notebook. The kernel finds the attribute by name, so the libraries
/// need no reference to it.
[<Sealed; AttributeUsage(AttributeTargets.Class, Inherited = true)>]
type TypeFormatterSourceAttribute() =
    inherit Attribute()
    member _.FormatterSourceType: Type = typeof<NotebookFormatterSource>
    member _.PreferredMimeTypes: string[] = [| "text/html" |]

/// A list or a Result cannot carry the attribute, so the first value that the library makes introduces it to the
/// notebook kernel or to F# Interactive. In any other program this does nothing.
module internal Hosts =
    [<TypeFormatterSource>]
    type private Marked = class end

    let mutable private introduced: bool = false

    let private toFsi (settings: Type) : unit =
        let display = LateBound.display ()
        let printed (value: obj) : objnull = display.Printed value |> Option.toObj
        let session = nonNull ((nonNull (settings.GetProperty "fsi")).GetValue null)
        let add = nonNull (session.GetType().GetMethod "AddPrintTransformer")
        add.MakeGenericMethod(typeof<obj>).Invoke(session, [| box printed |]) |> ignore

    let introduce () : unit =
        if Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported then
            if not introduced then
                introduced <- true
                try
                    LateBound.kernel "GetPreferredMimeTypesFor" [| typeof<Type> |] [| typeof<Marked> |] |> ignore
                    LateBound.loaded "FSharp.Compiler.Interactive.Settings" "FSharp.Compiler.Interactive.Settings"
                    |> Option.iter toFsi
                with _ ->
                    // A host whose members have changed keeps its own display, and must not stop an analysis.
                    ()
