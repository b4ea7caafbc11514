namespace Inference.Core

open System
open Inference.Core.Wording

/// Why data or a request cannot be analysed.
[<RequireQualifiedAccess; NoComparison; StructuredFormatDisplay("{Message}")>]
type InferenceError =
    internal
    | TooFewGroups of found: int
    | NoErrorDf of observations: int64 * parameters: int
    | NoVariation
    | NotFinite of place: string * value: float
    | DuplicateName of kind: string * name: string
    | UnknownName of kind: string * name: string * known: string list
    /// The position counts from 0.
    | Syntax of text: string * position: int * problem: Message
    | WrongLength of what: string * expected: int * found: int
    | NotAContrast of label: string * sum: float
    | NotEstimable of label: string
    | OutsideFamily of label: string * reason: string
    | OutOfRange of name: string * value: float * allowed: string
    | InvalidCovariance of reason: string
    | NotApplicable of method: string * reason: string * remedy: Message
    | TooMany of what: string * limit: float * remedy: Message
    | NotConverged of what: string
    | Unreachable of reason: Message
    /// The options contradict each other, or one that is needed is missing.
    | InvalidRequest of reason: Message
    /// A value or a table is not what the analysis needs. The reason names the place.
    | InvalidData of reason: Message
    /// The data allow two readings. The reason gives the choices and the option that settles it.
    | AmbiguousData of reason: Message
    /// A file is missing, corrupt or of an unknown kind, or cannot be written.
    | FileAccess of reason: Message
    | Cancelled

    /// A name for the kind of error that stays the same in every release.
    member this.Code: string =
        match this with
        | TooFewGroups _ -> "too-few-groups"
        | NoErrorDf _ -> "no-error-df"
        | NoVariation -> "no-variation"
        | NotFinite _ -> "not-finite"
        | DuplicateName _ -> "duplicate-name"
        | UnknownName _ -> "unknown-name"
        | Syntax _ -> "syntax"
        | WrongLength _ -> "wrong-length"
        | NotAContrast _ -> "not-a-contrast"
        | NotEstimable _ -> "not-estimable"
        | OutsideFamily _ -> "outside-family"
        | OutOfRange _ -> "out-of-range"
        | InvalidCovariance _ -> "invalid-covariance"
        | NotApplicable _ -> "not-applicable"
        | TooMany _ -> "limit-exceeded"
        | NotConverged _ -> "not-converged"
        | Unreachable _ -> "unreachable"
        | InvalidRequest _ -> "invalid-request"
        | InvalidData _ -> "invalid-data"
        | AmbiguousData _ -> "ambiguous-data"
        | FileAccess _ -> "file-access"
        | Cancelled -> "cancelled"

    member internal this.Reason: Message =
        match this with
        | TooFewGroups found ->
            "A comparison needs at least two groups, but there is " + (if found = 1 then "only one." else "none.")
            |> Message.Of
        | NoErrorDf(observations, parameters) ->
            "There are no degrees of freedom for error: "
            + large (float observations)
            + " observations for "
            + plural parameters "parameter"
            + ". Add replicates, simplify the model, or give a known sigma."
            |> Message.Of
        | NoVariation ->
            "There is no variation within groups: the residual sum of squares is exactly 0, so no interval can be formed."
            |> Message.Of
        | NotFinite(place, value) -> place + " is " + number value + ", but it must be a finite number." |> Message.Of
        | DuplicateName(kind, name) -> "The " + kind + " " + quote name + " is given twice." |> Message.Of
        | UnknownName(kind, name, known) ->
            "There is no " + kind + " " + quote name + ". " + suggestion kind name known |> Message.Of
        | Syntax(text, position, problem) ->
            let start = max 0 (position - 50)
            let excerpt = text.Substring(start, min 100 (text.Length - start)).ReplaceLineEndings " "
            "At character "
            + count (position + 1)
            + ": "
            + problem
            + "\n  "
            + excerpt
            + "\n  "
            + String(' ', position - start)
            + "^"
        | WrongLength(what, expected, found) ->
            what + ": expected " + plural expected "value" + " but found " + count found + "." |> Message.Of
        | NotAContrast(label, sum) ->
            "The weights of "
            + quote label
            + " sum to "
            + number sum
            + ", not to zero, so it is not a contrast. "
            + "Write fractions exactly (1/3), or declare all linear combinations "
            + Remedy.AllCombinations.Hint
            + "."
        | NotEstimable label ->
            quote label
            + " is not estimable: empty cells or confounded terms leave its value undetermined. "
            + "If a term marks units within the groups, such as tanks or subjects, make it a random one "
            + Remedy.Random.Hint
            + ". Otherwise leave out the interaction, or compare cells that have data."
        | OutsideFamily(label, reason) -> quote label + " is outside the protected family: " + reason |> Message.Of
        | OutOfRange(name, value, allowed) ->
            "The " + name + " must be " + allowed + ", but it is " + number value + "." |> Message.Of
        | InvalidCovariance reason -> "The covariance matrix is not valid: " + reason |> Message.Of
        | NotApplicable(method, reason, remedy) ->
            "The method " + quote method + " does not apply: " + reason + " " + remedy
        | TooMany(what, limit, remedy) -> "Too many " + what + ": the limit is " + large limit + ". " + remedy
        | NotConverged what -> "The computation of " + what + " did not converge." |> Message.Of
        | Unreachable reason
        | InvalidRequest reason
        | InvalidData reason
        | AmbiguousData reason
        | FileAccess reason -> reason
        | Cancelled -> "The computation was cancelled." |> Message.Of

    /// The cause and the remedy, in words.
    member this.Message: string = this.Reason.ToString()

    override this.ToString() : string = this.Message

    // Each takes plain text too.
    static member internal LimitExceeded(what: string, limit: float, remedy: string) : InferenceError =
        TooMany(what, limit, Message.Of remedy)
    static member internal Request(reason: Message) : InferenceError = InvalidRequest reason
    static member internal Request(reason: string) : InferenceError = InvalidRequest(Message.Of reason)
    static member internal Data(reason: Message) : InferenceError = InvalidData reason
    static member internal Data(reason: string) : InferenceError = InvalidData(Message.Of reason)
    static member internal Ambiguous(reason: Message) : InferenceError = AmbiguousData reason
    static member internal Ambiguous(reason: string) : InferenceError = AmbiguousData(Message.Of reason)
    static member internal OutOfReach(reason: Message) : InferenceError = Unreachable reason
    static member internal OutOfReach(reason: string) : InferenceError = Unreachable(Message.Of reason)
    static member internal Declined(method: string, reason: string, remedy: Message) : InferenceError =
        NotApplicable(method, reason, remedy)
    static member internal Declined(method: string, reason: string, remedy: string) : InferenceError =
        NotApplicable(method, reason, Message.Of remedy)

