using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Inference;

/// <summary>Conversions to and from the core's types. An enum lists its members in the order of the union's cases.</summary>
internal static class Bridge
{
    public static T Unwrap<T>(this FSharpResult<T, Core.InferenceError> result, Computation? computation = null) =>
        result.IsOk ? result.ResultValue
        : result.ErrorValue.IsCancelled ? throw new OperationCanceledException(computation?.Cancellation ?? default)
        : throw CSharpHost.Refusal(result.ErrorValue);

    public static FSharpResult<T, Core.InferenceError> Attempt<T>(Func<T> work)
    {
        try
        {
            return FSharpResult<T, Core.InferenceError>.NewOk(work());
        }
        catch (InferenceException refusal)
        {
            return FSharpResult<T, Core.InferenceError>.NewError(refusal.Error);
        }
    }

    public static InferenceException Invalid(string reason) => new(Core.InferenceError.NewInvalidRequest(reason));

    public static T? OrNull<T>(this FSharpOption<T>? option)
        where T : struct => option?.Value;

    public static FSharpOption<T>? AsOption<T>(this T? value)
        where T : struct => value is T found ? FSharpOption<T>.Some(found) : null;

    public static FSharpOption<T>? AsOption<T>(this T? value)
        where T : class => value is null ? null : FSharpOption<T>.Some(value);

    public static FSharpList<T> AsList<T>(this IEnumerable<T>? items) => ListModule.OfSeq(items ?? []);

    public static IReadOnlyList<TOut> Map<TIn, TOut>(this IEnumerable<TIn> items, Func<TIn, TOut> convert) =>
        items.Select(convert).Copy();

    public static IReadOnlyList<T> Copy<T>(this IEnumerable<T> items) => new Listing<T>([.. items]);

    public static double[][] Rows(double[,] matrix) =>
        [.. Enumerable.Range(0, matrix.GetLength(0))
            .Select(i => Enumerable.Range(0, matrix.GetLength(1)).Select(j => matrix[i, j]).ToArray())];

    public static T Pick<T>(Enum choice, params T[] cases) =>
        Enum.IsDefined(choice.GetType(), choice)
            ? cases[Convert.ToInt32(choice, null)]
            : throw new ArgumentOutOfRangeException(nameof(choice), choice, "The value is not a member of its enum.");

    public static Core.CalibrationKind ToCore(this CalibrationKind kind) =>
        Pick(kind, Core.CalibrationKind.Exact, Core.CalibrationKind.Siotani);

    public static Core.DecompositionKind ToCore(this DecompositionKind kind) =>
        Pick(kind, Core.DecompositionKind.Optimal, Core.DecompositionKind.Greedy);

    public static Core.Coding ToCore(this Coding coding, string? reference) =>
        Pick(coding, Core.Coding.NewDummy(reference.AsOption()), Core.Coding.NewEffect(reference.AsOption()));

    public static Core.Basis Basis(string types) => Core.BasisModule.parse(types).Unwrap();

    /// <summary>Options for a call that reads only their progress and cancellation.</summary>
    public static Core.Options Watch(Computation? computation) => Options(CoreFacts.UsualLevel, computation: computation);

    public static Core.Options Options(
        double level,
        Alternative alternative = Alternative.TwoSided,
        double nullValue = 0,
        Computation? computation = null) =>
        new(
            level,
            Pick(alternative, Core.Alternative.TwoSided, Core.Alternative.Less, Core.Alternative.Greater),
            nullValue,
            (computation?.Precision).AsOption(),
            computation?.Cancellation ?? default,
            (computation?.Progress).AsOption());
}

/// <summary>A list that cannot be changed. In a notebook it shows as one table if it holds rows, and as pictures if plots.</summary>
[Core.TypeFormatterSource]
internal sealed class Listing<T>(T[] items) : System.Collections.ObjectModel.ReadOnlyCollection<T>(items);
