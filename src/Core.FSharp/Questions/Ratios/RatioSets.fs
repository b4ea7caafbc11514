namespace Inference.Core

open Inference
open Inference.Distributions
open Inference.Numerics

/// Everything that confidence sets for ratios know.
[<NoComparison; NoEquality>]
type internal RatioAnalysis =
    {
        Statement: Statement
        Method: RatioMethod
        Request: Ratios
        State: FitState
        Estimates: Estimates
        Quotients: Quotient[]
        Space: RatioSpace
        /// Whether the method covers a space, and that is not all combinations.
        CoversPartOnly: bool
        Basis: Effects
        /// None where each ratio has its own df, and so its own critical value, of which `Critical` is the largest.
        Df: float option
        Critical: CriticalPoint
        Mu: float option
        /// Empty where the F test does not reject, and the set is the ellipsoid of the basis around the origin.
        Rows: RatioRow list
        /// The value that each set is said to exclude or not. Shares have none unless one is named.
        Against: float option
        /// Each distinct numerator and denominator with its estimate and standard error.
        Parts: (string * float * float)[]
        /// The ellipsoid's radius, on the scale of the basis's F test.
        Radius: float
        Joint: Lazy<JointRatios option>
    }

/// Confidence sets for ratios of linear combinations (Scheffé 1970, section 5).
module internal RatioSets =
    /// The compared levels if the ratios name only those; else with the slopes beside them; else the slopes alone.
    let private resolve (ratios: Ratios) (state: FitState) : Estimates * Quotient[] =
        let hasSlopes, slopes = state.Model.Columns.IsSome, lazy FitState.estimate Target.Slopes state
        let candidates =
            seq {
                if Result.isOk state.Compared || not hasSlopes then
                    state.Estimates
                match state.Target with
                | Target.Means(factors, by) ->
                    FitState.estimate (Target.MeansAndSlopes(factors @ Option.toList by)) state
                | _ -> ()
                if hasSlopes then
                    slopes.Value
            }
        let laidOut (estimates: Estimates) = ratios.On estimates.Design |> Result.map (fun found -> estimates, found)
        let attempts = candidates |> Seq.map (Result.bind laidOut) |> Seq.cache
        let howFarRead (result: Result<_, InferenceError>) =
            match result with
            | Error(InferenceError.Syntax(_, place, _)) -> place
            | _ -> 0
        match Seq.tryPick Result.toOption attempts, state.Compared with
        | Some found, _ -> found
        | None, Error unnamed when slopes.Value |> Result.exists (fun found -> found.Design.Count = 0) -> refuse unnamed
        | None, _ -> attempts |> Seq.maxBy howFarRead |> orFail








    let private basisOf (estimates: Estimates) (rows: LinearFunction[]) : Effects =
        let varying = rows |> Array.filter (fun row -> estimates.Design.Supports row.Vector)
        if varying.Length = 0 then
            refuse (InferenceError.Data "No numerator or denominator has any variance.")
        (Space.factor estimates.Design (varying |> Array.map _.Vector)).Pivots
        |> Array.sort
        |> Array.map (Array.get varying)
        |> Effects.ofRows estimates

    let private joint
        (estimates: Estimates)
        (critical: float)
        (areShares: bool)
        (all: Quotient[])
        : JointRatios option =
        let ratios = if areShares then all[.. all.Length - 2] else all
        if ratios.Length >= 2 && all |> Array.forall (fun other -> other.Below.Vector = all[0].Below.Vector) then
            Some(Effects.ofRows estimates (Array.append (ratios |> Array.map _.Above) [| ratios[0].Below |]))
            |> Option.filter _.IsIndependent
            |> Option.map (fun effects -> JointRatios(effects, critical * sqrt effects.TestScale, areShares))
        else
            None

    let private everything (design: Design) : LinearFunction[] =
        Space.spanning design Space.AllCombinations
        |> Array.map (fun vector ->
            { Label = Contrast.formula (LinearFunction.toContrast design.Names { Label = ""; Vector = vector }).Weights
              Vector = vector })

    /// Under a restriction such as Σμ = 10, some combination of given estimates is a known constant.
    let private holdsConstant
        (state: FitState)
        (design: Design)
        (generators: LinearFunction[])
        (basis: Effects)
        : bool =
        let gram () = (Diagonal(Array.create design.Count 1.0)).Gram(generators |> Array.map _.Vector)
        state.Model.Formula.IsNone && basis.Count < (Linear.factorWithin 1e-10 (gram ())).Rank

    let private requireOwnScale (scale: Scale) : unit =
        let declined (reason: string) (remedy: Message) = refuse (InferenceError.Declined("ratio", reason, remedy))
        match scale with
        | Identity
        | Mapped _ -> ()
        | Ranks _ -> declined "ranks have no ratios." (Message.Of "Compare the shifts, or the logs of the response.")
        | Link link ->
            declined
                ("a ratio of means on the " + link.Name + " scale is no ratio of the response.")
                ("On a log or logit scale, compare already gives ratios with their limits. Proportions and rates have ratios on the response scale "
                 + Remedy.ResponseScale.Hint
                 + ".")

    let private partsOf (ratios: Quotient[]) : LinearFunction[] =
        ratios |> Array.collect (fun ratio -> [| ratio.Above; ratio.Below |]) |> Array.distinctBy _.Vector

    /// The space that a method protects, and a basis of it.
    let private spaceOf (request: Ratios) (estimates: Estimates) (ratios: Quotient[]) : RatioSpace * LinearFunction[] =
        if request.AllCombinations then
            RatioSpace.AllCombinations estimates.Design.Count, everything estimates.Design
        else
            RatioSpace.Span(partsOf ratios |> Array.map _.Label), partsOf ratios

    /// A method's rule on some estimates, each ratio's critical value, and the sets. There are none for the ellipsoid.
    let private sets
        (options: Options)
        (entry: RatioEntry)
        (space: RatioSpace)
        (basis: Effects)
        (estimates: Estimates)
        (ratios: Quotient[])
        : RatioRule * CriticalPoint[] * RatioSet[] =
        let rule =
            entry.RuleFor
                { Options = options
                  Basis = basis
                  Space = space
                  Count = ratios.Length
                  Linearised = lazy Quotients.linearisedLaw options estimates ratios }
        let criticals =
            match rule.Critical with
            | OfSpace radius when not (System.Double.IsFinite radius) -> refuse Law.tooLarge
            | OfSpace radius -> Array.create ratios.Length { Point = radius / sqrt basis.TestScale; Error = 0.0 }
            | OfListed lawAt ->
                ratios |> Array.map (Quotients.dfOf estimates >> Memo.bounded 1000 (lawAt >> Law.critical))
        let ofRatio (ratio: Quotient) (critical: CriticalPoint) =
            Quotients.byScore estimates critical.Point ratio
            |> Option.defaultWith (fun () -> Quotients.setOf estimates critical.Point ratio)
        match rule.Critical with
        | OfSpace radius when entry.WaitsForF && basis.Count > 1 && basis.Length <= radius -> rule, criticals, [||]
        | _ -> rule, criticals, Array.map2 ofRatio ratios criticals

    let private radiusOf (rule: RatioRule) : float =
        match rule.Critical with
        | OfSpace radius -> radius
        | OfListed _ -> nan

    /// A contrast of levels over a slope, such as a log potency, is 0 where the levels agree.
    let private areShifts (state: FitState) (design: Design) (ratios: Quotient[]) : bool =
        let slopes =
            lazy (FitState.estimate Target.Slopes state |> Result.map _.Design.Names |> Result.defaultValue [||])
        let isSlope (place: int) = Array.contains design.Names[place] slopes.Value
        not (state.Estimates |> Result.exists (fun means -> means.Design.Count = design.Count))
        && ratios
           |> Array.forall (fun ratio ->
               Array.forall isSlope ratio.Below.Vector.Index && not (Array.exists isSlope ratio.Above.Vector.Index))

    /// Under the default method the data settle the variances. A named one means one variance.
    let run (asked: RatioMethod) (request: Ratios) (given: FitState) (options: Options) : RatioAnalysis =
        Options.validate options
        let method, state =
            if asked.IsAuto then
                request.UsualMethod, Pooling.pooled (Pooling.settle options given)
            else
                asked, Pooling.pooled given
        let entry, (estimates, ratios) = RatioMethods.entryOf method, resolve request state
        let design, parts = estimates.Design, partsOf ratios
        requireOwnScale estimates.Scale
        for part in parts do
            if not (design.IsEstimable part.Vector) then
                refuse (InferenceError.NotEstimable part.Label)
        let space, generators = spaceOf request estimates ratios
        let basis = basisOf estimates generators
        if entry.NeedsCone && holdsConstant state design generators basis then
            refuse (
                InferenceError.Declined(
                    method.Name,
                    "some combination of the numerators and denominators has no variance.",
                    "Use scheffe or bonferroni."
                )
            )
        let rule, criticals, found = sets options entry space basis estimates ratios
        let row (ratio: Quotient, set: RatioSet) : RatioRow =
            { Label = ratio.Label
              Numerator = byName (design.Named ratio.Above.Vector)
              Denominator = byName (design.Named ratio.Below.Vector)
              Estimate = Option.toNullable (Quotients.estimateOf estimates ratio)
              Set = set }
        let coversSpace = rule.Critical.IsOfSpace
        { Statement =
            { Name = method.Name
              Citation = entry.Citation
              Claim = rule.Claim
              Assumptions = estimates.Assumptions
              Options = options }
          Method = method
          Request = request
          State = state
          Estimates = estimates
          Quotients = ratios
          Space = space
          CoversPartOnly = coversSpace && not request.AllCombinations && basis.Count < design.Count
          Basis = basis
          Df = if coversSpace then Some basis.Df else estimates.Degrees.Shared
          Critical = criticals |> Array.maxBy _.Point
          Mu = rule.Mu
          Rows = Seq.zip ratios found |> Seq.map row |> List.ofSeq
          Against = if request.AreShares then None else Some(if areShifts state design ratios then 0.0 else 1.0)
          Parts =
            parts |> Array.map (fun part -> part.Label, estimates.Of part.Vector, estimates.StandardError part.Vector)
          Radius = radiusOf rule
          Joint =
            lazy
                (if coversSpace && found.Length > 0 then
                     joint estimates criticals[0].Point request.AreShares ratios
                 else
                     None) }

    /// The true ratios are the fitted ones, and the listed ones are counted.
    let trial (analysis: RatioAnalysis) : Trial =
        let truth, ratios, options = analysis.Estimates, analysis.Quotients, Work.unmetered analysis.Statement.Options
        let entry, (space, generators) = RatioMethods.entryOf analysis.Method, spaceOf analysis.Request truth ratios
        let trueValue (ratio: Quotient) =
            Quotients.estimateOf truth ratio
            |> Option.defaultWith (fun () ->
                refuse (
                    InferenceError.Data(
                        Wording.quote ratio.Label
                        + " has no fitted value to simulate, because its denominator is estimated as 0."
                    )
                ))
        let values = Array.map trueValue ratios
        let errs (errors: Estimates) =
            let drawn = Estimates.plus 1.0 truth errors
            let basis = basisOf drawn generators
            match sets options entry space basis drawn ratios with
            | rule, _, [||] -> (basisOf errors generators).Length > radiusOf rule
            | _, _, found ->
                Array.exists2 (fun (set: RatioSet) value -> not (set.IsPoint || set.Contains value)) found values
        { Simulator.covering analysis.State analysis.Statement truth errs with
            Rows = Protected.ListedRatios ratios.Length
            IsCostly = analysis.Method.IsMaxT }
