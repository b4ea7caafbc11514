/// Names that order themselves: numbers with units, dates, and numbered names such as "Week 2" or "Stage IV".
module internal Inference.Core.Amounts

open System
open System.Globalization
open System.Text

/// Where each name stands. `Scores` are there if the names also give their spacing.
[<NoComparison>]
type Positions = { Keys: float list[]; Scores: float[] option }

/// A name's numbers, and the rest of it in lower case, without spacing and with # for each number.
type private Parts = { Numbers: float list; Pattern: string }

let private scored (values: float[]) : Positions = { Keys = Array.map List.singleton values; Scores = Some values }

/// Stops at the first name that cannot be read.
let private readAll (read: 'A -> 'B option) (names: 'A[]) : 'B[] option =
    let found = names |> Seq.map read |> Seq.takeWhile Option.isSome |> Seq.map Option.get |> Seq.toArray
    if found.Length = names.Length && found.Length > 0 then Some found else None

let private number (text: string) : float option =
    match Double.TryParse(text.Replace('\u2212', '-'), NumberStyles.Float, Wording.invariant) with
    | true, value when Double.IsFinite value -> Some value
    | _ -> None

/// The names as numbers, if every one is a number.
let numbers (names: string[]) : float[] option = readAll number names

let private controls: string[] =
    "control,controls,ctrl,ctl,placebo,vehicle,veh,sham,untreated,notreatment,none,baseline,pre,predose,pretreatment,mock,saline,dmso,negativecontrol,vehiclecontrol,untreatedcontrol"
        .Split(',')

let isNamedControl (name: string) : bool =
    Array.IndexOf(controls, String.filter Char.IsLetterOrDigit (name.ToLowerInvariant())) >= 0

/// A comma is a decimal mark, unless three digits follow it and no 0 leads it.
let private withPoint (digits: string) : string =
    let comma = digits.IndexOf ','
    if comma > 0 && digits.Length = comma + 4 && digits[0] <> '0' then
        digits.Remove(comma, 1)
    else
        digits.Replace(',', '.')

let private split (name: string) : Parts option =
    let text, pattern, found = name.Replace('\u2212', '-').ToLowerInvariant(), StringBuilder(), ResizeArray<float>()
    let isDigit (i: int) : bool = i < text.Length && Char.IsAsciiDigit text[i]
    let holds (symbols: string) (i: int) : bool = i >= 0 && i < text.Length && symbols.Contains text[i]
    let rec pastDigits (i: int) : int = if isDigit i then pastDigits (i + 1) else i
    let mutable at = 0
    while at < text.Length do
        let isNegative = text[at] = '-' && isDigit (at + 1) && (at = 0 || (holds " (=^" (at - 1) && found.Count = 0))
        if isNegative || isDigit at || (text[at] = '.' && at = 0 && isDigit 1) then
            let start = if isNegative then at + 1 else at
            at <- pastDigits start
            if holds ".," at && isDigit (at + 1) then
                at <- pastDigits (at + 1)
            if holds "e" at && holds "+-" (at + 1) && isDigit (at + 2) then
                at <- pastDigits (at + 2)
            let size = defaultArg (number (withPoint (text.Substring(start, at - start)))) nan
            found.Add(if isNegative then -size else size)
            pattern.Append '#' |> ignore
        else
            if not (Char.IsWhiteSpace text[at] || text[at] = '_') then
                pattern.Append text[at] |> ignore
            at <- at + 1
    if found.Count = 0 || Seq.exists Double.IsNaN found then
        None
    else
        Some { Numbers = List.ofSeq found; Pattern = pattern.ToString() }

let private seconds (unit: string) : float option =
    match unit with
    | "ms" -> Some 0.001
    | "s" -> Some 1.0
    | _ ->
        [ "sec second", 1.0
          "min minute", 60.0
          "h hr hour", 3_600.0
          "d day", 86_400.0
          "w wk week", 604_800.0
          "mo month", 2_629_800.0
          "y yr year", 31_557_600.0 ]
        |> List.tryFind (fun (names, _) -> Array.contains (unit.TrimEnd 's') (names.Split ' '))
        |> Option.map snd

/// The size of each unit, if all are times, or all are one mass, volume, length or molarity under SI prefixes.
let private unitSizes (units: string[]) : float[] option =
    let over (root: string) (unit: string) =
        match "kmuµμnp".IndexOf unit[0] with
        | _ when unit = root -> Some 1.0
        | prefix when prefix >= 0 && unit.Substring 1 = root ->
            Some [| 1e3; 1e-3; 1e-6; 1e-6; 1e-6; 1e-9; 1e-12 |].[prefix]
        | _ -> None
    let prefixed (root: string) = if root <> "" && "glm".Contains root[0] then readAll (over root) units else None
    if Array.contains "" units then
        None
    else
        readAll seconds units |> Option.orElse (List.tryPick prefixed [ units[0].Substring 1; units[0] ])

/// Such as "<5", "5-9" and "10+", which have an order but no spacing.
let private ofRanges (parts: Parts[]) : Positions option =
    let rest (one: Parts) =
        one.Pattern.Replace("#to#", "") |> String.filter (fun c -> not ("#-–<>≤≥=+[](),".Contains c))
    let key (one: Parts) =
        let side =
            if one.Pattern.AsSpan().ContainsAny('<', '≤') then -1.0
            elif one.Pattern.AsSpan().ContainsAny('>', '≥', '+') then 1.0
            else 0.0
        [ one.Numbers.Head; side ]
    let isRange (one: Parts) = one.Numbers.Length = 2 && one.Numbers[0] < one.Numbers[1]
    let rests = parts |> Array.map rest |> Array.distinct |> Array.filter ((<>) "")
    if
        parts |> Array.forall (fun one -> one.Numbers.Length = 1 || isRange one)
        && parts |> Array.exists (fun one -> isRange one || (key one)[1] <> 0.0)
        && rests.Length <= 1
        && rests |> Array.forall (fun text -> not (text.AsSpan().ContainsAny(':', '.')) && text <> "/")
    then
        Some { Keys = Array.map key parts; Scores = None }
    else
        None

let private ofParts (parts: Parts[]) : Positions option =
    let firsts, pattern = parts |> Array.map _.Numbers.Head, parts[0].Pattern
    let areAlike, areSingle =
        parts |> Array.forall (fun one -> one.Pattern = pattern), parts |> Array.forall _.Numbers.Tail.IsEmpty
    let inUnits () = if areSingle then unitSizes (parts |> Array.map _.Pattern.Replace("#", "")) else None
    if areAlike && areSingle then
        Some(scored firsts)
    else
        match inUnits (), ofRanges parts with
        | Some sizes, _ -> Some(scored (Array.map2 (fun value size -> value * (size / Array.min sizes)) firsts sizes))
        | _, Some ranges -> Some ranges
        // As in "Cycle 1 Day 8". Without a word between them, the numbers may be a date or a dilution.
        | _ when areAlike && pattern.Split('#')[1] |> Seq.exists Char.IsLetter ->
            Some { Keys = parts |> Array.map _.Numbers; Scores = None }
        | _ -> None

/// Each way of reading dates. Day and month can be either way round, and a name with no year may be from any.
let private dateForms: string[] list =
    let withTimes (days: string list) =
        [| for day in days do
               for time in [ ""; " H:mm"; " H:mm:ss"; "THH:mm"; "THH:mm:ssK" ] -> day + time |]
    let numeric (first: string) (second: string) =
        withTimes
            [ for mark in [ "/"; "."; "-" ] do
                  for year in [ "yyyy"; "yy" ] -> first + mark + second + mark + year ]
    [ withTimes [ "yyyy-M-d"; "yyyy/M/d"; "yyyy.M.d"; "yyyy-MM" ]
      numeric "d" "M"
      numeric "M" "d"
      [| for month in [ "MMM"; "MMMM" ] do
             for form in [ "d # yyyy"; "d-#-yyyy"; "d-#-yy"; "dd#yyyy"; "# d yyyy"; "# d, yyyy"; "# yyyy"; "#-yyyy" ] ->
                 form.Replace("#", month) |]
      [| "H:mm"; "H:mm:ss" |] ]

/// The names in days, under each reading that fits them all.
let private asDates (names: string[]) : float[] list =
    let styles = DateTimeStyles.NoCurrentDateDefault ||| DateTimeStyles.AdjustToUniversal
    let read (forms: string[]) (name: string) =
        match DateTime.TryParseExact(name, forms, Wording.invariant, styles) with
        | true, moment -> Some (moment - DateTime.MinValue).TotalDays
        | _ -> None
    dateForms |> List.choose (fun forms -> readAll (read forms) names)

let private ofRoman (names: string[]) : Positions option =
    let numerals = "I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII".Split ','
    let read (name: string) =
        let start = name.LastIndexOfAny [| ' '; '_'; '-' |] + 1
        match Array.IndexOf(numerals, name.Substring start) with
        | -1 -> None
        | place -> Some(name.Substring(0, start), float (place + 1))
    match readAll read names |> Option.map Array.unzip with
    | Some(stems, values) when Array.forall ((=) stems[0]) stems && Array.exists (fun v -> v > 1.0 && v < 5.0) values ->
        Some(scored values)
    | _ -> None

let private ranks (keys: 'T[]) : int[] = Array.init keys.Length id |> Array.sortBy (Array.get keys)

let private ofNames (names: string[]) : Positions option =
    match readAll split names with
    | None -> ofRoman names
    | Some parts ->
        match
            (if names[0].Length >= 4 && (parts[0].Numbers.Length > 1 || parts[0].Numbers.Head > 1000.0) then
                 asDates names
             else
                 [])
        with
        | [] -> ofParts parts
        | first :: others when List.forall ((=) first) others -> Some(scored first)
        | first :: others when others |> List.forall (fun other -> ranks other = ranks first) ->
            Some { scored first with Scores = None }
        | _ -> None

/// A control stands before the amounts. It scores 0 if they start no further from 0 than they reach.
let private besideControl (control: int) (others: Positions) : Positions =
    let fromZero (scores: float[]) = Array.min scores > 0.0 && 2.0 * Array.min scores <= Array.max scores
    { Keys = Array.insertAt control [ -infinity ] others.Keys
      Scores = others.Scores |> Option.filter fromZero |> Option.map (Array.insertAt control 0.0) }

/// None unless the names give each level a place of its own.
let positions (names: string[]) : Positions option =
    let withControl () =
        match names |> Array.tryFindIndex (fun name -> isNamedControl name || name = "0") with
        | Some control when names.Length > 2 ->
            ofNames (Array.removeAt control names) |> Option.map (besideControl control)
        | _ -> None
    match numbers names with
    | Some values -> Some(scored values)
    | None ->
        ofNames names
        |> Option.orElseWith withControl
        |> Option.filter (fun found -> (Array.distinct found.Keys).Length = names.Length)
