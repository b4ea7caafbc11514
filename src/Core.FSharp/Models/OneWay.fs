namespace Inference.Core

open System
open Inference.Numerics

/// The one-way layout: independent groups with a common variance.
[<RequireQualifiedAccess>]
module OneWay =
    let private coefficients (factor: string) (estimates: Estimates) (coding: Coding) : Slope[] =
        let design, k = estimates.Design, float estimates.Design.Count
        let place (fallback: int) = Option.fold (fun _ -> Row.find design.Names (Row.places design.Names)) fallback
        let slope (name: string) (vector: Sparse) =
            { Name = name; Value = Some(estimates.Of vector, design.Covariance.Deviation vector) }
        let name (i: int) = factor + "[" + design.Names[i] + "]"
        let allBut (omitted: int) = Array.init design.Count id |> Array.removeAt omitted
        match coding with
        | Coding.Dummy level ->
            let reference = place 0 level
            [| slope "(Intercept)" (Sparse.unit reference)
               for i in allBut reference do
                   slope (name i) (Sparse.difference i reference) |]
        | Coding.Effect level ->
            let average = Sparse.ofDense (Array.create design.Count (1.0 / k))
            let gaps, shared =
                estimates.Centred(Array.create design.Count 1.0), design.Covariance.Between(average, average)
            [| slope "(Intercept)" average
               for i in allBut (place (design.Count - 1) level) do
                   { Name = name i
                     Value = Some(gaps[i], sqrt ((1.0 - 2.0 / k) * design.Covariance.At(i, i) + shared)) } |]

    let private validate (level: string) (group: GroupSummary) : unit =
        if group.Count < 1L then
            refuse (InferenceError.InvalidData("The group " + Wording.quote level + " has no observations."))
        requireFinite ("The mean of " + Wording.quote level) group.Mean
        if not (group.SumOfSquares >= 0.0 && group.SumOfSquares < 1e300 && abs group.Mean < 1e145) then
            refuse (
                InferenceError.InvalidData(
                    "The spread of "
                    + Wording.quote level
                    + " is negative, or its values are too large to square. Rescale the data."
                )
            )

    let private create
        (response: string)
        (factor: string)
        (levels: string[])
        (groups: GroupSummary[])
        (values: float[][] option)
        : Fit =
        Design.requireLevels levels
        Array.iter2 validate levels groups
        let estimates = Spread.estimates levels groups
        let sizes = estimates.Design.Layout.Sizes.Value
        let between = Linear.dot sizes (estimates.Centred sizes |> Array.map (fun gap -> gap * gap))
        let within = groups |> Array.sumBy _.SumOfSquares
        let residuals (all: float[][]) =
            Array.map2
                (fun (group: GroupSummary) -> Array.map (fun value -> group.Mean, value - group.Offset))
                groups
                all
            |> Array.concat
        let model =
            { Description = response + " ~ " + factor
              Observations = groups |> Array.sumBy _.Count
              Residual = { Name = "Residuals"; Df = estimates.Design.Df; SumOfSquares = within }
              Total = { Name = "Total"; Df = Array.sum sizes - 1.0; SumOfSquares = between + within }
              HasIntercept = true
              Terms = (fun _ -> [| { Name = factor; Df = float (levels.Length - 1); SumOfSquares = between } |])
              Coefficients = coefficients factor estimates
              Residuals = lazy (Option.map residuals values) }
        Fit
            { Response = response
              Compared =
                Ok { Factor = factor; Estimates = estimates; Groups = Some groups; Values = values; Notes = [] }
              Model = Some model
              Terms = None
              Sigma = None
              Dropped = 0L
              Notes = []
              Warnings = [] }

    /// From summaries, with names for the response and the factor. `values` may give each group's observations, less
    /// its summary's origin, for residuals, plots and the test of equal variances.
    let ofNamedSummaries
        (response: string)
        (factor: string)
        (groups: seq<string * GroupSummary>)
        (values: float[][] option)
        : Result<Fit, InferenceError> =
        attempt (fun () ->
            let levels, summaries = groups |> Seq.toArray |> Array.unzip
            for all in Option.toList values do
                requireLength "The groups of observations" summaries.Length all.Length
                Array.iter2
                    (fun (group: GroupSummary) (own: float[]) ->
                        requireLength "The observations of a group" (int group.Count) own.Length)
                    summaries
                    all
            create response factor levels summaries values)

    /// From group summaries. Those with the same name merge, so partitions can be summarised apart.
    let ofSummaries (groups: seq<string * GroupSummary>) : Result<Fit, InferenceError> =
        attempt (fun () ->
            groups
            |> Seq.toArray
            |> Array.map (fun (level, group) ->
                validate level group
                level, group))
        |> Result.bind (fun all ->
            let merged =
                all
                |> Array.groupBy fst
                |> Array.map (fun (level, parts) -> level, parts |> Array.map snd |> Array.reduce GroupSummary.merge)
            ofNamedSummaries "response" "group" merged None)

    /// From each group's name, size, mean and standard deviation, as in a published table.
    let ofMoments (groups: seq<string * int * float * float>) : Result<Fit, InferenceError> =
        let summary (level: string, size: int, mean: float, deviation: float) =
            requirePositive ("size of " + Wording.quote level) (float size)
            if size > 1 && not (deviation >= 0.0 && deviation < infinity) then
                refuse (
                    InferenceError.OutOfRange(
                        "standard deviation of " + Wording.quote level,
                        deviation,
                        "a finite number that is not negative"
                    )
                )
            level,
            GroupSummary.ofParts
                (int64 size)
                mean
                0.0
                (if size > 1 then deviation * deviation * float (size - 1) else 0.0)
        attempt (fun () -> groups |> Seq.map summary |> Seq.toArray) |> Result.bind ofSummaries

    /// From each group's name and observations, in the order given.
    let ofGroups (groups: seq<string * #seq<float>>) : Result<Fit, InferenceError> =
        attempt (fun () ->
            let levels, values = [| for level, own in groups -> level, Seq.toArray own |] |> Array.unzip
            let check (level: string) (own: float[]) =
                own
                |> Array.tryFindIndex (Double.IsFinite >> not)
                |> Option.iter (fun i ->
                    requireFinite ("Observation " + Wording.count (i + 1) + " of " + Wording.quote level) own[i])
            Array.iter2 check levels values
            let summaries = Array.map GroupSummary.ofValues values
            create
                "response"
                "group"
                levels
                summaries
                (Some(
                    Array.map2
                        (fun (group: GroupSummary) -> Array.map (fun value -> value - group.Origin))
                        summaries
                        values
                )))

    /// From one level and one value for each observation. Levels come in numeric order if all are numbers, else in
    /// order of first appearance.
    let ofObservations (observations: seq<string * float>) : Result<Fit, InferenceError> =
        let groups = observations |> Seq.toArray |> Array.groupBy fst
        let byLevel = dict groups
        ofGroups [ for level in Levels.defaultOrder (Array.map fst groups) -> level, Array.map snd byLevel[level] ]
