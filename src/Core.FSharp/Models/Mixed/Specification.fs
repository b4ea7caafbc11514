namespace Inference.Core.Mixed

open Inference.Numerics
open Inference.Core

/// Each subject is measured at the levels of a factor.
type internal Repeated =
    {
        Subject: string list
        Visit: string
        /// The visits in order, by which AR(1) counts steps.
        Order: string[]
        Covariance: ErrorCovariance
    }

    member this.Group: string = String.concat ":" this.Subject

/// A mixed model, and how its rows are laid out.
[<NoComparison; NoEquality>]
type internal Specification =
    {
        Formula: Formula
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
    let private invalid (reason: string) : 'T = refuse (InferenceError.Data reason)

    let simplerCovariance: string = "Use a compound-symmetric or AR(1) covariance."

    let private labelAt (rows: MixedRows) (name: string) (row: int) : string =
        (MixedRows.labels rows name)[(MixedRows.factor rows name).Codes[row]]

    let private strataNames (rows: MixedRows) (names: string list) (strata: Coded) : string[] =
        let labels = ResizeArray<string>()
        for row in 0 .. rows.Count - 1 do
            if strata.Codes[row] = labels.Count then
                labels.Add(String.concat ":" [ for name in names -> labelAt rows name row ])
        labels.ToArray()

    let private subjectAt (rows: MixedRows) (subject: string list) (row: int) : string =
        "The subject " + Wording.quote (String.concat ":" [ for name in subject -> labelAt rows name row ])

    /// A subject with two rows at one visit has three readings, and each has its own errors.
    let requireOneRowAVisit (formula: Formula) (rows: MixedRows) (term: RepeatedTerm) : unit =
        let cells = MixedRows.combinations rows (term.Visit :: term.Subject)
        if cells.Count < rows.Count then
            let row = Seq.init rows.Count id |> Seq.find (fun row -> cells.Codes[row] < row)
            let tellsApart (factor: string) =
                (MixedRows.combinations rows (factor :: term.Visit :: term.Subject)).Count = rows.Count
            let other = rows.Data.Factors |> Array.tryFind tellsApart
            let group, second = defaultArg other "GROUP", defaultArg other "FACTOR"
            let trials, restarted, crossed =
                if formula.Parts.Intent.Repeated.IsEmpty then
                    let intercept (factor: string) = " + (1|" + term.Group + ":" + factor + ")"
                    Message.Of "write (1|" + term.Group + ")" + intercept term.Visit + " in its place",
                    Message.Of "write " + { term with Subject = group :: term.Subject }.Name,
                    Message.Of "write (1|" + term.Group + ")" + intercept term.Visit + intercept second
                else
                    "give "
                    + Setting.Model.To formula.FixedText
                    + Message.And
                    + Setting.Factors.To term.Visit
                    + " in place of "
                    + Setting.Repeated.Name,
                    "give " + Setting.Subject.To(group + ":" + term.Group),
                    "give " + Setting.Repeated.To(term.Visit + ":" + second)
            refuse (
                InferenceError.Ambiguous(
                    subjectAt rows term.Subject row
                    + " is measured twice at the level "
                    + Wording.quote (labelAt rows term.Visit row)
                    + " of "
                    + Wording.quote term.Visit
                    + ". If the subjects' labels restart in each group, "
                    + restarted
                    + ". If a second factor varies within subjects, "
                    + crossed
                    + ". If there are several trials at a level, "
                    + trials
                    + "."
                )
            )

    let private requireOneStratumASubject
        (rows: MixedRows)
        (repeated: Repeated)
        (layout: ErrorLayout)
        (sorted: RowsByLevel)
        : unit =
        for row in sorted.Order do
            if
                layout.Strata.Codes[row] <> layout.Strata.Codes[sorted.Order[sorted.Starts[layout.Subjects.Codes[row]]]]
            then
                invalid (
                    subjectAt rows repeated.Subject row
                    + " has more than one level of "
                    + Wording.quote layout.Strata.Name
                    + ", so those levels cannot have separate covariances."
                    + " An unstructured one has a variance for each visit."
                )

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
        let order = repeated.Order
        let size, subjects = order.Length, MixedRows.combinations rows repeated.Subject
        let without = " Fit the model without repeated measures."
        if subjects.Count = 1 then
            invalid ("The subject column " + Wording.quote repeated.Group + " has only one level." + without)
        if subjects.Count = rows.Count then
            invalid ("The subject column " + Wording.quote repeated.Group + " has one row for each level." + without)
        if size > Limits.correlatedRows then
            refuse (InferenceError.LimitExceeded("visits", float Limits.correlatedRows, "Use a random slope on time."))
        let layout = { lone.Layout with Subjects = subjects; Visits = MixedRows.inOrder rows repeated.Visit order }
        let sorted, errors = MixedRows.sortBy subjects, { lone with Layout = layout; Visits = order }
        requireOneStratumASubject rows repeated layout sorted
        match repeated.Covariance with
        | ErrorCovariance.Compound -> { errors with Model = ErrorModel.compound size }
        | ErrorCovariance.Ar1 -> { errors with Model = ErrorModel.ar1 size }
        | ErrorCovariance.Unstructured ->
            RandomDesign.requireParameters (float layout.Strata.Count * float (size * (size + 1) / 2)) simplerCovariance
            requireUnstructured errors sorted
            { errors with Model = ErrorModel.unstructured (Matrix.identity size) }

    let create (specification: Specification) (rows: MixedRows) : Errors =
        if rows.AreSummaries then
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
