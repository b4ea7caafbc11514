/// Calibration by simulation: the critical value is a quantile of the family's most extreme row, over data sets that
/// are drawn from the fitted model and refitted.
module internal Inference.Core.SimulatedCalibration

open System
open Inference
open Inference.Distributions
open Inference.Numerics

/// The plain law of one t, or of the largest t in a space.
[<NoComparison; NoEquality>]
type private Reference = { Tail: float -> float; Quantile: float -> float }

/// The largest t in one data set, and the smallest unadjusted p. Where all rows share their df, p is left at 1.
[<Struct>]
type private Extreme = { T: float; P: float }

/// The values of a statistic over the runs, of which the larger are the more extreme.
[<Sealed>]
type private Tally(values: float[]) =
    // Ranks and counts repeat their values. Rounding must not put a repeat past the critical value.
    let sorted = values |> Array.map (fun value -> value + 1e-9 * abs value) |> Array.sort
    let places = float sorted.Length + 1.0

    member _.Quantile(alpha: float) : float =
        sorted[Math.Clamp(int (ceil ((1.0 - alpha) * places - 1e-9)), 1, sorted.Length) - 1]

    /// The data at hand count as one more run (Barnard 1963).
    member _.Tail(value: float) : float =
        let rec firstAtLeast (low: int) (high: int) =
            let middle = (low + high) / 2
            if low = high then low
            elif sorted[middle] >= value then firstAtLeast low middle
            else firstAtLeast (middle + 1) high
        (places - float (firstAtLeast 0 sorted.Length)) / places

let private ofRow (options: Options) (df: float) : Reference =
    { Tail = StudentT.sidedTail options.TwoSided df
      Quantile = StudentT.sidedQuantile options.TwoSided df }

let private ofSpace (test: ScaledF) : Reference =
    { Tail = (fun t -> Radius.upperTail (float test.Rank) test.Df (t * sqrt test.Scale))
      Quantile = (fun p -> Radius.upperQuantile (float test.Rank) test.Df p / sqrt test.Scale) }

/// A row can have a smaller p than the one with the largest t only if it has more df.
let private amongRows (options: Options) (vectors: Sparse[]) (errors: Estimates) : Extreme =
    let ts, dfs = Array.create vectors.Length -infinity, Array.zeroCreate vectors.Length
    for i in 0 .. vectors.Length - 1 do
        match Observed.ofVector errors vectors[i] with
        | Ok row ->
            ts[i] <- Observed.oriented options (row.At 0.0)
            dfs[i] <- row.Df
        | Error _ -> ()
    let rec smallestP (above: float) (least: float) =
        let mutable best = -1
        for i in 0 .. ts.Length - 1 do
            if dfs[i] > above && (best < 0 || ts[i] > ts[best]) then
                best <- i
        if best < 0 then
            least
        else
            smallestP dfs[best] (min least (StudentT.sidedTail options.TwoSided dfs[best] ts[best]))
    { T = max -1e300 (Array.max ts); P = if errors.Degrees.IsCommon then 1.0 else smallestP 0.0 1.0 }

let private inSpace (space: Space) (basis: Sparse[]) (errors: Estimates) : Extreme =
    let t = sqrt ((errors.LargestIn space).SumOfSquares / errors.Variance)
    match errors.TestOf basis with
    | Ok test when errors.Degrees.IsPerContrast -> { T = t; P = (ofSpace test).Tail t }
    | _ -> { T = t; P = 1.0 }

/// Three standard errors of the share of runs beyond a quantile.
let private levelError (alpha: float) (runs: int) : float = 3.0 * sqrt (alpha * (1.0 - alpha) / float runs)

/// At 1 or 2 df, the smallest p would give limits thousands of times as wide as the largest t does, and gain no level.
let private mostWidening: float = 2.0

/// With per-row df, neither the largest t nor the smallest p keeps the level on every design. A row takes the wider.
let private lawOf (options: Options) (isShared: bool) (extremes: Extreme[]) : Reference -> Law =
    let ts, ps = Tally(extremes |> Array.map _.T), Tally(extremes |> Array.map (fun extreme -> -extreme.P))
    let alpha, reach = options.Alpha, levelError options.Alpha extremes.Length
    fun reference ->
        let at (share: float) =
            let byT, byP = ts.Quantile share, Math.Clamp(-(ps.Quantile share), 1e-300, 0.999)
            if isShared then byT else max byT (min (reference.Quantile byP) (mostWidening * byT))
        let tail (t: float) =
            let byP () = min (ps.Tail -(reference.Tail t)) (ts.Tail(t / mostWidening))
            let p = if isShared then ts.Tail t else max (ts.Tail t) (byP ())
            { Value = p; IsBound = p * float extremes.Length < 1.0 }
        { Critical = lazy { Point = at alpha; Error = 0.5 * (at (alpha - reach) - at (alpha + reach)) }
          Tail = tail
          TailAlone = tail
          Slack = Tuning.statedPError alpha }


