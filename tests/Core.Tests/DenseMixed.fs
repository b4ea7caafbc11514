/// Mixed models on dense n × n matrices, straight from the definitions. It shares no arithmetic with the engine.
module internal Core.Tests.DenseMixed

open System
open MathNet.Numerics.LinearAlgebra
open Inference
open Inference.Core.Mixed

let vector (values: seq<float>) : Vector<float> = CreateVector.DenseOfEnumerable values
let ofRows (rows: float[][]) : Matrix<float> = CreateMatrix.DenseOfRowArrays rows
let square (size: int) (entry: int -> int -> float) : Matrix<float> = CreateMatrix.Dense<float>(size, size, entry)

/// A summand of V.
type Part =
    /// Columns whose coefficients have any covariance, and are independent between labels.
    | Effects of labels: string[] * columns: float[] list
    /// One variance within each label, and a correlation that depends on ρ and the steps between two visits.
    | Serial of labels: string[] * visits: int[] * correlation: (float -> int -> float)

    member this.Count =
        match this with
        | Effects(_, columns) -> columns.Length * (columns.Length + 1) / 2
        | Serial _ -> 2

/// X has full rank.
type DenseModel = { X: float[] list; Y: float[]; Parts: Part list }

let private packed (r: int) (s: int) = max r s * (max r s + 1) / 2 + min r s

let private byPart (model: DenseModel) (values: float[]) : (Part * float[]) list =
    model.Parts
    |> List.mapFold (fun start part -> (part, Array.sub values start part.Count), start + part.Count) 0
    |> fst

/// V, from each covariance's lower triangle and each serial part's σ² and ρ.
let covariance (model: DenseModel) (theta: float[]) : float[][] =
    let n = model.Y.Length
    let v = Array.init n (fun _ -> Array.zeroCreate<float> n)
    for part, own in byPart model theta do
        match part with
        | Effects(labels, columns) ->
            let z = Array.ofList columns
            for i in 0 .. n - 1 do
                for j in 0 .. n - 1 do
                    if String.Equals(labels[i], labels[j]) then
                        for r in 0 .. z.Length - 1 do
                            for s in 0 .. z.Length - 1 do
                                v[i][j] <- v[i][j] + z[r][i] * own[packed r s] * z[s][j]
        | Serial(labels, visits, correlation) ->
            for i in 0 .. n - 1 do
                for j in 0 .. n - 1 do
                    if String.Equals(labels[i], labels[j]) then
                        v[i][j] <- v[i][j] + own[0] * correlation own[1] (abs (visits[i] - visits[j]))
    v

/// −2 log restricted likelihood, by eliminating the matrix [V X y; X′ 0 0; y′ 0 0]. Infinite where V is not valid.
let criterion (model: DenseModel) (theta: float[]) : float =
    let n, p = model.Y.Length, model.X.Length
    let a =
        Array.append
            (covariance model theta)
            [| for column in model.X @ [ model.Y ] -> Array.append column (Array.zeroCreate (p + 1)) |]
    let mutable total = float (n - p) * log (2.0 * Math.PI)
    for k in 0 .. n + p - 1 do
        total <- total + log (if k < n then a[k][k] else -a[k][k])
        let column = [| for i in k + 1 .. n + p -> a[i][k] |]
        for i in k + 1 .. n + p do
            let row, factor = a[i], a[i][k] / a[k][k]
            for j in k + 1 .. i do
                row[j] <- row[j] - factor * column[j - k - 1]
    if Double.IsFinite total then total - a[n + p][n + p] else infinity

/// θ from parameters without limits: Cholesky factors, σ and atanh ρ.
let private ofFree (model: DenseModel) (free: float[]) : float[] =
    [| for part, own in byPart model free do
           match part with
           | Serial _ -> yield! [ own[0] * own[0]; tanh own[1] ]
           | Effects(_, columns) ->
               for r in 0 .. columns.Length - 1 do
                   for s in 0..r -> Seq.sum (seq { for k in 0..s -> own[packed r k] * own[packed s k] }) |]

