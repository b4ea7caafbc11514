/// The table of a model's terms, and the words for their tests.
module internal Inference.Core.TermsReport

open System
open Inference
open Inference.Core.Describe

let private typeOf (tests: TermTests) : string =
    match tests.Adjustment with
    | SumsOfSquares.TypeI -> "Type I"
    | SumsOfSquares.TypeII -> "Type II"
    | SumsOfSquares.TypeIII -> "Type III"

let private dfMethod (tests: TermTests) : DfMethod =
    match tests.Assumptions.Estimator with
    | Estimator.Reml(_, _, method)
    | Estimator.Propagation(_, method, _) -> method
    | _ -> DfMethod.Satterthwaite

let private title (tests: TermTests) : string =
    let ifSeveral (text: string) = if tests.Terms.Length > 1 then text else ""
    match tests.Kind with
    | TestKind.SumsOfSquares ->
        "Analysis of variance"
        + ifSeveral (" (" + typeOf tests + " sums of squares)")
        + (if tests.Obstacle.IsSome then ", pooled because Welch's is undefined" else "")
    | TestKind.AllEqual -> "Analysis of variance"
    | TestKind.Welch -> "Welch's analysis of variance"
    | TestKind.Weighted -> "Tests of terms, with a variance for each level (" + typeOf tests + ")"
    | TestKind.Mixed ->
        "Tests of fixed terms (" + ifSeveral (typeOf tests + ", ") + AssumptionWords.dfName (dfMethod tests) + " df)"
    | TestKind.Deviance -> "Analysis of deviance" + ifSeveral (" (" + typeOf tests + ")")
    | TestKind.Score -> "Score tests" + ifSeveral (" (" + typeOf tests + ")")
    | TestKind.KruskalWallis -> "The Kruskal-Wallis test"
    | TestKind.Friedman -> "Friedman's test" + ifSeveral " of each factor, within the levels of the other"

/// The sentence on the tests for a methods section.
let method (tests: TermTests) : string =
    let estimator = tests.Assumptions.Estimator
    let uses, assumes = AssumptionWords.uses estimator, AssumptionWords.assumes estimator
    let opening = "The analysis used " + uses + ". It assumes " + assumes + ". "
    let byChiSquared (statistic: string) =
        let isKnown =
            match estimator with
            | Estimator.Likelihood(_, df) -> df = infinity
            | _ -> true
        opening
        + "Each term was tested by its "
        + typeOf tests
        + " "
        + statistic
        + ", against an approximate "
        + (if isKnown then "chi-squared" else "F")
        + " distribution."
    let byRanks (name: string) (ranks: string) =
        name
        + " used "
        + ranks
        + ", with mid-ranks for ties. Its p is that of the permutations where they are few or the values heavily tied, and else of the chi-squared approximation. It assumes "
        + assumes
        + "."
    match tests.Kind with
    | TestKind.SumsOfSquares ->
        "The terms were tested by F tests with "
        + typeOf tests
        + " sums of squares (Scheffé 1959), using "
        + uses
        + ". Each test is exact under "
        + assumes
        + "."
    | TestKind.AllEqual ->
        "The equality of the estimates was tested by an F test (Scheffé 1953). It assumes "
        + assumes
        + ", and used "
        + uses
        + "."
    | TestKind.Welch ->
        "The means were compared by Welch's test (Welch 1951), which does not assume equal variances and is approximate. It used "
        + fst (AssumptionWords.approximation tests.Assumptions).Value
        + ": an error on "
        + Wording.degrees (nonNull tests.Terms[0].Test).Df2
        + "."
    | TestKind.Weighted ->
        "The analysis used "
        + uses
        + ". Each term had an approximate "
        + typeOf tests
        + " F test, on the error df of Welch's (1951) test of the levels."
    | TestKind.Mixed ->
        let source = if (dfMethod tests).IsKenwardRoger then "Kenward and Roger 1997" else "Fai and Cornelius 1996"
        opening
        + "Each fixed term had an approximate "
        + typeOf tests
        + " F test with its own "
        + AssumptionWords.dfName (dfMethod tests)
        + " error df ("
        + source
        + ")."
    | TestKind.Deviance -> byChiSquared "drop in deviance"
    | TestKind.Score -> byChiSquared "score statistic"
    | TestKind.KruskalWallis ->
        byRanks "The Kruskal-Wallis test (Kruskal and Wallis 1952)" "the ranks of all the groups together"
    | TestKind.Friedman -> byRanks "Friedman's test (Friedman 1937)" "the ranks within each block"

