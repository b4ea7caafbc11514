namespace Inference.Core

open Inference

// The rows are in the namespace Inference, which C# shares. These names spare F# from opening it.
type Decision = Inference.Decision
type Guarantee = Inference.Guarantee
type Interval = Inference.Interval
type FTest = Inference.FTest
type AnovaRow = Inference.AnovaRow
type CoefficientRow = Inference.CoefficientRow
type MeanRow = Inference.MeanRow
type VarianceRow = Inference.VarianceRow
type MedianTime = Inference.MedianTime
type GradeShare = Inference.GradeShare
type ComparisonRow = Inference.ComparisonRow
type BandRegion = Inference.BandRegion
type RatioRow = Inference.RatioRow
type RatioSetKind = Inference.RatioSetKind
type DecompositionTerm = Inference.DecompositionTerm
type PlannedMethod = Inference.PlannedMethod
type PowerPoint = Inference.PowerPoint
type DetectableEffect = Inference.DetectableEffect
type Choice = Inference.Choice
