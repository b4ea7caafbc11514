/// What every procedure must satisfy, on every kind of estimates that it takes.
module Core.Tests.CatalogTests

open Expecto
open Inference
open Inference.Core

/// An observation's block is its place in its group.
let private withBlocks (formula: string) (groups: (string * float list) list) =
    let rows =
        [ for level, values in groups do
              for place, y in List.indexed values -> level, $"b{place % 3}", y ]
    LinearModel.ofColumns
        formula
        [ "g", Variable.Factor [ for level, _, _ in rows -> level ]
          "block", Variable.Factor [ for _, block, _ in rows -> block ]
          "y", Variable.Numeric [ for _, _, y in rows -> y ] ]
    |> Result.bind (LinearModel.means [ "g" ])
    |> orFail

/// The means, with a correlation that falls with the difference in size.
let private given (groups: (string * float list) list) =
    let error (values: float list) = (List.max values - List.min values) / float values.Length
    let covariance (level, a: float list) (other, b: float list) =
        error a * error b * (if level = other then 1.0 else 0.6 * 0.5 ** float (abs (a.Length - b.Length)))
    Fit.ofEstimates
        (List.map fst groups)
        (List.map (snd >> List.average) groups)
        [| for a in groups -> [| for b in groups -> covariance a b |] |]
        11.5
    |> orFail

let private plain (groups: (string * float list) list) = OneWay.ofGroups groups |> orFail

let private models (procedure: Procedure) =
    [ "one-way", plain
      if procedure.Entry.Needs.IsAnyFit then
          "blocked", withBlocks "y ~ block + g"
          "given", given
          if procedure.Entry.Can Ability.OwnDf then
              "mixed", withBlocks "y ~ g + (1|block)"
              "own df",
              (fun groups ->
                  Fit(UnequalVariances.fit Options.defaults "welch" Variances.Published (plain groups).State)) ]

let private settings (procedure: Procedure) =
    let sides =
        if procedure.AllowsOneSided then
            [ Alternative.TwoSided; Alternative.Less; Alternative.Greater ]
        else
            [ Alternative.TwoSided ]
    pairOf (oneOf [ 0.95; 0.8; 0.99 ]) (oneOf sides)

/// A rough critical value is as good a test of agreement as a fine one, and quicker.
let private optionsOf (level, side) = { Options.atLevel level with Alternative = side; Precision = Some 5e-3 }

/// The product moves p only within its stated error, and refuses beyond it, so this can fail.
let private consistent (procedure: Procedure) fitOf (groups, (chosen, nullValue)) =
    let testsZeroOnly = List.contains procedure [ Procedure.modifiedScheffe; Procedure.s2 ]
    let options = { optionsOf chosen with Null = if testsZeroOnly then 0.0 else nullValue }
    for row in (Compare.runWith options procedure (usualFamily "g1" procedure) (fitOf (named groups)) |> orFail).Rows do
        Expect.equal row.IsSignificant (row.P.Value < 1.0 - options.Level) "the decision follows p"
        Expect.equal row.Lower.HasValue procedure.GivesLimits "limits"
        if procedure.GivesLimits then
            Expect.equal
                (row.Lower.Value > options.Null, row.Upper.Value < options.Null)
                (row.Decision = Decision.Positive, row.Decision = Decision.Negative)
                "the interval agrees"

/// Rerunning at the level of a row's own p puts a limit on 0. This ties tails to quantiles, with nothing to mask a gap.
let private dual (procedure: Procedure) fitOf groups =
    let fit = fitOf (named groups)
    let at options = (Compare.runWith options procedure (usualFamily "g1" procedure) fit |> orFail).Rows.Head
    let row = at Options.defaults
    if row.P.Value < 0.8 && row.P.Value > 1e-6 then
        relative 0.01 (abs row.T.Value) (at (Options.atLevel (1.0 - row.P.Value))).Multiplier.Value procedure

