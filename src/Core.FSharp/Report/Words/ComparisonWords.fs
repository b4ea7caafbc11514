/// The words for a family's rows in captions, findings and methods paragraphs.
module internal Inference.Core.ComparisonWords

open Inference
open Inference.Core.Describe


/// As in "the Tukey-Kramer method, one-sided, against 2".
let private testedBy (scale: Scale) (statement: Statement) : string =
    let options = statement.Options
    ClaimWords.title statement.Claim
    + (if options.TwoSided then "" else ", one-sided")
    + (if options.Null = 0.0 then "" else ", against " + Wording.number (scale.Shown options.Null))

/// `reach` says what the rate is over, if not the family.
let errorRate (reach: string) (statement: Statement) : string =
    let alpha = Wording.percent statement.Options.Alpha
    match statement.Claim.Bounds with
    | Bound.FalseDiscoveries -> "at a false discovery rate of " + alpha + reach
    | _ when statement.Claim.Protects.IsOneComparison -> "at the " + alpha + " level"
    | _ when statement.IsPerComparison -> "at the " + alpha + " level for each comparison alone"
    | _ -> "at a family-wise error rate of " + alpha + reach

let adjusted (statement: Statement) : string =
    if statement.IsPerComparison || statement.Claim.Protects.IsOneComparison then
        "unadjusted"
    else
        "adjusted"

/// One star marks a significant row, whatever the level, and each further star a smaller p.
let private starLimits (alpha: float) : float list =
    alpha :: List.filter (fun limit -> limit < 0.999 * alpha) [ 0.01; 0.001; 0.0001 ] |> List.truncate 3

/// The planned rows that compare two levels, as marks for a figure.
let tested (reach: string) (statement: Statement) (scale: Scale) (scope: Scope) (rows: ComparisonRow[]) : Tested =
    let options, limits = statement.Options, starLimits statement.Options.Alpha
    let mark (vector: Inference.Numerics.Sparse) (row: ComparisonRow) =
        let plus, significant = (if vector.Weight[0] > 0.0 then 0 else 1), row.IsSignificant
        let further = limits.Tail |> List.filter (fun limit -> row.Numbers.P <= limit)
        { First = vector.Index[1 - plus]
          Second = vector.Index[plus]
          P = pText (RowsReport.pCell options.Alpha row)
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
                   if LinearFunction.isPair planned.Vector && row.IsDefined then
                       mark planned.Vector row |]
        |> Array.distinctBy (fun pair -> min pair.First pair.Second, max pair.First pair.Second)
      AgainstControl = scope.OwnCount = 0 && scope.Named |> Option.exists _.IsControl
      OnLetters =
        defaultArg within "Levels"
        + " that share a letter do not differ significantly "
        + errorRate reach statement
        + ", by "
        + ClaimWords.title statement.Claim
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

let intervalsCaption (reach: string) (statement: Statement) (scale: Scale) (rows: ComparisonRow[]) : string list =
    let level = Wording.percent statement.Options.Level
    [ if not (rows |> Array.exists _.Lower.HasValue) then
          "Points are estimates, tested "
          + errorRate reach statement
          + " by "
          + testedBy scale statement
          + ", which gives no intervals."
      else
          "Points are estimates, and lines their "
          + (if statement.Options.TwoSided then "" else "one-sided ")
          + (if statement.Claim.Protects.IsOneComparison then level + " confidence intervals"
             elif statement.IsPerComparison then level + " confidence intervals, for each alone"
             else level + " simultaneous confidence intervals" + reach)
          + ", by "
          + ClaimWords.title statement.Claim
          + "."
      "The dashed line is the value tested against." ]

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
let private contrasts (noun: string) (rows: ComparisonRow[]) : string =
    let spelled (row: ComparisonRow) =
        let mentions (level: string, _: float) = row.Label.Contains(level, System.StringComparison.Ordinal)
        if List.forall mentions row.Terms then row.Label else row.Label + " = " + Weights.formula row.Terms
    [ yield! rows |> Array.truncate 12 |> Array.map spelled
      if rows.Length > 12 then
          Wording.count (rows.Length - 12) + " more" ]
    |> String.concat "; "
    |> (+) ("the " + noun + (if rows.Length > 1 then "s " else " "))

/// The sentence that names a family's planned rows.
let family (scope: Scope) (rows: ComparisonRow[]) : string =
    let within = scope.Design.Layout.Strata |> Option.map (fun strata -> ", within each " + strata.By.Value)
    let parts =
        [ for named in Option.toList scope.Named do
              familyName scope named + (if named.IsOfCells then "" else defaultArg within "")
          if scope.OwnCount > 0 then
              contrasts "contrast" rows[rows.Length - scope.OwnCount ..] ]
    "The family was " + String.concat ", and " parts + "."

/// The sentences on the family, its null value and any follow-ups.
let methods
    (options: Options)
    (scope: Scope)
    (scale: Scale)
    (rows: ComparisonRow[])
    (followUps: ComparisonRow[])
    : string list =
    let kind = scale.Ratio |> Option.map (fun (ratio, _) -> "the " + ratio.Name + " ")
    [ family scope rows
      "The null value was " + defaultArg kind "" + Wording.number (scale.Shown options.Null) + "."
      if followUps.Length > 0 then
          "Added after the data were seen: " + contrasts "follow-up" followUps + "." ]
