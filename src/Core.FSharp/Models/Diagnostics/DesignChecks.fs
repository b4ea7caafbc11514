/// All that a model's own data say against it. The checks warn, and never change the analysis.
module internal Inference.Core.DesignChecks

let private ofUnits (isWritten: bool) (model: Model) (target: Target) : Doubt list =
    match model.Columns, target.Factors with
    | Some source, ([ _ ] | [ _; _ ]) when source.Data.Factors.Length > target.Factors.Length ->
        let data, places =
            source.Data, target.Factors |> List.map (fun name -> Array.findIndex ((=) name) source.Data.Factors)
        let others = List.init data.Factors.Length id |> List.except places
        match (if isWritten then FixedUnits.inTerms data source.Terms places.Head others else []) with
        | [] when model.Details.IsLinear -> FixedUnits.sharedPlots data source.Terms places.Head others
        | found -> found
    | _ -> []

let doubts (isWritten: bool) (model: Model) (target: Target) (compared: Compared) (estimates: Estimates) : Doubt list =
    let errors = estimates.Assumptions.Errors
    let points = if errors.IsNotNormal || not estimates.Scale.IsIdentity then None else model.Residuals.Value
    [ yield! ofUnits isWritten model target
      match points |> Option.map (if model.IsWeighted then (fun _ -> []) else ResidualChecks.discrete) with
      | Some [] when errors.IsOneVariance -> yield! ResidualChecks.growingSpread points.Value
      | Some found -> yield! found
      | None -> ()
      if errors.IsOneVariance && estimates.Design.Df < infinity then
          yield! ResidualChecks.unequalSpreads model target compared ]
