using System.Data.Common;
using System.Text;
using Inference.Core;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Inference.Data;

/// <summary>The exceptions that the readers throw.</summary>
internal static class Refusal
{
    public static InferenceException Data(Message reason) => new(InferenceError.NewInvalidData(reason));

    public static InferenceException Ambiguous(Message reason) => new(InferenceError.NewAmbiguousData(reason));

    public static InferenceException Request(Message reason) => new(InferenceError.NewInvalidRequest(reason));

    public static InferenceException File(Message reason) => new(InferenceError.NewFileAccess(reason));

    public static InferenceException Duplicate(string kind, string name) =>
        new(InferenceError.NewDuplicateName(kind, name));

    public static InferenceException Unknown(string kind, string name, IEnumerable<string> known) =>
        new(InferenceError.NewUnknownName(kind, name, ListModule.OfSeq(known)));

    public static InferenceException Limit(string what, double limit, Message remedy) =>
        new(InferenceError.NewTooMany(what, limit, remedy));

    public static InferenceException Unreadable(string name, Exception cause) =>
        File(cause is DecoderFallbackException { BytesUnknown: byte[] bytes }
            ? Say($"Cannot read {name}: it has bytes, such as 0x{Convert.ToHexString(bytes)}, that are not text in UTF-8, or in the encoding that is given. {TextEncoding.Advice}")
            : $"Cannot read {name}: {cause.Message}");

    public static InferenceException Corrupt(string name, string kind, Exception cause) =>
        File($"Cannot read {name} as {kind}. It may be truncated or corrupt: {cause.Message}");

    /// <summary>The value of a call to the core, or its refusal as an exception.</summary>
    public static T Unwrap<T>(FSharpResult<T, InferenceError> result, CancellationToken cancellation = default) =>
        result.IsOk ? result.ResultValue
        : result.ErrorValue.IsCancelled ? throw new OperationCanceledException(cancellation)
        : throw new InferenceException(result.ErrorValue);

    public static bool IsInputOutput(Exception thrown) =>
        thrown is IOException or UnauthorizedAccessException or InvalidDataException or DbException or DecoderFallbackException;

    /// <summary>Decoders of binary formats report damage with exceptions of any type.</summary>
    public static bool IsFromDecoder(Exception thrown) =>
        thrown is not (InferenceException or OperationCanceledException);
}
