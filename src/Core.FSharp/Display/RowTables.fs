/// The small tables in which rows and requests show themselves, outside any result.
module internal Inference.Core.RowTables

open Inference.Core.Describe

let private number: float option -> Cell = optional general

/// Weights are columns while the levels are few.
let private contrasts (items: seq<Contrast>) : Report =
    let first = items |> Seq.truncate (Sheet.MostRows + 1) |> List.ofSeq
    let weightOf (level: string) (contrast: Contrast) =
        contrast.Weights |> List.filter (fst >> (=) level) |> List.sumBy snd |> general
    let columns =
        match first |> List.collect _.Weights |> List.map fst |> List.distinct with
        | levels when levels.Length <= 20 -> [ for level in levels -> level, level, weightOf level ]
        | _ -> [ "weights", "weights", (fun (contrast: Contrast) -> weights contrast.Weights) ]
    Sheet.FirstRows("Weights", first, ("label", "contrast", (fun (c: Contrast) -> Cell.Text c.Label)) :: columns)

let design (shown: Design) : Report =
    let variance (i: int) =
        if shown.IsEstimable(Inference.Numerics.Sparse.unit i) then
            general (shown.Covariance.At(i, i))
        else
            Cell.Text "not estimable"
    let report =
        Sheet.FirstRows(
            "Design: " + shown.ToString(),
            Seq.init shown.Count id,
            [ "level", "level", (fun i -> Cell.Text shown.Names[i])
              "size", "size", (fun i -> shown.Layout.Sizes |> optional (fun sizes -> general sizes[i]))
              "variance", "variance / sigma^2", variance ]
        )
    if shown.Covariance.IsDiagonal then
        report
    else
        { report with Notes = Array.append report.Notes [| "The estimates are correlated." |] }

let family (shown: Family) : Report =
    let title = if shown.AllCombinations then "Family, in all linear combinations" else "Family"
    Sheet.FirstRows(title, Family.parts shown, [ "comparisons", "comparisons", Cell.Text ])

/// A table for any sequence of a type, and so for one item.
let private kind (describe: seq<'T> -> Report) : obj -> Report option =
    fun value ->
        match value with
        | :? 'T as one -> Some(describe [ one ])
        | :? seq<'T> as several -> Some(describe several)
        | _ -> None

let private rows<'T> (title: string) (columns: (string * ('T -> Cell)) list) : obj -> Report option =
    kind (fun (items: seq<'T>) -> Sheet.FirstRows(title, items, [ for name, cell in columns -> name, name, cell ]))

let private kinds: (obj -> Report option) list =
    [ kind contrasts
      rows<ComparisonRow>
          "Comparisons"
          [ "comparison", _.Label >> Cell.Text
            "estimate", _.Estimate >> number
            "se", _.StandardError >> number
            "df", _.Df >> number
            "t", _.T >> optional (rounded (Rounding.Significant 4))
            "lower", _.Lower >> number
            "upper", _.Upper >> number
            "p", (fun r -> r.P |> optional (if r.PIsBound then rounded Rounding.ProbabilityBound else probability))
            "decision", _.Decision.Name >> Cell.Text
            "reason", _.Reason >> optional Cell.Text ]
      rows<MeanRow>
          "Means, with limits for each alone"
          [ "level", _.Level >> Cell.Text
            "n", _.Count >> optional Cell.Count
            "estimate", _.Estimate >> number
            "se", _.StandardError >> number
            "lower", _.Lower >> number
            "upper", _.Upper >> number
            "letters", _.Letters >> optional Cell.Text ]
      rows<AnovaRow>
          "Terms"
          [ "term", _.Term >> Cell.Text
            "df", _.Df >> general
            "SS", _.SumOfSquares >> number
            "MS", _.MeanSquare >> number
            "F", _.Test >> optional (_.F >> general)
            "error df", _.Test >> optional (_.Df2 >> general)
            "p", _.Test >> optional (_.P >> probability) ]
      rows<FTest>
          "F test"
          [ "F", _.F >> general; "df1", _.Df1 >> general; "df2", _.Df2 >> general; "p", _.P >> probability ]
      rows<CoefficientRow>
          "Coefficients"
          [ "term", _.Term >> Cell.Text
            "estimate", _.Estimate >> number
            "se", _.StandardError >> number
            "t", _.T >> number
            "p", _.P >> optional probability ]
      rows<BackTransformed>
          "On the response's own scale"
          [ "label", _.Label >> Cell.Text
            "estimate", _.Estimate >> number
            "lower", _.Lower >> number
            "upper", _.Upper >> number ]
      rows<StandardisedRow>
          "Standardised differences"
          [ "comparison", _.Label >> Cell.Text
            "d", _.Estimate >> number
            "lower", _.Lower >> number
            "upper", _.Upper >> number ]
      rows<TermEffect>
          "Effect sizes"
          [ "term", _.Term >> Cell.Text
            "partial eta^2", _.PartialEtaSquared >> general
            "omega^2", _.OmegaSquared >> general ]
      rows<EquivalenceRow>
          "Equivalence"
          [ "comparison", _.Label >> Cell.Text
            "estimate", _.Estimate >> number
            "lower", _.Lower >> number
            "upper", _.Upper >> number
            "p", _.P >> optional probability
            "equivalent", _.IsEquivalent >> Cell.Flag ]
      rows<BestRow>
          "Each level less the best of the others"
          [ "level", _.Level >> Cell.Text
            "estimate", _.Estimate >> general
            "lower", _.Lower >> general
            "upper", _.Upper >> general
            "can be best", _.CanBeBest >> Cell.Flag ]
      rows<BandPoint>
          "Points of a band"
          [ "curve", _.Label >> Cell.Text
            "x", _.X >> general
            "estimate", _.Estimate >> general
            "lower", _.Lower >> general
            "upper", _.Upper >> general ]
      rows<BandRegion>
          "Where a band excludes the null value"
          [ "curve", _.Label >> Cell.Text
            "from", _.From >> general
            "to", _.To >> general
            "decision", _.Decision.Name >> Cell.Text ]
      rows<VarianceRow>
          "Variance components"
          [ "group", _.Group >> Cell.Text
            "term", _.Term >> Cell.Text
            "variance", _.Variance >> general
            "sd", _.Sd >> general ]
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
            "basis", _.Basis >> optional Cell.Text
            "guarantee", _.Guarantee.Name >> Cell.Text
            "critical", _.Critical >> general
            "mean half-width", _.MeanHalfWidth >> general
            "worst ratio", _.WorstRatio >> general
            "protects", _.Protects >> Cell.Text ]
      rows<PowerPoint>
          "Power"
          [ "sizes", (fun p -> if p.Sizes.IsEmpty then Cell.Missing else numbers (Array.ofList p.Sizes))
            "df", _.Df >> general
            "effect", _.Effect >> number
            "power", _.Power >> optional probability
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
