namespace Inference.Core.GeneralisedMixed

open System.Collections.Generic
open Inference.Core
open Inference.Core.Generalised
open Inference.Core.Mixed
open Inference.Numerics

/// The rows of a mixed model of proportions or counts, before any random terms are chosen.
[<NoComparison; NoEquality>]
type internal UnitCounts =
    {
        Settings: ResponseSettings
        /// As they were read.
        Rows: MixedRows
        /// Of the same rows with a response of 0.
        Fixed: FixedPart
        /// For each row, the first that has the same value of every variable but the size.
        Alike: int[]
        /// Single trials that are alike are summed in the first, which leaves both of these 0 in the others.
        Events: float[]
        Sizes: float[]
        /// The fit without random terms. Any estimate that is infinite there is infinite with them.
        Plain: CountFit
        /// The rows that an infinite estimate fits exactly. They say nothing of the variances.
        AreLost: bool[]
        /// Orthonormal directions of the coefficients that only those rows inform.
        Infinite: Matrix
    }

    member this.IsFitted(row: int) : bool = this.Sizes[row] > 0.0 && not this.AreLost[row]

module internal UnitCounts =
    let sizesOf (settings: ResponseSettings) (rows: MixedRows) : float[] =
        settings.Size
        |> Option.bind (MixedRows.covariate rows)
        |> Option.defaultWith (fun () -> Array.create rows.Count 1.0)

    /// The rows with their counts as they were read, and not less an origin.
    let private uncentred (rows: MixedRows) : MixedRows =
        let origin, data = rows.Data.Origin, rows.Data
        let restored (levels: int[], values: DoubleDouble[]) =
            levels,
            Array.updateAt data.Response (DoubleDoubleMath.dd (values[data.Response].Value + origin.Value)) values
        { rows with
            Data = { data with Origin = DoubleDoubleMath.dd 0.0; Kept = Option.map (Array.map restored) data.Kept }
            Response = rows.Response |> Array.map ((+) origin.Value) }

    let areSingleTrials (settings: ResponseSettings) (rows: MixedRows) : bool =
        settings.Law.IsBinomial && Array.forall ((=) 1.0) (sizesOf settings rows)

    let private firstAlike (settings: ResponseSettings) (rows: MixedRows) : int[] =
        let cells, firsts = MixedRows.combinations rows (List.ofArray rows.Factors), Dictionary<uint64, int>()
        let columns =
            [| for name, values in Array.zip rows.Covariates rows.Values do
                   if Some name <> settings.Size then
                       values |]
        cells.Codes
        |> Array.mapi (fun row code ->
            let mutable key = uint64 code
            for values in columns do
                key <- Hashing.mix (Hashing.mix key + System.BitConverter.DoubleToUInt64Bits values[row])
            if firsts.TryAdd(key, row) then row else firsts[key])

    /// Also gives each row's pattern.
    let private plainFit (settings: ResponseSettings) (rows: MixedRows) (events: float[]) : CountFit * (int -> int) =
        let data = rows.Data
        let own = { settings with Law = if settings.Law.IsBinomial then settings.Law else ResponseLaw.Poisson }
        let keep, collected =
            Generalised.Patterns.collector
                own
                { Factors = data.Factors
                  Covariates = data.Covariates
                  Products = data.Products
                  Terms = rows.Terms }
        let cellOf, values =
            (MixedRows.combinations rows (List.ofArray data.Factors)).Codes, Array.zeroCreate (data.Response + 1)
        let columns =
            data.Products
            |> Array.map (Array.ofList >> Array.map (fun i -> (MixedRows.covariate rows data.Covariates[i]).Value))
        for row in 0 .. rows.Count - 1 do
            for j in 0 .. columns.Length - 1 do
                let mutable product = 1.0
                for column in columns[j] do
                    product <- product * column[row]
                values[j] <- DoubleDoubleMath.dd product
            values[data.Response] <- DoubleDoubleMath.dd events[row]
            keep cellOf[row] 1L values
        let patterns = collected ()
        CountModel.requireEvent settings patterns
        CountFit(own, data, rows.Terms, patterns, ignore),
        (if patterns.Products.Length = 0 then Array.get cellOf else id)

    /// X is orthonormal, so these are the axes along which the lost rows have all its length.
    let private infiniteAxes (fixedPart: FixedPart) (areLost: bool[]) (count: int) : Matrix =
        let products, row = Matrix.zeros fixedPart.Rank fixedPart.Rank, Vectors.zeros (fixedPart.Rank + 1)
        for i in 0 .. areLost.Length - 1 do
            if areLost[i] then
                fixedPart.Fill(i, row)
                for j in 0 .. fixedPart.Rank - 1 do
                    Vectors.addScaledPart products[j] 0 row[j] row 0 fixedPart.Rank
        let spectrum = Symmetric.spectrum products
        Array.zip spectrum.Values spectrum.Axes |> Array.sortBy (fst >> (~-)) |> Array.truncate count |> Array.map snd

    /// The same rows with other counts.
    let withEvents
        (settings: ResponseSettings)
        (rows: MixedRows)
        (fixedPart: FixedPart)
        (alike: int[])
        (given: float[])
        : UnitCounts =
        let plain, patternOf = plainFit settings rows given
        let events, sizes, own = Vectors.zeros rows.Count, Vectors.zeros rows.Count, sizesOf settings rows
        let areMerged = areSingleTrials settings rows
        for row in 0 .. rows.Count - 1 do
            let holder = if areMerged then alike[row] else row
            events[holder] <- events[holder] + given[row]
            sizes[holder] <- sizes[holder] + own[row]
        let areLost = Array.init rows.Count (fun row -> plain.IsFittedExactly(patternOf row))
        match plain.Whole with
        | None when Array.sum given = 0.0 ->
            refuse (InferenceError.Data "There are no events at all, so there is nothing to compare.")
        | None ->
            refuse (
                InferenceError.Data
                    "The fixed terms tell every outcome exactly, so the variation between units cannot be estimated. Compare one outcome for each unit, with no random terms."
            )
        | Some whole ->
            { Settings = settings
              Rows = rows
              Fixed = fixedPart
              Alike = alike
              Events = events
              Sizes = sizes
              Plain = plain
              AreLost = areLost
              Infinite =
                if whole.Rank < plain.Rank then infiniteAxes fixedPart areLost (plain.Rank - whole.Rank) else [||] }

    let create (settings: ResponseSettings) (given: MixedRows) : UnitCounts =
        let rows = uncentred given
        let fixedPart = FixedPart(MixedDraws.withResponse rows (Vectors.zeros rows.Count))
        withEvents settings rows fixedPart (firstAlike settings rows) rows.Response
