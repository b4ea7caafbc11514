/// The words for a family's rows in captions, findings and methods paragraphs.
module internal Inference.Core.ComparisonWords

open Inference.Core.Describe
open Inference.Core.Pictures

let private pCell (options: Options) (row: Decided) : Cell option =
    let rounding = if row.PIsBound then Rounding.ProbabilityBound else Rounding.Probability
    row.P.Option |> Option.map (rounded rounding >> sided options.Alpha)

/// As in "the Tukey-Kramer method, one-sided, against 2".
let private testedBy (scale: Scale) (statement: Statement) : string =
    let options = statement.Options
    statement.Claim.Title
    + (if options.TwoSided then "" else ", one-sided")
    + (if options.Null = 0.0 then
           ""
       else
           ", against " + Wording.number (BackTransform.shownNull scale options))

/// `reach` says what the rate is over, if not the family.
let errorRate (reach: string) (statement: Statement) : string =
    let alpha = Wording.percent statement.Options.Alpha
    match statement.Claim.Bounds with
    | Some("false-discovery", _) -> "at a false discovery rate of " + alpha + reach
    | _ when statement.Guarantee.IsPerComparison -> "at the " + alpha + " level for each comparison alone"
    | _ -> "at a family-wise error rate of " + alpha + reach

let private adjusted (statement: Statement) : string =
    if statement.Guarantee.IsPerComparison then "unadjusted" else "adjusted"

/// One star marks a significant row, whatever the level, and each further star a smaller p.
let private starLimits (alpha: float) : float list =
    alpha :: List.filter (fun limit -> limit < 0.999 * alpha) [ 0.01; 0.001; 0.0001 ] |> List.truncate 3

/// The planned rows that compare two levels, as marks for a figure.
let tested (reach: string) (statement: Statement) (scale: Scale) (scope: Scope) (rows: Decided[]) : Tested =
    let options, limits = statement.Options, starLimits statement.Options.Alpha
    let mark (vector: Inference.Numerics.Sparse) (row: Decided) =
        let plus, significant = (if vector.Weight[0] > 0.0 then 0 else 1), row.Decision.IsSignificant
        let further = limits.Tail |> List.filter (fun limit -> row.P.Option |> Option.exists (fun p -> p <= limit))
        { First = vector.Index[1 - plus]
          Second = vector.Index[plus]
          P =
            match pCell options row with
            | Some cell -> FitWords.pText cell
            | None -> if significant then "significant" else "ns"
          Stars = if significant then String.replicate (1 + further.Length) "*" else "ns"
          Significant = significant }
    let stars =
        limits
        |> List.mapi (fun i limit -> String.replicate (i + 1) "*" + "\u00A0p\u00A0≤\u00A0" + Wording.number limit)
    let within =
        scope.Design.Layout.Strata |> Option.map (fun strata -> "Within each " + strata.By.Value + ", levels")
    { Pairs =
        [| if scope.Design.Count <= LevelFigures.mostGroups then
               for planned, row in Array.zip scope.Rows rows do
                   if Row.isPair planned.Vector && row.Reason.IsNone then
                       mark planned.Vector row |]
        |> Array.distinctBy (fun pair -> min pair.First pair.Second, max pair.First pair.Second)
      AgainstControl = scope.OwnCount = 0 && scope.Named |> Option.exists _.IsControl
      OnLetters =
        defaultArg within "Levels"
        + " that share a letter do not differ significantly "
        + errorRate reach statement
        + ", by "
        + statement.Claim.Title
        + "."
      OnP = "The p-values are " + adjusted statement + reach + ", by " + testedBy scale statement + "."
      OnStars =
        "Stars: "
        + String.concat ", " stars
        + ", ns not significant; p is "
        + adjusted statement
        + reach
        + ", by "
        + testedBy scale statement
        + "." }

let intervalsCaption (reach: string) (statement: Statement) (scale: Scale) (rows: Decided[]) : string list =
    let level = Wording.percent statement.Options.Level
    [ if not (rows |> Array.exists _.Lower.IsSome) then
          "Points are estimates, tested "
          + errorRate reach statement
          + " by "
          + testedBy scale statement
          + ", which gives no intervals."
      else
          "Points are estimates, and lines their "
          + (if statement.Options.TwoSided then "" else "one-sided ")
          + (if statement.Guarantee.IsPerComparison then
                 level + " confidence intervals, for each alone"
             else
                 level + " simultaneous confidence intervals" + reach)
          + ", by "
          + statement.Claim.Title
          + "."
      "The dashed line is the value tested against." ]

