namespace Inference.Core

/// Parts of a report.
[<RequireQualifiedAccess>]
module ReportParts =
    [<Literal>]
    let internal FindingsKey = "findings"

    [<Literal>]
    let internal ChoicesKey = "choices"

    [<Literal>]
    let internal ChosenKey = "chosen"

    /// What was chosen for each of several responses, where that differs.
    [<Literal>]
    let internal ChosenForKey = "chosenFor"

    /// A table whose key ends so takes the place of a long one, in text alone.
    [<Literal>]
    let internal ShortSuffix = ":short"

    /// The same report, whose text lists every row however many levels there are.
    let inFull (report: Report) : Report =
        { report with
            Tables =
                report.Tables
                |> Array.filter (fun table -> not (table.Key.EndsWith(ShortSuffix, System.StringComparison.Ordinal))) }

    let internal version () : string = (nonNull (typeof<Report>.Assembly.GetName().Version)).ToString 3

    /// Data formats hold the findings as a fact.
    let internal findingsFact (sentences: string list) : Fact =
        Describe.fact
            FindingsKey
            ""
            (if sentences.IsEmpty then Cell.Missing else Cell.Text(String.concat " " sentences))

    let internal withNote (note: string) (report: Report) : Report =
        { report with Notes = Array.append report.Notes [| note |] }

    let internal withWarnings (earlier: string[]) (report: Report) : Report =
        { report with Warnings = Array.append earlier report.Warnings }

    let internal namingSoftware (report: Report) : Report =
        let sentence = "The software was Inference " + version () + "."
        if report.Methods = "" || report.Methods.EndsWith(sentence, System.StringComparison.Ordinal) then
            report
        else
            { report with Methods = report.Methods + " " + sentence }

    /// Those of the first few of several responses.
    let private findingsOfEach (responses: Table) : string list =
        let most, count = 6, Seq.length responses.Rows
        [ for column in responses.Columns |> Array.tryFindIndex (fun c -> c.Key = FindingsKey) |> Option.toList do
              for row in Seq.truncate most responses.Rows do
                  if not row[column].IsMissing then
                      Cell.display row[0] + ": " + Cell.display row[column]
              if count > most then
                  "The tables have all " + Wording.count count + " responses." ]

    /// What was found, in a few plain sentences: one paragraph, or one a response. Some results have none.
    let findings (report: Report) : string list =
        match report.Facts |> Array.tryFind (fun fact -> fact.Key = FindingsKey) with
        | Some { Value = Cell.Text text } -> [ text ]
        | _ ->
            report.Tables |> List.ofArray |> List.filter (fun t -> t.Key = "responses") |> List.collect findingsOfEach

    /// The same report with the name of its input, the command that made it and the library's version among its facts.
    /// An empty text is left out.
    let withRecord (input: string) (command: string) (report: Report) : Report =
        let record =
            [| for key, label, text in
                   [ "input", "Input", input; "command", "Command", command; "version", "Version", version () ] do
                   if text <> "" then
                       Describe.fact key label (Cell.Text text) |]
        let others = report.Facts |> Array.filter (fun fact -> record |> Array.forall (fun own -> own.Key <> fact.Key))
        { report with Facts = Array.append others record }

    /// A report of one table, named by its key in JSON, and the warnings. The residuals are a table too.
    let table (key: string) (report: Report) : Result<Report, InferenceError> =
        let listed = (inFull report).Tables |> Array.filter (fun table -> not table.IsEmpty)
        let drawn = lazy (report.Figures.Value |> Array.choose _.Table)
        let isWanted (table: Table) = System.String.Equals(table.Key, key, System.StringComparison.OrdinalIgnoreCase)
        let only (found: Table) =
            Ok
                { Describe.blank "" with
                    Tables = [| { found with Title = (if found.Title = "" then found.Key else found.Title) } |]
                    MainTable = found.Key
                    Warnings = report.Warnings }
        match Array.tryFind isWanted listed with
        | Some found -> only found
        | None ->
            let all = Array.append listed (drawn.Value |> Array.map _.Value)
            match Array.tryFind isWanted all with
            | Some found -> only found
            | None ->
                Error(
                    InferenceError.Request(
                        "This result has no table "
                        + Wording.quote key
                        + ". "
                        + (if key = "residuals" then
                               "Residuals need a model of one response and its observations, which ranks, summaries, estimates and very large inputs do not keep. "
                           else
                               "")
                        + Wording.suggestion "table" key [ for table in all -> table.Key ]
                    )
                )
