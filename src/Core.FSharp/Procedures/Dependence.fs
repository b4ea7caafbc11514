/// Whether Simes's inequality is known to hold for the t statistics of some rows (Sarkar 1998).
module internal Inference.Core.Dependence

open Inference.Numerics

/// Past this many rows the question is not worth an inverse.
let private mostRows: int = 500

/// Whether the signs of the rows can be turned so that no entry off the diagonal is positive.
let private canBeTurnedNegative (matrix: Matrix) : bool =
    let signs = Array.zeroCreate<int> matrix.Length
    let rec spread (i: int) (turn: int) : bool =
        signs[i] <- turn
        Seq.init matrix.Length id
        |> Seq.forall (fun j ->
            let wanted = -turn * sign matrix[i].[j]
            i = j
            || abs matrix[i].[j] < 1e-9 * sqrt (matrix[i][i] * matrix[j][j])
            || signs[j] = wanted
            || (signs[j] = 0 && spread j wanted))
    Seq.init matrix.Length id |> Seq.forall (fun i -> signs[i] <> 0 || spread i 1)

/// One-sided tests need no correlation to be negative. Two-sided ones need the condition of Karlin and Rinott (1981) on
/// the inverse, which rows against a control meet, and all pairs do not.
let isPositive (twoSided: bool) (covariance: Covariance) (rows: Sparse[]) : bool =
    if rows.Length > mostRows then
        false
    elif twoSided then
        Symmetric.inverseRoot (covariance.Gram rows) |> Option.exists (Symmetric.inverseFrom >> canBeTurnedNegative)
    else
        let gram = covariance.Gram rows
        gram
        |> Array.indexed
        |> Array.forall (fun (i, row) ->
            row |> Array.indexed |> Array.forall (fun (j, entry) -> entry > -1e-12 * sqrt (gram[i][i] * gram[j][j])))
