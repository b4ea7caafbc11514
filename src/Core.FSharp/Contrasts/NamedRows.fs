/// The rows of the named families.
module internal Inference.Core.NamedRows

open Inference.Numerics

let private requireAtMost (rows: float) (weights: float) : unit =
    if rows > float Limits.comparisons then
        let remedy = "Check that the group column is not an id, or compare with a control."
        refuse (
            InferenceError.LimitExceeded("comparisons (" + Wording.large rows + ")", float Limits.comparisons, remedy)
        )
    if weights > Limits.familyWeights then
        refuse (
            InferenceError.LimitExceeded(
                "weights in a family",
                Limits.familyWeights,
                "Choose a family with fewer levels in each row."
            )
        )

let private pair (levels: string[]) (plus: int) (minus: int) : LinearFunction =
    { Label = levels[plus] + " - " + levels[minus]; Vector = Sparse.difference plus minus }

let private pairsOf (k: int) : (int * int)[] =
    [| for earlier in 0 .. k - 1 do
           for later in earlier + 1 .. k - 1 -> later, earlier |]

let pairVectors (k: int) : Sparse[] = pairsOf k |> Array.map (fun (later, earlier) -> Sparse.difference later earlier)

let private allPairs (levels: string[]) : LinearFunction[] =
    let rows, next = Array.zeroCreate (levels.Length * (levels.Length - 1) / 2), ref 0
    for earlier in 0 .. levels.Length - 1 do
        for later in earlier + 1 .. levels.Length - 1 do
            rows[next.Value] <- pair levels later earlier
            next.Value <- next.Value + 1
    rows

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

let private minus (plusLabel: string, plus: Sparse) (minusLabel: string, minus: Sparse) : LinearFunction =
    { Label = plusLabel + " - " + minusLabel; Vector = Sparse.combine [ 1.0, plus; -1.0, minus ] }

let scores (levels: string[]) (given: float[] option) : float[] =
    let values =
        given
        |> Option.orElse (Levels.scores levels)
        |> Option.defaultValue (Array.init levels.Length (fun i -> float (i + 1)))
    requireLength "The scores, one for each level" levels.Length values.Length
    values |> Array.iter (requireFinite "A score")
    requireDistinct "score" (values |> Array.map (Wording.significant 15))
    values

/// Each polynomial is x times the one before, made orthogonal to all before it twice over, which stays accurate
/// where the powers of x would not.
let private polynomials (x: float[]) : LinearFunction[] =
    let normalised (v: float[]) = let length = Linear.norm v in v |> Array.map (fun value -> value / length)
    let centre = Array.average x
    let centred = x |> Array.map (fun value -> value - centre)
    let basis = ResizeArray [ normalised (Array.create x.Length 1.0) ]
    while basis.Count < x.Length do
        let next = Array.map2 (*) centred basis[basis.Count - 1]
        for earlier in Seq.append basis basis do
            Vectors.addScaled next -(Linear.dot next earlier) earlier
        basis.Add(normalised next)
    let names = [| "linear"; "quadratic"; "cubic"; "quartic"; "quintic" |]
    [| for degree in 1 .. x.Length - 1 ->
           { Label = (if degree <= names.Length then names[degree - 1] else "degree " + Wording.count degree)
             Vector = basis[degree] |> Array.map (fun w -> if abs w < 1e-14 then 0.0 else w) |> Sparse.ofDense } |]

let private cellsOf (layout: Layout) : Crossing =
    match layout.Crossing with
    | Some crossing when crossing.First.Length > 1 && crossing.Second.Length > 1 -> crossing
    | _ ->
        refuse (
            InferenceError.Request(
                "Interaction contrasts need the cells of two factors " + Remedy.CompareCells.Hint + "."
            )
        )

let interaction (layout: Layout) : LinearFunction[] =
    let crossing = cellsOf layout
    requireAtMost (Special.choose crossing.First.Length 2 * Special.choose crossing.Second.Length 2) 0.0
    [| for right, left in pairsOf crossing.Second.Length do
           for later, earlier in pairsOf crossing.First.Length do
               let within (column: int) =
                   let row = pair layout.Levels crossing.Places[column].[later] crossing.Places[column].[earlier]
                   "(" + row.Label + ")", row.Vector
               minus (within right) (within left) |]

/// A cell's weights are the products of two centred indicators (Scheffé 1953, footnote in section 3).
let private interactionEffects (layout: Layout) : LinearFunction[] =
    let crossing = cellsOf layout
    let cells =
        [| for i in 0 .. crossing.First.Length - 1 do
               for j in 0 .. crossing.Second.Length - 1 -> crossing.Places[j].[i], i, j |]
    let centred (levels: string[]) (isOwn: bool) = (if isOwn then 1.0 else 0.0) - 1.0 / float levels.Length
    [| for cell, row, column in Array.sort cells ->
           { Label =
               layout.Levels[cell] + " - " + crossing.First[row] + " - " + crossing.Second[column] + " + grand mean"
             Vector =
               Sparse.ofEntries
                   [ for place, i, j in cells ->
                         place, centred crossing.First (i = row) * centred crossing.Second (j = column) ] } |]

let rows (named: NamedFamily) (layout: Layout) : LinearFunction[] =
    let levels, k = layout.Levels, layout.Levels.Length
    let run = mean levels (layout.Sizes |> Option.defaultValue (Array.create k 1.0))
    let dense (rows: unit -> LinearFunction[]) =
        requireAtMost (float k) (float k * float k)
        rows ()
    match named with
    | NamedFamily.Pairwise ->
        requireAtMost (Special.choose k 2) 0.0
        allPairs levels
    | NamedFamily.Control level ->
        let control =
            level
            |> Option.orElseWith (fun () -> Levels.control levels)
            |> Option.map (LinearFunction.find levels (LinearFunction.places levels))
            |> Option.defaultValue 0
        [| for i in 0 .. k - 1 do
               if i <> control then
                   pair levels i control |]
    | NamedFamily.Successive -> [| for i in 1 .. k - 1 -> pair levels i (i - 1) |]
    | NamedFamily.GrandMean ->
        dense (fun () -> [| for i in 0 .. k - 1 -> minus (run i i) ("grand mean", snd (run 0 (k - 1))) |])
    | NamedFamily.Williams -> dense (fun () -> [| for j in 1 .. k - 1 -> minus (run (k - j) (k - 1)) (run 0 0) |])
    | NamedFamily.Changepoint ->
        dense (fun () -> [| for j in 1 .. k - 1 -> minus (run (k - j) (k - 1)) (run 0 (k - j - 1)) |])
    | NamedFamily.Polynomial given -> dense (fun () -> polynomials (scores levels given))
    | NamedFamily.Interaction -> interaction layout
    | NamedFamily.InteractionEffects -> dense (fun () -> interactionEffects layout)
    | NamedFamily.Basis basis ->
        Basis.requireFits k basis
        requireAtMost (Basis.count k basis) 0.0
        let label (side: int list) = Contrast.meanLabel [| for place in side -> levels[place] |]
        [| for plus, minus in Basis.sides k basis ->
               { Label = label plus + " - " + label minus; Vector = Basis.vector plus minus } |]

/// `rows` for many designs that mostly have the same levels, such as those of responses with gaps. They share their pairs.
let sharing () : NamedFamily -> Layout -> LinearFunction[] =
    let pairs =
        Memo.bounded 8 (fun (levels: string list) ->
            rows NamedFamily.Pairwise { Levels = Array.ofList levels; Sizes = None; Crossing = None })
    fun named layout -> if named.IsPairwise then pairs (List.ofArray layout.Levels) else rows named layout
