namespace Inference.Core.Mixed

open System
open System.Collections.Generic
open Inference
open Inference.Core
open Inference.Numerics

/// Which errors are correlated, and which share a covariance.
[<NoComparison; NoEquality>]
type internal ErrorLayout =
    {
        /// Errors of different subjects are independent. Without repeated measures each row is a subject.
        Subjects: Coded
        Visits: Coded
        /// Each stratum has its own parameters. A subject lies in one stratum.
        Strata: Coded
    }

/// One subject of a pattern.
[<NoComparison; NoEquality>]
type internal Seat =
    {
        Stratum: int
        /// The place of each visit among the pattern's rows, or −1 if it was missed.
        Places: int[]
    }

/// Independent clusters of rows that have the same covariance matrix: as a rule, the subjects with the same visits.
[<NoComparison; NoEquality>]
type internal Pattern =
    {
        /// Rows in a cluster.
        Size: int
        Seats: Seat[]
        /// The Vᵢ of the random terms.
        Random: PartialDerivative[]
        /// The rows of the data, cluster by cluster.
        Members: int[]
        /// The rows of A, cluster by cluster; or fewer clusters that have the same cross-products.
        Data: Matrix
    }

    member this.Clusters: int = this.Members.Length / this.Size

module internal Patterns =
    /// Clusters are replaced by a factor of their cross-products once that shortens them this many times.
    [<Literal>]
    let private WorthCompressing = 4

    /// Clusters whose cross-products are taken at once.
    [<Literal>]
    let private Chunk = 256

    let private isCompressed (clusters: int) (size: int) (width: int) : bool =
        clusters > WorthCompressing * size * width

    let private rowsOf (fixedPart: FixedPart) (members: int[]) : Matrix =
        let rows = Matrix.zeros members.Length (fixedPart.Rank + 1)
        for i in 0 .. members.Length - 1 do
            fixedPart.Fill(members[i], rows[i])
        rows

    let private compressed (options: Options) (fixedPart: FixedPart) (size: int) (members: int[]) : Matrix =
        let width, clusters = fixedPart.Rank + 1, members.Length / size
        let products, row = Matrix.zeros (size * width) (size * width), Vectors.zeros width
        for first in 0..Chunk .. clusters - 1 do
            options.Cancellation.ThrowIfCancellationRequested()
            let chunk = Matrix.zeros (Math.Min(Chunk, clusters - first)) (size * width)
            for i in 0 .. chunk.Length * size - 1 do
                fixedPart.Fill(members[first * size + i], row)
                Array.Copy(row, 0, chunk[i / size], (i % size) * width, width)
            Matrix.addLowerGram products 1.0 (Matrix.transpose chunk)
        Matrix.mirror products
        [| for cluster in Matrix.transpose (Linear.factorWithin 1e-14 products).Rows do
               for place in 0 .. size - 1 -> Vectors.slice cluster (place * width) width |]

    /// The rows by cluster, then subject, then visit.
    let private ordered (layout: ErrorLayout) (clusters: Coded) : RowsByLevel =
        let thenBy (coded: Coded) (earlier: RowsByLevel) =
            let codes = Array.zeroCreate<int> earlier.Order.Length
            for i in 0 .. codes.Length - 1 do
                codes[i] <- coded.Codes[earlier.Order[i]]
            let sorted = MixedRows.sortBy { coded with Codes = codes }
            for i in 0 .. codes.Length - 1 do
                sorted.Order[i] <- earlier.Order[sorted.Order[i]]
            sorted
        MixedRows.sortBy layout.Visits |> thenBy layout.Subjects |> thenBy clusters

    /// Everything that a cluster's covariance depends on. A subject or level is named by its first place in the
    /// cluster.
    let private signature (layout: ErrorLayout) (design: RandomDesign) (rows: int[]) : int[] =
        let key = ResizeArray<int>()
        let firstPlace (codes: int[]) (row: int) =
            let mutable place = 0
            while codes[rows[place]] <> codes[row] do
                place <- place + 1
            place
        for row in rows do
            key.Add(firstPlace layout.Subjects.Codes row)
            key.Add layout.Visits.Codes[row]
            key.Add layout.Strata.Codes[row]
            for effect in design.Effects do
                let bits = BitConverter.DoubleToInt64Bits effect.Values[row]
                key.Add(firstPlace design.Groupings[effect.Grouping].Codes row)
                key.Add(int bits)
                key.Add(int (bits >>> 32))
        key.ToArray()

    let private seatsOf (layout: ErrorLayout) (size: int) (rows: int[]) : Seat[] =
        let seats = ResizeArray<Seat>()
        for place in 0 .. size - 1 do
            if place = 0 || layout.Subjects.Codes[rows[place]] <> layout.Subjects.Codes[rows[place - 1]] then
                seats.Add { Stratum = layout.Strata.Codes[rows[place]]; Places = Array.create layout.Visits.Count -1 }
            seats[seats.Count - 1].Places[ layout.Visits.Codes[rows[place]] ] <- place
        seats.ToArray()

    let private randomDirections (design: RandomDesign) (size: int) (rows: int[]) : PartialDerivative[] =
        let direction (parameter: int) (pair: EffectPair) =
            let u, v = design.Effects[pair.First].Values, design.Effects[pair.Second].Values
            let codes = design.Groupings[design.Effects[pair.First].Grouping].Codes
            let share = if pair.First = pair.Second then 0.5 else 1.0
            let value (r: int) (s: int) =
                let i, j = rows[r], rows[s]
                if codes[i] = codes[j] then share * (u[i] * v[j] + u[j] * v[i]) else 0.0
            { Parameter = parameter; Other = -1; Entries = ErrorModel.entriesOf size value }
        Array.mapi direction design.Pairs

    let private clustersOf (layout: ErrorLayout) (design: RandomDesign) : RowsByLevel =
        ordered layout (RandomDesign.clusters (Array.append [| layout.Subjects |] design.Groupings))

    let private largest (clusters: RowsByLevel) : int =
        let mutable size = 0
        for c in 0 .. clusters.Starts.Length - 2 do
            size <- Math.Max(size, clusters.Starts[c + 1] - clusters.Starts[c])
        size

    /// Whether every cluster is small enough for its covariance matrix to be written out.
    let areSmall (layout: ErrorLayout) (design: RandomDesign) : bool =
        largest (clustersOf layout design) <= Limits.correlatedRows

    let create (options: Options) (layout: ErrorLayout) (design: RandomDesign) (fixedPart: FixedPart) : Pattern[] =
        let clusters, width = clustersOf layout design, fixedPart.Rank + 1
        let simpler = "Use random terms with independent errors of one variance."
        if largest clusters > Limits.correlatedRows then
            let what = "rows that share a subject or a random effect, under repeated measures or separate variances"
            refuse (InferenceError.LimitExceeded(what, float Limits.correlatedRows, simpler))
        let known, groups = Dictionary<int[], ResizeArray<int>>(LevelComparer()), ResizeArray<int * ResizeArray<int>>()
        for c in 0 .. clusters.Starts.Length - 2 do
            let rows = Array.zeroCreate<int>(clusters.Starts[c + 1] - clusters.Starts[c])
            Array.Copy(clusters.Order, clusters.Starts[c], rows, 0, rows.Length)
            let key = signature layout design rows
            if not (known.ContainsKey key) then
                known[key] <- ResizeArray()
                groups.Add((rows.Length, known[key]))
            known[key].AddRange rows
        let mutable kept = 0.0
        let mutable entries = 0.0
        for size, members in groups do
            kept <-
                kept
                + float (if isCompressed (members.Count / size) size width then size * size * width else members.Count)
            entries <- entries + float size * float size
        MixedRows.requireTable "rows times fixed coefficients" kept (float width) "Leave out a fixed term."
        MixedRows.requireTable "distinct pairs of correlated rows" entries (4.0 + float design.Pairs.Length) simpler
        let pattern (size: int, members: ResizeArray<int>) =
            let rows = members.ToArray()
            { Size = size
              Seats = seatsOf layout size rows
              Random = randomDirections design size rows
              Members = rows
              Data =
                if isCompressed (rows.Length / size) size width then
                    compressed options fixedPart size rows
                else
                    rowsOf fixedPart rows }
        Array.map pattern (groups.ToArray())
