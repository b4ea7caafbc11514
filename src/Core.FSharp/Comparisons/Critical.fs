namespace Inference.Core

open Inference.Core.Describe

/// A method's critical value on a design.
[<Sealed>]
type CriticalValue
    internal (claim: Claim, value: float, error: float, inflation: float option, describe: unit -> Report) =
    inherit Reportable(describe)

    /// On the t scale: q/√2 for Tukey, and λS for Tukey-Scheffé.
    member _.Value: float = value

    /// Three standard errors of a sampled value; 0 for one computed by quadrature.
    member _.Error: float = error

    /// λ, for Tukey-Scheffé.
    member _.Inflation: float option = inflation

    member _.Guarantee: Guarantee = claim.Guarantee

[<RequireQualifiedAccess>]
module Critical =
    /// A method that protects every contrast ignores the rows, so the pairs of very many levels need not be listed.
    let internal shownFor (procedure: Procedure) (family: Family) : Family =
        if procedure.Entry.EveryContrast && family.Typed.IsEmpty && family.Named |> Option.exists _.IsPairwise then
            Family(Some Named.Successive, [], family.AllCombinations)
        else
            family

    /// The critical value, as from a printed table.
    let compute
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (design: Design)
        : Result<CriticalValue, InferenceError> =
        attempt (fun () ->
            let scope =
                Procedure.scope
                    options
                    procedure
                    (if design.IsComplete then shownFor procedure family else family)
                    design
            let single =
                match procedure.Entry.Method with
                | TestsOnly tests -> Some(tests options scope)
                | _ -> None
            let claim, value, error, inflation =
                match single with
                | Some { Claim = claim; Critical = Some value } -> claim, value, 0.0, None
                | _ ->
                    let found = Procedure.calibrate options procedure scope in
                    found.Claim, found.Critical, found.CriticalError, found.Inflation
            let describe () =
                { blank ("Critical value for " + design.ToString()) with
                    Facts =
                        Array.concat
                            [ Statement.facts procedure.Name options claim (Some design.Df)
                              Statement.criticalFacts (Some value) (Some error) inflation
                              [| fact
                                     "q"
                                     "Studentized range q"
                                     (if procedure.Name = "tukey" then
                                          rounded (Rounding.Significant 7) (value * sqrt 2.0)
                                      else
                                          Cell.Missing) |] ]
                    Notes = Array.ofList (claim.Notes @ Statement.precisionNotes options (Some error))
                    Conclusion = Statement.conclusion procedure.Name options claim
                    Methods = Statement.methods procedure.Entry.Citation options claim (Statement.degrees design.Df) }
            CriticalValue(claim, value, error, inflation, describe))
