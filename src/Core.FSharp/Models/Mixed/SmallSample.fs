namespace Inference.Core.Mixed

open System
open Inference.Core
open Inference.Numerics
open MathNet.Numerics.LinearAlgebra


/// Scale × Wald / Rank is referred to F(Rank, Df).
type internal FReference = { Rank: int; Scale: float; Df: float }

/// The uncertainty of the coefficients, in coordinates where their plain covariance Φ is the identity.
[<NoComparison; NoEquality>]
type internal Uncertainty =
    {
        Method: DfMethod
        /// The change in Φ for one standard error of each of some uncorrelated combinations of θ. With these Gₖ,
        /// g′Wg = Σ (l′Gₖl)².
        Changes: Matrix[]
        /// Kenward and Roger's adjusted covariance, or Φ itself.
        Covariance: Matrix
        /// n − p, for a combination without variance.
        ResidualDf: float
        /// Where the error variance is known, a combination that no other variance touches has these df.
        MostDf: float
    }

/// Kenward and Roger's (1997) and Satterthwaite's approximations.
module internal SmallSample =
    /// Two of Kenward and Roger's sums that agree this closely are equal but for rounding.
    [<Literal>]
    let private Agreement = 1e-9

    /// Jacobi's method is the quicker to start, and the slower from about this size.
    [<Literal>]
    let private JacobiSize = 60

    /// Rows R with R′R = W, the covariance of θ̂. The derivatives are those of −2 log L, so W is twice their inverse.
    let rootOfW (method: DfMethod) (optimum: Optimum) : Matrix =
        let frame = optimum.Frame
        let free, information =
            match method with
            | DfMethod.KenwardRoger ->
                Frame.others frame.Known, Matrix.sandwich frame.Directions optimum.Derivatives.Expected
            | DfMethod.Satterthwaite -> Frame.others frame.OffBoundary, Frame.hessian frame optimum.Derivatives.Observed
        match Symmetric.inverseRoot (Matrix.restricted information free) with
        | None ->
            let remedy = "Leave out a random term, or use a simpler covariance."
            refuse (InferenceError.Data("The data cannot tell how precise the variances are. " + remedy))
        | Some root ->
            let directions = Matrix.zeros free.Length 0
            for k in 0 .. free.Length - 1 do
                directions[k] <- frame.Directions[free[k]]
            Matrix.scaled (sqrt 2.0) (Matrix.product root directions)

    let uncertainty (method: DfMethod) (optimum: Optimum) (rows: int64) : Uncertainty =
        let p, root, parts = optimum.Point.InverseRoot.Length, rootOfW method optimum, optimum.Derivatives.Sensitivity
        let changes, covariance = Matrix.combinations root parts.Forms, Matrix.identity p
        for k in 0 .. changes.Length - 1 do
            changes[k] <- Matrix.block changes[k] 0 p 0 p
        if method.IsKenwardRoger then
            // Φ + 2Φ{Σ Wᵢⱼ(Qᵢⱼ − PᵢΦPⱼ)}Φ.
            let weighted = parts.Weighted(Matrix.gram (Matrix.transpose root))
            Matrix.addScaled covariance 1.0 (Matrix.plusTranspose (Matrix.block weighted 0 p 0 p))
            for change in changes do
                Matrix.addDots covariance -2.0 change change
        { Method = method
          Changes = changes
          Covariance = covariance
          ResidualDf = float (rows - int64 p)
          MostDf = infinity }

    /// 2 (l′Φl)² / g′Wg.
    let df (uncertainty: Uncertainty) (variance: float) (gWg: float) : float =
        if variance > 0.0 && gWg > 0.0 then
            min uncertainty.MostDf (2.0 * variance * variance / gWg)
        else
            uncertainty.ResidualDf

    let private dfOf (uncertainty: Uncertainty) (l: float[]) : float =
        let mutable gWg = 0.0
        for change in uncertainty.Changes do
            let g = Vectors.dot l (Matrix.apply change l)
            gWg <- gWg + g * g
        df uncertainty (Vectors.dot l l) gWg

    /// The scaled F of Kenward and Roger (1997), for orthonormal rows.
    let private kenwardRoger (uncertainty: Uncertainty) (rows: Matrix) : FReference =
        let q = float rows.Length
        let mutable a1 = 0.0
        let mutable a2 = 0.0
        for change in uncertainty.Changes do
            let within = Matrix.sandwich rows change
            a1 <- a1 + Matrix.trace within * Matrix.trace within
            a2 <- a2 + Matrix.inner within within
        // The two exact cases are written out, since the general formulas are 0/0 for them at 2 df.
        let oneStratum = { Rank = rows.Length; Scale = 1.0; Df = 2.0 * q / a2 }
        let test =
            if not (oneStratum.Df < uncertainty.MostDf) then
                { oneStratum with Df = uncertainty.MostDf }
            elif abs (a1 - q * a2) <= Agreement * a1 then
                oneStratum
            elif abs (2.0 * a2 - (q + 1.0) * a1) <= Agreement * a2 then
                let hotelling = 2.0 * q / a1
                { oneStratum with Scale = (hotelling - q + 1.0) / hotelling; Df = hotelling - q + 1.0 }
            else
                let b = (a1 + 6.0 * a2) / (2.0 * q)
                let g = ((q + 1.0) * a1 - (q + 4.0) * a2) / ((q + 2.0) * a2)
                let perC = b / (3.0 * q + 2.0 * (1.0 - g))
                let overMean = 1.0 - a2 / q
                let ratio = overMean / (1.0 - (q - g) * perC)
                let qRho = ratio * ratio * (1.0 + g * perC) / (1.0 - (q + 2.0 - g) * perC)
                let m = 4.0 + (q + 2.0) / (qRho - 1.0)
                { oneStratum with Scale = m * overMean / (m - 2.0); Df = m }
        // With very few units no F law has the two moments. The df then match the mean to first order.
        if test.Df > 0.0 && test.Scale > 0.0 && Double.IsFinite(test.Df * test.Scale) then
            test
        else
            oneStratum

    let private largeAxes (a: Matrix) : Matrix =
        (CreateMatrix.DenseOfRowArrays a).Evd(Symmetricity.Symmetric).EigenVectors.ToColumnArrays()

    /// Fai and Cornelius (1996): the F whose mean is that of the average of independent t².
    let private faiCornelius (uncertainty: Uncertainty) (rows: Matrix) : FReference =
        let covariance = Matrix.gram rows
        let axes = if rows.Length <= JacobiSize then (Symmetric.spectrum covariance).Axes else largeAxes covariance
        let mutable least = infinity
        let mutable excess = 0.0
        for l in Matrix.product axes rows do
            let own = dfOf uncertainty l
            least <- Math.Min(least, own)
            excess <- excess + 1.0 / (own - 2.0)
        // At 2 df or fewer a t² has no mean, and the heaviest tail rules.
        { Rank = rows.Length
          Scale = 1.0
          Df = (if least <= 2.0 then least else 2.0 + float rows.Length / excess) }

    /// The test of the space that some independent rows span. Satterthwaite's depends on the rows, up to a rotation.
    let test (uncertainty: Uncertainty) (rows: Matrix) : FReference =
        match uncertainty.Method with
        | _ when rows.Length = 0 -> { Rank = 0; Scale = 1.0; Df = uncertainty.ResidualDf }
        | DfMethod.Satterthwaite -> faiCornelius uncertainty rows
        | DfMethod.KenwardRoger ->
            let axes = ResizeArray<float[]>()
            for row in rows do
                Vectors.extendAxes axes 0.0 row
            kenwardRoger uncertainty (axes.ToArray())
