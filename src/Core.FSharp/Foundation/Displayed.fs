namespace Inference.Core

open System

/// Marks a type that has a display of its own in notebooks. Microsoft.DotNet.Interactive looks for an attribute of this
/// name, so the libraries need no reference to it.
[<Sealed;
  AttributeUsage(AttributeTargets.Class, Inherited = true);
  ComponentModel.EditorBrowsable(ComponentModel.EditorBrowsableState.Never)>]
type TypeFormatterSourceAttribute() =
    inherit Attribute()

    /// Named in text, since it knows every type of the library and so is compiled last.
    member _.FormatterSourceType: Type | null = Type.GetType "Inference.Core.NotebookFormatters"

    member _.PreferredMimeTypes: string[] = [| "text/html" |]
