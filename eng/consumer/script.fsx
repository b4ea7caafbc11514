#r "nuget: Inference.Core"

open Inference.Core

OneWay.ofGroups [ "a", [ 1.0; 2.0; 3.0 ]; "b", [ 4.0; 6.0; 8.0 ] ]
|> Result.bind (Compare.run Procedure.tukey Family.pairwise)
|> orFail
|> printfn "%A"
