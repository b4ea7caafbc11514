namespace Inference.Core.Mixed

open System
open Inference.Numerics

// Here V = I + Z Γ Z′, in units of the error variance, and V₁ = I + Z₁ Γ Z₁′ has the leading effects alone.

/// Γ over all effects, with its principal axes. On those axes no step below takes a difference of large numbers.
[<NoComparison; NoEquality>]
type internal Relative = { Gamma: Matrix; Principal: Spectrum }

/// What the other effects add once the leading ones are eliminated, with F = Z₂′V₁⁻¹Z₂.
[<NoComparison; NoEquality>]
type internal SchurComplement =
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

/// What the Schur complement makes of A′V₁⁻¹Z₂.
[<NoComparison; NoEquality>]
type internal SchurSolution =
    {
        /// A′V⁻¹Z₂.
        Scores: Matrix
        /// A′V⁻¹Z₂Γ.
        Predicted: Matrix
        /// A′V₁⁻¹A − A′V⁻¹A.
        Gain: Matrix
    }

/// On its principal axes Γ = Λ² is diagonal, and everything is a rescaling of S = (I + ΛFΛ)⁻¹.
module internal SchurComplement =
    /// Stands for a variance of 0 where the Schur complement is divided by a standard deviation. It changes no digit of V.
    [<Literal>]
    let private LeastVariance = 1e-40

    /// rows × m, where m acts on the Schur complement's effects alike at every level.
    let mixed (plan: Arrangement) (batch: Batch) (m: Matrix) (rows: Matrix) : Matrix =
        let result = Matrix.zeros rows.Length batch.SchurComplement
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

    /// m′ a m for a matrix over the Schur complement, where m is orthogonal.
    let private rotated (plan: Arrangement) (batch: Batch) (m: Matrix) (a: Matrix) : Matrix =
        let mutable turns = false
        for r in plan.Others do
            turns <- turns || m[r][r] <> 1.0
            for s in plan.Others do
                turns <- turns || (r <> s && m[r][s] <> 0.0)
        if turns then Matrix.transpose (mixed plan batch m (Matrix.transpose (mixed plan batch m a))) else a

    let private timesColumns (factors: float[]) (rows: Matrix) : Matrix =
        let result = Matrix.zeros rows.Length factors.Length
        for i in 0 .. rows.Length - 1 do
            Vectors.addProducts result[i] 1.0 rows[i] factors
        result

    /// Factorises the Schur complement F, which it overwrites, and solves for `before` = A′V₁⁻¹Z₂.
    let solve
        (plan: Arrangement)
        (batch: Batch)
        (relative: Relative)
        (b: Matrix)
        (unturned: Matrix)
        (before: Matrix)
        : (SchurComplement * SchurSolution) option =
        let size, axes, ontoAxes =
            batch.SchurComplement, relative.Principal.Axes, Matrix.transpose relative.Principal.Axes
        let f, lambda, reciprocals = rotated plan batch ontoAxes unturned, Vectors.zeros size, Vectors.zeros size
        for r in plan.Others do
            for i in batch.Offsets[r] .. batch.Offsets[r] + batch.Sizes[r] - 1 do
                lambda[i] <- sqrt (Math.Max(relative.Principal.Values[r], LeastVariance))
                reciprocals[i] <- 1.0 / lambda[i]
        let inner = Matrix.identity size
        for i in 0 .. size - 1 do
            Vectors.addProducts inner[i] lambda[i] f[i] lambda
        match Symmetric.inverseRoot inner with
        | None -> None
        | Some root ->
            // Going through the triangular factor keeps the rounding of the gain from growing with Γ.
            let whitened = Matrix.dots (timesColumns lambda (mixed plan batch ontoAxes before)) root
            let solved = Matrix.product whitened root
            let solution =
                { Scores = mixed plan batch axes (timesColumns reciprocals solved)
                  Predicted = mixed plan batch axes (timesColumns lambda solved)
                  Gain = Matrix.gram whitened }
            let s = Symmetric.inverseFrom root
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
            let schur =
                { B = b
                  J = rotated plan batch axes j
                  C = rotated plan batch axes c
                  T = rotated plan batch axes t
                  LogDeterminant = logDeterminant }
            Some(schur, solution)
