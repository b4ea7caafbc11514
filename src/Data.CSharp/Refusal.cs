using System.Data.Common;
using Inference.Core;
using Microsoft.FSharp.Collections;

namespace Inference.Data;

/// <summary>The exceptions that the readers throw.</summary>
internal static class Refusal
{
    public static InferenceException Data(string reason) => new(InferenceError.NewInvalidData(reason));

    public static InferenceException Ambiguous(string reason) => new(InferenceError.NewAmbiguousData(reason));

    public static InferenceException Request(string reason) => new(InferenceError.NewInvalidRequest(reason));

    public static InferenceException File(string reason) => new(InferenceError.NewFileAccess(reason));

    public static InferenceException Duplicate(string kind, string name) =>
        new(InferenceError.NewDuplicateName(kind, name));

    public static InferenceException Unknown(string kind, string name, IEnumerable<string> known) =>
        new(InferenceError.NewUnknownName(kind, name, ListModule.OfSeq(known)));

    public static InferenceException Limit(string what, double limit, string remedy) =>
        new(InferenceError.NewLimitExceeded(what, limit, remedy));

    public static InferenceException Unreadable(string name, Exception cause) =>
        File($"Cannot read {name}: {cause.Message}");

    public static InferenceException Corrupt(string name, string kind, Exception cause) =>
        File($"Cannot read {name} as {kind}. It may be truncated or corrupt: {cause.Message}");

    public static bool IsInputOutput(Exception thrown) =>
        thrown is IOException or UnauthorizedAccessException or InvalidDataException or DbException;

    /// <summary>Decoders of binary formats report damage with exceptions of any type.</summary>
    public static bool IsFromDecoder(Exception thrown) =>
        thrown is not (InferenceException or OperationCanceledException);
}
