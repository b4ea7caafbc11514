/// What a mixed model says of itself.
module internal Inference.Core.Mixed.RemlReport

open Inference.Core
open Inference.Core.Describe

let private methodName (method: DfMethod) : string = if method.IsKenwardRoger then "Kenward-Roger" else "Satterthwaite"

let private errorsOf (term: RepeatedTerm) : string =
    let covariance =
        match term.Covariance with
        | ErrorCovariance.Unstructured -> "an unstructured"
        | ErrorCovariance.Compound -> "a compound-symmetric"
        | ErrorCovariance.Ar1 -> "a first-order autoregressive"
    "normal errors with " + covariance + " covariance over " + term.Visit + " within each " + term.Group

let private sphericityDoubts (sphericity: Sphericity option) : Doubt list =
    match sphericity |> Option.bind _.Mauchly with
    | Some test when test.P < 0.05 ->
        [ { Warning =
              "Mauchly's test rejects compound symmetry (p = "
              + Cell.display (sided 0.05 (probability test.P))
              + "), so the level of comparisons within subjects is at risk. Consider an unstructured covariance "
              + Remedy.Unstructured.Hint
              + "."
            Caveat = "But Mauchly's test rejects that covariance, so the real level may be lower." } ]
    | _ -> []

let footing (specification: Specification) (sphericity: Lazy<Sphericity option>) : Footing =
    let formula, method, separate =
        specification.Formula, specification.DfMethod, String.concat ":" specification.SeparateBy
    let errors =
        match formula.Repeated with
        | Some term -> errorsOf term + (if separate = "" then "" else ", separately for each level of " + separate)
        | None when separate = "" -> "independent normal errors of equal variance"
        | None -> "independent normal errors with one variance for each level of " + separate
    let effects =
        match formula.RandomTerms |> List.map _.Group |> List.distinct with
        | [] -> ""
        | groups -> "normal random effects of " + String.concat " and " groups + ", and "
    { Ceiling = Guarantee.Approximate
      Errors =
        match formula.Repeated with
        | None -> if separate = "" then ErrorLaw.OneVariance else ErrorLaw.GroupVariances
        | Some _ -> if separate = "" then ErrorLaw.Correlated else ErrorLaw.FreeCovariance
      Assumes = effects + errors
      Uses =
        (if formula.Groupings.IsEmpty then "the model " else "the mixed model ")
        + formula.ToString()
        + ", fitted by restricted maximum likelihood (REML)"
      Approximation =
        Some(
            methodName method + " df",
            (if method.IsKenwardRoger then "Kenward and Roger 1997" else "Satterthwaite 1946")
        )
      Condition = None
      Doubts = lazy sphericityDoubts sphericity.Value }

let termRow (test: MixedTermTest) : AnovaRow =
    ModelRows.waldTest test.Term { Rank = test.Df; Scale = 1.0; Df = test.ErrorDf } (test.F * float test.Df)

let termTests (footing: Footing) (method: DfMethod) (kind: SumsOfSquares) (tests: MixedTermTest[]) : TermTests =
    let source = if method.IsKenwardRoger then "Kenward and Roger 1997" else "Fai and Cornelius 1996"
    { Title =
        "Tests of fixed terms ("
        + (if tests.Length > 1 then ModelRows.kindName kind + ", " else "")
        + methodName method
        + " df)"
      Terms = Array.map termRow tests
      Residual = None
      Total = None
      Method =
        "The analysis used "
        + footing.Uses
        + ". It assumes "
        + footing.Assumes
        + ". Each fixed term had an approximate "
        + ModelRows.kindName kind
        + " F test with its own "
        + methodName method
        + " error df ("
        + source
        + ")."
      Statistics = None
      Obstacle = None }

let private componentsTable (components: VarianceComponent list) : Table =
    let correlations (row: VarianceComponent) =
        if row.Correlations.IsEmpty then
            Cell.Missing
        else
            Cell.Fields [| for c in row.Correlations -> c.With, decimals 2 c.Value |]
    table
        "varianceComponents"
        "Variance components"
        components
        [ "group", "group", (fun row -> Cell.Text row.Group)
          "term", "term", (fun row -> if row.Term = "" then Cell.Missing else Cell.Text row.Term)
          "variance", "variance", (fun row -> general row.Variance)
          "sd", "sd", (fun row -> general row.Sd)
          "correlations", "correlation with", correlations ]

/// The tests of the terms within subjects, with both df multiplied by ε.
let private correctedTable (visit: string) (terms: Term list) (epsilon: float) (tests: MixedTermTest[]) : Table =
    let isWithin (test: MixedTermTest) =
        test.Df > 0 && terms |> List.exists (fun term -> term.Name = test.Term && List.contains visit term.Variables)
    let corrected =
        [| for test in Array.filter isWithin tests ->
               test.Term, ModelRows.fTest (epsilon * float test.Df) (epsilon * test.ErrorDf) test.F |]
    table
        "greenhouseGeisser"
        "Tests within subjects, with the Greenhouse-Geisser correction (Type II)"
        corrected
        [ "term", "term", fst >> Cell.Text
          "df", "df", (fun (_, test) -> decimals 2 test.Df1)
          "df2", "df2", (fun (_, test) -> decimals 2 test.Df2)
          "f", "F", (fun (_, test) -> decimals 2 test.F)
          "p", "p", (fun (_, test) -> sided 0.05 (probability test.P)) ]

let facts (method: DfMethod) (fit: MixedFit) (sphericity: Sphericity option) : Fact list =
    let errors = fit.VarianceComponents() |> List.filter (fun row -> row.Group = Components.residual)
    [ fact "sigma" "" (List.tryExactlyOne errors |> optional (_.Sd >> general))
      fact "rSquared" "" Cell.Missing
      fact
          "units"
          (if fit.Groups().IsEmpty then "" else "Levels")
          (Cell.Fields [| for name, count in fit.Groups() -> name, whole count |])
      fact "remlCriterion" "REML criterion" (decimals 2 (fit.RemlCriterion()))
      fact "dfMethod" "" (Cell.Text((methodName method).ToLowerInvariant()))
      for found in Option.toList sphericity do
          fact "mauchlyW" "Mauchly's W" (found.Mauchly |> optional (_.W >> decimals 4))
          fact "mauchlyP" "Mauchly's p, for sphericity" (found.Mauchly |> optional (_.P >> probability >> sided 0.05))
          fact "epsilon" "Greenhouse-Geisser epsilon" (decimals 4 found.Epsilon) ]

let tables (formula: Formula) (terms: Term list) (fit: MixedFit) (sphericity: Sphericity option) : Table list =
    [ componentsTable (fit.VarianceComponents())
      match sphericity, formula.Repeated with
      | Some found, Some repeated ->
          correctedTable repeated.Visit terms found.Epsilon (fit.TermTests SumsOfSquares.TypeII)
      | _ -> () ]

let notes (specification: Specification) (rows: MixedRows) (fit: MixedFit) : string list =
    [ yield! fit.BoundaryNotes()
      for repeated in Option.toList specification.Repeated do
          if repeated.Covariance.IsAr1 then
              "The autoregression takes the visits as equal steps, in the order " + Wording.listing repeated.Order + "."
          if not (rows.Terms |> List.exists (fun term -> List.contains repeated.Visit term.Variables)) then
              "The model has no term for "
              + Wording.quote repeated.Visit
              + ", so it takes the mean to be the same at every visit." ]