let private invariant (procedure: Procedure) fitOf (values: float list list, chosen) =
    let groups = named values
    let contrasts =
        [ for i in 0..2 ->
              let raw = List.mapi (fun j (own: float list) -> own[i] + sqrt (float j + 2.0)) values
              string i, List.zip (List.map fst groups) [ for weight in raw -> weight - List.average raw ] ]
    let needsControl = procedure.Entry.Usual.IsControl
    let run (rename: string -> string) (arrange: (string * float list) list -> (string * float list) list) order =
        let own =
            [ for label, weights in order contrasts ->
                  Contrast.ofWeights label [ for level, weight in weights -> rename level, weight ] ]
        Compare.runWith
            (optionsOf (if needsControl then 0.95, Alternative.TwoSided else chosen))
            procedure
            (Family.withContrasts own (if needsControl then Family.control (rename "g1") else Family.unspecified))
            (fitOf [ for level, own in arrange groups -> rename level, own ])
        |> orFail
        |> rowOf "0"
    let original = run id id id
    let transform change = List.map (fun (level, own) -> level, List.map change own)
    for name, factor, other in
        [ "order and names", 1.0, run (fun level -> "z - " + string (int level[1] * 5 % 7) + level) List.rev List.rev
          "shift", 1.0, run id (transform ((+) 1000.0)) id
          "scale", 1e-4, run id (transform ((*) 1e-4)) id ] do
        relative 1e-6 original.P.Value other.P.Value name
        Option.iter
            (fun lower -> within (1e-7 * factor) (factor * lower) other.Lower.Value name)
            (Option.ofNullable original.Lower)
        Option.iter
            (fun upper -> within (1e-7 * factor) (factor * upper) other.Upper.Value name)
            (Option.ofNullable original.Upper)

let private everyProcedure =
    Procedure.s2 :: Procedure.catalog @ List.choose (Procedure.withWelch >> Result.toOption) Procedure.catalog
    |> List.distinct

[<Tests>]
let catalog =
    testList
        "catalog"
        [ for procedure in everyProcedure do
              testCase $"{procedure}: reads back as it prints" (fun () ->
                  Expect.equal (Procedure.ofName (string procedure)) (Ok procedure) "round trip")
              for model, fitOf in models procedure do
                  let cases = if model = "one-way" then 6 else 3
                  forAll
                      $"{procedure}, {model}: an interval excludes the null value exactly when p < alpha"
                      (2 * cases)
                      (pairOf groups (pairOf (settings procedure) (oneOf [ 0.0; 1.0 ])))
                      (consistent procedure fitOf)
                  // A fixed sequence depends on the order, by design.
                  if procedure.Name <> Procedure.fixedSequence.Name then
                      forAll
                          $"{procedure}, {model}: order, names, shift and scale"
                          cases
                          (pairOf groups (settings procedure))
                          (invariant procedure fitOf)
                  if procedure.GivesLimits then
                      forAll
                          $"{procedure}, {model}: p is the level at which the interval touches 0"
                          cases
                          groups
                          (dual procedure fitOf)
          testCase "every intermediate procedure reads back, and differs from the others" (fun () ->
              let all =
                  [ for basis in [ "1:1"; "1:2"; "2:2"; "1:2,2:2" ] do
                        for calibration in [ CalibrationKind.Exact; CalibrationKind.Siotani ] do
                            for kind in [ DecompositionKind.Optimal; DecompositionKind.Greedy ] ->
                                Procedure.intermediateWith (basisOf basis) calibration kind ]
              Expect.equal (List.map (string >> Procedure.ofName >> orFail) all) all "round trip"
              Expect.equal (List.distinct all).Length 16 "distinct")
          testCase "a method that needs one variance refuses rows with their own df, and names others" (fun () ->
              let fit = Fit(UnequalVariances.fit Options.defaults "welch" Variances.Published memory.Value.State)
              for procedure in everyProcedure |> List.filter (fun p -> not (p.Entry.Can Ability.OwnDf)) do
                  Compare.run procedure Family.pairwise fit |> refused "not-applicable" "max-t")
          testCase "a law whose tail contradicts its critical value is refused" (fun () ->
              let rowAt slack tail =
                  let law =
                      { Inference.Distributions.Law.closedForm (fun () -> 2.0) (fun _ -> tail) with Slack = slack }
                  let row = LinearFunction.ofContrast [| "g1"; "g2" |] (Contrast.difference "g1" "g2")
                  attempt (fun () ->
                      Rows.interval
                          Options.defaults
                          { Layout = (balanced 2 9.0).Layout; Scale = Identity }
                          row
                          (Observed.wald 2.001 1.0 9.0)
                          law)
              Expect.isLessThan (rowAt 0.0 0.05000001 |> orFail).P.Value 0.05 "within the error, p follows the limits"
              rowAt 0.0 0.0501 |> refused "not-converged" "g1 - g2"
              Expect.isLessThan (rowAt 5e-4 0.0504 |> orFail).P.Value 0.05 "a sampled law has its own error"
              rowAt 5e-4 0.051 |> refused "not-converged" "g1 - g2") ]
