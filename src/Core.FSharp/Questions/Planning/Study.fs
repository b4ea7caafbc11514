namespace Inference.Core

/// What is measured.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Measured =
    /// With the request's standard deviation.
    | Normal
    | UnequalSds of float[]
    | Proportions of float[]
    | Rates of float[] * dispersion: float
    | LikePilot of FitState

/// How the rows belong together.
[<RequireQualifiedAccess>]
type internal Grouped =
    | Independent
    /// Each unit gets one level, and has so many rows.
    | InUnits of size: int * icc: float
    /// Each subject or block gets every level.
    | InBlocks of correlation: float

/// The kind of experiment that is planned. Start from a value of the module Study.
[<Sealed>]
type Study internal (measured: Measured, groupings: Grouped list) =
    member internal _.Measured: Measured = measured
    member internal _.Groupings: Grouped list = groupings
    member internal _.Grouped: Grouped = List.tryHead groupings |> Option.defaultValue Grouped.Independent
    member internal _.IsPlain: bool = measured.IsNormal && groupings.IsEmpty

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Study =
    /// Independent normal groups with one standard deviation.
    let normal: Study = Study(Measured.Normal, [])

    /// Normal groups, each with its own standard deviation.
    let unequalSds (deviations: seq<float>) : Study = Study(Measured.UnequalSds(Seq.toArray deviations), [])

    /// Each group's chance of the event. One chance alone is that of every group before the effect is added.
    let proportions (chances: seq<float>) : Study = Study(Measured.Proportions(Seq.toArray chances), [])

    /// Each group's mean count in one row. The variance is the dispersion times the mean.
    let rates (dispersion: float) (means: seq<float>) : Study = Study(Measured.Rates(Seq.toArray means, dispersion), [])

    /// Units of so many rows get the treatments, with this intraclass correlation. The sizes count units.
    let inUnits (size: int) (icc: float) (study: Study) : Study =
        Study(study.Measured, Grouped.InUnits(size, icc) :: study.Groupings)

    /// Every subject or block gets every level, with this correlation between its values. The sizes count subjects.
    let inBlocks (correlation: float) (study: Study) : Study =
        Study(study.Measured, Grouped.InBlocks correlation :: study.Groupings)

module internal StudyChecks =
    let private outside (what: string) (value: float) (allowed: string) : unit =
        refuse (InferenceError.OutOfRange(what, value, allowed))

    let private invalid (reason: string) : unit = refuse (InferenceError.Request reason)

    let private requireEach (what: string) (levels: int) (values: float[]) : unit =
        if values.Length <> 1 then
            requireLength ("The " + what + ", one for all or one for each group") levels values.Length

    let validate (levels: int) (study: Study) : unit =
        match study.Measured with
        | Measured.UnequalSds deviations ->
            requireLength "The standard deviations, one for each group" levels deviations.Length
            for deviation in deviations |> Array.filter (fun own -> not (own >= 1e-100 && own <= 1e100)) do
                outside "standard deviation" deviation "from 1e-100 to 1e100"
        | Measured.Proportions chances ->
            requireEach "proportions" levels chances
            for chance in chances |> Array.filter (fun own -> not (own > 0.0 && own < 1.0)) do
                outside "proportion" chance "between 0 and 1, as 0.12 for 12%"
        | Measured.Rates(means, dispersion) ->
            requireEach "rates" levels means
            for mean in means |> Array.filter (fun own -> not (own >= 1e-9 && own <= 1e9)) do
                outside "rate" mean "from 1e-9 to 1e9"
            if not (dispersion >= 1.0 && dispersion <= 1e6) then
                outside "dispersion" dispersion "from 1, for Poisson counts, to a million"
        | _ -> ()
        match study.Groupings, study.Measured with
        | _ :: _ :: _, _ ->
            invalid "Either units each get one level, or subjects each get every level. Give one of the two designs."
        | [ _ ], Measured.LikePilot _ ->
            invalid "A pilot gives its own design, so it takes no size of a unit and no correlation."
        | [ Grouped.InUnits(size, _) ], _ when size < 1 -> outside "number of rows in a unit" (float size) "at least 1"
        | [ Grouped.InUnits(_, icc) ], _ when not (icc >= 0.0 && icc < 1.0) ->
            outside "intraclass correlation" icc "at least 0 and below 1"
        | [ Grouped.InBlocks correlation ], Measured.Normal ->
            let least = -1.0 / float (levels - 1)
            if not (correlation > least && correlation < 1.0) then
                outside
                    "correlation"
                    correlation
                    ("above " + Wording.significant 3 least + " and below 1, for " + Wording.plural levels "level")
        | [ Grouped.InBlocks _ ], _ ->
            invalid
                "Subjects that get every level are planned for a normal response with one standard deviation. For any other, plan from a pilot."
        | _ -> ()
