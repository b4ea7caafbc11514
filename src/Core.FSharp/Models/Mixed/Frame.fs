namespace Inference.Core.Mixed

open System
open Inference.Numerics

/// Coordinates around a value of θ in which its limits are bounds on single coordinates. A covariance matrix is written
/// on its own principal axes, where it stays a covariance while its diagonal stays at or above 0.
[<NoComparison; NoEquality>]
type internal Frame =
    {
        /// Each coordinate's direction in θ.
        Directions: Matrix
        /// How far each coordinate may move, down and up, in one step.
        Lowest: float[]
        Highest: float[]
        /// The coordinates that lead off the boundary, if θ is on it.
        OffBoundary: bool[]
        /// Those of them that cannot lower the criterion.
        Held: bool[]
        /// The coordinates that are not estimated.
        Known: bool[]
        /// What the curvature of the boundary adds to each coordinate's second derivative.
        Curvature: float[]
        /// For a covariance, the coordinates of the two variances that it joins. Otherwise the coordinate itself.
        FirstEnd: int[]
        SecondEnd: int[]
    }

module internal Frame =
    /// An eigenvalue below this share of the largest is the rounding of a 0.
    [<Literal>]
    let private ZeroShare = 1e-14

    /// The share of the way to an open limit that one step may go.
    [<Literal>]
    let private Reach = 0.95

    /// The principal axes of a covariance in θ, with negative and negligible eigenvalues set to 0.
    let principal (size: int) (theta: float[]) (start: int) : Spectrum =
        let spectrum = Symmetric.spectrum (Symmetric.unpack size theta start)
        let mutable largest = 0.0
        for value in spectrum.Values do
            largest <- Math.Max(largest, abs value)
        for i in 0 .. size - 1 do
            if spectrum.Values[i] <= ZeroShare * largest then
                spectrum.Values[i] <- 0.0
        spectrum

    /// θ after a change, with each covariance moved to the nearest one that has no negative eigenvalue.
    let moved (domains: Domain[]) (theta: float[]) (change: float[]) : float[] =
        let result = Vectors.copy theta
        Vectors.addScaled result 1.0 change
        let mutable start = 0
        for domain in domains do
            match domain with
            | Domain.Covariance size ->
                let spectrum = principal size result start
                // A step that takes a whole covariance to 0 leaves the rounding of what it was.
                let rounding = ZeroShare * Matrix.trace (Symmetric.unpack size theta start)
                Array.Clear(result, start, domain.Count)
                for i in 0 .. size - 1 do
                    if spectrum.Values[i] > rounding then
                        Symmetric.addPacked result start spectrum.Values[i] spectrum.Axes[i] spectrum.Axes[i]
            | Domain.AtLeast floor when result[start] < floor + ZeroShare * theta[start] -> result[start] <- floor
            | _ -> ()
            start <- start + domain.Count
        result

    /// The gradient in one covariance, as a matrix. A parameter off the diagonal stands for two entries.
    let private slopeMatrix (size: int) (gradient: float[]) (start: int) : Matrix =
        let slopes = Matrix.scaled 0.5 (Symmetric.unpack size gradient start)
        for r in 0 .. size - 1 do
            slopes[r][r] <- 2.0 * slopes[r][r]
        slopes

    /// Turns the axes without variance so that the gradient is diagonal on them. Each then either helps or does not.
    let private alignNullAxes (spectrum: Spectrum) (slopes: Matrix) : unit =
        let nulls = ResizeArray<float[]>()
        for i in 0 .. spectrum.Values.Length - 1 do
            if spectrum.Values[i] = 0.0 then
                nulls.Add spectrum.Axes[i]
        if nulls.Count > 1 then
            let axes = nulls.ToArray()
            let turned = Matrix.product (Symmetric.spectrum (Matrix.sandwich axes slopes)).Axes axes
            for i in 0 .. axes.Length - 1 do
                Array.Copy(turned[i], axes[i], turned[i].Length)

    let private addCovariance (frame: Frame) (size: int) (theta: float[]) (gradient: float[]) (start: int) : unit =
        let spectrum, slopes = principal size theta start, slopeMatrix size gradient start
        alignNullAxes spectrum slopes
        let values, axes = spectrum.Values, spectrum.Axes
        let along = Matrix.sandwich axes slopes
        for r in 0 .. size - 1 do
            for s in 0..r do
                let i = start + r * (r + 1) / 2 + s
                Symmetric.addPacked frame.Directions[i] start (if r = s then 1.0 else 2.0) axes[r] axes[s]
                frame.FirstEnd[i] <- start + r * (r + 3) / 2
                frame.SecondEnd[i] <- start + s * (s + 3) / 2
                frame.OffBoundary[i] <- values[r] = 0.0 && values[s] = 0.0
                frame.Held[i] <- frame.OffBoundary[i] && (r <> s || along[r][r] >= 0.0)
                if r = s then
                    frame.Lowest[i] <- -values[r]
                elif (values[r] = 0.0) <> (values[s] = 0.0) then
                    // A covariance d with an axis of variance λ gives the empty axis a variance of d²/λ.
                    let slope = if values[r] = 0.0 then along[r][r] else along[s][s]
                    frame.Curvature[i] <- 2.0 * Math.Max(slope, 0.0) / (values[r] + values[s])

    let around (domains: Domain[]) (theta: float[]) (gradient: float[]) : Frame =
        let count = theta.Length
        let frame =
            { Directions = Matrix.zeros count count
              Lowest = Vectors.zeros count
              Highest = Vectors.zeros count
              OffBoundary = Array.zeroCreate count
              Held = Array.zeroCreate count
              Known = Array.zeroCreate count
              Curvature = Vectors.zeros count
              FirstEnd = Array.zeroCreate count
              SecondEnd = Array.zeroCreate count }
        for i in 0 .. count - 1 do
            frame.Lowest[i] <- -infinity
            frame.Highest[i] <- infinity
            frame.FirstEnd[i] <- i
            frame.SecondEnd[i] <- i
        let mutable start = 0
        for domain in domains do
            match domain with
            | Domain.Covariance size -> addCovariance frame size theta gradient start
            | Domain.Positive ->
                frame.Directions[start][start] <- 1.0
                frame.Lowest[start] <- -Reach * theta[start]
            | Domain.AtLeast floor ->
                frame.Directions[start][start] <- 1.0
                frame.Lowest[start] <- floor - theta[start]
                frame.OffBoundary[start] <- theta[start] = floor
                frame.Held[start] <- theta[start] = floor && gradient[start] >= 0.0
            | Domain.Known ->
                frame.OffBoundary[start] <- true
                frame.Held[start] <- true
                frame.Known[start] <- true
            | Domain.Correlation ->
                frame.Directions[start][start] <- 1.0
                frame.Lowest[start] <- -Reach * (1.0 + theta[start])
                frame.Highest[start] <- Reach * (1.0 - theta[start])
            start <- start + domain.Count
        frame

    /// A matrix of second derivatives in θ, in the frame's coordinates.
    let hessian (frame: Frame) (inTheta: Matrix) : Matrix =
        let result = Matrix.sandwich frame.Directions inTheta
        for i in 0 .. result.Length - 1 do
            result[i][i] <- result[i][i] + frame.Curvature[i]
        result

    /// The numbers of the coordinates that are not marked.
    let others (marked: bool[]) : int[] =
        let kept = ResizeArray<int>()
        for i in 0 .. marked.Length - 1 do
            if not marked[i] then
                kept.Add i
        kept.ToArray()
