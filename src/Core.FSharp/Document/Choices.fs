/// What was chosen, as the facts that head a report.
module internal Inference.Core.Choices

[<Literal>]
let Key = "choices"

[<Literal>]
let SentenceKey = "chosen"

/// One line for readers, and the whole list for data formats.
let facts (choices: AnalysisChoice list) : Fact list =
    let fields (choice: AnalysisChoice) =
        Cell.Fields
            [| "what", Cell.Text choice.What
               "chosen", Cell.Text choice.Chosen
               "why", Cell.Text choice.Why
               "option", Cell.Text choice.Option |]
    let line = String.concat "; " [ for choice in choices -> choice.Chosen + ", since " + choice.Why ]
    [ Describe.fact SentenceKey "Chosen" (if choices.IsEmpty then Cell.Missing else Cell.Text(line + "."))
      Describe.fact Key "" (Cell.Items [| for choice in choices -> fields choice |]) ]

let ofReport (report: Report) : AnalysisChoice list =
    match report.Facts |> Array.tryFind (fun fact -> fact.Key = Key) with
    | Some { Value = Cell.Items items } ->
        [ for item in items do
              match item with
              | Cell.Fields [| _, Cell.Text what; _, Cell.Text chosen; _, Cell.Text why; _, Cell.Text option |] ->
                  { What = what; Chosen = chosen; Why = why; Option = option }
              | _ -> () ]
    | _ -> []
