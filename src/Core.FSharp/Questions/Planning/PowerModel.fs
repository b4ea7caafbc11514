namespace Inference.Core

open System
open Inference
open Inference.Distributions
open Inference.Numerics

/// A method on one design, with the contrast to find.
[<NoComparison; NoEquality>]
type internal Setup =
    {
        Procedure: Procedure
        Scope: Scope
        Contrast: LinearFunction
        Claim: Claim
        Inflation: float option
        Critical: CriticalPoint
        /// The t that a row must exceed: of any row, of the contrast, and of each member of the family.
        MultiplierOf: LinearFunction -> float
        Multiplier: Lazy<float>
        Multipliers: Lazy<float[]>
    }

    member this.IsGated: bool = this.Procedure.Entry.Can Ability.GatedByF

/// Power as a function of the design and the effect.
module internal PowerModel =
    /// A typed contrast that the named family already holds must not count twice in Bonferroni's divisor.
    let private withoutRepeats (scope: Scope) : Scope =
        let named, typed = Array.splitAt (scope.Rows.Length - scope.OwnCount) scope.Rows
        let fresh =
            typed
            |> Array.filter (fun row ->
                named
                |> Array.forall (fun other -> other.Vector <> row.Vector && other.Vector <> row.Vector.Scaled -1.0))
        Scope.withRows named fresh scope

    let private procedureFor (request: PowerRequest) (design: Design) : Procedure =
        match request.Target, request.Procedure |> Option.filter ((<>) Procedure.auto) with
        | PowerTarget.HalfWidth _, Some other when not other.GivesLimits ->
            refuse (InferenceError.Declined(other.Name, "it gives no intervals.", "Use tukey, scheffe or max-t."))
        | _, Some other when other.Entry.Can Ability.GatedByF -> other
        | (PowerTarget.All _ | PowerTarget.FTest _), Some other when
            not (other.Entry.Can Ability.AgreesWithF && other.IsSingleStep)
            ->
            refuse (
                InferenceError.Declined(
                    other.Name,
                    "the target " + request.Target.Name + " belongs to Scheffé's method.",
                    "Leave the method out."
                )
            )
        | (PowerTarget.All _ | PowerTarget.FTest _), _ -> Procedure.scheffe
        | _, chosen -> Defaults.onDesign request.Options request.Family design (defaultArg chosen Procedure.auto)


    /// `rowsOf` gives the rows of a named family.
    let setup (rowsOf: NamedFamily -> Layout -> LinearFunction[]) (request: PowerRequest) (design: Design) : Setup =
        let procedure = procedureFor request design
        let listed = Applying.scopeBy rowsOf request.Options procedure request.Family design
        let scope, first =
            (if listed.OwnCount > 0 then withoutRepeats listed else listed),
            listed.Rows[if listed.OwnCount > 0 then listed.Rows.Length - listed.OwnCount else 0]
        let isFirstPair = listed.OwnCount = 0 && request.Options.TwoSided && first.Vector = Sparse.difference 1 0
        let contrast =
            if isFirstPair then
                LinearFunction.ofContrast design.Names (Contrast.difference design.Names[0] design.Names[1])
            else
                first
        if not (design.Supports contrast.Vector) then
            refuse (InferenceError.NotEstimable contrast.Label)
        let claim, critical, rule = Applying.criticalOnDesign request.Options procedure scope
        let multiplierOf (row: LinearFunction) =
            rule |> Option.map _.Multiplier(row) |> Option.defaultValue critical.Point
        { Procedure = procedure
          Scope = scope
          Contrast = contrast
          Claim = claim
          Inflation = rule |> Option.bind _.Inflation
          Critical = critical
          MultiplierOf = multiplierOf
          Multiplier = lazy multiplierOf first
          Multipliers = lazy Array.map multiplierOf scope.SupportedRows }

    let spread (means: float list) : float = List.max means - List.min means

    /// The true means in units of σ, stretched so that their range is the effect.
    let private stretched (request: PowerRequest) (design: Design) (means: float list) (effect: float) : float[] =
        Runs.checkedMeans design means |> Array.map (fun mean -> mean * (effect / spread means) / request.Deviation)

    /// σ̂ is integrated exactly in each run, which lowers the variance and makes the power smooth in the sizes.
    let private simulated
        (request: PowerRequest)
        (setup: Setup)
        (design: Design)
        (means: float[])
        (every: bool)
        : float * float =
        let scaled (vector: Sparse) (multiplier: float) =
            let value = Runs.trueValue means vector
            if Observed.oriented request.Options value > 0.0 then
                Some(vector.Scaled(float (sign value) / (multiplier * design.Covariance.Deviation vector)))
            else
                None
        let real = Array.map2 scaled setup.Scope.Members setup.Multipliers.Value |> Array.choose id
        if real.Length = 0 then
            refuse (
                InferenceError.OutOfReach
                    "At these means no comparison of the family has a real effect on the side that is tested."
            )
        let draw, zeros = Runs.errors design, Array.zeroCreate design.Count
        let gate = lazy Scheffe.critical request.Options.Alpha setup.Scope.Rank.Value design.Df
        let run (variates: Variates) =
            let estimates = Array.map2 (+) means (draw variates)
            let mutable margin = real[0].Dot estimates
            for vector in real do
                margin <- if every then min margin (vector.Dot estimates) else max margin (vector.Dot estimates)
            if setup.IsGated then
                let largest = LevelValues(estimates, zeros).LargestIn(design, setup.Scope.Space)
                margin <- min margin (sqrt largest.SumOfSquares / gate.Value)
            if design.Df = infinity then
                (if margin > 1.0 then 1.0 else 0.0)
            else
                ChiSquared.cdf design.Df (design.Df * max 0.0 margin ** 2.0)
        Runs.mean request.Options request.Runs request.Seed run

    /// The design may differ from the setup's, whose multipliers then stand in for its own.
    let at (request: PowerRequest) (setup: Setup) (design: Design) (effect: float) : PowerPoint =
        let alpha, df, se =
            request.Options.Alpha, design.Df, request.Deviation * design.Covariance.Deviation setup.Contrast.Vector
        let point: PowerPoint =
            { Sizes = (defaultArg design.Sizes [] :> Collections.Generic.IReadOnlyList<float>)
              Df = df
              Effect = Nullable effect
              Power = absent
              StandardError = absent
              HalfWidth = absent }
        let withWidth () =
            if setup.Procedure.GivesLimits then
                { point with HalfWidth = Nullable(setup.Multiplier.Value * se * StudentT.meanSigma df) }
            else
                point
        let k () = Space.rank design setup.Scope.Space + 1
        match request.Target with
        | PowerTarget.Single when setup.IsGated ->
            { point with Power = Nullable(ModifiedScheffePower.detected alpha (k ()) df (abs effect / se)) }
        | PowerTarget.All largest when setup.IsGated ->
            { point with
                Power = Nullable(ModifiedScheffePower.leastAllDetected alpha (k ()) df (largest / se) (abs effect / se)) }
        | PowerTarget.Single ->
            { withWidth () with
                Power =
                    Nullable(
                        NoncentralT.upperTail df (Observed.oriented request.Options effect / se) setup.Multiplier.Value
                    ) }
        | PowerTarget.HalfWidth _ -> { withWidth () with Effect = absent }
        | PowerTarget.All largest ->
            { withWidth () with
                Power = Nullable(ScheffePower.allDetected alpha (k ()) df (largest / se) (abs effect / se)) }
        | PowerTarget.FTest means ->
            let test =
                LevelValues(stretched request design means effect, Array.zeroCreate design.Count)
                    .LargestIn(design, setup.Scope.Space)
            { point with
                Power =
                    Nullable(
                        NoncentralF.upperTail
                            (float test.Rank)
                            df
                            test.SumOfSquares
                            (FisherF.upperQuantile (float test.Rank) df alpha)
                    ) }
        | PowerTarget.Best _
        | PowerTarget.Equivalence _
        | PowerTarget.Graph _ -> invalidOp "These targets are simulated as whole studies."
        | PowerTarget.AnyPair means
        | PowerTarget.AllPairs means ->
            let power, error =
                simulated request setup design (stretched request design means effect) request.Target.IsAllPairs
            { point with Power = Nullable power; StandardError = Nullable error }

    /// The family's rows, and for a method that protects every contrast the pairs too, if they are few.
    let detectable (request: PowerRequest) (setup: Setup) (effect: float) : DetectableEffect list =
        let scope, design = setup.Scope, setup.Scope.Design
        let pairs =
            if
                scope.Named.IsNone
                && setup.Procedure.Entry.Can Ability.EveryContrast
                && design.Count <= 20
                && scope.Space.IsContrasts
            then
                NamedRows.rows NamedFamily.Pairwise design.Layout
            else
                [||]
        let delta = abs effect / (request.Deviation * design.Covariance.Deviation setup.Contrast.Vector)
        let logMiss (multiplier: float) (shift: float) = log (max 1e-300 (NoncentralT.cdf design.Df shift multiplier))
        let miss = logMiss setup.Multiplier.Value delta
        let matching =
            Memo.bounded 1000 (fun (multiplier: float) ->
                Roots.ofDecreasing 1e-10 1e12 delta 0.5 (fun shift -> logMiss multiplier shift - miss))
        let line (row: LinearFunction) =
            let unscaled = design.Covariance.Deviation row.Vector
            let multiplier = setup.MultiplierOf row
            let shift =
                if abs (multiplier - setup.Multiplier.Value) < 1e-9 * abs multiplier then
                    delta
                else
                    matching (System.Math.Round(multiplier, 10))
            { Label = row.Label
              StandardError = unscaled * request.Deviation
              Effect = (if request.Options.Alternative.IsLess then -shift else shift) * unscaled * request.Deviation }
        let key (row: LinearFunction) = List.ofArray (row.Vector.Scaled(float (sign row.Vector.Weight[0]))).Entries
        Seq.concat [ [| setup.Contrast |]; scope.Rows; pairs ]
        |> Seq.distinctBy key
        |> Seq.filter (fun row -> design.Supports row.Vector)
        |> Seq.truncate 1000
        |> Seq.map line
        |> List.ofSeq
