namespace Inference.Core.Mixed

open System

// Here V = I + Z Γ Z′, in units of the error variance, and V₁ = I + Z₁ Γ Z₁′ has the leading effects alone.

/// Γ over all effects, with its principal axes. On those axes no step below takes a difference of large numbers.
[<NoComparison; NoEquality>]
type internal Relative = { Gamma: Matrix; Principal: Spectrum }

/// What the other effects add once the leading ones are eliminated, with F = Z₂′V₁⁻¹Z₂.
[<NoComparison; NoEquality>]
type internal Corner =
    {
        /// B = Z₁′V₁⁻¹Z₂, at the links.
        B: Matrix
        /// J = (I + FΓ)⁻¹, so that Z₂′V⁻¹ = J Z₂′V₁⁻¹.
        J: Matrix
        /// C = ΓJ, so that V⁻¹ = V₁⁻¹ − V₁⁻¹Z₂ C Z₂′V₁⁻¹.
        C: Matrix
        /// Z₂′V⁻¹Z₂.
        T: Matrix
        /// log |I + FΓ|.
        LogDeterminant: float
    }

/// A batch at one value of Γ.
[<NoComparison; NoEquality>]
type internal Eliminated =
    {
        Batch: Batch
        /// D = Z₁′V₁⁻¹Z₁.
        D: Stack
        Corner: Corner option
        /// A′V⁻¹Z, effect by effect.
        U: Matrix[]
        LogDeterminant: float
        /// A′A − A′V⁻¹A.
        Explained: Matrix
    }

