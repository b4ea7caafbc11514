namespace Inference.Core

/// How a number is rounded for readers. Data formats ignore it.
[<RequireQualifiedAccess>]
type internal Rounding =
    | Significant of digits: int
    | Decimals of places: int
    /// A probability, which is never shown as 0 or as 1.
    | Probability
    /// An upper bound on a p-value.
    | ProbabilityBound

/// One typed, unrounded value of a report.
[<RequireQualifiedAccess>]
type internal Cell =
    /// Does not apply: null in JSON.
    | Missing
    | Text of text: string
    | Flag of flag: bool
    | Count of count: int64
    /// Never NaN; may be infinite.
    | Number of value: float * rounding: Rounding
    /// A list: an array in JSON.
    | Items of items: Cell[]
    /// Named values: an object in JSON.
    | Fields of fields: (string * Cell)[]

/// A single named value. One with an empty label is for data formats only.
type internal Fact = { Key: string; Label: string; Value: Cell }

/// A column of a table. One with an empty header is for data formats only.
type internal Column = { Key: string; Header: string }

/// A table. One with an empty title is for data formats only; the footer rows are for readers only.
[<NoComparison; NoEquality>]
type internal Table =
    {
        Key: string
        Title: string
        Columns: Column[]
        /// Those of a long table are made as they are read.
        Rows: seq<Cell[]>
        IsEmpty: bool
        Footer: Cell[][]
    }
