namespace Inference.Core.Mixed

open Inference.Core

/// A mixed model at its REML estimates, with what it was fitted to.
[<NoComparison; NoEquality>]
type internal SolvedModel =
    {
        Specification: Specification
        Rows: MixedRows
        /// Its inference by either method.
        By: DfMethod -> MixedFit
        Inference: Lazy<MixedFit>
        Conditional: Lazy<Conditional>
    }

    member this.Formula: Formula = this.Specification.Formula
    member this.Fit: MixedFit = this.Inference.Value

module internal SolvedModel =
    let solve (options: Options) (specification: Specification) (rows: MixedRows) : SolvedModel =
        let by = MixedFit.Solve(options, specification, rows)
        let inference = lazy by specification.DfMethod
        { Specification = specification
          Rows = rows
          By = by
          Inference = inference
          Conditional = lazy inference.Value.Conditional() }

    /// One error variance, and Kenward and Roger's df.
    let usual (formula: Formula) : Specification =
        { Formula = formula; Repeated = None; SeparateBy = []; DfMethod = DfMethod.KenwardRoger }

    /// Lays out any repeated measures of the formula first. With no order, the visits are as they appear.
    let withVisits (options: Options) (start: Specification) (rows: MixedRows) (visits: string[] option) : SolvedModel =
        let repeatedOf (term: RepeatedTerm) =
            Errors.requireOneRowAVisit start.Formula rows term
            { Subject = term.Subject
              Visit = term.Visit
              Order = visits |> Option.defaultWith (fun () -> MixedRows.labels rows term.Visit)
              Covariance = term.Covariance }
        solve options { start with Repeated = Option.map repeatedOf start.Formula.Repeated } rows

    /// Other terms of the same variables, with the same variances, df and order of visits.
    let withTerms (options: Options) (solved: SolvedModel) (plain: Formula) : SolvedModel =
        if plain.ToString() = solved.Formula.ToString() then
            solved
        else
            let rows = { solved.Rows with Terms = ModelTerms.over solved.Rows.Data plain }
            withVisits
                options
                { solved.Specification with Formula = plain }
                rows
                (solved.Specification.Repeated |> Option.map _.Order)
