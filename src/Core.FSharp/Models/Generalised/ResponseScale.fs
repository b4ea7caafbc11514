/// Proportions or rates themselves, from their estimates on the link scale.
module internal Inference.Core.Generalised.ResponseScale

open Inference.Core
open Inference.Numerics

/// Miettinen and Nurminen's N/(N − 1), with one trial less for each other coefficient. It makes the test Mantel and
/// Haenszel's in small strata.
let correction (law: CountLaw) (trials: float) (others: int) : float =
    if law.IsBinomial && trials > float others then trials / (trials - float others) else 1.0

let private isKnown (linked: Estimates) (level: int) : bool = linked.Design.IsEstimable(Sparse.unit level)

let private finiteMean (law: CountLaw) (linked: Estimates) (level: int) : float option =
    if isKnown linked level then Some(CountLaw.inverse law (linked.Of(Sparse.unit level))) else None

/// The means mapped back, with their covariance by the delta method.
let private mappedBack
    (law: CountLaw)
    (linked: Estimates)
    (means: float option[])
    (ofExtreme: int -> float)
    : Estimates =
    let levels = Array.init linked.Design.Count id
    let slopes = levels |> Array.map (fun i -> if isKnown linked i then CountLaw.slope law means[i].Value else 0.0)
    let entry (i: int) (j: int) =
        if i = j && not (isKnown linked i) then
            ofExtreme i
        else
            slopes[i] * linked.Covariance.At(i, j) * slopes[j]
    let unknown = levels |> Array.filter (fun level -> means[level].IsNone)
    let nullSpace =
        [| for i in (if unknown.Length = 0 then [||] else levels) ->
               [| for j in unknown -> if i = j then 1.0 else 0.0 |] |]
    let covariance =
        if linked.Covariance.IsDiagonal then
            Diagonal [| for i in levels -> entry i i |]
        else
            Linear.covariance [| for i in levels -> Array.map (entry i) levels |]
    let limits (mean: float) (halfWidth: float) =
        let eta, reach = CountLaw.link law mean, halfWidth / CountLaw.slope law mean
        CountLaw.inverse law (eta - reach), CountLaw.inverse law (eta + reach)
    let linearised (vector: Sparse) =
        Sparse.ofEntries
            [ for level, weight in vector.Entries ->
                  level, weight * (if slopes[level] > 0.0 then slopes[level] else 1.0) ]
    let values = LevelValues.Plain(means |> Array.map (Option.defaultValue 0.0))
    { Estimates.ofDesign (Design(linked.Design.Layout, covariance, linked.Design.Df, nullSpace)) values linked.Variance with
        Degrees = linked.Degrees.Through linearised
        Assumptions = linked.Assumptions
        Scale = Mapped(fst linked.Scale.Back.Value, limits) }

/// A level with no finite estimate on the link scale is in no contrast.
let byDeltaMethod (law: CountLaw) (linked: Estimates) : Estimates =
    mappedBack law linked (Array.init linked.Design.Count (finiteMean law linked)) (fun _ -> 1.0)

/// A level counts as the sample that would give its mean the same variance. `extreme` gives the mean and the size of one
/// whose outcome never varies.
let byScoreTests (law: CountLaw) (extreme: int -> (float * float) option) (linked: Estimates) : Estimates =
    let count = linked.Design.Count
    let means =
        Array.init count (fun level ->
            finiteMean law linked level |> Option.orElseWith (fun () -> Option.map fst (extreme level)))
    let extremeSize (level: int) = extreme level |> Option.map snd |> Option.defaultValue 0.0
    let mapped = mappedBack law linked means (fun level -> 0.5 / (extremeSize level + 1.0) ** 2.0)
    let sizes =
        Array.init count (fun i ->
            if isKnown linked i then
                CountLaw.slope law means[i].Value / mapped.Covariance.At(i, i)
            else
                extremeSize i)
    let test (vector: Sparse) =
        let parts: MeanScore.Part[] =
            [| for i, weight in vector.Entries -> { Weight = weight; Mean = means[i].Value; Size = sizes[i] } |]
        let finite = Sparse.ofEntries (vector.Entries |> Array.filter (fst >> isKnown linked))
        let apart = vector.Entries |> Array.sumBy (fun (i, weight) -> weight * weight * mapped.Covariance.At(i, i))
        let correlated = mapped.Covariance.Between(vector, vector) / apart
        let small = correction law (parts |> Array.sumBy _.Size) (vector.Count - 1)
        let se = if finite.Count = 0 then 0.0 else mapped.StandardError finite
        Some(MeanScore.test law.IsBinomial parts (sqrt (linked.Variance * correlated * small)) se)
    { mapped with
        Tests = Some { Design = mapped.Design.WithCovariance mapped.Covariance; Of = test >> Option.map Ok } }
