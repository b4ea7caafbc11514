namespace Inference.Core

/// Some of a model's terms.
type internal Submodel =
    | Terms of Term list
    /// All but one, under sum-to-zero coding, which keeps the terms that contain it from standing in for it.
    | AllBut of Term

/// The two fits whose difference tests a term.
type internal TermComparison = { Tested: Term; Without: Submodel; With: Submodel }

module internal Submodels =
    let private contains (inner: Term) (outer: Term) : bool =
        inner <> outer && Set.isSubset (set inner.Variables) (set outer.Variables)

    /// Only factors in interactions need sum-to-zero coding; the others keep sparse columns.
    let blocks (data: Tabulated) (terms: Term list) (submodel: Submodel) : Block list =
        let interacts (factor: int) =
            terms |> List.exists (fun term -> term.Variables.Length > 1 && List.contains factor term.Factors)
        match submodel with
        | Terms some -> List.map (Columns.full data) some
        | AllBut dropped ->
            Columns.coded data (fun factor -> if interacts factor then Coding.Effect None else Coding.Dummy None) terms
            |> List.filter (fun block -> block.Term <> dropped)

    let comparisons (terms: Term list) (kind: SumsOfSquares) : TermComparison[] =
        let added (term: Term) (keep: Term -> bool) =
            { Tested = term
              Without = Terms(terms |> List.filter (fun other -> other <> term && keep other))
              With = Terms(terms |> List.filter (fun other -> other = term || keep other)) }
        let compare (term: Term) =
            match kind with
            | SumsOfSquares.TypeI ->
                added term (fun other -> List.findIndex ((=) other) terms < List.findIndex ((=) term) terms)
            | SumsOfSquares.TypeIII when List.exists (contains term) terms ->
                { Tested = term; Without = AllBut term; With = Terms terms }
            | _ -> added term (contains term >> not)
        terms |> List.except [ Columns.intercept ] |> List.map compare |> Array.ofList

    /// Each term's pair of fits, from a fitter that reports its progress.
    let fitAll
        (terms: Term list)
        (kind: SumsOfSquares)
        (progress: float -> unit)
        (fit: (float -> unit) -> Submodel -> 'T)
        : (Term * 'T * 'T)[] =
        let all = comparisons terms kind
        let within (step: int) (share: float) = progress ((float step + share) / float (2 * all.Length))
        all
        |> Array.mapi (fun i pair -> pair.Tested, fit (within (2 * i)) pair.Without, fit (within (2 * i + 1)) pair.With)
