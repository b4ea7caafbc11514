namespace Inference.Core

open Inference.Numerics

/// A family laid out on a design: all that a procedure needs to find its critical value.
[<NoComparison; NoEquality>]
type internal Scope =
    {
        Design: Design
        /// The covariance of the levels, up to a factor, and their df: the design's, unless the model estimates them.
        Covariance: Covariance
        Degrees: Degrees
        /// Whether the interval of a sum of contrasts follows from theirs. Under ranks it does not.
        IsLinear: bool
        Replicates: Replicates option
        Named: NamedFamily option
        /// The rows of the named family, then the user's own.
        Rows: LinearFunction[]
        OwnCount: int
        /// The rows that have an estimate with a positive variance.
        Members: Sparse[]
        Space: Space
        Rank: Lazy<int>
    }

    member this.SupportedRows: LinearFunction[] = this.Rows |> Array.filter (fun row -> this.Design.Supports row.Vector)

    /// The members that also have a standard error and df in the data at hand.
    member this.Testable: Sparse[] =
        match this.Degrees with
        | Common _ -> this.Members
        | PerContrast(dfOf, _) ->
            this.Members
            |> Array.filter (fun vector -> Result.isOk (dfOf vector) && this.Covariance.Deviation vector > 0.0)

    /// Whether the levels are interchangeable in every contrast.
    member this.IsSymmetric: bool = this.Design.IsComplete && Shortest.isBalanced this.Covariance

module internal Scope =
    /// Repeats rows over the first classification within each stratum.
    let private inEachStratum
        (layout: Layout)
        (crossing: Crossing)
        (rows: Layout -> LinearFunction[])
        : LinearFunction[] =
        [| for name, places in Array.zip crossing.Second crossing.Places do
               let sizes = layout.Sizes |> Option.map (fun all -> places |> Array.map (Array.get all))
               for row in rows { Levels = crossing.First; Sizes = sizes; Crossing = None } do
                   { Label = row.Label + " | " + name; Vector = Sparse.reindex (Array.get places) row.Vector } |]

    /// With strata, a contrast of the compared levels is made within each; one that names cells stands alone.
    let ownRows (design: Design) (space: Space) (own: OwnContrast list) : LinearFunction[] =
        let resolve (item: OwnContrast) =
            let ofCells = lazy item.Over design.Names
            match design.Layout.Strata |> Option.map (fun strata -> strata, item.Over strata.First) with
            | Some(strata, within) when Result.isOk within || Result.isError ofCells.Value ->
                inEachStratum design.Layout strata (fun _ ->
                    [| LinearFunction.ofContrast strata.First (orFail within) |])
            | _ -> [| LinearFunction.ofContrast design.Names (orFail ofCells.Value) |]
        let rows = own |> Array.ofList |> Array.collect resolve
        for row in rows do
            Space.require design space row
            if not (design.IsEstimable row.Vector) then
                refuse (InferenceError.NotEstimable row.Label)
        rows

    let spaceOf (family: Family) (design: Design) : Space =
        match family.Named with
        | _ when family.AllCombinations -> Space.AllCombinations
        | Some named when named.IsOfCells -> Space.Interactions
        | _ when design.Layout.Strata.IsSome -> Space.WithinStrata
        | _ -> Space.Contrasts

    let private membersOf (design: Design) (rows: LinearFunction[]) : Sparse[] =
        rows |> Array.map _.Vector |> Array.filter design.Supports

    /// The named rows may be many, and shared between responses, so they are not copied without need.
    let private joined (named: LinearFunction[]) (own: LinearFunction[]) : LinearFunction[] =
        if own.Length = 0 then named else Array.append named own

    let withRows (named: LinearFunction[]) (own: LinearFunction[]) (scope: Scope) : Scope =
        let rows = joined named own
        { scope with Rows = rows; OwnCount = own.Length; Members = membersOf scope.Design rows }

    let nothingToCompare (design: Design) (first: LinearFunction) : InferenceError =
        if design.IsEstimable first.Vector then
            InferenceError.Data(Wording.quote first.Label + " has no variance, so no interval can be formed.")
        else
            InferenceError.NotEstimable first.Label

    /// `rowsOf` gives the rows of a named family.
    let ofFamilyBy (rowsOf: NamedFamily -> Layout -> LinearFunction[]) (family: Family) (design: Design) : Scope =
        let space = spaceOf family design
        let named =
            match family.Named, design.Layout.Strata with
            | None, _ -> [||]
            | Some kind, Some crossing when not kind.IsOfCells -> inEachStratum design.Layout crossing (rowsOf kind)
            | Some kind, _ -> rowsOf kind design.Layout
        let own = ownRows design space family.Own
        let rows = joined named own
        let members = membersOf design rows
        if members.Length = 0 then
            refuse (nothingToCompare design rows[0])
        { Design = design
          Covariance = design.Covariance
          Degrees = Common design.Df
          IsLinear = true
          Replicates = None
          Named = family.Named
          Rows = rows
          OwnCount = own.Length
          Members = members
          Space = space
          Rank = lazy Space.rank design space }

    let ofFamily (family: Family) (design: Design) : Scope = ofFamilyBy NamedRows.rows family design

    let under (estimates: Estimates) (scope: Scope) : Scope =
        { scope with
            Covariance = estimates.TestedCovariance
            Degrees = estimates.Degrees
            Replicates = estimates.Replicates
            IsLinear = not estimates.Scale.IsRanks }
