namespace Inference.Core

open System
open Inference.Distributions
open Inference.Numerics

/// The function f(F): the radius, in standard errors, of the sphere about which a proper cone is drawn.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type RadiusRule =
    /// Scheffé's eq. 10, with an exponent μ that keeps the level.
    | Default
    /// Scheffé's eq. 10: f(F) = S₂ + (F_α/F)^μ (S₁ - S₂).
    | Exponent of mu: float
    /// Any non-increasing function of the F statistic with values from S₁ down to S₂.
    | Custom of f: (float -> float)

/// The ways in which a proper set can cover the true vector (Scheffé 1970, eq. 30 to 32).
type CoverageParts =
    {
        /// Pr{I}: it is the ellipsoid, and covers.
        Ellipsoid: float
        /// Pr{II}: it is a cone, and the nappe around the estimate covers.
        Cone: float
        /// Pr{III}: it is a cone, and the opposite nappe covers.
        OppositeCone: float
    }

    member this.Oriented: float = this.Ellipsoid + this.Cone
    member this.Unoriented: float = this.Oriented + this.OppositeCone

/// The proper sets of one level, dimension q and df, with the constants S₁ and S₂ of eq. 5.
[<Sealed>]
type internal ProperSets(alpha: float, q: int, df: float) =
    do
        Argument.require (alpha > 0.0 && alpha < 1.0) "alpha" alpha "The error rate must be between 0 and 1."
        Argument.require (q >= 2) "q" (float q) "A direction needs at least two dimensions."
        Argument.df df

    let s1, s2 = Scheffe.critical alpha q df, Scheffe.critical alpha (q - 1) df
    let logChiScale = (0.5 * float q - 1.5) * log 2.0 + MathNet.Numerics.SpecialFunctions.GammaLn(0.5 * float (q - 1))
    let tolerance = 3e-10

    /// The density of v = S₁ σ̂ sin θ, the estimate's distance from the true line, per unit of θ.
    let density (s: float) (angle: float) =
        let v = s1 * s * sin angle
        exp (float (q - 2) * log v - 0.5 * v * v - logChiScale) * s1 * s * cos angle

    let bulk (s: float) (top: float) =
        [ for v in [ sqrt (float q) - 6.0; sqrt (float q) + 6.0 ] do
              if v > 0.0 && v < s1 * s * sin top then
                  asin (v / (s1 * s)) ]

    member _.S1: float = s1
    member _.S2: float = s2
    member _.Level: float = 1.0 - alpha
    member _.Power(mu: float) : float -> float = fun f -> s2 + (s1 * s1 / float q / f) ** mu * (s1 - s2)

    /// The squared length up to which a cone's radius is still at least v: q f⁻¹(v).
    member _.PowerReach(mu: float) : float -> float =
        fun v -> if v <= s2 then infinity else s1 * s1 * ((s1 - s2) / (v - s2)) ** (1.0 / mu)

    member _.Reach(f: float -> float) : float -> float =
        let at (logRatio: float) = f (s1 * s1 / float q * exp logRatio)
        let values = [| for i in 0..199 -> at (1e-9 + 0.1 * float i) |]
        if
            values |> Array.exists (fun v -> not (v <= s1 * (1.0 + 1e-9) && v >= s2 * (1.0 - 1e-9)))
            || values |> Array.pairwise |> Array.exists (fun (a, b) -> b > a * (1.0 + 1e-12))
        then
            refuse (
                InferenceError.Request(
                    "f(F) must not increase, and must lie from S₂ = "
                    + Wording.number s2
                    + " to S₁ = "
                    + Wording.number s1
                    + "."
                )
            )
        let rec bisect (v: float) (low: float) (high: float) =
            let middle = 0.5 * (low + high)
            if high - low < 1e-11 then low
            elif at middle >= v then bisect v middle high
            else bisect v low middle
        Memo.bounded 100_000 (fun v -> if v <= s2 then infinity else s1 * s1 * exp (bisect v 0.0 60.0))

    member _.Ellipsoid(delta: float) : float =
        let given (s: float) =
            let top = acos (min 1.0 (delta / (2.0 * s1 * s)))
            let inside (angle: float) =
                let half = s1 * s * cos angle in
                density s angle * (Special.normalTail (delta - half) - Special.normalTail half)
            Quadrature.adaptive 0.0 tolerance (Array.ofList (0.0 :: top :: bulk s top)) inside
        Studentize.average df tolerance [ delta / (2.0 * s1) ] given

    /// Pr{II}; with -δ, Pr{III}. Just above v = S₂ the far limit comes in from infinity, hence the graded panels.
    member _.Cone(reach: float -> float, delta: float) : float =
        let corner = asin (s2 / s1)
        let graded = [ for share in [ 0.0; 1e-6; 1e-4; 3e-3; 0.06; 1.0 ] -> corner + share * (Math.PI / 2.0 - corner) ]
        let far =
            Memo.bounded 100_000 (fun (angle: float) ->
                let v = s1 * sin angle in sqrt (max (s1 * s1) (reach v) - v * v))
        let given (s: float) =
            let inside (angle: float) =
                let beyond = if angle <= corner then 0.0 else Special.normalTail (s * far angle - delta)
                density s angle * (Special.normalTail (s1 * s * cos angle - delta) - beyond)
            Quadrature.adaptive 0.0 tolerance (Array.ofList (0.0 :: graded @ bulk s (Math.PI / 2.0))) inside
        Studentize.average df tolerance [] given

    member this.Oriented(reach: float -> float, delta: float) : float = this.Ellipsoid delta + this.Cone(reach, delta)

    member this.DipNear(reach: float -> float, low: float, high: float) : float * float =
        let delta = Roots.peakBetween 3e-4 low high (fun delta -> -this.Oriented(reach, delta))
        delta, this.Oriented(reach, delta)

    /// The lowest local minimum of the oriented coverage over δ > 0. Coverage starts above 1 - α and tends to it.
    member this.Dip(reach: float -> float) : (float * float) option =
        let last = 2.0 * Scheffe.critical alpha q infinity + 4.0
        let grid = Array.init 19 (fun i -> let delta = last * float i / 18.0 in delta, this.Oriented(reach, delta))
        [ for i in 1 .. grid.Length - 2 do
              if snd grid[i] < snd grid[i - 1] && snd grid[i] <= snd grid[i + 1] then
                  this.DipNear(reach, fst grid[i - 1], fst grid[i + 1]) ]
        |> List.sortBy snd
        |> List.tryHead

    member this.Coefficient(reach: float -> float) : float =
        this.Dip reach |> Option.fold (fun level (_, dip) -> min level dip) this.Level

    /// Alternates between the μ that just holds the level at the dip, and the dip of that μ. The dip is a minimum
    /// over δ, so this converges quadratically.
    member this.LargestSafeMu: float =
        let rec refine (mu: float) (delta: float) =
            let next =
                exp (
                    Roots.ofDecreasing 1e-6 10.0 (log mu) 0.1 (fun y ->
                        this.Oriented(this.PowerReach(exp y), delta) - this.Level)
                )
            if abs (next - mu) < 2e-4 * mu || not (next > 0.0 && next < infinity) then
                next
            else
                refine next (fst (this.DipNear(this.PowerReach next, 0.8 * delta, 1.2 * delta)))
        let unsafe (mu: float) =
            this.Dip(this.PowerReach mu)
            |> Option.filter (fun (_, dip) -> dip < this.Level - 1e-8)
            |> Option.map (fun (delta, _) -> refine mu delta)
        Seq.tryPick unsafe [ 3.0; 6.0; 16.0; 64.0; 1024.0 ] |> Option.defaultValue infinity
