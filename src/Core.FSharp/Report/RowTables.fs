/// The small tables in which rows and requests show themselves, outside any result.
module internal Inference.Core.RowTables

open Inference
open Inference.Core.Describe

let private mostRows: int = 100

/// A table of the first rows of a sequence, which may be long.
let firstRows (title: string) (items: seq<'T>) (columns: (string * string * ('T -> Cell)) list) : Report =
    let first = items |> Seq.truncate (mostRows + 1) |> Seq.toArray
    { blank (if first.Length = 0 then title + ": none" else "") with
        Tables = [| table "rows" title (Array.truncate mostRows first) columns |]
        MainTable = "rows"
        Notes =
            [| if first.Length > mostRows then
                   "Only the first " + Wording.count mostRows + " rows are shown." |] }

let private number: System.Nullable<float> -> Cell = nullable general

/// Weights are columns while the levels are few.
let private contrasts (items: seq<Contrast>) : Report =
    let first = items |> Seq.truncate (mostRows + 1) |> List.ofSeq
    let weightOf (level: string) (contrast: Contrast) =
        contrast.Weights |> List.filter (fst >> (=) level) |> List.sumBy snd |> general
    let columns =
        match first |> List.collect _.Weights |> List.map fst |> List.distinct with
        | levels when levels.Length <= 20 -> [ for level in levels -> level, level, weightOf level ]
        | _ -> [ "weights", "weights", (fun (contrast: Contrast) -> weights contrast.Weights) ]
    firstRows "Weights" first (("label", "contrast", (fun (c: Contrast) -> Cell.Text c.Label)) :: columns)

let design (shown: Design) : Report =
    let variance (i: int) =
        if shown.IsEstimable(Inference.Numerics.Sparse.unit i) then
            general (shown.Covariance.At(i, i))
        else
            Cell.Text "not estimable"
    let report =
        firstRows
            ("Design: " + shown.ToString())
            (Seq.init shown.Count id)
            [ "level", "level", (fun i -> Cell.Text shown.Names[i])
              "size", "size", (fun i -> shown.Layout.Sizes |> optional (fun sizes -> general sizes[i]))
              "variance", "variance / sigma^2", variance ]
    if shown.Covariance.IsDiagonal then
        report
    else
        { report with Notes = Array.append report.Notes [| "The estimates are correlated." |] }

let family (shown: Family) : Report =
    let title = if shown.AllCombinations then "Family, in all linear combinations" else "Family"
    firstRows title (Family.parts shown) [ "comparisons", "comparisons", Cell.Text ]

