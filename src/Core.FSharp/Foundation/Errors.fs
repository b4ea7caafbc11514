namespace Inference.Core

open System
open Inference.Core.Wording

/// Why data or a request cannot be analysed.
[<RequireQualifiedAccess; StructuredFormatDisplay("{Message}")>]
type InferenceError =
    | TooFewGroups of found: int
    | NoErrorDf of observations: int64 * parameters: int
    | NoVariation
    | NotFinite of place: string * value: float
    | DuplicateName of kind: string * name: string
    | UnknownName of kind: string * name: string * known: string list
    /// The position counts from 0.
    | Syntax of text: string * position: int * problem: string
    | WrongLength of what: string * expected: int * found: int
    | NotAContrast of label: string * sum: float
    | NotEstimable of label: string
    | OutsideFamily of label: string * reason: string
    | OutOfRange of name: string * value: float * allowed: string
    | InvalidCovariance of reason: string
    | NotApplicable of method: string * reason: string * remedy: string
    | LimitExceeded of what: string * limit: float * remedy: string
    | NotConverged of what: string
    | Unreachable of reason: string
    /// The options contradict each other, or one that is needed is missing.
    | InvalidRequest of reason: string
    /// A value or a table is not what the analysis needs. The reason names the place.
    | InvalidData of reason: string
    /// The data allow two readings. The reason gives the choices and the option that settles it.
    | AmbiguousData of reason: string
    /// A file is missing, corrupt or of an unknown kind, or cannot be written.
    | FileAccess of reason: string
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
        | LimitExceeded _ -> "limit-exceeded"
        | NotConverged _ -> "not-converged"
        | Unreachable _ -> "unreachable"
        | InvalidRequest _ -> "invalid-request"
        | InvalidData _ -> "invalid-data"
        | AmbiguousData _ -> "ambiguous-data"
        | FileAccess _ -> "file-access"
        | Cancelled -> "cancelled"

    /// The cause and the remedy, in words.
    member this.Message: string =
        match this with
        | TooFewGroups found ->
            "A comparison needs at least two groups, but there is " + (if found = 1 then "only one." else "none.")
        | NoErrorDf(observations, parameters) ->
            "There are no degrees of freedom for error: "
            + large (float observations)
            + " observations for "
            + plural parameters "parameter"
            + ". Add replicates, simplify the model, or give a known sigma."
        | NoVariation ->
            "There is no variation within groups: the residual sum of squares is exactly 0, so no interval can be formed."
        | NotFinite(place, value) -> place + " is " + number value + ", but it must be a finite number."
        | DuplicateName(kind, name) -> "The " + kind + " " + quote name + " is given twice."
        | UnknownName(kind, name, known) -> "There is no " + kind + " " + quote name + ". " + suggestion kind name known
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
            what + ": expected " + plural expected "value" + " but found " + count found + "."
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
        | OutsideFamily(label, reason) -> quote label + " is outside the protected family: " + reason
        | OutOfRange(name, value, allowed) ->
            "The " + name + " must be " + allowed + ", but it is " + number value + "."
        | InvalidCovariance reason -> "The covariance matrix is not valid: " + reason
        | NotApplicable(method, reason, remedy) ->
            "The method " + quote method + " does not apply: " + reason + " " + remedy
        | LimitExceeded(what, limit, remedy) -> "Too many " + what + ": the limit is " + large limit + ". " + remedy
        | NotConverged what -> "The computation of " + what + " did not converge."
        | Unreachable reason
        | InvalidRequest reason
        | InvalidData reason
        | AmbiguousData reason
        | FileAccess reason -> reason
        | Cancelled -> "The computation was cancelled."

    override this.ToString() : string = this.Message

namespace Inference

open System
open Inference.Core

/// Data or a request that cannot be analysed. The message names the cause and a remedy.
[<Sealed>]
type InferenceException internal (error: InferenceError, message: string) =
    inherit Exception(message)
    do Hosts.introduce ()

    new(error: InferenceError) = InferenceException(error, error.Message)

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
