namespace Inference.Core.Mixed

open System
open Inference.Numerics

/// A batch at one value of Γ.
[<NoComparison; NoEquality>]
type internal Eliminated =
    {
        Batch: Batch
        /// D = Z₁′V₁⁻¹Z₁.
        D: Stack
        /// Γ(I + Z₁′Z₁Γ)⁻¹, the covariance of the leading effects given the data and all other effects.
        Predictor: Stack
        SchurComplement: SchurComplement option
        /// A′V⁻¹Z, effect by effect.
        U: Matrix[]
        LogDeterminant: float
        /// A′A − A′V⁻¹A.
        Explained: Matrix
    }

/// V⁻¹ by Woodbury's identity, in two stages: the block-diagonal leading effects, and then the dense Schur complement.
module internal Elimination =
    /// Writes rows over the Schur complement into the places of its effects.
    let private split (plan: Arrangement) (batch: Batch) (rows: Matrix) (byEffect: Matrix[]) : unit =
        for r in plan.Others do
            byEffect[r] <- Matrix.block rows 0 rows.Length batch.Offsets[r] batch.Sizes[r]

    /// Goes from V₁ to V. `shrink` is (I + Z₁′Z₁Γ)⁻¹, and `predicted` is ΓZ₁′V₁⁻¹A.
    let private addCorner
        (plan: Arrangement)
        (relative: Relative)
        (shrink: Stack)

        (predicted: Stack)
        (first: Eliminated)
        : Eliminated option =
        let batch, links = first.Batch, first.Batch.Links
        let b = Links.premultiply links shrink batch.Z1Z2
        let gammaB = Links.premultiply links first.Predictor batch.Z1Z2
        let f, taken = Matrix.copy batch.Z2Z2, Matrix.zeros batch.AZ2.Length batch.SchurComplement
        for r in 0 .. b.Length - 1 do
            Links.addCrossProduct links f -1.0 batch.Z1Z2[r] gammaB[r]
            Links.addToCorner links taken batch.Z1Z2[r] predicted[r]
        match SchurComplement.solve plan batch relative b f (Matrix.combine [| 1.0; -1.0 |] [| batch.AZ2; taken |]) with
        | None -> None
        | Some(schur, solution) ->
            let lessPredicted = Matrix.scaled -1.0 solution.Predicted
            for r in 0 .. b.Length - 1 do
                Links.addToLevels links first.U[plan.Leading[r]] b[r] lessPredicted
            split plan batch solution.Scores first.U
            Matrix.addScaled first.Explained 1.0 solution.Gain
            Some
                { first with
                    SchurComplement = Some schur
                    LogDeterminant = first.LogDeterminant + schur.LogDeterminant }

    /// The result holds until the workspace is next restarted.
    let eliminate (space: Workspace) (plan: Arrangement) (relative: Relative) (batch: Batch) : Eliminated option =
        space.Restart batch.Sizes[plan.Leading[0]]
        let k, width = plan.Leading.Length, batch.AZ2.Length
        let axes = Matrix.restricted relative.Principal.Axes plan.Leading
        let variances = Matrix.zeros k k
        for r in 0 .. k - 1 do
            variances[r][r] <- relative.Principal.Values[plan.Leading[r]]
        // With Γ diagonal, I + ΓZ₁′Z₁ is a positive definite matrix with its rows rescaled, and needs no pivoting.
        let turned = Stack.premultiply space variances (Stack.sandwich space axes batch.Z1Z1)
        let logDeterminant = Stack.invertPlusIdentity space turned
        let inverse, back = Stack.transpose turned, Matrix.transpose axes
        let shrink = Stack.sandwich space back inverse
        // Γ is applied on its axes too. Off them, the rounding of a large variance would leak into a small one.
        let predictor = Stack.sandwich space back (Stack.premultiply space variances inverse)
        let leading, predicted = Stack.product space shrink batch.Z1A, Stack.product space predictor batch.Z1A
        let u, explained = Array.zeroCreate<Matrix> plan.Design.Effects.Length, Matrix.zeros width width
        for r in 0 .. k - 1 do
            u[plan.Leading[r]] <- leading[r]
            Matrix.addDots explained 1.0 batch.Z1A[r] predicted[r]
        let first =
            { Batch = batch
              D = Stack.product space shrink batch.Z1Z1
              Predictor = predictor
              SchurComplement = None
              U = u
              LogDeterminant = logDeterminant
              Explained = explained }
        if batch.SchurComplement = 0 then Some first else addCorner plan relative shrink predicted first

    /// Rows over one effect's levels, times that effect's rows of Z′V⁻¹Z. The result is split by effect.
    let timesInverse
        (space: Workspace)
        (plan: Arrangement)
        (solved: Eliminated)
        (effect: int)
        (rows: Matrix)
        : Matrix[] =
        let batch, place = solved.Batch, Array.IndexOf(plan.Leading, effect)
        let result = Array.zeroCreate<Matrix> plan.Design.Effects.Length
        for r in 0 .. plan.Leading.Length - 1 do
            let part = space.Zeros rows.Length
            result[plan.Leading[r]] <- part
            if place >= 0 then
                for i in 0 .. rows.Length - 1 do
                    Vectors.addProducts part[i] 1.0 (solved.D[place][r]) rows[i]
        match solved.SchurComplement with
        | None -> ()
        | Some schur ->
            // Z′V⁻¹Z has the blocks D − BCB′, BJ′ and T.
            let dd = Matrix.zeros rows.Length batch.SchurComplement
            if place >= 0 then
                Links.addToCorner batch.Links dd schur.B[place] rows
            else
                Matrix.setBlock dd 0 batch.Offsets[effect] rows
            let back = if place >= 0 then Matrix.scaled -1.0 (Matrix.product dd schur.C) else Matrix.product dd schur.J
            for r in 0 .. plan.Leading.Length - 1 do
                Links.addToLevels batch.Links result[plan.Leading[r]] schur.B[r] back
            split plan batch (Matrix.dots dd (if place >= 0 then schur.J else schur.T)) result
        result
