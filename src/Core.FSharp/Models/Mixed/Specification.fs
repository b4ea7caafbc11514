namespace Inference.Core.Mixed

open Inference.Core

/// Each subject is measured at the levels of a factor.
type internal Repeated =
    {
        Subject: string
        Visit: string
        /// The visits in order, by which AR(1) counts steps. None takes the default order of levels.
        Order: string[] option
        Covariance: ErrorCovariance
    }

/// A mixed model, and how its rows are laid out.
[<NoComparison; NoEquality>]
type internal Specification =
    {
        Formula: Formula
        /// The names of each row's levels. Grouping, subject and visit columns are among them.
        Factors: string[]
        /// The names of each row's covariates. A name that is in both lists is a covariate in the terms.
        Covariates: string[]
        Repeated: Repeated option
        /// The factors whose combinations each have their own error variance, or covariance over the visits.
        SeparateBy: string list
        DfMethod: DfMethod
    }

/// The errors of a model, with the names of their visits and strata.
[<NoComparison; NoEquality>]
type internal Errors = { Layout: ErrorLayout; Model: ErrorModel; Visits: string[]; Strata: string[] }

/// Lays out the errors, and refuses those that the data cannot support.
module internal Errors =
    let private invalid (reason: string) : 'T = refuse (InferenceError.InvalidData reason)

    let simplerCovariance: string = "Use a compound-symmetric or AR(1) covariance."

    let private labelAt (rows: MixedRows) (name: string) (row: int) : string =
        (MixedRows.labels rows name)[(MixedRows.factor rows name).Codes[row]]

    let private strataNames (rows: MixedRows) (names: string list) (strata: Coded) : string[] =
        let labels = ResizeArray<string>()
        for row in 0 .. rows.Count - 1 do
            if strata.Codes[row] = labels.Count then
                labels.Add(String.concat ":" [ for name in names -> labelAt rows name row ])
        labels.ToArray()

    let private requireOneRowAVisit
        (rows: MixedRows)
        (repeated: Repeated)
        (layout: ErrorLayout)
        (sorted: RowsByLevel)
        : unit =
        let lastSeen = Array.create layout.Visits.Count -1
        for row in sorted.Order do
            let subject, visit = layout.Subjects.Codes[row], layout.Visits.Codes[row]
            let who () = "The subject " + Wording.quote (labelAt rows repeated.Subject row)
            if lastSeen[visit] = subject then
                invalid (
                    who ()
                    + " is measured twice at the visit "
                    + Wording.quote (labelAt rows repeated.Visit row)
                    + ". Give each subject its own label, average the repeats, or use the random term (1|"
                    + repeated.Subject
                    + ") in place of repeated measures."
                )
            if layout.Strata.Codes[row] <> layout.Strata.Codes[sorted.Order[sorted.Starts[subject]]] then
                invalid (
                    who ()
                    + " has more than one level of "
                    + Wording.quote layout.Strata.Name
                    + ", so those levels cannot have separate covariances."
                    + " An unstructured one has a variance for each visit."
                )
            lastSeen[visit] <- subject

    /// An unstructured covariance needs more subjects than visits, and every two visits in some subject.
    let private requireUnstructured (errors: Errors) (sorted: RowsByLevel) : unit =
        let layout, size = errors.Layout, errors.Visits.Length
        let together, subjects = Stack.zeros layout.Strata.Count size size, Array.zeroCreate<int> layout.Strata.Count
        for subject in 0 .. layout.Subjects.Count - 1 do
            let first, last = sorted.Starts[subject], sorted.Starts[subject + 1] - 1
            let stratum = layout.Strata.Codes[sorted.Order[first]]
            subjects[stratum] <- subjects[stratum] + 1
            for i in first..last do
                for j in first..last do
                    together[stratum].[layout.Visits.Codes[sorted.Order[i]]].[layout.Visits.Codes[sorted.Order[j]]] <-
                        1.0
        for stratum in 0 .. subjects.Length - 1 do
            let where = if subjects.Length = 1 then "" else " in " + Wording.quote errors.Strata[stratum]
            if subjects[stratum] <= size then
                let counts = Wording.count subjects[stratum] + where + " for " + Wording.plural size "visit"
                invalid (
                    "There are too few subjects for an unstructured covariance: " + counts + ". " + simplerCovariance
                )
            for v in 0 .. size - 1 do
                for w in 0 .. v - 1 do
                    if together[stratum].[v].[w] = 0.0 then
                        let both = Wording.quote errors.Visits[w] + " and " + Wording.quote errors.Visits[v]
                        let problem =
                            " are never seen together in one subject" + where + ", so their covariance is unknown. "
                        invalid ("The visits " + both + problem + simplerCovariance)

    let private ofRepeated (rows: MixedRows) (repeated: Repeated) (lone: Errors) : Errors =
        let order =
            match repeated.Order with
            | Some given -> given
            | None -> Levels.defaultOrder (MixedRows.labels rows repeated.Visit)
        let size, subjects = order.Length, MixedRows.factor rows repeated.Subject
        let without = " Fit the model without repeated measures."
        if subjects.Count = 1 then
            invalid ("The subject column " + Wording.quote repeated.Subject + " has only one level." + without)
        if subjects.Count = rows.Count then
            invalid ("The subject column " + Wording.quote repeated.Subject + " has one row for each level." + without)
        if size > Limits.correlatedRows then
            refuse (InferenceError.LimitExceeded("visits", float Limits.correlatedRows, "Use a random slope on time."))
        let layout = { lone.Layout with Subjects = subjects; Visits = MixedRows.inOrder rows repeated.Visit order }
        let sorted, errors = MixedRows.sortBy subjects, { lone with Layout = layout; Visits = order }
        requireOneRowAVisit rows repeated layout sorted
        match repeated.Covariance with
        | ErrorCovariance.Compound -> { errors with Model = ErrorModel.compound size }
        | ErrorCovariance.Ar1 -> { errors with Model = ErrorModel.ar1 size }
        | ErrorCovariance.Unstructured ->
            RandomDesign.requireParameters (float layout.Strata.Count * float (size * (size + 1) / 2)) simplerCovariance
            requireUnstructured errors sorted
            { errors with Model = ErrorModel.unstructured (Matrix.identity size) }

    let create (specification: Specification) (rows: MixedRows) : Errors =
        if rows.RootSizes.IsSome then
            invalid "A mixed model of summaries has one error variance. Any other needs the observations themselves."
        let strata, each = MixedRows.combinations rows specification.SeparateBy, Array.zeroCreate<int> rows.Count
        RandomDesign.requireParameters (float strata.Count) "Use one error variance."
        for row in 0 .. each.Length - 1 do
            each[row] <- row
        let lone =
            { Layout =
                { Subjects = { Name = ""; Codes = each; Count = rows.Count }
                  Visits = MixedRows.combinations rows []
                  Strata = strata }
              Model = ErrorModel.independent (not specification.Formula.RandomTerms.IsEmpty)
              Visits = [||]
              Strata = strataNames rows specification.SeparateBy strata }
        match specification.Repeated with
        | Some repeated -> ofRepeated rows repeated lone
        | None -> lone
