namespace Inference.Core.Mixed

open System
open Inference.Numerics
open Inference.Distributions
open Inference.Core



module internal Sphericity =
    /// What rounding leaves of a column of X, whose length is 1, that has no part between subjects.
    [<Literal>]
    let private Negligible = 1e-9

    /// Box's (1949) series for the tail, to its second term.
    let private mauchly (products: Matrix) (df: float) (inverseRoot: Matrix) : Mauchly =
        let d = float products.Length
        let logW = Math.Min(0.0, Symmetric.logDeterminantFrom inverseRoot - d * log (Matrix.trace products / d))
        let effective = df - (2.0 * d * d + d + 2.0) / (6.0 * d)
        let statistic, own = -effective * logW, d * (d + 1.0) / 2.0 - 1.0
        let second =
            (d + 2.0) * (d - 1.0) * (d - 2.0) * (2.0 * d * d * d + 6.0 * d * d + 3.0 * d + 2.0)
            / (288.0 * d * d * effective * effective)
        let tail = ChiSquared.upperTail own statistic
        { W = exp logW
          ChiSquared = statistic
          Df = own
          P = Math.Min(1.0, tail + second * (ChiSquared.upperTail (own + 4.0) statistic - tail)) }

    /// From the residuals of Helmert's contrasts of the visits, regressed on the subjects' means of X.
    /// None unless there are three visits or more, and every subject has them all.
    let ofResiduals (layout: ErrorLayout) (fixedPart: FixedPart) (residuals: float[]) : Sphericity option =
        let size, subjects = layout.Visits.Count, layout.Subjects.Count
        if size < 3 || int64 size * int64 subjects <> int64 residuals.Length then
            None
        else
            let totals, row = Matrix.zeros fixedPart.Rank subjects, Vectors.zeros (fixedPart.Rank + 1)
            let contrasts = Matrix.zeros (size - 1) subjects
            for i in 0 .. residuals.Length - 1 do
                let subject, visit = layout.Subjects.Codes[i], layout.Visits.Codes[i]
                fixedPart.Fill(i, row)
                for j in 0 .. fixedPart.Rank - 1 do
                    totals[j][subject] <- totals[j][subject] + row[j]
                for k in Math.Max(visit, 1) .. size - 1 do
                    let weight = (if k = visit then -(float k) else 1.0) / sqrt (float k * float (k + 1))
                    contrasts[k - 1][subject] <- contrasts[k - 1][subject] + weight * residuals[i]
            let between = ResizeArray<float[]>()
            for column in totals do
                let length = sqrt (Vectors.dot column column)
                if length > Negligible then
                    Vectors.extendAxes between (Negligible / length) column
            for contrast in contrasts do
                Vectors.orthogonalise between contrast
            let products, df = Matrix.gram contrasts, subjects - between.Count
            let total = Matrix.trace products
            if df < 1 || not (total > 0.0) then
                None
            else
                let root = if df >= size - 1 then Symmetric.inverseRoot products else None
                Some
                    { Epsilon = Math.Min(1.0, total * total / (float (size - 1) * Matrix.inner products products))
                      Mauchly = root |> Option.map (mauchly products (float df)) }
