using System.Runtime.ExceptionServices;

namespace Inference.Data;

/// <summary>Makes the next part of a long sequence on another core, while the caller works on this one.</summary>
internal static class ReadAhead
{
    private const int PartSize = 2048;

    /// <summary>The same items in the same order. A failure comes after the items before it, as it would have.</summary>
    public static IEnumerable<T> Of<T>(IEnumerable<T> items)
    {
        using IEnumerator<T> source = items.GetEnumerator();
        (List<T> Items, ExceptionDispatchInfo? Failure) part = Next(source);
        while (true)
        {
            var ahead = part.Items.Count == PartSize ? Task.Run(() => Next(source)) : null;
            try
            {
                foreach (T item in part.Items)
                {
                    yield return item;
                }
            }
            finally
            {
                // A caller that stops early must not dispose of the source while it is being read.
                ahead?.Wait();
            }

            part.Failure?.Throw();
            if (ahead is null)
            {
                yield break;
            }

            part = ahead.Result;
        }
    }

    private static (List<T> Items, ExceptionDispatchInfo? Failure) Next<T>(IEnumerator<T> source)
    {
        var items = new List<T>(PartSize);
        try
        {
            while (items.Count < PartSize && source.MoveNext())
            {
                items.Add(source.Current);
            }

            return (items, null);
        }
        catch (Exception failure)
        {
            return (items, ExceptionDispatchInfo.Capture(failure));
        }
    }
}
