/// Data for properties. FsCheck makes it and, on a failure, shrinks it to a small valid case.
[<AutoOpen>]
module Core.Tests.Generators

open Expecto
open FsCheck
open FsCheck.FSharp
open Inference
open Inference.Core

let forAll (name: string) (cases: int) (data: Arbitrary<'T>) (check: 'T -> unit) =
    testPropertyWithConfig
        { FsCheckConfig.defaultConfig with maxTest = cases; replay = Some(20261224UL, 1234567UL, None) }
        name
        (Prop.forAll data check)

/// Shrinks towards the first.
let oneOf (choices: 'T list) =
    Arb.fromGenShrink (Gen.elements choices, fun chosen -> List.takeWhile ((<>) chosen) choices)

let pairOf (first: Arbitrary<'A>) (second: Arbitrary<'B>) =
    let shrink (a, b) =
        Seq.append (first.Shrinker a |> Seq.map (fun x -> x, b)) (second.Shrinker b |> Seq.map (fun y -> a, y))
    Arb.fromGenShrink (Gen.zip first.Generator second.Generator, shrink)

/// A list with one item left out, or with one item made simpler.
let private smaller (simpler: 'T -> seq<'T>) (items: 'T list) =
    seq {
        for i in 0 .. items.Length - 1 do
            List.removeAt i items
        for i in 0 .. items.Length - 1 do
            for item in simpler items[i] do
                List.updateAt i item items
    }

let private rounder (value: float) = [ 0.0; round value; System.Math.Round(value, 1) ] |> List.takeWhile ((<>) value)

/// Bell-shaped, with a standard deviation of 1, in thousandths.
let private noise =
    Gen.choose (-1000, 1000) |> Gen.listOfLength 3 |> Gen.map (fun parts -> float (List.sum parts) / 1000.0)

let private varies (values: float list) = List.min values < List.max values

let private sample (size: int) =
    gen {
        let! mean = noise
        return! noise |> Gen.map (fun error -> System.Math.Round(mean + error, 3)) |> Gen.listOfLength size
    }

let private valid (isValid: 'T -> bool) (generator: Gen<'T>) (shrink: 'T -> seq<'T>) =
    Arb.fromGenShrink (Gen.filter isValid generator, shrink >> Seq.filter isValid)

/// Three to six groups of three to eight values. A third of the designs are balanced.
let groups: Arbitrary<float list list> =
    let generator =
        gen {
            let! count = Gen.choose (3, 6)
            let! size = Gen.elements [ Gen.constant 5; Gen.choose (3, 8); Gen.choose (3, 8) ]
            return! size |> Gen.bind sample |> Gen.listOfLength count
        }
    let isValid (all: float list list) =
        all.Length >= 3 && all |> List.forall (fun values -> values.Length >= 3 && varies values)
    valid isValid generator (smaller (smaller (rounder >> Seq.ofList)))

/// Observations by parent and child, with unequal numbers of each.
let nestedGroups: Arbitrary<float list list list> =
    let some (item: Gen<'T>) = Gen.choose (2, 4) |> Gen.bind (fun count -> Gen.listOfLength count item)
    let isValid (parents: float list list list) =
        parents.Length >= 2
        && parents
           |> List.forall (fun children ->
               children.Length >= 2 && children |> List.forall (fun v -> v.Length >= 2 && varies v))
    valid
        isValid
        (some (some (Gen.choose (2, 4) |> Gen.bind sample)))
        (smaller (smaller (smaller (rounder >> Seq.ofList))))

/// A size and a raw weight for each group. Equal sizes go up to the larger number of groups.
let weightedGroups (fewest: int) (mostUnequal: int) (mostEqual: int) : Arbitrary<(int * float) list> =
    let generator =
        gen {
            let! size, most = Gen.elements [ Gen.constant 4, mostEqual; Gen.choose (2, 14), mostUnequal ]
            let! count = Gen.choose (fewest, most)
            return! Gen.zip size (Gen.frequency [ 3, noise; 1, Gen.constant 0.0 ]) |> Gen.listOfLength count
        }
    let isValid (all: (int * float) list) =
        all.Length >= fewest && (List.map snd all |> List.except [ 0.0 ]).Length >= 2
    valid isValid generator (smaller (fun (size, weight) -> rounder weight |> Seq.map (fun simpler -> size, simpler)))

/// The weights that are not zero are centred.
let sizesAndContrast (groups: (int * float) list) =
    let shift = groups |> List.map snd |> List.filter ((<>) 0.0) |> List.average
    List.map fst groups, [ for _, weight in groups -> if weight = 0.0 then 0.0 else weight - shift ]

let named (groups: float list list) = List.zip (List.ofArray (Levels.numbered groups.Length)) groups
let oneWay (groups: float list list) = OneWay.ofGroups (named groups) |> orFail

/// Quarters from -4 to 4, whose sums and products are exact.
let quarters: Arbitrary<float> =
    Arb.fromGenShrink (Gen.choose (-16, 16) |> Gen.map (fun n -> float n / 4.0), rounder >> Seq.ofList)

/// Combinations of g1 to g5, in which a level may come in any place, more than once or with no weight.
let combinations: Arbitrary<Contrast> =
    let terms = Gen.zip (Gen.elements (Levels.numbered 5)) quarters.Generator |> Gen.listOf |> Gen.resize 7
    Arb.fromGenShrink (terms, smaller (fun _ -> Seq.empty)) |> Arb.convert (Contrast.ofWeights "c") _.Weights

/// The family that a procedure shows unasked, with a control where it needs one.
let usualFamily (control: string) (procedure: Procedure) =
    if procedure.Entry.Usual.IsControl then Family.control control else Family.unspecified
