#r "nuget: Inference"

open Inference.Core

let result = Fit.read "examples/chickwts.csv" |> Compare.run Procedure.auto Family.pairwise |> orFail
result.Save "script.html"
result.Save "script.svg"
printfn "%A" result
