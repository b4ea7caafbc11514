/// With two levels the usual methods are all one plain test, and go by its name.
module internal Inference.Core.TwoLevels

/// Each block or subject has both levels, once.
let private arePaired (state: FitState) : bool =
    match state.Model.Source, state.Model.Details with
    | Some source, ModelDetails.Linear _ ->
        source.Data.Factors.Length = 2
        && source.Data.Covariates.Length = 0
        && source.Data.Count = int64 source.Data.Cells.Length
        && source.Data.Count = int64 (source.Data.Levels[0].Length * source.Data.Levels[1].Length)
    | Some source, ModelDetails.Mixed { Visits = [| _; _ |]; Units = [ _, subjects ] } ->
        source.Data.Factors.Length = 1 && source.Data.Covariates.Length = 0 && source.Data.Count = 2L * int64 subjects
    | _ -> false

let private testOf (state: FitState) (estimates: Estimates) : string * string =
    match estimates.Assumptions.Estimator with
    | Estimator.Ranks(true, _) -> "Wilcoxon's signed-rank test", "Wilcoxon 1945"
    | Estimator.Ranks(false, _) -> "the Wilcoxon-Mann-Whitney test", "Wilcoxon 1945"
    | _ when estimates.Tests.IsSome -> "the score test", "Rao 1948"
    | _ when estimates.Degrees.Shared = Some infinity -> "the z test", "Wald 1943"
    | Estimator.GroupVariances -> "Welch's t test", "Welch 1947"
    | _ when arePaired state -> "the paired t test", "Student 1908"
    | Estimator.OneVariance _ -> "Student's t test", "Student 1908"
    | _ -> "the t test", "Student 1908"

/// The statement and the fit's choices, in that test's words if there are two levels.
let restated
    (procedure: Procedure)
    (scope: Scope)
    (estimates: Estimates)
    (statement: Statement, state: FitState)
    : Statement * FitState =
    if
        scope.Design.Count = 2
        && scope.Rows.Length = 1
        && scope.Space.IsContrasts
        && procedure.Entry.Method.IsSingleStep
        && not (List.exists procedure.Entry.Can [ Ability.Simulated; Ability.Custom; Ability.Unadjusted ])
    then
        let title, citation = testOf state estimates
        let renamed (choice: Chosen) = if choice.IsMethod then Chosen.Method(title, MethodChoice.TwoLevels) else choice
        { statement with
            Citation = citation
            Claim = { statement.Claim with Title = title; Protects = Protected.OneComparison; Notes = [] } },
        { state with Choices = List.map renamed state.Choices }
    else
        statement, state
