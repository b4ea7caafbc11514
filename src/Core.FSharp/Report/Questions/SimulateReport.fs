module internal Inference.Core.SimulateReport

open Inference.Core.Describe

/// What is said of the data: the start of the report, what completes "estimated from 1,000 ...", and notes.
let private world (host: Host) (simulated: Simulated) : Report * string * string list =
    let title = "Simulated coverage for "
    match simulated.World with
    | World.Design(design, isPooled) ->
        blank (title + (if isPooled then design.ToString() else Wording.plural design.Count "level")),
        "simulated normal experiments",
        DoubtWords.warnings host simulated.Statement.Assumptions.Doubts.Value
    | World.Fit(state, drawnFrom, reusesLaws) ->
        let source = AssumptionWords.drawnFrom drawnFrom
        { ModelReport.opening host title state with
            Methods = String.concat " " (ModelWords.methods state) + " " },
        "data sets drawn from " + source,
        [ "Each run draws a data set from "
          + source
          + ", and fits it again. So it measures the method where the model is right, and does not check the model."
          if simulated.Mistake.IsRejectsTruth || drawnFrom.IsPermutations then
              "In the runs, every hypothesis is true."
          if simulated.Mistake.IsFalseEquivalence then
              "In the runs, each row's margins are moved until one is at its true value."
          if reusesLaws then
              "The critical values come from the correlations of these data, and not from each run's."
          if simulated.Fitted < simulated.Runs then
              Wording.count (simulated.Runs - simulated.Fitted) + " of the runs could not be fitted, and were left out." ]

let describe (host: Host) (simulated: Simulated) : Report =
    let (opening, source, notes), statement = world host simulated, simulated.Statement
    let counted =
        match simulated.Mistake with
        | Mistake.MissesTruth -> "every interval covers, for "
        | Mistake.RejectsTruth -> "no true hypothesis is rejected, among "
        | Mistake.FalseEquivalence -> "no row is wrongly shown equivalent, among "
    { opening with
        Facts =
            [| yield! opening.Facts
               yield! StatementWords.facts simulated.Df statement
               ReportParts.findingsFact
                   [ "The method made no error in "
                     + Wording.count (int (round (simulated.Coverage * float simulated.Fitted)))
                     + " of "
                     + Wording.plural simulated.Fitted "simulated data set"
                     + ". It aims for "
                     + Wording.percent statement.Options.Level
                     + "." ]
               fact "runs" "Runs" (whole simulated.Runs)
               fact "seed" "Seed" (whole simulated.Seed)
               fact "coverage" "Joint coverage" (decimals 4 simulated.Coverage)
               fact "se" "Its standard error" (rounded (Rounding.Significant 2) simulated.StandardError) |]
        Notes =
            [| yield! opening.Notes
               "Coverage is the share of runs in which " + counted + ClaimWords.protects simulated.Rows + "."
               yield! notes
               yield! ClaimWords.notes statement.Claim |]
        Conclusion = StatementWords.conclusion statement
        Methods =
            opening.Methods
            + "Joint coverage was estimated from "
            + Wording.count simulated.Runs
            + " "
            + source
            + ". "
            + StatementWords.methods statement }
