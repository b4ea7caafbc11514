using System.Runtime.CompilerServices;
using Inference.Core;

namespace Inference.Data;

/// <summary>The count, mean and sum of squares of one group, measured from its first value.</summary>
internal struct Moments
{
    public long Count;
    public DecimalNumber Origin;
    public double Offset;
    public double SumOfSquares;

    /// <summary>Welford's update, under which identical values give a sum of squares of exactly 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(DecimalNumber value)
    {
        if (Count++ == 0)
        {
            Origin = value;
            return;
        }

        double shifted = value.Minus(Origin);
        double deviation = shifted - Offset;
        Offset += deviation / Count;
        SumOfSquares += deviation * (shifted - Offset);
    }

    /// <summary>The core's merge, except that the origins are subtracted as decimals.</summary>
    public void Merge(in Moments other)
    {
        if (Count == 0)
        {
            this = other;
        }
        else if (other.Count > 0)
        {
            double gap = other.Origin.Minus(Origin) + (other.Offset - Offset);
            double share = (double)other.Count / (Count + other.Count);
            SumOfSquares += other.SumOfSquares + (gap * gap * Count * share);
            Offset += gap * share;
            Count += other.Count;
        }
    }

    public readonly GroupSummary ToSummary()
    {
        double origin = Origin.Split(out double remainder);
        return GroupSummaryModule.ofParts(Count, origin, remainder + Offset, SumOfSquares);
    }
}
