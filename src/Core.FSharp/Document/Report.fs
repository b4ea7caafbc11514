namespace Inference.Core

/// How a number is rounded for readers. Data formats ignore it.
[<RequireQualifiedAccess>]
type Rounding =
    | Significant of digits: int
    | Decimals of places: int
    /// A probability, which is never shown as 0 or as 1.
    | Probability
    /// An upper bound on a p-value.
    | ProbabilityBound

/// One typed, unrounded value of a report.
[<RequireQualifiedAccess>]
type Cell =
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
type Fact = { Key: string; Label: string; Value: Cell }

/// A column of a table. One with an empty header is for data formats only.
type Column = { Key: string; Header: string }

/// A table. One with an empty title is for data formats only; the footer rows are for readers only.
type Table = { Key: string; Title: string; Columns: Column[]; Rows: Cell[][]; Footer: Cell[][] }

/// One row of an interval plot: a set made of segments, whose ends may be infinite.
type IntervalMark =
    {
        Label: string
        Estimate: float option
        Segments: (float * float)[]
        /// Whether the set excludes the reference value.
        Significant: bool
    }

/// One group of a plot of means.
type MeanMark =
    {
        Label: string
        Estimate: float
        Lower: float
        Upper: float
        /// Empty when there are no letters.
        Letters: string
        /// The observations, where they are in memory.
        Points: float[]
    }

/// How a layer's points are drawn.
[<RequireQualifiedAccess>]
type Stroke =
    | Line
    | Points
    /// A filled polygon.
    | Region
    /// A thin dashed line, such as a target or a line of equality.
    | Guide

/// Finite points in the plane. A layer with an empty label has no legend entry.
type Layer = { Label: string; Stroke: Stroke; Points: (float * float)[] }

/// The geometry of a picture.
[<RequireQualifiedAccess>]
type Geometry =
    /// Sets on a common axis, against a reference value.
    | Intervals of axis: string * reference: float * marks: IntervalMark[]
    /// Group means with their limits and letters.
    | Means of axis: string * groups: MeanMark[]
    /// For each category, one value of each series.
    | Dots of axis: string * categories: string[] * series: (string * float[])[]
    /// Curves, points and regions.
    | Plane of xAxis: string * yAxis: string * layers: Layer[]

/// A picture, as geometry. Inference.Reports draws it.
[<TypeFormatterSource>]
type Figure = { Key: string; Title: string; Geometry: Geometry }

/// What a result says of itself. Renderers turn it into text, JSON, CSV, Markdown or HTML.
[<NoComparison; NoEquality>]
type Report =
    {
        Title: string
        Facts: Fact[]
        Tables: Table[]
        /// The key of the table that CSV holds. If no table has it, CSV holds the facts as one row.
        MainTable: string
        /// Made on demand; the first is the main one.
        Figures: Lazy<Figure[]>
        Notes: string[]
        /// Things that put the result at risk. The tool sends them to standard error.
        Warnings: string[]
        /// The closing line: method, family and guarantee.
        Conclusion: string
        /// A paragraph for the methods section of a paper.
        Methods: string
    }
