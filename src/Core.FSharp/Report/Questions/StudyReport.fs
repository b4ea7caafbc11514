/// The report of a planned study.
module internal Inference.Core.StudyReport

open Inference
open Inference.Core.Describe

let private figure (answer: StudyAnswer) : Figure =
    let place (point: PowerPoint) =
        (if answer.Solved.IsEffect then point.Effect.Value
         elif answer.Study.World.IsCrossed then point.Sizes[0]
         else Seq.sum point.Sizes),
        point.Power.GetValueOrDefault(point.HalfWidth.GetValueOrDefault())
    let across =
        if answer.Solved.IsEffect then "effect"
        elif answer.Study.World.IsCrossed then "subjects or blocks"
        else "total size"
    PowerReport.curveFigure
        answer.Study.Request
        across
        (fst (StudyWords.method answer))
        (List.map place answer.Curve.Value)
        (place answer.Point)
    |> Figures.captioned ("The point is this design." :: StudyWords.protocol answer)

let describe (host: Host) (answer: StudyAnswer) : Report =
    let request, point, world = answer.Study.Request, answer.Point, answer.Study.World
    let sentences = StudyWords.protocol answer @ List.collect (StudyWords.ofPilot answer) (Option.toList world.Pilot)
    let range = world.Pilot |> Option.map (StudyWords.pilotRange answer)
    { blank ("Power analysis, solved for the " + answer.Solved.Name) with
        Facts =
            [| fact "method" "" (Cell.Text(fst (StudyWords.method answer)))
               fact "level" "" (general request.Options.Level)
               fact "alternative" "" (Cell.Text request.Options.Alternative.Name)
               fact "df" "" (general point.Df)
               fact "target" "" (Cell.Text request.Target.Name)
               fact "solved" "" (Cell.Text answer.Solved.Name)
               fact
                   "contrast"
                   ""
                   (if request.Target.IsSingle || request.Target.IsHalfWidth then
                        Cell.Text answer.Setup.Contrast.Label
                    else
                        Cell.Missing)
               fact "sizes" "Sizes" (PowerReport.sizes point)
               fact
                   "total"
                   "Total"
                   (rounded (Rounding.Significant 12) (if world.IsCrossed then point.Sizes[0] else Seq.sum point.Sizes))
               fact "effect" (if answer.Solved.IsEffect then "Effect" else "") (nullable general point.Effect)
               fact "targetPower" "" (optional (rounded (Rounding.Significant 15)) request.Power)
               fact "power" "Power" (nullable probability point.Power)
               fact "se" "" (nullable (rounded (Rounding.Significant 2)) point.StandardError)
               fact
                   "halfWidth"
                   (if request.Target.IsHalfWidth then "Expected half-width" else "")
                   (nullable general point.HalfWidth)
               fact "pilotRange" "" (range |> optional (fun (low, high) -> numbers [| low; high |]))
               ReportParts.findingsFact sentences |]
        Tables =
            [| table
                   "rows"
                   "The chance of each"
                   answer.Chance.OfRows
                   [ "label", "row", fst >> Cell.Text; "power", "power", snd >> decimals 3 ]
               PowerReport.curveTable (if request.Curve then answer.Curve.Value else []) |]
        MainTable = if request.Curve then "curve" else ""
        Figures = lazy [| figure answer |]
        Notes = Array.ofList (StudyWords.advice answer)
        Warnings =
            world.Pilot
            |> Option.map (fun pilot -> (ModelReport.remarks host pilot.State.AllDoubts pilot.State).Warnings)
            |> Option.defaultValue [||]
        Methods = String.concat " " sentences }