let private toFree (model: DenseModel) (theta: float[]) : float[] =
    [| for part, own in byPart model theta do
           match part with
           | Serial _ -> yield! [ sqrt own[0]; Math.Atanh own[1] ]
           | Effects(_, columns) ->
               let l = Array.zeroCreate<float> own.Length
               for r in 0 .. columns.Length - 1 do
                   for s in 0..r do
                       let rest = own[packed r s] - List.sum [ for k in 0 .. s - 1 -> l[packed r k] * l[packed s k] ]
                       if r = s then
                           l[packed r s] <- if rest > 1e-12 * own[packed r s] then sqrt rest else 0.0
                       elif l[packed s s] > 0.0 then
                           l[packed r s] <- rest / l[packed s s]
               yield! l |]

/// θ from the engine's report.
let thetaOf (model: DenseModel) (components: VarianceRow list) : float[] =
    let take (rest: VarianceRow list) (part: Part) =
        match part with
        | Serial _ -> [ rest.Head.Variance; Seq.head rest.Head.Correlations.Values ], rest.Tail
        | Effects(_, columns) ->
            let own, later = List.splitAt columns.Length rest
            [ for r, one in List.indexed own do
                  for other in List.take r own do
                      one.Sd
                      * other.Sd
                      * (entriesOf one.Correlations |> List.filter (fst >> (=) other.Term) |> List.sumBy snd)
                  one.Variance ],
            later
    List.mapFold take components model.Parts |> fst |> List.concat |> Array.ofList

/// The least criterion that Nelder and Mead's simplex finds from unit variances.
let slowFit (model: DenseModel) : float =
    let f (free: float[]) = criterion model (ofFree model free), free
    let start =
        [| for part in model.Parts do
               match part with
               | Serial _ -> yield! [ 1.0; 0.1 ]
               | Effects(_, columns) ->
                   for r in 0 .. columns.Length - 1 do
                       for s in 0..r -> if r = s then 1.0 else 0.0 |]
    let k = start.Length
    let mutable simplex =
        Array.init (k + 1) (fun i -> f (start |> Array.mapi (fun j x -> if i = j then x - 0.4 else x)))
        |> Array.sortBy fst
    let mutable steps = 0
    while steps < 200 * k && fst simplex[k] - fst simplex[0] > 1e-8 do
        let current = simplex
        let centre = Array.init k (fun j -> current[.. k - 1] |> Array.averageBy (fun (_, x) -> x[j]))
        let along (t: float) = f (Array.map2 (fun c x -> c + t * (x - c)) centre (snd current[k]))
        let reflected = along -1.0
        let candidate =
            if fst reflected < fst current[0] then List.minBy fst [ reflected; along -2.0 ]
            elif fst reflected < fst current[k - 1] then reflected
            else along 0.5
        let shrunk (_, x) = f (Array.map2 (fun a b -> 0.5 * (a + b)) (snd current[0]) x)
        simplex <-
            Array.sortBy
                fst
                (if fst candidate < fst current[k] then
                     Array.updateAt k candidate current
                 else
                     Array.map shrunk current)
        steps <- steps + 1
    fst simplex[0]

let private moved (values: float[]) (i: int) (step: float) = Array.updateAt i (values[i] + step) values

