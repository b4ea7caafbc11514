namespace Inference.Core.Pictures

open Inference.Core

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

/// What a figure has beyond its public record.
[<NoComparison; NoEquality>]
type internal FigureDetail =
    {
        /// What the marks are.
        Caption: string
        Arrangement: Arrangement
        /// Its numbers, where they are too many to be one of the report's tables.
        Table: Lazy<Table> option
    }

namespace Inference.Core

open System.Runtime.CompilerServices
open Inference.Core.Pictures

/// `Figure` and `Geometry` are frozen, so details are kept beside each geometry, for as long as it lives.
module internal Figures =
    let private details: ConditionalWeakTable<Geometry, FigureDetail> = ConditionalWeakTable()

    let plain: FigureDetail = { Caption = ""; Arrangement = Arrangement.Usual; Table = None }

    let untested: Tested = { Pairs = [||]; AgainstControl = false; OnLetters = ""; OnP = ""; OnStars = "" }

    let detail (figure: Figure) : FigureDetail =
        match details.TryGetValue figure.Geometry with
        | true, found -> found
        | _ -> plain

    /// For a figure that was just made.
    let detailed (detail: FigureDetail) (figure: Figure) : Figure =
        details.AddOrUpdate(figure.Geometry, detail)
        figure

    let arranged (arrangement: Arrangement) (sentences: string list) (figure: Figure) : Figure =
        detailed { plain with Caption = String.concat " " sentences; Arrangement = arrangement } figure

    let captioned (sentences: string list) (figure: Figure) : Figure = arranged Arrangement.Usual sentences figure
