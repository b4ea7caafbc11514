namespace Inference.Core

open Inference

/// Some facts and tables that readers see together.
[<NoComparison; NoEquality>]
type internal Section = { Facts: Fact[]; Tables: Table[] }

/// A report in the order in which people read it. The notes and the closing line come between the answer and its details.
[<NoComparison; NoEquality>]
type internal Reading =
    {
        Findings: string list
        /// What was chosen and why, a sentence each.
        Choices: string list
        Answer: Section
        Details: Section
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Reading =
    let detailsHeading: string = "Details"

    /// In an analysis of data, these describe the fit and the method, and do not answer the question.
    let private detailFacts: string[] =
        [| "observations"
           "units"
           "sigma"
           "rSquared"
           "coefficientOfVariation"
           "remlCriterion"
           "equalVariancesP"
           "shapiroWilkP"
           "mauchlyW"
           "mauchlyP"
           "epsilon"
           "dispersion"
           "theta"
           "pearsonDispersion"
           "proportionalityP"
           "critical"
           "criticalError"
           "inflation"
           "space"
           "rank"
           "input"
           "command"
           "version" |]

    let private detailTables: string[] =
        [| "responses"; "anova"; "varianceComponents"; "greenhouseGeisser"; "coefficients" |]

    let private choices (report: Report) : string list =
        let sentence (choice: Choice) = Wording.capital (choice.ToString()) + "."
        match report.Facts |> Array.tryFind (fun fact -> fact.Key = ReportParts.ChosenForKey) with
        | Some { Value = Cell.Items lines } -> [ for line in lines -> Cell.display line ]
        | _ -> List.map sentence report.Choices

    let private arranged (tables: Table[]) (report: Report) : Reading =
        let isOfData =
            report.Facts |> Array.exists (fun fact -> fact.Key = "group")
            || report.Tables |> Array.exists (fun table -> table.Key = "responses")
        let lateFacts, facts =
            report.Facts
            |> Array.filter (fun fact -> fact.Label <> "" && not fact.Value.IsMissing)
            |> Array.partition (fun fact -> isOfData && Array.contains fact.Key detailFacts)
        let lateTables, first =
            tables
            |> Array.filter (fun table -> table.Title <> "" && not table.IsEmpty)
            |> Array.partition (fun table -> table.Key <> report.MainTable && Array.contains table.Key detailTables)
        { Findings = ReportParts.findings report
          Choices = choices report
          Answer = { Facts = facts; Tables = first }
          Details = { Facts = lateFacts; Tables = lateTables } }

    /// With every row of every table.
    let whole (report: Report) : Reading = arranged (ReportParts.inFull report).Tables report

    /// With the short form of any table that has one.
    let short (report: Report) : Reading =
        let shortest (table: Table) =
            match report.Tables |> Array.tryFind (fun other -> other.Key = table.Key + ReportParts.ShortSuffix) with
            | Some shorter -> { shorter with Key = table.Key }
            | None -> table
        arranged (Array.map shortest (ReportParts.inFull report).Tables) report

    let hasDetails (reading: Reading) : bool = reading.Details.Facts.Length + reading.Details.Tables.Length > 0
