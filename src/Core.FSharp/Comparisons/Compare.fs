namespace Inference.Core

open System.Collections.Generic
open Inference.Numerics

/// A family of comparisons under one error rate.
[<Sealed>]
type Comparison internal (analysis: Analysis) =
    inherit Reportable(fun () -> ComparisonReport.describe analysis)
    let rows = lazy List.ofArray analysis.Rows
    member _.Response: string = analysis.State.Response
    member _.Method: string = analysis.Procedure.Name
    member _.Guarantee: Guarantee = analysis.Prepared.Claim.Guarantee

    /// The family that the level covers, in words. It can be larger than the rows shown.
    member _.Protects: string = analysis.Prepared.Claim.Protects

    member _.Level: float = analysis.Options.Level
    member _.Alternative: Alternative = analysis.Options.Alternative

    /// The critical value on the t scale; None where each row has its own.
    member _.Critical: float option = analysis.Prepared.Critical

    /// Three standard errors of a sampled critical value; 0 for one computed by quadrature.
    member _.CriticalError: float option = analysis.Prepared.CriticalError

    member _.Rows: ComparisonRow list = rows.Value

    /// The rows added by Compare.explore.
    member _.FollowUps: ComparisonRow list = List.ofArray analysis.FollowUps

    member _.Means: MeanRow list = List.ofArray analysis.Means.Value

    /// With Scheffé's method, the contrast that attains the F statistic.
    member _.Strongest: ComparisonRow option = analysis.Strongest.Value

    member internal _.Analysis: Analysis = analysis

[<RequireQualifiedAccess>]
module Compare =
    /// Given when the rows start with every pair, each tested two-sided against 0.
    let private letters
        (options: Options)
        (scope: Scope)
        (estimates: Estimates)
        (rows: ComparisonRow[])
        : string[] option =
        let k, pairs =
            scope.Design.Count,
            Array.zip scope.Rows rows |> Array.filter (fun (row, found) -> Row.isPair row.Vector && found.Reason.IsNone)
        if options.TwoSided && options.Null = 0.0 && float pairs.Length >= Special.choose k 2 then
            let differ = Array2D.create k k ValueNone
            for row, found in pairs do
                differ[row.Vector.Index[0], row.Vector.Index[1]] <- ValueSome found.Decision.IsSignificant
            let complete =
                Seq.init k id |> Seq.forall (fun j -> Seq.init j id |> Seq.forall (fun i -> differ[i, j].IsSome))
            if complete then
                Some(Letters.assign (estimates.Centred(Array.create k 1.0)) (fun i j -> differ[min i j, max i j].Value))
            else
                None
        else
            None

    /// Scaled so that its weights have absolute sum 2, like a difference of two means.
    let private strongest (scope: Scope) (prepared: Prepared) (estimates: Estimates) : ComparisonRow option =
        let test = estimates.Test scope.Space
        if test.SumOfSquares > 0.0 && (not scope.Space.IsAllCombinations || test.Rank = scope.Design.Count) then
            let row = { Label = ""; Vector = test.Strongest.Scaled(2.0 / Array.sumBy abs test.Strongest.Weight) }
            let weights = (Row.toContrast scope.Design.Names row).Weights
            let largest = weights |> List.sortByDescending (snd >> abs) |> List.truncate 8
            Some(
                prepared.Explore
                    estimates
                    { row with Label = Contrast.formula largest + (if weights.Length > 8 then " ..." else "") }
            )
        else
            None

    let private analyse
        (options: Options)
        (procedure: Procedure)
        (scope: Scope)
        (prepared: Prepared)
        (state: FitState)
        : Comparison =
        let estimates = state.Estimates
        let rows = prepared.Rows state estimates
        let means () =
            let lines = AnovaTable.means procedure.Entry.Method.IsSeparateVariances options.Alpha state
            letters options scope estimates rows
            |> Option.fold
                (fun _ -> Array.map2 (fun (line: MeanRow) own -> { line with Letters = Some own }) lines)
                lines
        let isScheffe = procedure.Name = "scheffe" && procedure.IsSingleStep && options.Null = 0.0
        Comparison
            { Options = options
              Procedure = procedure
              Scope = scope
              Prepared = prepared
              State = state
              Rows = rows
              FollowUps = [||]
              Means = lazy means ()
              Strongest = lazy (if isScheffe then strongest scope prepared estimates else None) }

    /// Compares several responses. Those with the same design share one calibration. The level holds for each apart.
    let runMany
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (fits: seq<Fit>)
        : Result<Comparison, InferenceError> list =
        let known = Dictionary<int, (Design * Result<Scope * Prepared, InferenceError>) list>()
        let prepare (design: Design) =
            let key = hash (design.Df, design.Layout.Sizes)
            let alike =
                match known.TryGetValue key with
                | true, found -> found
                | _ -> []
            match alike |> List.tryFind (fst >> design.SameAs) with
            | Some(_, ready) -> orFail ready
            | None ->
                let ready =
                    attempt (fun () ->
                        let scope = Procedure.scope options procedure family design in
                        scope, Rows.prepare options procedure scope)
                known[key] <- (design, ready) :: alike
                orFail ready
        let compare (fit: Fit) =
            options.Cancellation.ThrowIfCancellationRequested()
            let scope, prepared = prepare fit.State.Estimates.Design
            analyse options procedure scope prepared fit.State
        [ for fit in fits -> attempt (fun () -> compare fit) ]

    /// The intervals, adjusted p-values and decisions of a family.
    let runWith
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (fit: Fit)
        : Result<Comparison, InferenceError> =
        runMany options procedure family [ fit ] |> List.exactlyOne

    /// The same, two-sided at the 95% level.
    let run (procedure: Procedure) (family: Family) (fit: Fit) : Result<Comparison, InferenceError> =
        runWith Options.defaults procedure family fit

    let private followUp (typed: Typed) (comparison: Comparison) : Result<Comparison, InferenceError> =
        attempt (fun () ->
            let analysis = comparison.Analysis
            let rows =
                Scope.typedRows analysis.Scope.Design analysis.Scope.Space [ typed ]
                |> Array.map (analysis.Prepared.Explore analysis.State.Estimates)
            Comparison { analysis with FollowUps = Array.append analysis.FollowUps rows })

    /// Adds a contrast noticed afterwards, written as text, at no cost in error rate. The planned rows do not change.
    let explore (text: string) (comparison: Comparison) : Result<Comparison, InferenceError> =
        followUp (Written text) comparison

    /// Adds a contrast noticed afterwards, at no cost in error rate. The planned rows do not change.
    let exploreContrast (contrast: Contrast) (comparison: Comparison) : Result<Comparison, InferenceError> =
        followUp (Given contrast) comparison
