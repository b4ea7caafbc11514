using Microsoft.FSharp.Core;

namespace Inference;

/// <summary>Like results for several responses. Its report stacks their tables under a response column.</summary>
[JsonConverter(typeof(ResultJson))]
public sealed class Responses<TResult> : Result, IReadOnlyList<TResult>
    where TResult : Result
{
    private readonly string[] all;
    private readonly Lazy<Census> census;

    /// <summary>Throws if the work was cancelled, or if no response could be analysed.</summary>
    internal Responses(string[] names, Core.Many<TResult> outcomes, Computation? computation = null)
        : base(host => Describe(host, names, outcomes))
    {
        (all, Outcomes, census) = (names, outcomes, new(TakeCensus));
        List<TResult> kept = [];
        foreach (FSharpResult<TResult, Core.InferenceError> outcome in outcomes.Kept)
        {
            if (outcome.IsOk || outcome.ErrorValue.IsCancelled)
            {
                kept.Add(outcome.Unwrap(computation));
            }
        }

        Kept = kept.Count > 0 ? kept.AsReadOnly() : [this.FirstOrDefault() ?? (names.Length > 0 ? outcomes.At(0).Unwrap() : throw Bridge.Invalid("There is no response to analyse."))];
    }

    /// <summary>The responses that could be analysed.</summary>
    public IReadOnlyList<string> Names => census.Value.Names;

    /// <summary>Their results, in the same order.</summary>
    public IReadOnlyList<TResult> Results => Outcomes.Kept.Length == all.Length ? Kept : this;

    /// <summary>The responses that could not be analysed. If none could, the first error is thrown instead.</summary>
    public IReadOnlyList<(string Response, InferenceException Error)> Failures => census.Value.Failures;

    /// <summary>The number of responses that could be analysed.</summary>
    public int Count => Names.Count;

    /// <summary>The first results, which cost no pass over the others. There is at least one.</summary>
    internal IReadOnlyList<TResult> Kept { get; }

    internal Core.Many<TResult> Outcomes { get; }

    internal override string[] FailedResponses => [.. Failures.Select(failure => failure.Response)];

    /// <summary>The result at a place among the <see cref="Names"/>.</summary>
    public TResult this[int index] => index < Kept.Count || index >= Count ? Kept[index] : Outcomes.At(census.Value.Places[index]).Unwrap();

    /// <summary>The result of a response. One that could not be analysed throws its error.</summary>
    public TResult this[string response] =>
        Array.IndexOf(all, response) is >= 0 and int place ? Outcomes.At(place).Unwrap() : this[Inference.Names.IndexOf("response", response, Names)];

    /// <inheritdoc/>
    public IEnumerator<TResult> GetEnumerator() =>
        Enumerable.Range(0, all.Length).Select(Outcomes.At).Where(outcome => outcome.IsOk || outcome.ErrorValue.IsCancelled).Select(outcome => outcome.Unwrap()).GetEnumerator();

    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Takes each result one step further.</summary>
    public Responses<TNext> Select<TNext>(Func<TResult, TNext> step)
        where TNext : Result => Select((_, result) => step(result));

    internal static Responses<TResult> Collect(params (string Name, Func<TResult> Run)[] steps) => new(
        Array.ConvertAll(steps, step => step.Name),
        Core.Many.ofSeq(steps).Bind(FuncConvert.FromFunc((int _, (string Name, Func<TResult> Run) step) => Bridge.Attempt(step.Run))));

    /// <summary>The step also gets the response's place among them all.</summary>
    internal Responses<TNext> Select<TNext>(Func<int, TResult, TNext> step)
        where TNext : Result => new(all, Outcomes.Bind(FuncConvert.FromFunc((int place, TResult result) => Bridge.Attempt(() => step(place, result)))));

    /// <summary>Has the core answer for all the responses at once.</summary>
    internal Responses<TNext> Through<TIn, TOut, TNext>(Func<TResult, TIn> inner, Func<Core.Many<TIn>, Core.Many<TOut>> run, Func<TOut, TNext> wrap, Computation? computation = null)
        where TNext : Result => new(all, run(Outcomes.Map(FuncConvert.FromFunc(inner))).Map(FuncConvert.FromFunc(wrap)), computation);

    private static Core.Report Describe(Core.Host host, string[] names, Core.Many<TResult> outcomes) => names.Length == 1
        ? outcomes.At(0).ResultValue.Describe(host)
        : Core.Combine.reports(host, new Shelf(), names, outcomes.Map(FuncConvert.FromFunc((TResult result) => FuncConvert.FromFunc<Core.Host, Core.Report>(result.Describe))));

    private Census TakeCensus()
    {
        Core.InferenceError?[] errors =
        [
            .. Outcomes.Pass(
                FuncConvert.FromAction((double _) => { }),
                FuncConvert.FromFunc((int _, FSharpResult<TResult, Core.InferenceError> outcome) => outcome.IsOk ? null : outcome.ErrorValue)),
        ];
        ILookup<bool, int> places = Enumerable.Range(0, all.Length).ToLookup(place => errors[place] is null);
        return new([.. places[true]], places[true].Map(place => all[place]), places[false].Map(place => (all[place], CSharpHost.Refusal(errors[place]!))));
    }

    private sealed record Census(int[] Places, IReadOnlyList<string> Names, IReadOnlyList<(string, InferenceException)> Failures);
}
