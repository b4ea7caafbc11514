/// All that a model's own data say against it. The checks warn, and never change the analysis.
module internal Inference.Core.DesignChecks

let private ofUnits (isWritten: bool) (model: IModel) (target: Target) : Doubt list =
    match model, target.Factors with
    | (:? IHasColumns as source), [ _ ]
    | (:? IHasColumns as source), [ _; _ ] when source.Data.Factors.Length > target.Factors.Length ->
        let data, places =
            source.Data, target.Factors |> List.map (fun name -> Array.findIndex ((=) name) source.Data.Factors)
        let others = List.init data.Factors.Length id |> List.except places
        match (if isWritten then FixedUnits.inTerms data source.Terms places.Head others else []) with
        | [] when model.Summary.Total.IsSome -> FixedUnits.sharedPlots data source.Terms places.Head others
        | found -> found
    | _ -> []

let doubts (isWritten: bool) (model: IModel) (target: Target) (compared: Compared) (estimates: Estimates) : Doubt list =
    let errors = estimates.Footing.Errors
    let points = if errors.IsNotNormal || not estimates.Scale.IsIdentity then None else model.Summary.Residuals.Value
    [ yield! ofUnits isWritten model target
      match points |> Option.map ResidualChecks.discrete with
      | Some [] when errors.IsOneVariance -> yield! ResidualChecks.growingSpread points.Value
      | Some found -> yield! found
      | None -> ()
      if errors.IsOneVariance && estimates.Design.Df < infinity then
          yield! ResidualChecks.unequalSpreads model target compared ]
