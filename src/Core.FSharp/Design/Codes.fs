namespace Inference.Core

open System.Collections.Generic

/// How often each value of a covariate occurs, for as long as all are whole numbers.
[<Sealed>]
type internal WholeValues() =
    static let most = 1_000

    let counts = Dictionary<float, float>()
    let mutable areWhole = true

    member _.Add(value: float, times: float) : unit =
        areWhole <- areWhole && value = floor value
        if areWhole && counts.Count < most then
            counts[value] <- counts.GetValueOrDefault(value, 0.0) + times

    /// The first thousand values with their counts. Empty if any value has a fraction.
    member _.Counts: (float * float)[] = if areWhole then [| for KeyValue(value, n) in counts -> value, n |] else [||]

/// Covariates that may be the numbers of blocks or of treatments, through which a line means nothing.
module internal Codes =
    let private mostCodes: int = 30

    /// Refuses to guess where the numbers look like labels. Where they only might be, it says what was done.
    let check (formula: Formula) (column: string, values: WholeValues) : Chosen option =
        let codes, counts = Array.unzip values.Counts
        let isLine =
            List.contains column formula.FixedColumns
            && not (List.contains column formula.NumericColumns)
            && not (formula.RandomTerms |> List.exists (fun term -> List.exists (List.contains column) term.Slopes))
        let countsUpFrom (first: float) =
            Array.min codes = first && Array.max codes = first + float (codes.Length - 1) && codes.Length <= mostCodes
        // Through two values a line is the same model as a factor.
        if not isLine || codes.Length < 3 || Array.average counts < 2.0 then
            None
        elif
            List.contains column formula.Parts.Intent.Undeclared
            && (ColumnNames.isLabel column
                || (countsUpFrom 1.0 && Array.max counts <= 2.0 * Array.min counts && not (ColumnNames.isAmount column)))
        then
            refuse (
                InferenceError.Ambiguous(
                    Wording.quote column
                    + " holds whole numbers from "
                    + Wording.number (Array.min codes)
                    + " to "
                    + Wording.number (Array.max codes)
                    + ", each on several rows. If they only label blocks or treatments, give "
                    + Setting.Factors.To column
                    + ". If they are amounts, to be fitted as a straight line, give "
                    + Setting.Covariates.To column
                    + "."
                )
            )
        elif List.contains column formula.Parts.Intent.Undeclared && codes.Length <= mostCodes then
            Some(Chosen.StraightLine column)
        else
            None
