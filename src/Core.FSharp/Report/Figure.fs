namespace Inference.Core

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
type internal MeanMark =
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

/// A hypothesis in a picture of a graph, with the share that it passes to each node.
type internal NodeMark =
    {
        Name: string
        Detail: string
        Weight: string
        IsRejected: bool
        /// Nodes of one row are drawn side by side.
        Row: int
        Arrows: (int * string)[]
    }

/// The marks of a picture, and the names of its axes.
[<RequireQualifiedAccess>]
type internal Geometry =
    /// Sets on a common axis, against a reference value.
    | Intervals of axis: string * reference: float * marks: IntervalMark[]
    /// Group means with their limits and letters.
    | Means of axis: string * groups: MeanMark[]
    /// For each category, one value of each series.
    | Dots of axis: string * categories: string[] * series: (string * float[])[]
    /// Curves, points and regions.
    | Plane of xAxis: string * yAxis: string * layers: Layer[]
    /// A graph of hypotheses.
    | Network of nodes: NodeMark[]

/// The test of two groups, by their places in a figure. Against a control, First is the control.
type internal PairMark = { First: int; Second: int; P: string; Stars: string; Significant: bool }

/// The tests that a figure of groups can show, with the sentences that explain each kind of mark.
[<NoComparison; NoEquality>]
type internal Tested = { Pairs: PairMark[]; AgainstControl: bool; OnLetters: string; OnP: string; OnStars: string }

/// Groups along the bottom of a figure.
[<NoComparison; NoEquality>]
type internal Upright =
    {
        Factor: string
        /// For each group, the stretch of the axis that it shares with its neighbours; empty texts if there is one.
        Sections: string[]
        /// The unit that gave each point of each group; no arrays unless the points are paired.
        Units: int[][]
        OnUnits: string
        /// The symbol of each point of each group, which is that of its unit; no arrays unless the model has units.
        Symbols: int[][]
        Tested: Tested
    }

/// Groups as the cells of two factors: one along the axis, and a line for each level of the other.
[<NoComparison; NoEquality>]
type internal Crossed =
    {
        Factor: string
        Places: string[]
        /// The places as numbers; none unless all are.
        Values: float[]
        LineFactor: string
        Lines: string[]
        /// The position among the groups, by line and then by place.
        Cells: int[][]
        OnLetters: string
    }

/// Intervals that are judged otherwise than against their reference value.
[<NoComparison; NoEquality>]
type internal Judged =
    {
        /// What a significant mark stands for, and what any other does.
        Yes: string
        No: string
        /// The values that get a dashed line.
        Guides: float[]
    }

/// How a geometry is laid out, if not in its usual way.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Arrangement =
    | Usual
    | Upright of upright: Upright
    | Crossed of crossed: Crossed
    | Judged of judged: Judged
    /// Dots on one axis, with bars over runs of them, and perhaps the length of a critical difference.
    | Joined of runs: (int * int)[] * difference: float option
    /// The layers of a plane that share a label are one series, whatever their strokes.
    | ByLabel

/// A picture, with every number and sentence in it. Inference.Reports draws it.
[<NoComparison; NoEquality>]
type internal Figure =
    {
        Key: string
        Title: string
        /// What the marks are.
        Caption: string
        Geometry: Geometry
        Arrangement: Arrangement
        /// Whether the axis of the values, which in a plane is the upright one, is logarithmic.
        IsLog: bool
        /// Its numbers, where they are too many to be one of the report's tables.
        Table: Lazy<Table> option
    }

module internal Figures =
    let untested: Tested = { Pairs = [||]; AgainstControl = false; OnLetters = ""; OnP = ""; OnStars = "" }

    let arranged (arrangement: Arrangement) (sentences: string list) (figure: Figure) : Figure =
        { figure with Caption = String.concat " " sentences; Arrangement = arrangement }

    let captioned (sentences: string list) (figure: Figure) : Figure = arranged Arrangement.Usual sentences figure

    /// With its levels from the highest down, within each section. Other figures stay as they are.
    let bySize (figure: Figure) : Figure =
        let falling (groups: MeanMark[]) (sections: string[]) =
            Array.init groups.Length id
            |> Array.sortBy (fun i ->
                System.Array.IndexOf(sections, sections[i]),
                System.Double.IsNaN groups[i].Estimate,
                -groups[i].Estimate,
                i)
        let pick (order: int[]) (items: 'T[]) = if items.Length = 0 then items else Array.map (Array.get items) order
        match figure.Geometry, figure.Arrangement with
        | Geometry.Means(axis, groups), Arrangement.Usual ->
            { figure with
                Geometry = Geometry.Means(axis, pick (falling groups (Array.create groups.Length "")) groups) }
        | Geometry.Means(axis, groups), Arrangement.Upright own ->
            let order = falling groups own.Sections
            let moved (pair: PairMark) =
                { pair with
                    First = System.Array.IndexOf(order, pair.First)
                    Second = System.Array.IndexOf(order, pair.Second) }
            { figure with
                Geometry = Geometry.Means(axis, pick order groups)
                Arrangement =
                    Arrangement.Upright
                        { own with
                            Units = pick order own.Units
                            Symbols = pick order own.Symbols
                            Tested = { own.Tested with Pairs = Array.map moved own.Tested.Pairs } } }
        | _ -> figure

    let logIf (isLog: bool) (figure: Figure) : Figure = { figure with IsLog = isLog }
