namespace Inference.Core

open Inference.Numerics

[<RequireQualifiedAccess; NoComparison>]
type internal Named =
    | Pairwise
    | Control of level: string option
    | Successive
    | GrandMean
    | Williams
    | Changepoint
    | Polynomial of scores: float[] option
    | Interaction
    | Basis of Basis

/// A contrast as it was given. Text can be read only once the levels are known.
[<NoComparison>]
type internal Typed =
    | Given of Contrast
    | Written of string

    member this.Resolve(levels: string[]) : Contrast =
        match this with
        | Given contrast -> contrast
        | Written text -> Expression.contrast levels text |> orFail

/// The comparisons to show: a named family, contrasts of one's own, or both. A procedure may protect more.
[<Sealed>]
type Family internal (named: Named option, typed: Typed list, allCombinations: bool) =
    member internal _.Named: Named option = if typed.IsEmpty then Some(defaultArg named Named.Pairwise) else named
    member internal _.Chosen: Named option = named
    member internal _.Typed: Typed list = typed
    member internal _.AllCombinations: bool = allCombinations

[<RequireQualifiedAccess>]
module Family =
    let private named (kind: Named) : Family = Family(Some kind, [], false)

    /// No choice yet: all pairs, unless contrasts are added.
    let unspecified: Family = Family(None, [], false)

    /// Every pair: the later level minus the earlier.
    let pairwise: Family = named Named.Pairwise

    /// Each level minus the control.
    let control (level: string) : Family = named (Named.Control(Some level))

    /// Each level minus the one before.
    let successive: Family = named Named.Successive

    /// Each level minus the mean of all, weighted by group size.
    let grandMean: Family = named Named.GrandMean

    /// The mean of the last j levels, weighted by group size, minus the first level.
    let williams: Family = named Named.Williams

    /// The mean of the last j levels minus the mean of the rest, both weighted by group size.
    let changepoint: Family = named Named.Changepoint

    /// Orthonormal polynomial trends. Levels that are all numbers are their own scores; others are evenly spaced.
    let polynomial: Family = named (Named.Polynomial None)

    /// Orthonormal polynomial trends at the given scores.
    let polynomialAt (scores: seq<float>) : Family = named (Named.Polynomial(Some(Seq.toArray scores)))

    /// Every difference of differences among the cells of two factors.
    let interaction: Family = named Named.Interaction

    /// Every I:J comparison of a basis.
    let basis (types: Basis) : Family = named (Named.Basis types)

    /// Adds contrasts of one's own.
    let withContrasts (contrasts: seq<Contrast>) (family: Family) : Family =
        Family(family.Chosen, family.Typed @ [ for contrast in contrasts -> Given contrast ], family.AllCombinations)

    /// Adds contrasts written as text, such as "normal - (fast + slow)/2" or "1,-1,0".
    let withText (texts: seq<string>) (family: Family) : Family =
        Family(family.Chosen, family.Typed @ [ for text in texts -> Written text ], family.AllCombinations)

    /// Contrasts of one's own.
    let ofContrasts (contrasts: seq<Contrast>) : Family = withContrasts contrasts unspecified

    /// Contrasts written as text.
    let ofText (texts: seq<string>) : Family = withText texts unspecified

    /// Declares the space to be all linear combinations, so that weights need not sum to zero.
    let inAllCombinations (family: Family) : Family = Family(family.Chosen, family.Typed, true)

    let private byName: (string * Named) list =
        [ "pairwise", Named.Pairwise
          "control", Named.Control None
          "successive", Named.Successive
          "grand-mean", Named.GrandMean
          "williams", Named.Williams
          "changepoint", Named.Changepoint
          "polynomial", Named.Polynomial None
          "interaction", Named.Interaction ]

    /// The names that `ofName` knows.
    let names: string list = List.map fst byName

    /// A family by its name on the command line. "control" takes the first level as the control.
    let ofName (name: string) : Result<Family, InferenceError> =
        match List.tryFind (fst >> (=) name) byName with
        | Some(_, kind) -> Ok(named kind)
        | None -> Error(InferenceError.UnknownName("family", name, names))

