namespace Inference.Numerics

open System

/// A symmetric matrix as Σ Values[i] Axes[i] Axes[i]′, with orthonormal axes in no particular order.
[<NoComparison; NoEquality>]
type internal Spectrum = { Values: float[]; Axes: Matrix }

/// Factorisations of symmetric matrices.
module internal Symmetric =
    /// The size up to which a factorisation is not split in halves.
    [<Literal>]
    let private Unsplit = 48

    /// Jacobi's method converges quadratically, in under ten sweeps as a rule.
    [<Literal>]
    let private MostSweeps = 60

    /// Fills `inverse` with L⁻¹ row by row. Gives the first row whose pivot is at most its floor, or else the size.
    let private fillInverseRoot (a: Matrix) (floors: float[]) (inverse: Matrix) : int =
        let mutable i = 0
        let mutable positive = true
        while positive && i < a.Length do
            let mutable pivot = a[i][i]
            for j in 0 .. i - 1 do
                let entry = Vectors.dotOfFirst (j + 1) inverse[j] a[i]
                pivot <- pivot - entry * entry
                Vectors.addScaled inverse[i] -entry inverse[j]
            positive <- pivot > floors[i]
            if positive then
                inverse[i][i] <- 1.0
                inverse[i] <- Vectors.scaled (1.0 / sqrt pivot) inverse[i]
                i <- i + 1
        i

    let private floorsOf (share: float) (a: Matrix) : float[] =
        let floors = Vectors.zeros a.Length
        for i in 0 .. a.Length - 1 do
            floors[i] <- share * abs (a[i][i])
        floors

    let rec private inverseRootAbove (floors: float[]) (a: Matrix) : Matrix option =
        let inverse = Matrix.zeros a.Length a.Length
        if a.Length <= Unsplit then
            if fillInverseRoot a floors inverse = a.Length then Some inverse else None
        else
            let half = a.Length / 2
            let rest = a.Length - half
            match inverseRootAbove floors (Matrix.block a 0 half 0 half) with
            | None -> None
            | Some top ->
                let below = Matrix.dots (Matrix.block a half rest 0 half) top
                let complement = Matrix.block a half rest half rest
                Matrix.addLowerGram complement -1.0 below
                match inverseRootAbove (Vectors.slice floors half rest) complement with
                | None -> None
                | Some bottom ->
                    Matrix.setBlock inverse 0 0 top
                    Matrix.setBlock inverse half half bottom
                    Matrix.setBlock
                        inverse
                        half
                        0
                        (Matrix.product bottom (Matrix.product (Matrix.scaled -1.0 below) top))
                    Some inverse

    /// L⁻¹, where a = L L′ and L is lower triangular. None if a pivot is not positive beyond rounding.
    let inverseRoot (a: Matrix) : Matrix option = inverseRootAbove (floorsOf 1e-14 a) a

    /// The first row that keeps no more than `share` of its diagonal entry once the earlier rows are eliminated.
    let firstDependent (share: float) (a: Matrix) : int option =
        let row = fillInverseRoot a (floorsOf share a) (Matrix.zeros a.Length a.Length)
        if row < a.Length then Some row else None

    /// a⁻¹, from L⁻¹.
    let inverseFrom (inverseRoot: Matrix) : Matrix = Matrix.gram (Matrix.transpose inverseRoot)

    /// log |a|, from L⁻¹.
    let logDeterminantFrom (inverseRoot: Matrix) : float =
        let mutable total = 0.0
        for i in 0 .. inverseRoot.Length - 1 do
            total <- total - 2.0 * log (inverseRoot[i][i])
        total

    let private rotateRows (a: Matrix) (i: int) (j: int) (cosine: float) (sine: float) : unit =
        let first, second = a[i], a[j]
        for k in 0 .. first.Length - 1 do
            let x, y = first[k], second[k]
            first[k] <- cosine * x - sine * y
            second[k] <- sine * x + cosine * y

    /// Jacobi's method, for small matrices. It keeps a block-diagonal pattern.
    let spectrum (matrix: Matrix) : Spectrum =
        let a, axes = Matrix.copy matrix, Matrix.identity matrix.Length
        let mutable sweeps = 0
        let mutable rotated = true
        while rotated && sweeps < MostSweeps do
            rotated <- false
            sweeps <- sweeps + 1
            for i in 0 .. a.Length - 1 do
                for j in i + 1 .. a.Length - 1 do
                    let first, second, cross = a[i][i], a[j][j], a[i][j]
                    if abs cross > 1e-17 * sqrt (abs (first * second)) then
                        let ratio = (second - first) / (2.0 * cross)
                        let tangent = Math.CopySign(1.0, ratio) / (abs ratio + sqrt (1.0 + ratio * ratio))
                        let cosine = 1.0 / sqrt (1.0 + tangent * tangent)
                        rotateRows a i j cosine (tangent * cosine)
                        rotateRows axes i j cosine (tangent * cosine)
                        a[i][i] <- first - tangent * cross
                        a[j][j] <- second + tangent * cross
                        a[i][j] <- 0.0
                        a[j][i] <- 0.0
                        for k in 0 .. a.Length - 1 do
                            a[k][i] <- a[i][k]
                            a[k][j] <- a[j][k]
                        rotated <- true
        let values = Vectors.zeros a.Length
        for i in 0 .. a.Length - 1 do
            values[i] <- a[i][i]
        { Values = values; Axes = axes }

    /// The symmetric matrix whose lower triangle lies row by row in `values`, from `start` on.
    let unpack (size: int) (values: float[]) (start: int) : Matrix =
        let result = Matrix.zeros size size
        for r in 0 .. size - 1 do
            for s in 0..r do
                result[r][s] <- values[start + r * (r + 1) / 2 + s]
                result[s][r] <- result[r][s]
        result

    /// Adds factor × (u v′ + v u′)/2 to a lower triangle that lies row by row in `values`, from `start` on.
    let addPacked (values: float[]) (start: int) (factor: float) (u: float[]) (v: float[]) : unit =
        for r in 0 .. u.Length - 1 do
            for s in 0..r do
                let place = start + r * (r + 1) / 2 + s
                values[place] <- values[place] + 0.5 * factor * (u[r] * v[s] + u[s] * v[r])