/// The calibrated law at a row's df, and the claim. `plain` is the method's own rule, if it has limits.
let private calibrate
    (entry: Entry)
    (wanted: int option, seed: int)
    (options: Options)
    (scope: Scope)
    (claim: Claim)
    (plain: Rule option)
    : Claim * (float -> Law) =
    let replicates = scope.Replicates |> Option.defaultWith (fun () -> Runs.normal scope.Design 1.0)
    let runs = wanted |> Option.defaultValue (max replicates.UsualRuns (int (min 1e6 (ceil (100.0 / options.Alpha)))))
    if runs > Limits.calibrationRuns || float (runs + 1) * options.Alpha < 9.999 then
        let allowed =
            "from "
            + Wording.large (ceil (10.0 / options.Alpha - 1.0))
            + " at this level, and at most "
            + Wording.count Limits.calibrationRuns
        refuse (InferenceError.OutOfRange("number of runs of a calibration", float runs, allowed))
    let isOwn (row: LinearFunction) =
        plain |> Option.forall (fun rule -> obj.ReferenceEquals(rule.Planned row, rule.Law))
    let extreme, reference =
        if entry.Can Ability.AgreesWithF || plain |> Option.exists _.InvertsTest then
            let basis, test = Rules.testOf entry.Name scope
            inSpace scope.Space basis, (fun (_: float) -> ofSpace test)
        elif entry.Can Ability.AllPairs then
            amongRows options (NamedRows.pairVectors scope.Design.Count), ofRow options
        else
            amongRows options (scope.SupportedRows |> Array.filter isOwn |> Array.map _.Vector), ofRow options
    let extremes = Runs.refitting options runs seed (replicates.Draw Calibrating) extreme
    { claim with
        Calibration = Some(runs, seed)
        Guarantee = Guarantee.Approximate
        Notes =
            (if plain.IsNone then claim.Notes else [])
            @ [ MethodNote.Simulated(
                    replicates.Source,
                    runs,
                    extremes.Length,
                    levelError options.Alpha extremes.Length,
                    scope.Degrees.IsCommon
                ) ] },
    reference >> lawOf options scope.Degrees.IsCommon extremes

/// A contrast that the method protects through its members keeps its length.
let private withLaw (plain: Rule) (law: Law) : Rule =
    let carried (own: Law) =
        if obj.ReferenceEquals(own, plain.Law) then
            law
        else
            Law.stretched ((Law.critical own).Point / (Law.critical plain.Law).Point) law
    { plain with Law = law; Planned = plain.Planned >> carried; PostHoc = plain.PostHoc >> carried }

let private method (entry: Entry) (settings: int option * int) : Method =
    match entry.Method with
    | SingleStep own ->
        SingleStep(fun options scope ->
            let plain = own options scope
            let claim, lawAt = calibrate entry settings options scope plain.Claim (Some(plain.At infinity))
            { Claim = claim; At = fun df -> withLaw (plain.At df) (lawAt df) })
    | TestsOnly own ->
        TestsOnly(fun options scope ->
            let claim, lawAt = calibrate entry settings options scope (own options scope).Claim None
            Rules.testsOf options { Claim = claim; At = lawAt >> Rules.uniform })

/// Whether a method compares every row with one law, which a simulated one can stand in for.
let accepts (entry: Entry) : bool =
    not (entry.Can Ability.Unadjusted || entry.Can Ability.Custom || entry.Can Ability.Simulated)
    && (entry.Needs.IsRanks || (entry.Can Ability.OwnDf && entry.Method.IsSingleStep))

let rec entry (runs: int option) (seed: int) (plain: Entry) : Entry =
    let number (value: int) = value.ToString Wording.invariant
    { plain with
        Settings =
            plain.Settings @ [ "simulated"; (runs |> Option.map number |> Option.defaultValue "usual"); number seed ]
        Abilities = Ability.Simulated :: List.except [ Ability.Sampled; Ability.Bracketed ] plain.Abilities
        OnceChosen = plain.OnceChosen |> Option.map (fun earlier -> earlier >> entry runs seed)
        Method = method plain (runs, seed) }