/// The row that lies most standard errors from the null value, on the scale that readers see first.
let private clearest (statement: Statement) (scale: Scale) (rows: Decided[]) : string =
    let options, row = statement.Options, rows |> Array.maxBy (fun row -> abs (row.T.Or 0.0))
    let name, shown, cell =
        match BackTransform.ratioOf scale, scale with
        | Some(name, toRatio), _ when (BackTransform.ratio toRatio row).Estimate.IsSome ->
            let ratio = BackTransform.ratio toRatio row
            name, ratio, FitReport.backCell ratio >> sided (toRatio options.Null)
        | _, Ranks ranks -> (if ranks.ArePairwise then "shift" else "difference in mean rank"), row.AsAnalysed, general
        | _ ->
            (match scale with
             | Link link -> "estimate on the " + link.Name + " scale"
             | _ -> "estimate"),
            row.AsAnalysed,
            supportedBy [ Decided.leastError rows ] >> sided options.Null
    let text = cell >> Cell.display
    let details =
        [ match shown.Lower, shown.Upper with
          | Some lower, _ when options.Alternative.IsGreater -> "lower limit " + text lower
          | _, Some upper when options.Alternative.IsLess -> "upper limit " + text upper
          | Some lower, Some upper -> "limits " + text lower + " to " + text upper
          | _ -> ()
          for p in Option.toList (pCell options row) do
              adjusted statement + " " + FitWords.pText p ]
    Wording.quote shown.Label
    + (shown.Estimate |> Option.map (fun value -> ", whose " + name + " is " + text value) |> Option.defaultValue "")
    + (if details.IsEmpty then "" else " (" + String.concat "; " details + ")")
    + "."

let findings (reach: string) (statement: Statement) (scale: Scale) (rows: Decided[]) : string list =
    let defined = rows |> Array.filter _.Reason.IsNone
    let found = defined |> Array.filter _.Decision.IsSignificant
    let made = if defined.Length < rows.Length then " that could be made" else ""
    let all = Wording.plural defined.Length "comparison" + made
    let tally =
        match found.Length, defined.Length with
        | 0, 1 -> "The one comparison" + made + " is not"
        | 1, 1 -> "The one comparison" + made + " is"
        | 0, _ -> "None of the " + all + " is"
        | some, every when some = every -> (if every = 2 then "Both of the " else "All ") + all + " are"
        | some, _ -> Wording.count some + " of the " + all + (if some = 1 then " is" else " are")
    let against =
        if statement.Options.Null = 0.0 then
            ""
        else
            " against " + Wording.number (BackTransform.shownNull scale statement.Options)
    [ if defined.Length > 0 then
          tally + " significant" + against + " " + errorRate reach statement + "."
          if defined.Length = 1 then "It is " + clearest statement scale defined
          elif found.Length = 1 then "It is " + clearest statement scale found
          elif found.Length > 1 then "The clearest is " + clearest statement scale found
          else "That does not show that there is no difference." ]

let private familyName (scope: Scope) (family: NamedFamily) : string =
    let levels = scope.Design.Layout.Strata |> Option.map _.First |> Option.defaultValue scope.Design.Names
    match family with
    | NamedFamily.Pairwise -> "all pairs of levels"
    | NamedFamily.Control control -> "each level against the control " + Wording.quote (defaultArg control levels[0])
    | NamedFamily.Successive -> "each level against the one before, in the order " + Wording.listing levels
    | NamedFamily.GrandMean -> "each level against the grand mean"
    | NamedFamily.Williams -> "Williams' contrasts, in the order " + Wording.listing levels
    | NamedFamily.Changepoint -> "the changepoint contrasts, in the order " + Wording.listing levels
    | NamedFamily.Polynomial given ->
        "the polynomial trends at the scores "
        + (NamedRows.scores levels given |> Array.map Wording.number |> String.concat ", ")
    | NamedFamily.Interaction -> "every difference of differences among the cells"
    | NamedFamily.InteractionEffects -> "the interaction effects of the cells"
    | NamedFamily.Basis basis -> "every comparison of the basis " + basis.ToString()

/// A contrast that has a name of its own is spelled out.
let private contrasts (noun: string) (rows: Decided[]) : string =
    let spelled (row: Decided) =
        let mentions (level: string, _: float) = row.Label.Contains(level, System.StringComparison.Ordinal)
        if List.forall mentions row.Weights then
            row.Label
        else
            row.Label + " = " + Weights.formula row.Weights
    [ yield! rows |> Array.truncate 12 |> Array.map spelled
      if rows.Length > 12 then
          Wording.count (rows.Length - 12) + " more" ]
    |> String.concat "; "
    |> (+) ("the " + noun + (if rows.Length > 1 then "s " else " "))

/// The sentence that names a family's planned rows.
let family (scope: Scope) (rows: Decided[]) : string =
    let within = scope.Design.Layout.Strata |> Option.map (fun strata -> ", within each " + strata.By.Value)
    let parts =
        [ for named in Option.toList scope.Named do
              familyName scope named + (if named.IsOfCells then "" else defaultArg within "")
          if scope.OwnCount > 0 then
              contrasts "contrast" rows[rows.Length - scope.OwnCount ..] ]
    "The family was " + String.concat ", and " parts + "."

/// The sentences on the family, its null value and any follow-ups.
let methods (options: Options) (scope: Scope) (scale: Scale) (rows: Decided[]) (followUps: Decided[]) : string list =
    let kind = BackTransform.ratioOf scale |> Option.map (fun (name, _) -> "the " + name + " ")
    [ family scope rows
      "The null value was " + defaultArg kind "" + Wording.number (BackTransform.shownNull scale options) + "."
      if followUps.Length > 0 then
          "Added after the data were seen: " + contrasts "follow-up" followUps + "." ]
