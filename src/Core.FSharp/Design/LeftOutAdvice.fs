/// What becomes of a survey's findings: a stop with the options for each reading, or a doubt on a formula that was written.
module internal Inference.Core.LeftOutAdvice

let private quote (name: string) : string = Wording.quote name

let private seen (column: SurveyedColumn) (finding: Finding) : string =
    let name = quote column.Name
    match finding, column.Part with
    | Finding.Nested factor, SurveyedAs.Line ->
        "Each level of " + quote factor + " has several lines, and each line has several values."
    | Finding.Nested factor, _ ->
        "Each level of " + quote factor + " has its own levels of " + name + ", with several observations in each."
    | Finding.Paired(_, test), SurveyedAs.Line ->
        "The values in each line move together " + AddedTerm.evidence test + "."
    | Finding.Paired(factor, test), _ ->
        "The levels of "
        + name
        + " each meet those of "
        + quote factor
        + " once, and the observations that share one move together "
        + AddedTerm.evidence test
        + "."
    | Finding.Clusters test, _ ->
        "The observations that share a level of " + name + " move together " + AddedTerm.evidence test + "."
    | Finding.Interacts(factor, test), _ ->
        "The observations that share a level of "
        + name
        + " and of "
        + quote factor
        + " move together "
        + AddedTerm.evidence test
        + "."

let private takesUnits (formula: Formula) : bool =
    formula.Parts.Settings.Law.IsNormal || formula.Parts.Settings.IsGeneralised

/// What to do about units, where the kind of response may rule out a random term.
let private asUnits (formula: Formula) (setting: Setting) (unit: string) : Message =
    if takesUnits formula then "give " + setting.To unit else Message.Of "analyse one value for each"

let private readings (formula: Formula) (column: SurveyedColumn) (finding: Finding) : Message list =
    let name = column.Name
    let subject = if formula.Units.IsEmpty then Setting.Subject else Setting.Random
    let asBlock = "give " + Setting.Blocks.To name
    match finding, column.Part with
    | Finding.Nested _, SurveyedAs.Line ->
        [ "If each line is one unit that was treated as a whole, " + asUnits formula Setting.Random name ]
    | Finding.Nested factor, _ ->
        [ "If they are units that were each treated as a whole, such as litters or tanks, "
          + asUnits formula Setting.Random name
          if not formula.Parts.Intent.IsWritten then
              "If they are treatments to compare, give " + Setting.Group.To(factor + ":" + name) ]
    | Finding.Paired _, SurveyedAs.Line ->
        [ "If each line is one subject or block, "
          + (if formula.Parts.Settings.IsProportional then
                 "give " + Setting.Stack.Name + " with the columns, and " + Setting.Blocks.To name
             elif formula.Parts.Intent.IsWritten then
                 "give " + subject.To name
             else
                 "give " + Setting.Paired.Name) ]
    | Finding.Paired _, _ when takesUnits formula ->
        [ "If they are subjects, give " + subject.To name
          "If they are blocks or another factor of the design, " + asBlock ]
    | Finding.Paired _, _ -> [ "If they are subjects, blocks or another factor of the design, " + asBlock ]
    | Finding.Clusters _, _ ->
        [ "If they are subjects or other units, " + asUnits formula subject name
          "If they are blocks or groups, " + asBlock ]
    | Finding.Interacts(factor, _), SurveyedAs.Subcolumn ->
        [ "If each subcolumn is one subject, measured at several levels of the other factor, "
          + asUnits formula subject (factor + ":" + name)
          "If the same subjects fill the subcolumns everywhere, " + asUnits formula subject name ]
    | Finding.Interacts(factor, _), SurveyedAs.Block ->
        [ "If each such combination is one plot or other unit, " + asUnits formula Setting.Random (name + ":" + factor)
          "To compare within each level of "
          + quote name
          + ", give "
          + Setting.By.To name
          + " in place of "
          + Setting.Blocks.To name ]
    | Finding.Interacts(factor, _), _ when takesUnits formula ->
        [ "If "
          + quote name
          + " marks a sample of subjects, sites or blocks that each had several levels, give "
          + subject.To name
          "If it numbers the units within each level of "
          + quote factor
          + ", give "
          + Setting.Random.To(factor + ":" + name) ]
    | Finding.Interacts(factor, _), _ ->
        [ "If each " + quote (factor + ":" + name) + " is a unit, " + asUnits formula subject name ]

/// The setting that says a column's pattern means nothing.
let private dismissal (formula: Formula) (column: SurveyedColumn) : Message =
    match column.Part with
    | SurveyedAs.Line
    | SurveyedAs.Subcolumn -> Setting.Unpaired.Name
    | SurveyedAs.Block -> Setting.Model.To formula.FixedText
    | SurveyedAs.LeftOut -> Setting.Ignore.To column.Name

let private playsNoPart (name: string) : string =
    "If " + quote name + " plays no part in the design, or was measured after the treatment"

let private advice (formula: Formula) (column: SurveyedColumn, finding: Finding) : Message =
    let otherwise =
        match column.Part with
        | SurveyedAs.Line
        | SurveyedAs.Subcolumn -> "If the values are independent"
        | SurveyedAs.Block -> "To take the rows as independent all the same"
        | SurveyedAs.LeftOut -> playsNoPart column.Name
    seen column finding
    + " "
    + Message.Join(Message.Of ". ", readings formula column finding)
    + ". "
    + otherwise
    + ", give "
    + dismissal formula column
    + "."

let private likeliestFirst (column: SurveyedColumn, finding: Finding) : bool * bool * bool * bool =
    finding.IsPaired, not column.Part.IsLine, not (ColumnNames.isUnit column.Name), not column.IsText

/// For rows in memory, which have a formula and no reader's options.
let besideFormula (survey: Survey) (compared: string list) : Message list =
    [ for column, finding in LeftOut.findings survey compared [] |> List.sortBy likeliestFirst |> List.truncate 1 ->
          let name = quote column.Name
          Message.Join(
              Message.Of " ",
              [ Message.Of(seen column finding)
                if takesUnits survey.Formula then
                    "If " + name + " marks subjects, litters or other units, make it random " + Remedy.Random.Hint + "."
                else
                    Message.Of(
                        "If " + name + " marks units that were each treated as a whole, analyse one value for each."
                    )
                if not finding.IsNested then
                    Message.Of "If it marks blocks or another factor, add it to the formula."
                Message.Of(playsNoPart column.Name + ", leave it out of the data.") ]
          ) ]

/// Refuses a model that was made from roles, for the likeliest finding. One that was written only gets the advice, as a warning.
let judge (survey: Survey) (areUnpaired: bool) (compared: string list) (strata: string list) : Message list =
    let formula = survey.Formula
    match
        LeftOut.findings survey compared strata
        |> List.filter (fun (_, finding) -> not (areUnpaired && finding.IsPaired))
        |> List.sortBy likeliestFirst
    with
    | [] -> []
    | first :: _ when formula.Parts.Intent.IsWritten -> [ advice formula first ]
    | first :: others ->
        let also =
            [ for column, _ in others do
                  if column.Part.IsLeftOut && not (fst first).Part.IsLine then
                      column.Name ]
        let more = if also.IsEmpty then "" else " A pattern also shows in " + Wording.listing also + "."
        refuse (InferenceError.Ambiguous(advice formula first + more))