/// The rows of the named families.
module internal NamedRows =
    let private requireAtMost (rows: float) (weights: float) : unit =
        if rows > float Limits.comparisons then
            let remedy = "Check that the group column is not an id, or compare with a control."
            refuse (
                InferenceError.LimitExceeded(
                    "comparisons (" + Wording.large rows + ")",
                    float Limits.comparisons,
                    remedy
                )
            )
        if weights > 1e7 then
            refuse (
                InferenceError.LimitExceeded(
                    "weights in a family",
                    1e7,
                    "Choose a family with fewer levels in each row."
                )
            )

    let private pair (levels: string[]) (plus: int) (minus: int) : Row =
        { Label = levels[plus] + " - " + levels[minus]; Vector = Sparse.difference plus minus }

    let private pairsOf (k: int) : (int * int)[] =
        [| for earlier in 0 .. k - 1 do
               for later in earlier + 1 .. k - 1 -> later, earlier |]

    let pairVectors (k: int) : Sparse[] =
        pairsOf k |> Array.map (fun (later, earlier) -> Sparse.difference later earlier)

    /// The size-weighted mean of a run of levels, with its label.
    let private mean (levels: string[]) (sizes: float[]) (first: int) (last: int) : string * Sparse =
        let total = Array.sum sizes[first..last]
        let label =
            if last - first < 3 then
                Contrast.meanLabel levels[first..last]
            else
                "mean(" + levels[first] + " to " + levels[last] + ")"
        label,
        Sparse.ofEntries
            [ for i in first..last -> i, (if total > 0.0 then sizes[i] / total else 1.0 / float (last - first + 1)) ]

    let private minus (plusLabel: string, plus: Sparse) (minusLabel: string, minus: Sparse) : Row =
        { Label = plusLabel + " - " + minusLabel; Vector = Sparse.combine [ 1.0, plus; -1.0, minus ] }

    let scores (levels: string[]) (given: float[] option) : float[] =
        let values =
            given
            |> Option.orElse (Levels.asNumbers levels)
            |> Option.defaultValue (Array.init levels.Length (fun i -> float (i + 1)))
        requireLength "The scores, one for each level" levels.Length values.Length
        values |> Array.iter (requireFinite "A score")
        requireDistinct "score" (values |> Array.map (Wording.significant 15))
        values

    /// Each polynomial is x times the one before, made orthogonal to all before it twice over, which stays accurate
    /// where the powers of x would not.
    let private polynomials (x: float[]) : Row[] =
        let normalised (v: float[]) = let length = Linear.norm v in v |> Array.map (fun value -> value / length)
        let centre = Array.average x
        let centred = x |> Array.map (fun value -> value - centre)
        let basis = ResizeArray [ normalised (Array.create x.Length 1.0) ]
        while basis.Count < x.Length do
            let next = Array.map2 (*) centred basis[basis.Count - 1]
            for earlier in Seq.append basis basis do
                Linear.addScaled next -(Linear.dot next earlier) earlier
            basis.Add(normalised next)
        let names = [| "linear"; "quadratic"; "cubic"; "quartic"; "quintic" |]
        [| for degree in 1 .. x.Length - 1 ->
               { Label = (if degree <= names.Length then names[degree - 1] else "degree " + Wording.count degree)
                 Vector = basis[degree] |> Array.map (fun w -> if abs w < 1e-14 then 0.0 else w) |> Sparse.ofDense } |]

    let interaction (layout: Layout) : Row[] =
        match layout.Crossing with
        | None ->
            refuse (InferenceError.InvalidRequest "Interaction contrasts need the cells of two factors (--group a:b).")
        | Some crossing ->
            requireAtMost (Special.choose crossing.First.Length 2 * Special.choose crossing.Second.Length 2) 0.0
            [| for right, left in pairsOf crossing.Second.Length do
                   for later, earlier in pairsOf crossing.First.Length do
                       let within (column: int) =
                           let row =
                               pair layout.Levels crossing.Places[column].[later] crossing.Places[column].[earlier]
                           "(" + row.Label + ")", row.Vector
                       minus (within right) (within left) |]

    let rows (named: Named) (layout: Layout) : Row[] =
        let levels, k = layout.Levels, layout.Levels.Length
        let run = mean levels (layout.Sizes |> Option.defaultValue (Array.create k 1.0))
        let dense (rows: unit -> Row[]) =
            requireAtMost (float k) (float k * float k)
            rows ()
        match named with
        | Named.Pairwise ->
            requireAtMost (Special.choose k 2) 0.0
            pairsOf k |> Array.map (fun (later, earlier) -> pair levels later earlier)
        | Named.Control level ->
            let control = level |> Option.fold (fun _ name -> Row.find levels (Row.places levels) name) 0
            [| for i in 0 .. k - 1 do
                   if i <> control then
                       pair levels i control |]
        | Named.Successive -> [| for i in 1 .. k - 1 -> pair levels i (i - 1) |]
        | Named.GrandMean ->
            dense (fun () -> [| for i in 0 .. k - 1 -> minus (run i i) ("grand mean", snd (run 0 (k - 1))) |])
        | Named.Williams -> dense (fun () -> [| for j in 1 .. k - 1 -> minus (run (k - j) (k - 1)) (run 0 0) |])
        | Named.Changepoint ->
            dense (fun () -> [| for j in 1 .. k - 1 -> minus (run (k - j) (k - 1)) (run 0 (k - j - 1)) |])
        | Named.Polynomial given -> dense (fun () -> polynomials (scores levels given))
        | Named.Interaction -> interaction layout
        | Named.Basis basis ->
            Basis.requireFits k basis
            requireAtMost (Basis.count k basis) 0.0
            let label (side: int list) = Contrast.meanLabel [| for place in side -> levels[place] |]
            [| for plus, minus in Basis.sides k basis ->
                   { Label = label plus + " - " + label minus; Vector = Basis.vector plus minus } |]
