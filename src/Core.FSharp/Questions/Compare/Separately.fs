/// Each stratum as a family of its own, which is the convention of emmeans and Prism.
module internal Inference.Core.Separately

open Inference
open Inference.Numerics

/// One stratum's levels, the places of its rows among all, and the method on them. It has none if no row has a variance.
[<NoComparison; NoEquality>]
type private Part = { Places: int[]; Rows: int[]; Prepared: Prepared option }

/// A row's stratum, and the row on that stratum's own levels.
let private locate (strata: Crossing) : LinearFunction -> int * LinearFunction =
    let homes =
        dict
            [ for stratum, places in Array.indexed strata.Places do
                  for position, level in Array.indexed places -> level, (stratum, position) ]
    fun row ->
        match row.Vector.Index |> Array.map (fun level -> fst homes[level]) |> Array.distinct with
        | [| only |] -> only, { row with Vector = Sparse.reindex (fun level -> snd homes[level]) row.Vector }
        | _ -> Rules.outside "it spans several strata, and each is a family of its own." row

/// The members of Guarantee run from the strongest.
let private weakest (by: string) (claims: Claim[]) : Claim =
    let weakness (claim: Claim) = int claim.Guarantee
    let chosen = Array.maxBy weakness claims
    { chosen with
        Protects =
            Protected.Separately(
                (if claims |> Array.forall (fun claim -> claim.Protects = chosen.Protects) then
                     Some chosen.Protects
                 else
                     None),
                by
            )
        Notes = claims |> Seq.collect _.Notes |> Seq.distinct |> List.ofSeq }

let private apart (options: Options) (procedure: Procedure) (scope: Scope) (strata: Crossing) : Prepared =
    let find = locate strata
    let located, planned = Array.map find scope.Rows, scope.Rows.Length - scope.OwnCount
    let part (stratum: int) (places: int[]) =
        let indices = Array.init located.Length id |> Array.filter (fun i -> fst located[i] = stratum)
        let design, rowsOf = scope.Design.Part places, Array.map (fun i -> snd located[i])
        let space = if scope.Space.IsAllCombinations then scope.Space else Space.Contrasts
        let named, own = indices |> Array.partition (fun i -> i < planned)
        let within =
            Scope.withRows
                (rowsOf named)
                (rowsOf own)
                { scope with
                    Design = design
                    Covariance = scope.Covariance.Restricted places
                    Degrees = scope.Degrees.Through(Inference.Numerics.Sparse.reindex (Array.get places))
                    Replicates = scope.Replicates |> Option.map _.Through(_.Part(places))
                    Space = space
                    Rank = lazy Space.rank design space }
        { Places = places
          Rows = indices
          Prepared =
            if within.Members.Length = 0 then
                None
            else
                Some(Prepared.create (Work.step stratum strata.Places.Length options) procedure within) }
    let parts = Array.mapi part strata.Places
    let ready = parts |> Array.choose _.Prepared
    let shared (values: 'T option[]) = if Array.forall ((=) values[0]) values then values[0] else None
    let rows (progress: float -> unit) (estimates: Estimates) =
        let all, frame = Array.zeroCreate scope.Rows.Length, RowFrame.Of estimates
        for stratum, own in Array.indexed parts do
            progress (float stratum / float parts.Length)
            let found =
                match own.Prepared with
                | Some prepared -> prepared.Rows ignore (estimates.Part own.Places)
                | None ->
                    [| for i in own.Rows -> Rows.undefined frame scope.Rows[i] "it is not estimable, or has no variance" |]
            for place, row in Array.zip own.Rows found do
                all[place] <- { row with Function = scope.Rows[place]; Frame = frame }
        all
    let explore (estimates: Estimates) (row: LinearFunction) =
        let stratum, within = find row
        match parts[stratum].Prepared with
        | Some prepared ->
            { prepared.Explore (estimates.Part parts[stratum].Places) within with
                Function = row
                Frame = RowFrame.Of estimates }
        | None -> Rules.outside "its stratum has no planned comparison." row

    { Claim = weakest strata.By.Value (ready |> Array.map _.Claim)
      Critical = shared (ready |> Array.map _.Critical)
      ErrorAt = (fun df -> ready |> Array.map _.ErrorAt(df) |> Array.max)
      Inflation = shared (ready |> Array.map _.Inflation)
      Rows = rows
      Rejects =
        fun estimates ->
            Array.zip scope.Rows (rows ignore estimates)
            |> Array.filter (fun (row, _) -> scope.Design.Supports row.Vector)
            |> Array.map (fun (_, found) -> found.IsSignificant)
      Explore = explore }

/// The method on the whole scope, or on each stratum where the layout asks for that.
let prepare (options: Options) (procedure: Procedure) (scope: Scope) : Prepared =
    match scope.Design.Layout.Separate with
    | Some strata -> apart options procedure scope strata
    | None -> Prepared.create options procedure scope

/// Says, wherever the guarantee is stated, what separate families give up.
let assumptions (options: Options) (estimates: Estimates) : Assumptions =
    match estimates.Design.Layout.Separate with
    | Some strata when strata.Second.Length > 1 ->
        estimates.Assumptions.Doubting(fun () -> [ Doubt.SeparateStrata(strata.Second.Length, options.Alpha) ])
    | _ -> estimates.Assumptions

let requireOneFamily (layout: Layout) : unit =
    if layout.Separate.IsSome then
        refuse (InferenceError.Request "A simulation is of one family, but here each stratum is a family of its own.")
