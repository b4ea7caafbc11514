namespace Inference.Core

/// Linear and mixed models of rows that are known only by the size, mean and spread of each combination of their variables.
[<RequireQualifiedAccess>]
module SummaryModel =
    /// Past this a double does not hold every count.
    [<Literal>]
    let private MostRows = 9e15

    let private requireSupported (formula: Formula) : unit =
        let needsRows (what: string) =
            refuse (InferenceError.Data("Summaries cannot " + what + ". That needs the observations themselves."))
        let settings = formula.Parts.Settings
        if settings.Transform.IsSome then
            needsRows "be transformed"
        elif settings.IsProportional then
            needsRows "be taken as grades or times"
        elif settings.Law.IsRanks then
            needsRows "be ranked"
        elif settings.IsGeneralised then
            needsRows "be taken as counts"
        elif formula.Parts.Intent.Frequency.IsSome || formula.Parts.Intent.Weights.IsSome then
            needsRows "have frequencies or weights beside their sizes"
        elif
            formula.Repeated.IsSome
            || formula.Parts.Intent.Covariance.IsSome
            || formula.Parts.Intent.Repeated.Length = 1
        then
            needsRows "show how a subject's repeated measures are correlated"

    let private requireValid (groups: GroupSummary[]) : unit =
        for group in groups do
            if not (group.SumOfSquares >= 0.0 && group.SumOfSquares < 1e140) then
                refuse (InferenceError.OutOfRange("sum of squares", group.SumOfSquares, "from 0 to 1e140"))
            if group.Count = 1L && group.SumOfSquares > 0.0 then
                refuse (InferenceError.Data "A summary of one observation cannot have a spread.")
        if groups |> Array.sumBy (fun group -> float group.Count) > MostRows then
            refuse (InferenceError.LimitExceeded("observations in the summaries", MostRows, "Check the sizes."))

    let internal ofCellsWatched
        (watch: Options)
        (formula: Formula)
        (factors: seq<string>)
        (cells: seq<string[] * float[] * GroupSummary>)
        : Result<Fit, InferenceError> =
        Work.run watch (fun options ->
            requireSupported formula
            let filled = cells |> Seq.filter (fun (_, _, group) -> group.Count > 0L) |> Seq.toArray
            let groups = [| for _, _, group in filled -> group |]
            requireValid groups
            let means =
                [| for levels, covariates, group in filled ->
                       { Levels = levels; Covariates = covariates; Origin = group.Origin; Offset = group.Offset } |]
            let expansion = Expansion(formula, Seq.toArray factors)
            let plan, rows = ModelTerms.plan expansion.Plain factors, expansion.Rows means
            let hold (data: Tabulated) =
                let total (place: int) =
                    Array.sum (
                        Array.map2
                            (fun (group: GroupSummary) (row: Observation) -> float group.Count * row.Covariates[place])
                            groups
                            means
                    )
                expansion.HoldAt(data, fun place -> total place / float data.Count)
            let sums () = hold (SummarySums.tabulate groups plan.Factors plan.Covariates plan.Products rows)
            let kept () =
                let found =
                    Mixed.MixedRows.readSummaries options expansion.Plain plan.Factors plan.Covariates groups rows
                { found with Data = hold found.Data }
            let state = Chooser.normal options expansion plan sums kept
            // Means are no sample of the observations.
            Fit { state with Request = state.Request |> Option.map (fun request -> { request with Sample = [||] }) })

    /// The fit that the summarised rows would give, without their residuals. A cell has the levels and the covariates
    /// that all its rows share, each in the order of the formula's variables, and the summary of their responses.
    let ofCells
        (formula: Formula)
        (factors: seq<string>)
        (cells: seq<string[] * float[] * GroupSummary>)
        : Result<Fit, InferenceError> =
        ofCellsWatched Options.defaults formula factors cells
