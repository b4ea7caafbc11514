namespace Inference.Core

open Inference

/// What a result says of itself. Inference.Reports writes it as text, JSON, CSV, Markdown, HTML or LaTeX.
[<NoComparison; NoEquality>]
type Report =
    internal
        {
            Title: string
            Facts: Fact[]
            Tables: Table[]
            /// The key of the table that CSV holds. If no table has it, CSV holds the facts as one row.
            MainTable: string
            /// Made on demand; the first is the main one.
            Figures: Lazy<Figure[]>
            Choices: Choice list
            Notes: string[]
            /// Things that put the result at risk. The tool sends them to standard error.
            Warnings: string[]
            /// The closing line: method, family and guarantee.
            Conclusion: string
            /// A paragraph for the methods section of a paper.
            Methods: string
        }
