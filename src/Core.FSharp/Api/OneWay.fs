namespace Inference.Core

open System

/// The one-way layout: independent groups.
[<RequireQualifiedAccess>]
module OneWay =
    let private validate (level: string) (group: GroupSummary) : unit =
        if group.Count < 1L then
            refuse (InferenceError.Data("The group " + Wording.quote level + " has no observations."))
        requireFinite ("The mean of " + Wording.quote level) group.Mean
        if not (group.SumOfSquares >= 0.0 && group.SumOfSquares < 1e300 && abs group.Mean < 1e145) then
            refuse (
                InferenceError.Data(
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
        let model = OneWayModel.create response factor levels { Summaries = groups; Values = values } None
        Fit(FitState.create response model Target.OwnLevels |> FitState.orderedBy OrderSource.Listed)

    /// For levels that are in the order of their first rows, which settles nothing.
    let internal inOrderOfAppearance (fit: Fit) : Fit = Fit { fit.State with Orders = Map.empty }

    /// For groups of observations, which are proportions if all are 0 or 1.
    let internal orProportions (fit: Fit) : Fit = Fit(BinaryResponse.ofGroups fit.State)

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
            if values.IsSome then
                let all = values.Value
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

    /// From each group's name and observations, in the order given. If all are 0 or 1, they are proportions.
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
                ))
            |> orProportions)

    /// From one level and one value for each observation. Levels come in the order of their names, if those have one,
    /// and else as they first appear.
    let ofObservations (observations: seq<string * float>) : Result<Fit, InferenceError> =
        let groups = observations |> Seq.toArray |> Array.groupBy fst
        let byLevel = dict groups
        ofGroups [ for level in Levels.defaultOrder (Array.map fst groups) -> level, Array.map snd byLevel[level] ]
        |> Result.map inOrderOfAppearance
