namespace Inference.Core.Mixed

open System
open Inference
open Inference.Numerics

/// An entry h of a symmetric matrix that is kept as H + H′.
[<Struct; NoComparison; NoEquality>]
type internal HalfEntry = { Row: int; Column: int; Half: float }

/// The derivative of a covariance matrix in a parameter. A second derivative has another parameter too, else −1.
[<NoComparison; NoEquality>]
type internal PartialDerivative = { Parameter: int; Other: int; Entries: HalfEntry[] }

/// A covariance matrix at one value of θ.
[<NoComparison; NoEquality>]
type internal Shape = { Covariance: Matrix; Directions: PartialDerivative[] }

/// A family of covariance matrices over the visits.
[<NoComparison; NoEquality>]
type internal ErrorModel =
    {
        Domains: Domain[]
        /// Parameters for errors of about unit variance. Any after the first guard against local optima.
        Starts: float[] list
        At: float[] -> Shape
    }

module internal ErrorModel =
    /// The nonzero entries of a symmetric matrix, row by row.
    let entriesOf (size: int) (value: int -> int -> float) : HalfEntry[] =
        let entries = ResizeArray<HalfEntry>()
        for r in 0 .. size - 1 do
            for s in 0..r do
                let entry = value r s
                if entry <> 0.0 then
                    entries.Add { Row = r; Column = s; Half = (if r = s then 0.5 * entry else entry) }
        entries.ToArray()

    /// target += factor × the matrix of some entries.
    let addEntries (target: Matrix) (factor: float) (entries: HalfEntry[]) : unit =
        for entry in entries do
            target[entry.Row][entry.Column] <- target[entry.Row][entry.Column] + factor * entry.Half
            target[entry.Column][entry.Row] <- target[entry.Column][entry.Row] + factor * entry.Half

    /// Σ θᵢ Vᵢ for constant matrices Vᵢ.
    let private linear (size: int) (domains: Domain[]) (start: float[]) (matrices: HalfEntry[][]) : ErrorModel =
        let directions = matrices |> Array.mapi (fun i entries -> { Parameter = i; Other = -1; Entries = entries })
        let at (theta: float[]) =
            let covariance = Matrix.zeros size size
            for i in 0 .. matrices.Length - 1 do
                addEntries covariance theta[i] matrices[i]
            { Covariance = covariance; Directions = directions }
        { Domains = domains; Starts = [ start ]; At = at }

    /// One variance for a lone row. It may be 0 where random effects keep V positive definite.
    let independent (mayVanish: bool) : ErrorModel =
        let domain = if mayVanish then Domain.Covariance 1 else Domain.Positive
        linear 1 [| domain |] [| 1.0 |] [| entriesOf 1 (fun _ _ -> 1.0) |]

    /// Any covariance, as B′ΘB with a fixed basis B. The lower triangle of Θ holds the parameters.
    let unstructured (basis: Matrix) : ErrorModel =
        let size = basis.Length
        let matrices, start = ResizeArray<HalfEntry[]>(), Vectors.zeros (size * (size + 1) / 2)
        for r in 0 .. size - 1 do
            start[r * (r + 1) / 2 + r] <- 1.0
            for s in 0..r do
                let u, v, share = basis[r], basis[s], (if r = s then 0.5 else 1.0)
                matrices.Add(entriesOf size (fun i j -> share * (u[i] * v[j] + u[j] * v[i])))
        linear size [| Domain.Covariance size |] start (matrices.ToArray())

    /// The parameters are the two eigenvalues: the variance of a subject's contrasts, and that of its scaled mean.
    let compound (size: int) : ErrorModel =
        let mean = 1.0 / float size
        let contrasts = entriesOf size (fun i j -> if i = j then 1.0 - mean else -mean)
        linear
            size
            [| Domain.Positive; Domain.Covariance 1 |]
            [| 1.0; 1.0 |]
            [| contrasts; entriesOf size (fun _ _ -> mean) |]

    /// The parameters are σ² and ρ.
    let ar1 (size: int) : ErrorModel =
        let at (theta: float[]) =
            let variance, rho = theta[0], theta[1]
            // The derivative of ρ^steps of the given order, times a factor.
            let derivative (order: int) (factor: float) =
                entriesOf size (fun i j ->
                    let steps = float (i - j)
                    match order with
                    | _ when i - j < order -> 0.0
                    | 0 -> factor * Math.Pow(rho, steps)
                    | 1 -> factor * steps * Math.Pow(rho, steps - 1.0)
                    | _ -> factor * steps * (steps - 1.0) * Math.Pow(rho, steps - 2.0))
            let covariance, correlation = Matrix.zeros size size, derivative 0 1.0
            addEntries covariance variance correlation
            { Covariance = covariance
              Directions =
                [| { Parameter = 0; Other = -1; Entries = correlation }
                   { Parameter = 1; Other = -1; Entries = derivative 1 variance }
                   { Parameter = 1; Other = 0; Entries = derivative 1 1.0 }
                   { Parameter = 1; Other = 1; Entries = derivative 2 variance } |] }
        { Domains = [| Domain.Positive; Domain.Correlation |]
          Starts = [ [| 1.0; 0.5 |]; [| 1.0; -0.5 |]; [| 1.0; 0.95 |] ]
          At = at }