/// V⁻¹ by Woodbury's identity, in two stages: the block-diagonal leading effects, and then the dense corner.
module internal Elimination =
    /// Stands for a variance of 0 where the corner is divided by a standard deviation. It changes no digit of V.
    [<Literal>]
    let private LeastVariance = 1e-40

    /// rows × m, where m acts on the corner's effects alike at every level.
    let mixed (plan: Arrangement) (batch: Batch) (m: Matrix) (rows: Matrix) : Matrix =
        let result = Matrix.zeros rows.Length batch.Corner
        for r in plan.Others do
            for s in plan.Others do
                if m[r][s] <> 0.0 then
                    for i in 0 .. rows.Length - 1 do
                        Vectors.addScaledPart
                            result[i]
                            batch.Offsets[s]
                            (m[r][s])
                            rows[i]
                            batch.Offsets[r]
                            batch.Sizes[r]
        result

    /// m′ a m for a matrix over the corner, where m is orthogonal.
    let private rotated (plan: Arrangement) (batch: Batch) (m: Matrix) (a: Matrix) : Matrix =
        let mutable turns = false
        for r in plan.Others do
            turns <- turns || m[r][r] <> 1.0
            for s in plan.Others do
                turns <- turns || (r <> s && m[r][s] <> 0.0)
        if turns then Matrix.transpose (mixed plan batch m (Matrix.transpose (mixed plan batch m a))) else a

    /// With Γ = Λ² diagonal, J, C and T are all rescalings of S = (I + ΛFΛ)⁻¹, so one inverse gives the three.
    let private cornerOf
        (plan: Arrangement)
        (batch: Batch)
        (relative: Relative)
        (b: Matrix)
        (unturned: Matrix)
        : Corner option =
        let size, axes = batch.Corner, relative.Principal.Axes
        let f, lambda = rotated plan batch (Matrix.transpose axes) unturned, Vectors.zeros size
        for r in plan.Others do
            for level in 0 .. batch.Sizes[r] - 1 do
                lambda[batch.Offsets[r] + level] <- sqrt (Math.Max(relative.Principal.Values[r], LeastVariance))
        let inner = Matrix.identity size
        for i in 0 .. size - 1 do
            Vectors.addProducts inner[i] lambda[i] f[i] lambda
        match Symmetric.inverseRoot inner with
        | None -> None
        | Some root ->
            let s, reciprocals = Symmetric.inverseFrom root, Vectors.zeros size
            for i in 0 .. size - 1 do
                reciprocals[i] <- 1.0 / lambda[i]
            // These matrices can be large, so the three take the storage of those that are no longer needed.
            let j, c, t = inner, root, f
            let logDeterminant = Symmetric.logDeterminantFrom root
            for i in 0 .. size - 1 do
                Vectors.setProducts j[i] reciprocals[i] s[i] lambda
                Vectors.setProducts c[i] lambda[i] s[i] lambda
                // T = Λ⁻¹(I − S)Λ⁻¹ = JF. On the diagonal the first form cancels for a small λ, the second for a large.
                let diagonal =
                    if s[i][i] < 0.5 then (1.0 - s[i][i]) / (lambda[i] * lambda[i]) else Vectors.dot j[i] f[i]
                Vectors.setProducts t[i] -reciprocals[i] s[i] reciprocals
                t[i][i] <- diagonal
            Some
                { B = b
                  J = rotated plan batch axes j
                  C = rotated plan batch axes c
                  T = rotated plan batch axes t
                  LogDeterminant = logDeterminant }

    /// Writes rows over the corner into the places of its effects.
    let split (plan: Arrangement) (batch: Batch) (rows: Matrix) (byEffect: Matrix[]) : unit =
        for r in plan.Others do
            byEffect[r] <- Matrix.block rows 0 rows.Length batch.Offsets[r] batch.Sizes[r]

    /// Goes from V₁ to V. `shrink` is (I + Z₁′Z₁Γ)⁻¹ and `predicted` is ΓZ₁′V₁⁻¹A.
    let private addCorner
        (plan: Arrangement)
        (relative: Relative)
        (shrink: Stack)
        (predicted: Stack)
        (first: Eliminated)
        : Eliminated option =
        let batch, links = first.Batch, first.Batch.Links
        let b = Links.premultiply links shrink batch.Z1Z2
        let gammaB = Matrix.product (Matrix.restricted relative.Gamma plan.Leading) b
        let f, taken = Matrix.copy batch.Z2Z2, Matrix.zeros batch.AZ2.Length batch.Corner
        for r in 0 .. b.Length - 1 do
            Links.addCrossProduct links f -1.0 batch.Z1Z2[r] gammaB[r]
            Links.addToCorner links taken batch.Z1Z2[r] predicted[r]
        match cornerOf plan batch relative b f with
        | None -> None
        | Some corner ->
            let before = Matrix.copy batch.AZ2
            Matrix.addScaled before -1.0 taken
            let after = Matrix.dots before corner.J
            let lessPredicted = Matrix.scaled -1.0 (mixed plan batch relative.Gamma after)
            for r in 0 .. b.Length - 1 do
                Links.addToLevels links first.U[plan.Leading[r]] b[r] lessPredicted
            split plan batch after first.U
            Matrix.addDots first.Explained -1.0 before lessPredicted
            Some { first with Corner = Some corner; LogDeterminant = first.LogDeterminant + corner.LogDeterminant }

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
        let shrink = Stack.transpose (Stack.sandwich space (Matrix.transpose axes) turned)
        let leading = Stack.product space shrink batch.Z1A
        let predicted = Stack.premultiply space (Matrix.restricted relative.Gamma plan.Leading) leading
        let u, explained = Array.zeroCreate<Matrix> plan.Design.Effects.Length, Matrix.zeros width width
        for r in 0 .. k - 1 do
            u[plan.Leading[r]] <- leading[r]
            Matrix.addDots explained 1.0 batch.Z1A[r] predicted[r]
        let first =
            { Batch = batch
              D = Stack.product space shrink batch.Z1Z1
              Corner = None
              U = u
              LogDeterminant = logDeterminant
              Explained = explained }
        if batch.Corner = 0 then Some first else addCorner plan relative shrink predicted first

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
        match solved.Corner with
        | None -> ()
        | Some corner ->
            // Z′V⁻¹Z has the blocks D − BCB′, BJ′ and T.
            let wide = Matrix.zeros rows.Length batch.Corner
            if place >= 0 then
                Links.addToCorner batch.Links wide corner.B[place] rows
            else
                Matrix.setBlock wide 0 batch.Offsets[effect] rows
            let back =
                if place >= 0 then
                    Matrix.scaled -1.0 (Matrix.product wide corner.C)
                else
                    Matrix.product wide corner.J
            for r in 0 .. plan.Leading.Length - 1 do
                Links.addToLevels batch.Links result[plan.Leading[r]] corner.B[r] back
            split plan batch (Matrix.dots wide (if place >= 0 then corner.J else corner.T)) result
        result
