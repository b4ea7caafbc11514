using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>The extremes of each response that one thread has met. Most numbers are passed by a test of their digits alone.</summary>
internal sealed class ScannedExtremes(NumberColumn[] responses)
{
    private const int Places = 8;

    private readonly Extremes[] extremes = Array.ConvertAll(responses, _ => new Extremes());

    // By response and number of decimals, a range of mantissas that the extremes cover.
    private readonly (long Least, ulong Count)[] covered = new (long, ulong)[responses.Length * Places];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int response, DecimalNumber plain)
    {
        ref (long Least, ulong Count) range = ref covered[(response * Places) + (-plain.Exponent & (Places - 1))];
        if (plain.Exponent <= -Places || (ulong)(plain.Mantissa - range.Least) >= range.Count)
        {
            Widen(response, plain, ref range);
        }
    }

    public void Add(int response, in DecimalNumber number, ReadOnlySpan<char> text)
    {
        if (!extremes[response].Covers(number.Roughly()))
        {
            responses[response].Watch(extremes[response], text, number, row: null);
        }
    }

    /// <summary>Passes them to the columns, or forgets them if the chunk was declined, since it may have held a total.</summary>
    public void Settle(bool isTotalled)
    {
        for (int response = 0; response < extremes.Length; response++)
        {
            if (isTotalled)
            {
                responses[response].Extremes.Merge(extremes[response]);
            }
            else
            {
                extremes[response] = new Extremes();
                covered.AsSpan(response * Places, Places).Clear();
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Widen(int response, DecimalNumber plain, ref (long Least, ulong Count) range)
    {
        Add(response, plain, "");
        if (plain.Exponent > -Places && extremes[response].Covers(plain.Roughly()))
        {
            long least = range.Count == 0 ? plain.Mantissa : Math.Min(range.Least, plain.Mantissa);
            long most = range.Count == 0 ? plain.Mantissa : Math.Max(range.Least + (long)range.Count - 1, plain.Mantissa);
            range = (least, (ulong)(most - least) + 1);
        }
    }
}