namespace Inference

open System
open Inference.Core

/// Data or a request that cannot be analysed. The message names the cause and a remedy.
[<Sealed>]
type InferenceException internal (error: InferenceError, host: Host) =
    inherit Exception(error.Reason.In host)

    new(error: InferenceError) = InferenceException(error, Host.FSharp)

    /// A name for the kind of error that stays the same in every release, such as "not-estimable".
    member _.Code: string = error.Code

    /// The error with its offending values.
    member _.Error: InferenceError = error

namespace Inference.Core

open System
open System.Collections.Generic
open Inference

/// Unwrapping results in scripts.
[<AutoOpen>]
module Unwrapping =
    /// The value of a result. An error is thrown as an InferenceException.
    let orFail (result: Result<'T, InferenceError>) : 'T =
        match result with
        | Ok value -> value
        | Error error -> raise (InferenceException error)

/// Inside the core a refusal unwinds as an exception; every public function turns it into an Error.
[<AutoOpen>]
module internal Refusal =
    let refuse (error: InferenceError) : 'T = raise (InferenceException error)

    let attempt (work: unit -> 'T) : Result<'T, InferenceError> =
        let rec asError (thrown: exn) : InferenceError option =
            match thrown with
            | :? InferenceException as refusal -> Some refusal.Error
            | :? OperationCanceledException -> Some InferenceError.Cancelled
            | :? AggregateException as several -> Seq.tryPick asError several.InnerExceptions
            | _ -> None
        try
            Ok(work ())
        with thrown when (asError thrown).IsSome ->
            Error (asError thrown).Value

    let requireFinite (place: string) (value: float) : unit =
        if not (Double.IsFinite value) then
            refuse (InferenceError.NotFinite(place, value))

    let requirePositive (name: string) (value: float) : unit =
        if not (value > 0.0 && Double.IsFinite value) then
            refuse (InferenceError.OutOfRange(name, value, "a positive number"))

    let requireProbability (name: string) (value: float) : unit =
        if not (value > 0.0 && value < 1.0) then
            refuse (InferenceError.OutOfRange(name, value, "between 0 and 1"))

    let requireLength (what: string) (expected: int) (found: int) : unit =
        if expected <> found then
            refuse (InferenceError.WrongLength(what, expected, found))

    let requireDistinct (kind: string) (names: seq<string>) : unit =
        let seen = HashSet<string>()
        for name in names do
            if not (seen.Add name) then
                refuse (InferenceError.DuplicateName(kind, name))
