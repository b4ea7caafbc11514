namespace Inference.Core

/// Some of a model's terms.
type internal Submodel =
    | Terms of Term list
    /// All but one, under sum-to-zero coding, which keeps the terms that contain it from standing in for it.
    | AllBut of Term

/// The two fits whose difference tests a term.
type internal TermComparison = { Tested: Term; Without: Submodel; With: Submodel }

module internal Submodels =
    let contains (inner: Term) (outer: Term) : bool =
        inner.Variables.Length < outer.Variables.Length
        && inner.Variables |> List.forall (fun name -> List.contains name outer.Variables)

    let private width (blocks: Block list) : float = blocks |> List.sumBy (fun block -> float block.Width)

    /// Overlapping interactions repeat each other's full columns many times over, which contrasts do not.
    let private narrowest (data: Tabulated) (terms: Term list) : Block list =
        let spanning = Columns.spanning data terms
        if Columns.isHierarchical terms then
            let coded = Columns.crossed data (fun _ -> Coding.Dummy None) terms
            if 1.5 * width coded < width spanning then coded else spanning
        else
            spanning

    /// Only factors in interactions need sum-to-zero coding; the others keep sparse columns.
    let blocks (data: Tabulated) (terms: Term list) (submodel: Submodel) : Block list =
        let interacts (factor: int) =
            terms |> List.exists (fun term -> term.Variables.Length > 1 && List.contains factor term.Factors)
        match submodel with
        | Terms some -> narrowest data some
        | AllBut dropped ->
            Columns.coded data (fun factor -> if interacts factor then Coding.Effect None else Coding.Dummy None) terms
            |> List.filter (fun block -> block.Term <> dropped)

    let comparisons (terms: Term list) (kind: SumsOfSquares) : TermComparison[] =
        let added (term: Term) (keep: int -> Term -> bool) =
            let those (wanted: bool) =
                Terms
                    [ for place, other in List.indexed terms do
                          if (if other.Variables = term.Variables then wanted else keep place other) then
                              other ]
            { Tested = term; Without = those false; With = those true }
        let compare (place: int, term: Term) =
            match kind with
            | SumsOfSquares.TypeI -> added term (fun earlier _ -> earlier < place)
            | SumsOfSquares.TypeIII when List.exists (contains term) terms ->
                { Tested = term; Without = AllBut term; With = Terms terms }
            | _ -> added term (fun _ other -> not (contains term other))
        terms |> List.indexed |> List.filter (snd >> (<>) Columns.intercept) |> List.map compare |> Array.ofList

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
