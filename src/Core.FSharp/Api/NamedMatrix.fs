namespace Inference.Core

open MathNet.Numerics.LinearAlgebra
open Inference.Numerics.DoubleDoubleMath


/// A matrix with names for its rows and columns. It prints as a table.
[<Sealed>]
type NamedMatrix internal (title: string, rows: string[], columns: string[], entries: float[][]) =
    inherit
        Reportable(fun _ ->
            let column (j: int) (name: string) = name, name, (fun (i: int) -> Describe.general entries[i].[j])
            let names = "row", "row", (fun (i: int) -> Cell.Text rows[i])
            RowTables.firstRows title (Seq.init rows.Length id) (names :: List.ofArray (Array.mapi column columns)))

    member _.Rows: string list = List.ofArray rows
    member _.Columns: string list = List.ofArray columns

    /// A copy of the entries, row by row.
    member _.ToArrays() : float[][] = Array.map Array.copy entries

// MathNet types appear in modules only. In a member, one would break every script that does not reference MathNet.
[<RequireQualifiedAccess>]
module NamedMatrix =
    /// The entries as a MathNet matrix.
    let toMatrix (named: NamedMatrix) : Matrix<float> = CreateMatrix.DenseOfRowArrays(named.ToArrays())

/// The design matrix and the coding matrices, in the columns that the table of coefficients has.
module internal ModelColumns =
    let private mostEntries: float = 1e8

    /// The rows of a one-way layout, group by group, where there are few enough.
    let private ofGroups (factor: string) (levels: string[]) (sizes: float[]) : Tabulated =
        let rows (level: int) (size: float) = Array.create (int size) ([| level |], [| dd 1.0 |])
        { Tabulate.rows false [| factor |] [||] [| [] |] [] with
            Levels = [| levels |]
            Kept = if Array.sum sizes <= 1e6 then Some(Array.mapi rows sizes |> Array.concat) else None }

    let private coded (coding: Coding) (model: Model) : Tabulated * Block list =
        let data, terms =
            match model.Columns, model.Coefficients with
            | Some source, _ -> source.Data, source.Terms
            | _, Coefficients.OwnLevels({ Groups = Some groups } as own) ->
                ofGroups own.Factor own.Layout.Levels [| for group in groups.Summaries -> float group.Count |],
                [ Columns.intercept; { Name = own.Factor; Variables = [ own.Factor ]; Factors = [ 0 ]; Product = 0 } ]
            | _ -> refuse (InferenceError.Request "This fit was not made from terms and rows, so it has no columns.")
        match coding with
        | Coding.Dummy(Some level)
        | Coding.Effect(Some level) when not (data.Levels |> Array.exists (Array.contains level)) ->
            refuse (InferenceError.UnknownName("level", level, data.Levels |> Array.concat |> List.ofArray))
        | _ -> data, Columns.coded data (fun _ -> coding) terms

    /// The blocks' columns on some rows, each with its levels and the value of each product of covariates.
    let private matrix
        (title: string)
        (data: Tabulated)
        (blocks: Block list)
        (rows: (string * int[] * (int -> float))[])
        : NamedMatrix =
        if float rows.Length * float (blocks |> List.sumBy _.Width) > mostEntries then
            refuse (InferenceError.LimitExceeded("entries in a matrix", mostEntries, "Use fewer rows or levels."))
        let parameters = [| for block in blocks -> block, block.Parameters |]
        let entries (_: string, levels: int[], product: int -> float) =
            parameters
            |> Array.collect (fun (block, kept) ->
                let all = Array.zeroCreate block.Width
                for column, value in block.Row levels do
                    all[column] <- value * product block.Term.Product
                Array.map (Array.get all) kept)
        let names =
            parameters |> Array.collect (fun (block, kept) -> Array.map (Array.get (Columns.names data block)) kept)
        NamedMatrix(title, [| for name, _, _ in rows -> name |], names, Array.map entries rows)

    let design (coding: Coding) (model: Model) : NamedMatrix =
        match coded coding model with
        | { Kept = Some rows } as data, blocks ->
            let name (i: int) (levels: int[]) =
                if levels.Length = 0 then
                    (i + 1).ToString Wording.invariant
                else
                    Array.map2 Array.get data.Levels levels |> String.concat ":"
            rows
            |> Array.mapi (fun i (levels, values) -> name i levels, levels, (fun product -> values[product].Value))
            |> matrix "Design matrix" data blocks
        | _ -> refuse (InferenceError.Data "A design matrix needs the rows, which a very large input does not keep.")

    let coding (coding: Coding) (factor: string) (model: Model) : NamedMatrix =
        let data, blocks = coded coding model
        let isMainEffect (block: Block) = block.Term.Variables = [ factor ]
        match Array.tryFindIndex ((=) factor) data.Factors, List.tryFind isMainEffect blocks with
        | None, _ -> refuse (InferenceError.UnknownName("factor", factor, List.ofArray data.Factors))
        | _, None ->
            refuse (
                InferenceError.Request(
                    Wording.quote factor + " has no main effect, so it has no coding of its own. See the design matrix."
                )
            )
        | Some place, Some block ->
            data.Levels[place]
            |> Array.mapi (fun level name -> name, Array.create data.Factors.Length level, (fun (_: int) -> 1.0))
            |> matrix ("Coding of " + factor) data [ block ]