/// A table for any sequence of a type, and so for one item.
let private kind (describe: seq<'T> -> Report) : obj -> Report option =
    fun value ->
        match value with
        | :? 'T as one -> Some(describe [ one ])
        | :? seq<'T> as several -> Some(describe several)
        | _ -> None

let private rows<'T> (title: string) (columns: (string * ('T -> Cell)) list) : obj -> Report option =
    kind (fun (items: seq<'T>) -> firstRows title items [ for name, cell in columns -> name, name, cell ])

let private kinds: (obj -> Report option) list =
    [ kind contrasts
      rows<ComparisonRow>
          "Comparisons"
          [ "comparison", _.Label >> Cell.Text
            "x", _.X >> number
            "estimate", _.Estimate >> number
            "se", _.StandardError >> number
            "df", _.Df >> number
            "t", _.T >> nullable (rounded (Rounding.Significant 4))
            "lower", _.Lower >> number
            "upper", _.Upper >> number
            "p", (fun r -> r.P |> nullable (if r.PIsUpperBound then rounded Rounding.ProbabilityBound else probability))
            "ratio", _.Ratio >> within (_.Estimate >> number)
            "d", _.EffectSize >> within (_.Estimate >> number)
            "decision", _.Decision >> decisionName >> Cell.Text
            "reason", _.Reason >> within Cell.Text ]
      rows<MeanRow>
          "Means, with limits for each alone"
          [ "level", _.Level >> Cell.Text
            "n", _.Count >> nullable Cell.Count
            "estimate", _.Estimate >> number
            "se", _.StandardError >> number
            "lower", _.Lower >> number
            "upper", _.Upper >> number
            "letters", _.Letters >> within Cell.Text ]
      rows<AnovaRow>
          "Terms"
          [ "term", _.Term >> Cell.Text
            "df", _.Df >> general
            "SS", _.SumOfSquares >> number
            "MS", _.MeanSquare >> number
            "F", _.Test >> within (_.F >> general)
            "error df", _.Test >> within (_.Df2 >> general)
            "p", _.Test >> within (_.P >> probability) ]
      rows<Choice>
          "Choices"
          [ "what", _.What >> Cell.Text
            "chosen", _.Chosen >> Cell.Text
            "since", _.Why >> Cell.Text
            "option", _.Option >> Cell.Text ]
      rows<FTest>
          "F test"
          [ "F", _.F >> general; "df1", _.Df1 >> general; "df2", _.Df2 >> general; "p", _.P >> probability ]
      rows<CoefficientRow>
          "Coefficients"
          [ "term", _.Term >> Cell.Text
            "estimate", _.Estimate >> number
            "se", _.StandardError >> number
            "t", _.T >> number
            "p", _.P >> nullable probability ]
      rows<Interval>
          "Estimates and limits"
          [ "label", _.Label >> Cell.Text
            "estimate", _.Estimate >> number
            "lower", _.Lower >> number
            "upper", _.Upper >> number ]
      rows<BandRegion>
          "Where a band excludes the null value"
          [ "curve", _.Label >> Cell.Text
            "from", _.From >> general
            "to", _.To >> general
            "decision", _.Decision >> decisionName >> Cell.Text ]
      rows<VarianceRow>
          "Variance components"
          [ "group", _.Group >> Cell.Text
            "term", _.Term >> Cell.Text
            "variance", _.Variance >> general
            "sd", _.Sd >> general ]
      rows<MedianTime>
          "Median times"
          [ "level", _.Level >> Cell.Text
            "n", _.Count >> whole
            "events", _.Events >> whole
            "median", _.Median >> number
            "lower", _.Lower >> number
            "upper", _.Upper >> number ]
      rows<GradeShare>
          "Shares of the grades"
          [ "level", _.Level >> Cell.Text
            "grade", _.Grade >> Cell.Text
            "n", _.Count >> Cell.Count
            "share", _.Share >> general ]
      rows<RatioRow>
          "Ratios"
          [ "ratio", _.Label >> Cell.Text
            "estimate", _.Estimate >> number
            "set", _.Set.Name >> Cell.Text
            "lower", _.Set.Ends >> fst >> general
            "upper", _.Set.Ends >> snd >> general ]
      rows<DecompositionTerm>
          "Terms of a decomposition"
          [ "weight", _.Weight >> general
            "comparison", _.Label >> Cell.Text
            "se / sigma", _.StandardError >> general ]
      rows<PlannedMethod>
          "Methods"
          [ "method", _.Method >> Cell.Text
            "basis", _.Basis >> within Cell.Text
            "guarantee", (fun m -> nameOf m.Guarantee) >> Cell.Text
            "critical", _.Critical >> general
            "mean half-width", _.MeanHalfWidth >> general
            "worst ratio", _.WorstRatio >> general
            "protects", _.Protects >> Cell.Text ]
      rows<PowerPoint>
          "Power"
          [ "sizes", (fun p -> if p.Sizes.Count = 0 then Cell.Missing else numbers (Seq.toArray p.Sizes))
            "df", _.Df >> general
            "effect", _.Effect >> number
            "power", _.Power >> nullable probability
            "its se", _.StandardError >> number
            "half-width", _.HalfWidth >> number ]
      rows<DetectableEffect>
          "Effects found with the same power"
          [ "contrast", _.Label >> Cell.Text; "se", _.StandardError >> general; "effect", _.Effect >> general ] ]

/// None for a value that is no row, sequence of rows or request.
let tryDescribe (value: obj) : Report option =
    match value with
    | :? Design as shown -> Some(design shown)
    | :? Family as shown -> Some(family shown)
    | _ -> kinds |> List.tryPick (fun describe -> describe value)
