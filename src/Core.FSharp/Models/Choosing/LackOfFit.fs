/// Whether a covariate that is fitted as a straight line clearly bends.
module internal Inference.Core.LackOfFit

open Inference

/// Each of the tests must pass this, so that few straight lines are ever questioned.
let private clear: float = 0.001

/// The formula with the powers of a column up to some degree, in each term that has the column.
let private bent (column: string) (degree: int) (formula: Formula) : Formula =
    let powers = [ for exponent in 2..degree -> Power(column, exponent) ]
    let raised (power: Derived) (term: string list) =
        term |> List.map (fun name -> if name = column then power.Name else name)
    let own = formula.Terms |> List.filter (List.contains column)
    Formula
        { formula.Parts with
            Fixed =
                formula.Terms
                @ [ for power in powers do
                        yield! List.map (raised power) own ]
            Derived = formula.Parts.Derived @ powers }

/// The test of a power's terms after the lower ones, on a sample of the rows.
let private test (request: Request) (column: string) (degree: int) : FTest option =
    let formula, power = bent column degree request.Formula, Power(column, degree).Name
    let find () =
        let state = Chooser.fit Options.defaults (Expansion(formula, request.Factors)) request.Sample
        (state.Model.TermTests SumsOfSquares.TypeII ignore).Terms
        |> Array.filter (fun row -> row.Term.Contains power)
        |> Array.choose (_.Test >> Option.ofObj)
        |> Array.sortBy _.P
        |> Array.tryHead
    attempt find |> Result.defaultValue None |> Option.filter (fun found -> found.P < clear)

/// What a refusal and a warning both say.
let advice (column: string) (evidence: FTest) (curve: string) : Message =
    "A straight line in "
    + Wording.quote column
    + " does not fit: the data bend "
    + AddedTerm.evidence evidence
    + ". For a curve, give "
    + Setting.Model.To curve
    + "."

/// Refuses a line that was not asked for by a formula. One that was gets a doubt.
let check (column: string) (state: FitState) : FitState =
    match state.Request with
    | Some request when not (List.contains column request.Formula.NumericColumns) ->
        // The curve is tested with the error terms that were fitted, and on any order of the visits.
        let random = state.Model.Mixed |> Option.map _.Formula |> Option.defaultValue request.Formula
        let parts = request.Formula.Parts
        let tested =
            Formula
                { parts with
                    Random = random.RandomTerms
                    Repeated = random.Repeated
                    Intent =
                        { Intent.AsWritten with
                            Frequency = parts.Intent.Frequency
                            Weights = parts.Intent.Weights
                            Repeated = parts.Intent.Repeated } }
        let bend (degree: int) =
            test { request with Formula = tested } column degree |> Option.map (fun found -> degree, found)
        match List.tryPick bend [ 3; 2 ] with
        | None -> state
        | Some(degree, evidence) ->
            let curve = (bent column degree request.Formula).FixedText
            if parts.Intent.IsWritten then
                { state with Doubts = state.Doubts @ [ Doubt.Bends(column, evidence, curve) ] }
            else
                refuse (
                    InferenceError.Ambiguous(
                        advice column evidence curve
                        + " For the line all the same, give "
                        + Setting.Model.To request.Formula.FixedText
                        + "."
                    )
                )
    | _ -> state
