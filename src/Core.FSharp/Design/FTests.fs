[<AutoOpen>]
module internal Inference.Core.FTests

open Inference
open Inference.Distributions

let fTest (df1: float) (df2: float) (f: float) : FTest =
    { F = f; Df1 = df1; Df2 = df2; P = FisherF.upperTail df1 df2 f }