/// Estimates and their small-sample df at a given θ.
type Oracle(model: DenseModel, theta: float[]) =
    let x, y = CreateMatrix.DenseOfColumnArrays<float>(Array.ofList model.X), vector model.Y
    let vAt (at: float[]) = ofRows (covariance model at)
    let phiAt (at: float[]) = (x.Transpose() * (vAt at).Inverse() * x).Inverse()
    let inverse, phi, all = (vAt theta).Inverse(), phiAt theta, [ 0 .. theta.Length - 1 ]
    let beta = phi * x.Transpose() * inverse * y
    let projection = inverse - inverse * x * phi * x.Transpose() * inverse
    let vs = [| for i in all -> (vAt (moved theta i 1e-5) - vAt (moved theta i -1e-5)) / 2e-5 |]
    let u = inverse * x
    let ps = vs |> Array.map (fun v -> -u.Transpose() * v * u)
    let projected = vs |> Array.map (fun v -> projection * v)
    let w = (square theta.Length (fun i j -> 0.5 * (projected[i] * projected[j]).Trace())).Inverse()
    let overPairs (term: int -> int -> float) =
        List.sum
            [ for i in all do
                  for j in all -> w[i, j] * term i j ]

    let adjusted =
        [ for i in all do
              for j in all -> w[i, j] * (u.Transpose() * vs[i] * inverse * vs[j] * u - ps[i] * phi * ps[j]) ]
        |> List.reduce (+)
        |> fun bias -> phi + 2.0 * phi * bias * phi

    // As in lmerTest: numerical derivatives in the Cholesky factors, in which a boundary is an ordinary optimum.
    let free, h = toFree model theta, 2e-4

    let observed =
        lazy
            (let at i a j b = criterion model (ofFree model (moved (moved free i a) j b))
             let second i j = (at i h j h - at i h j -h - at i -h j h + at i -h j -h) / (4.0 * h * h)
             2.0 * (square free.Length second).Inverse())

    let slopes =
        lazy
            [ for i in all ->
                  (phiAt (ofFree model (moved free i h)) - phiAt (ofFree model (moved free i -h))) / (2.0 * h) ]

    let satterthwaiteDf (l: Vector<float>) =
        let g = vector [ for slope in slopes.Value -> l * slope * l ]
        2.0 * (l * phi * l) ** 2.0 / (g * observed.Value * g)

    member _.Row(method: Inference.Core.DfMethod, weights: float[]) : MixedSupport.Row =
        let l = vector weights
        let g = ps |> Array.map (fun p -> l * phi * p * phi * l)
        match method with
        | Inference.Core.DfMethod.KenwardRoger ->
            { Estimate = l * beta
              Se = sqrt (l * adjusted * l)
              Df = 2.0 * (l * phi * l) ** 2.0 / overPairs (fun i j -> g[i] * g[j]) }
        | Inference.Core.DfMethod.Satterthwaite ->
            { Estimate = l * beta; Se = sqrt (l * phi * l); Df = satterthwaiteDf l }

    /// The scaled F and its denominator df.
    member _.Test(method: Inference.Core.DfMethod, rows: float[] list) : float * float =
        let l, q = ofRows (Array.ofList rows), float rows.Length
        let wald (c: Matrix<float>) = (l * beta) * (l * c * l.Transpose()).Inverse() * (l * beta) / q
        match method with
        | Inference.Core.DfMethod.KenwardRoger ->
            let big = l.Transpose() * (l * phi * l.Transpose()).Inverse() * l
            let parts = ps |> Array.map (fun p -> big * phi * p * phi)
            let a1, a2 =
                overPairs (fun i j -> parts[i].Trace() * parts[j].Trace()),
                overPairs (fun i j -> (parts[i] * parts[j]).Trace())
            let b, g = (a1 + 6.0 * a2) / (2.0 * q), ((q + 1.0) * a1 - (q + 4.0) * a2) / ((q + 2.0) * a2)
            let c (top: float) = top / (3.0 * q + 2.0 * (1.0 - g))
            let mean = 1.0 / (1.0 - a2 / q)
            let variance = 2.0 / q * (1.0 + c g * b) / ((1.0 - c (q - g) * b) ** 2.0 * (1.0 - c (q + 2.0 - g) * b))
            let m = 4.0 + (q + 2.0) / (q * variance / (2.0 * mean * mean) - 1.0)
            m / (mean * (m - 2.0)) * wald adjusted, m
        | Inference.Core.DfMethod.Satterthwaite ->
            // The rows are first made orthonormal under least squares, which frees the result of their coding.
            let basis = (l * (x.Transpose() * x).Inverse() * l.Transpose()).Cholesky().Factor.Inverse() * l
            let axes = (basis * phi * basis.Transpose()).Evd(Symmetricity.Symmetric).EigenVectors.Transpose() * basis
            let mean = axes.EnumerateRows() |> Seq.map satterthwaiteDf |> Seq.sumBy (fun df -> df / (df - 2.0))
            wald phi, 2.0 * mean / (mean - q)

    /// y less the fixed effects and the predictions of the first few parts.
    member _.Conditional(randomParts: int) : float[] =
        let kept = model.Parts |> List.take randomParts |> List.sumBy _.Count
        let shared = vAt (theta |> Array.mapi (fun i value -> if i < kept then value else 0.0))
        (y - x * beta - shared * projection * y).ToArray()
