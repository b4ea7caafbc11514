/// Each stratum as a family of its own, which is the convention of emmeans and Prism.
module internal Inference.Core.Separately

open Inference.Numerics

/// One stratum's levels, the places of its rows among all, and the method on them. It has none if no row has a variance.
[<NoComparison; NoEquality>]
type private Part = { Places: int[]; Rows: int[]; Prepared: Prepared option }

/// A row's stratum, and the row on that stratum's own levels.
let private locate (strata: Crossing) : Row -> int * Row =
    let homes =
        dict
            [ for stratum, places in Array.indexed strata.Places do
                  for position, level in Array.indexed places -> level, (stratum, position) ]
    fun row ->
        match row.Vector.Index |> Array.map (fun level -> fst homes[level]) |> Array.distinct with
        | [| only |] -> only, { row with Vector = Sparse.reindex (fun level -> snd homes[level]) row.Vector }
        | _ -> Calibration.outside "it spans several strata, and each is a family of its own." row

let private weakest (claims: Claim[]) : Claim =
    let weakness (claim: Claim) =
        List.findIndex
            ((=) claim.Guarantee)
            [ Guarantee.Exact; Guarantee.Conservative; Guarantee.Approximate; Guarantee.PerComparison ]
    let chosen = Array.maxBy weakness claims
    { chosen with
        Protects =
            if claims |> Array.forall (fun claim -> claim.Protects = chosen.Protects) then
                chosen.Protects
            else
                "the listed comparisons"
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
                    Degrees = scope.Degrees.Reordered places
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
        let all = Array.zeroCreate scope.Rows.Length
        for stratum, own in Array.indexed parts do
            progress (float stratum / float parts.Length)
            let found =
                match own.Prepared with
                | Some prepared -> prepared.Rows ignore (estimates.Part own.Places)
                | None ->
                    [| for i in own.Rows ->
                           Rows.undefined scope.Design scope.Rows[i] "it is not estimable, or has no variance" |]
            for place, row in Array.zip own.Rows found do
                all[place] <- row
        all
    let explore (estimates: Estimates) (row: Row) =
        let stratum, within = find row
        match parts[stratum].Prepared with
        | Some prepared -> prepared.Explore (estimates.Part parts[stratum].Places) within
        | None -> Calibration.outside "its stratum has no planned comparison." row
    let claim = weakest (ready |> Array.map _.Claim)
    { Claim =
        { claim with
            Protects = claim.Protects + ", within each level of " + strata.By.Value + " separately" }
      Critical = shared (ready |> Array.map _.Critical)
      Inflation = shared (ready |> Array.map _.Inflation)
      Rows = rows
      Rejects =
        fun estimates ->
            Array.zip scope.Rows (rows ignore estimates)
            |> Array.filter (fun (row, _) -> scope.Design.Supports row.Vector)
            |> Array.map (fun (_, found) -> found.Decision.IsSignificant)
      Explore = explore }

/// The method on the whole scope, or on each stratum where the layout asks for that.
let prepare (options: Options) (procedure: Procedure) (scope: Scope) : Prepared =
    match scope.Design.Layout.Separate with
    | Some strata -> apart options procedure scope strata
    | None -> Prepared.create options procedure scope

/// Says, wherever the guarantee is stated, what separate families give up.
let footing (options: Options) (estimates: Estimates) : Footing =
    match estimates.Design.Layout.Separate with
    | Some strata when strata.Second.Length > 1 ->
        let caveat =
            "The level does not hold over the "
            + Wording.count strata.Second.Length
            + " strata together, where the chance of some error is larger."
            + (match float strata.Second.Length * options.Alpha with
               | bound when bound < 0.5 -> " Their error rates add up to " + Wording.percent bound + "."
               | _ -> "")
        estimates.Footing.Doubting(fun () -> [ { Warning = ""; Caveat = caveat } ])
    | _ -> estimates.Footing
