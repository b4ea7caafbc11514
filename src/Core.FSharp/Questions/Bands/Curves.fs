namespace Inference.Core

open Inference
open Inference.Numerics

/// A few values of a covariate, and the weights that give a curve's value anywhere from its values at those.
[<NoComparison; NoEquality>]
type internal Interpolation = { Nodes: float[]; Weights: float -> float[] }

/// Fitted curves, or differences of them, as combinations of the estimates at a few nodes.
[<NoComparison; NoEquality>]
type internal Curves =
    {
        /// The fit, held at the nodes.
        State: FitState
        Extent: Extent
        Estimates: Estimates
        Interpolation: Interpolation
        AreDifferences: bool
        /// Whether the covariate enters only as itself.
        IsStraight: bool
        /// The levels whose curves are combined.
        Frame: RowFrame
        /// Each curve as a function of those levels, and its combination at each node.
        Members: (LinearFunction * Sparse[])[]
    }

    /// Whether the curves are contrasts on a scale that makes them ratios.
    member this.AreRatios: bool =
        this.Estimates.Scale.Ratio.IsSome
        && this.Members |> Array.forall (fun (row, _) -> LinearFunction.sumsToZero row.Vector.Weight)

    /// What the levels' own curves become on the response's scale, and how, where another was analysed.
    member this.Back: (MeanKind * (float -> float)) option =
        if this.AreDifferences then None else this.Estimates.Scale.Back

    member this.At(atNodes: Sparse[], x: float) : Sparse =
        Sparse.combine (Array.zip (this.Interpolation.Weights x) atNodes)

module internal Curves =
    let evenly (steps: int) (low: float) (high: float) : float[] =
        Array.init (steps + 1) (fun i -> if i = steps then high else low + (high - low) * float i / float steps)

    /// Empirical interpolation: each function adds the node at which those before it fit it worst. Values at nodes
    /// within the data keep the digits that the coefficients of raw powers would cancel.
    let private interpolation (extent: Extent) (functions: (float -> float) list) : Interpolation =
        let candidates = evenly 64 extent.Low extent.High
        let extend (known: Interpolation) (f: float -> float) =
            let atNodes = Array.map f known.Nodes
            let rest (x: float) (weights: float[]) = f x - Linear.dot weights atNodes
            let node = candidates |> Array.maxBy (fun x -> abs (rest x (known.Weights x)))
            let atNode = known.Weights node
            let pivot = rest node atNode
            let weights (x: float) =
                let earlier = known.Weights x
                let own = rest x earlier / pivot
                Array.append (Array.map2 (fun weight other -> weight - own * other) earlier atNode) [| own |]
            if abs pivot > 1e-13 * (candidates |> Array.map (f >> abs) |> Array.max) then
                { Nodes = Array.append known.Nodes [| node |]; Weights = weights }
            else
                known
        List.fold extend { Nodes = [| candidates[32] |]; Weights = fun _ -> [| 1.0 |] } functions

    let private requireSuited (column: string) (extent: Extent) (state: FitState) : unit =
        let invalid (reason: string) = refuse (InferenceError.Request reason)
        if state.Holding.Slope.IsSome || state.Holding.Apart then
            invalid "A band is for the curves themselves, as one family: not for slopes, or for separate strata."
        if state.Holding.At |> List.exists (fst >> (=) column) then
            invalid (Wording.quote column + " cannot both be held at chosen values and run along the band.")
        if not (state.Target.IsMeans || state.Target.IsOwnLevels) then
            invalid "A band is for fitted curves, but this fit compares coefficients."
        if extent.Low = extent.High then
            refuse (InferenceError.Data(Wording.quote column + " has only one value, so there is no curve."))

    /// Without a family: one curve for each compared level, or the one fitted curve where no factor is compared.
    let create (column: string) (family: Family option) (state: FitState) : Curves =
        let model, extent = Holdings.covariate column state
        requireSuited column extent state
        let functionOf (covariates: int list) (x: float) =
            covariates |> List.fold (fun product covariate -> product * Covariates.valueAt model.Data x covariate) 1.0
        let found =
            model.Terms
            |> List.map (Covariates.within model.Data column)
            |> List.distinct
            |> List.map functionOf
            |> interpolation extent
        let held = FitState.withHolding { state.Holding with Over = Some(column, found.Nodes) } state
        let estimates = orFail held.Estimates
        if estimates.Scale.IsMapped then
            refuse (
                InferenceError.Request(
                    "A band is made on the link scale, and then mapped back. Leave out the response scale "
                    + Remedy.ResponseScale.Hint
                    + "."
                )
            )
        let rows =
            match family, state.Compared with
            | Some asked, _ -> (Scope.ofFamily asked (orFail state.Estimates).Design).Rows
            | None, Ok own -> own.Layout.Levels |> Array.mapi (fun i level -> { Label = level; Vector = Sparse.unit i })
            | None, Error _ -> [| { Label = state.Response; Vector = Sparse.unit 0 } |]
        let levels = estimates.Design.Count / found.Nodes.Length
        let atNodes (row: LinearFunction) =
            let vectors = Array.init found.Nodes.Length (fun node -> Sparse.reindex ((+) (node * levels)) row.Vector)
            if not (Array.forall estimates.Design.IsEstimable vectors) then
                refuse (InferenceError.NotEstimable row.Label)
            row, vectors
        let layout =
            state.Compared
            |> Result.map _.Layout
            |> Result.defaultValue { Levels = [| state.Response |]; Sizes = None; Crossing = None }
        { State = { held with Compared = state.Compared }
          Frame = { Layout = layout; Scale = estimates.Scale }
          Extent = extent
          Estimates = estimates
          Interpolation = found
          AreDifferences = family.IsSome
          IsStraight = model.Data.Derived |> List.forall (fun derived -> derived.Column <> column)
          Members = Array.map atNodes rows }
