/// What a column's name suggests. A name only adds to what the values show.
module internal Inference.Core.ColumnNames

open System
open System.Text

/// In lower case, split at digits, punctuation and humps such as that of "SubjectID".
let private words (name: string) : string[] =
    let spaced = StringBuilder()
    for i in 0 .. name.Length - 1 do
        if i > 0 && Char.IsLower name[i - 1] && Char.IsUpper name[i] then
            spaced.Append ' ' |> ignore
        spaced.Append(if Char.IsLetter name[i] then Char.ToLowerInvariant name[i] else ' ') |> ignore
    spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries)

let private isAmong (known: string) (word: string) : bool =
    let holds (text: string) = (" " + known + " ").Contains(" " + text + " ", StringComparison.Ordinal)
    holds word || (word.EndsWith 's' && holds (word.Substring(0, word.Length - 1)))

let private units: string =
    "id subject subj participant patient person volunteer student user donor judge rater item family "
    + "animal mouse mice rat fly fish bird dam litter clutch nest colony herd cage pen tank pond chamber "
    + "pot plot quadrat plant tree tray dish plate well flask vial slide coverslip culture "
    + "block blk rep replicate replication batch run session experiment expt exp "
    + "site location loc field farm school class clinic hospital centre center cluster unit row"

let private treatments: string =
    "trt treat treatment group grp arm cond condition variety cultivar genotype strain line species type entry col column period code"

let private amounts: string =
    "t x time minute min hour day week month year age dose conc concentration temp temperature rate score size weight height length depth area count density"

/// Such as "tank", "subject_id" or "mouse no", but not "litter size".
let isUnit (name: string) : bool =
    let isUnitWord (word: string) = isAmong units word || (word.EndsWith "id" && isAmong units word[.. word.Length - 3])
    words name
    |> Array.tryFindBack (isAmong "no nr num number code name label tag" >> not)
    |> Option.exists isUnitWord

/// A unit or a treatment, whose numbers are only labels.
let isLabel (name: string) : bool =
    let all = words name
    isUnit name || (Array.exists (isAmong treatments) all && not (Array.exists (isAmong amounts) all))

let isAmount (name: string) : bool = words name |> Array.exists (isAmong amounts)

/// What is measured on a unit, and so repeats with it without marking it.
let isMeasurement (name: string) : bool =
    words name |> Array.tryLast |> Option.exists (isAmong "age bmi weight height length score rating")

let isFrequency (name: string) : bool =
    let all = words name
    all.Length > 0 && all |> Array.forall (isAmong "n count freq frequency number num case tally of row")

let isTrials (name: string) : bool =
    let all = words name
    all = [| "n" |]
    || all = [| "size" |]
    || String.concat "" all = "outof"
    || String.concat "" all = "samplesize"
    || all
       |> Array.exists (
           isAmong
               "total tot trials ntotal ntrials tested examined exposed sown planted inoculated plated scored attempts visitors impressions denominator denom"
       )

/// What describes a subject, and is seldom one of its conditions.
let describesSubject (name: string) : bool =
    not (Seq.exists Char.IsDigit name)
    && words name
       |> Array.exists (
           isAmong "age sex gender height weight bmi income education arm group grp site centre center year id"
       )

let isTime (name: string) : bool =
    words name
    |> Array.exists (
        isAmong
            "t time survtime futime surv survival duration followup follow lifespan lifetime longevity latency os pfs dfs tte minute hour day week month year"
    )

/// Its 1 may mean that the event was not seen.
let isCensoring (name: string) : bool =
    words name |> Array.exists (isAmong "cens censor censored censoring cnsr alive survived")

let isStatus (name: string) : bool =
    isCensoring name
    || words name |> Array.exists (isAmong "status fustat event died dead death relapse relapsed failed failure")
