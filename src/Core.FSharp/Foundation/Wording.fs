/// Small pieces of messages. Nothing in the libraries uses printf, which is slow to start and fails under NativeAOT.
module internal Inference.Core.Wording

open System
open System.Globalization

let invariant: CultureInfo = CultureInfo.InvariantCulture

let quote (text: string) : string = "'" + (if text.Length > 80 then text.Substring(0, 77) + "..." else text) + "'"

let significant (digits: int) (value: float) : string =
    if Double.IsInfinity value then
        (if value > 0.0 then "inf" else "-inf")
    else
        (value + 0.0).ToString("G" + digits.ToString invariant, invariant).Replace("E+0", "e").Replace("E-0", "e-")
        |> _.Replace("E+", "e").Replace('E', 'e')

let private powersOfTen: float[] = [| 1.0; 1e1; 1e2; 1e3; 1e4; 1e5; 1e6; 1e7; 1e8; 1e9 |]

/// With 0 to 9 decimals, and never "-0.0". The runtime rounds in big integers, which only a near tie needs.
let decimals (places: int) (value: float) : string =
    let scaled = abs value * powersOfTen[places]
    let units = Math.Round scaled
    if units < 1e9 && abs (scaled - units) < 0.499999 then
        let written = Decimal(int units, 0, 0, value < 0.0 && units > 0.0, byte places)
        written.ToString invariant
    else
        let text = value.ToString("F" + places.ToString invariant, invariant)
        if text[0] = '-' && text.AsSpan(1).IndexOfAnyExcept('0', '.') < 0 then text.Substring 1 else text

let number (value: float) : string = significant (if abs value >= 1e5 then 10 else 6) value

let count (value: int) : string = value.ToString("N0", invariant)

let large (value: float) : string = if value < 1e15 then value.ToString("N0", invariant) else significant 3 value

let percent (share: float) : string = significant 10 (100.0 * share) + "%"

/// Never 0 or 1.
let probability (p: float) : string =
    if p < 1e-300 then "<1e-300"
    elif p < 1e-4 then p.ToString("0.0e-0", invariant)
    elif p < 1e-3 then decimals 5 p
    elif p < 0.99995 then decimals 4 p
    else ">0.9999"

/// As in "p = 0.0042" or "p < 1e-300", given the number as it is shown.
let pShown (text: string) : string =
    if text.StartsWith("<=", StringComparison.Ordinal) then
        "p ≤ " + text.Substring 2
    elif text.StartsWith '<' || text.StartsWith '>' then
        "p " + text.Substring(0, 1) + " " + text.Substring 1
    else
        "p = " + text

let pValue (p: float) : string = pShown (probability p)

let plural (value: int) (noun: string) : string = count value + " " + noun + (if value = 1 then "" else "s")

let degrees (df: float) : string = number df + (if df = 1.0 then " degree of freedom" else " degrees of freedom")

let article (noun: string) : string = (if "aeio".Contains noun[0] then "an " else "a ") + noun

let private joined (conjunction: string) (names: string list) : string =
    match List.rev names with
    | last :: (_ :: _ as earlier) -> String.Join(", ", List.rev earlier) + conjunction + last
    | _ -> String.concat "" names

/// As in "a, b or c".
let choice (names: string list) : string = joined " or " names

/// As in "a, b and c".
let series (names: string list) : string = joined " and " names

let capital (text: string) : string = string (Char.ToUpperInvariant text[0]) + text.Substring 1

let mostListed: int = 12

/// The first few of so many names, and how many more there are.
let listingOf (total: int) (names: seq<string>) : string =
    let shown = String.Join(", ", names |> Seq.truncate mostListed |> Seq.map quote)
    if total > mostListed then shown + " and " + count (total - mostListed) + " more" else shown

let listing (names: seq<string>) : string = let all = Seq.toArray names in listingOf all.Length all

/// Edit distance in which swapping two neighbours counts once.
let private distance (a: string) (b: string) : int =
    let cost = Array2D.init (a.Length + 1) (b.Length + 1) (+)
    for i in 1 .. a.Length do
        for j in 1 .. b.Length do
            let change = cost[i - 1, j - 1] + (if a[i - 1] = b[j - 1] then 0 else 1)
            let swapped = i > 1 && j > 1 && a[i - 1] = b[j - 2] && a[i - 2] = b[j - 1]
            let best = min change (1 + min cost[i - 1, j] cost[i, j - 1])
            cost[i, j] <- if swapped then min best (cost[i - 2, j - 2] + 1) else best
    cost[a.Length, b.Length]

/// The known name that a misspelling most likely stands for.
let nearest (name: string) (known: seq<string>) : string option =
    let fold (text: string) = text.Substring(0, min 64 text.Length).ToLowerInvariant()
    let typed = fold name
    known
    |> Seq.map (fun candidate -> candidate, distance typed (fold candidate))
    |> Seq.filter (fun (candidate, edits) ->
        edits <= (typed.Length + 1) / 3
        || (typed.Length > 2 && (fold candidate).StartsWith(typed, StringComparison.Ordinal)))
    |> Seq.sortBy snd
    |> Seq.tryHead
    |> Option.map fst

/// What other programs and textbooks call some of our methods.
let private otherNames: (string * string) list =
    [ "none", "lsd fisher fisher-lsd t unadjusted"
      "tukey", "hsd tukeyhsd tukey-hsd tukey-kramer duncan snk newman-keuls regwq"
      "max-t", "mvt single-step"
      "fdr", "bh benjamini-hochberg"
      "games-howell", "welch tamhane"
      "steel-dwass", "wilcoxon mann-whitney"
      "dunn", "kruskal kruskal-wallis" ]

/// Options and methods that look alike mean different things, so only a slip of the keys counts.
let private isSlip (typed: string) (ours: string) : bool =
    let typed, ours = typed.TrimStart('-').ToLowerInvariant(), ours.TrimStart '-'
    typed.Length > 2
    && typed.Length < 64
    && typed[0] = ours[0]
    && (ours.StartsWith(typed, StringComparison.Ordinal) || distance typed ours <= (if typed.Length < 8 then 1 else 2))

let suggestion (kind: string) (name: string) (known: string list) : string =
    let isOurs (ours: string, others: string) =
        List.contains ours known && Array.contains (name.ToLowerInvariant()) (others.Split ' ')
    let candidates = if kind = "option" || kind = "method" then List.filter (isSlip name) known else known
    match otherNames |> List.tryFind isOurs |> Option.map fst |> Option.orElse (nearest name candidates) with
    | Some candidate -> "Did you mean " + quote candidate + "?"
    | None when kind = "option" -> "The command's help lists them."
    | None when known.IsEmpty -> "There is no " + kind + " to choose from."
    | None when kind = "method" -> "Choose from " + String.Join(", ", List.map quote known) + "."
    | None -> "Choose from " + listing known + "."