/// The columns of the terms' shares of the variation. Data formats always have them.
let effectSizes (forReaders: bool) : (string * string * (AnovaRow -> Cell)) list =
    let shown (header: string) = if forReaders then header else ""
    [ "partialEtaSquared", shown "partial eta^2", _.PartialEtaSquared >> nullable (decimals 3)
      "omegaSquared", shown "omega^2", _.OmegaSquared >> nullable (decimals 3) ]

/// A p-value keeps enough digits to show its side of alpha. `more` are further columns.
let table (alpha: float) (more: (string * string * (AnovaRow -> Cell)) list) (tests: TermTests) : Table =
    let lines = tests.Rows
    let lastMeanSquare = lines |> Array.tryFindBack _.MeanSquare.HasValue |> Option.map _.MeanSquare.Value
    let squares = supportedBy [ defaultArg lastMeanSquare nan / 10.0 ]
    let hasStatistics = lines |> Array.exists _.Statistic.HasValue
    // Against a known dispersion the statistic is a χ², and there is no F.
    let ofF (cell: FTest -> Cell) (row: AnovaRow) =
        row.Test |> within (fun test -> if hasStatistics && test.Df2 = infinity then Cell.Missing else cell test)
    let columns: (string * string * (AnovaRow -> Cell)) list =
        [ "term", "term", _.Term >> Cell.Text
          "df", "df", _.Df >> general
          if tests.Residual.IsNone then
              "df2", "df2", ofF (_.Df2 >> decimals 2)
          if tests.Kind.IsDeviance then
              "deviance", "deviance", _.Statistic >> nullable (decimals 2)
          elif hasStatistics then
              "statistic", "chi-squared", _.Statistic >> nullable (decimals 2)
          "ss", "SS", _.SumOfSquares >> nullable squares
          "ms", "MS", _.MeanSquare >> nullable squares
          "f", "F", ofF (fun test -> if test.F < 1e9 then decimals 2 test.F else general test.F)
          "p", "p", _.Test >> within (_.P >> probability >> sided alpha)
          yield! more ]
    let footer (total: Source) =
        [| for _, _, cell in columns ->
               cell { TermTest.untested total.Name total.Df with SumOfSquares = Nullable total.SumOfSquares } |]
    { table "anova" (title tests) lines columns with
        Footer = tests.Total |> Option.map footer |> Option.toArray }

/// Which terms the tests find an effect of. `adjustment` says how their p was adjusted, if it was.
let findings (adjustment: string) (alpha: float) (terms: AnovaRow[]) : string list =
    let pOf (row: AnovaRow) = row.PAcross.GetValueOrDefault (nonNull row.Test).P
    let named (rows: AnovaRow[]) =
        [ for row in Array.truncate 6 rows do
              row.Term + " (" + pText (sided alpha (probability (pOf row))) + ")"
          if rows.Length > 6 then
              Wording.count (rows.Length - 6) + " more" ]
        |> Wording.series
    let found, others =
        terms |> Array.filter (_.Test >> isNull >> not) |> Array.partition (fun row -> pOf row <= alpha)
    let at = " at the " + Wording.percent alpha + " level"
    let each =
        if found.Length + others.Length > 1 then
            at + ", for each term alone" + adjustment
        else
            at + adjustment
    let sentence (rows: AnovaRow[]) (verdict: string) =
        (if rows.Length > 1 then
             "The tests of " + named rows + " are "
         else
             "The test of " + named rows + " is ")
        + verdict
        + "."
    [ if found.Length > 0 then
          sentence found ("significant" + each)
      if others.Length > 0 then
          sentence others ("not significant" + (if found.Length > 0 then "" else each)) ]
