using System.Data;
using System.Globalization;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The result of a <see cref="SummaryQuery"/>. It refuses cells that are not numbers, and counts the rows left out.</summary>
internal sealed class EngineRows(IDataReader reader, SummaryQuery query) : RecordRows(reader)
{
    /// <summary>The rows of the table whose response is null.</summary>
    public long Missing { get; private set; }

    /// <summary>The other rows, or for counts their trials or exposure.</summary>
    public double Present { get; private set; }

    /// <summary>The part of <see cref="Present"/> that has a null in some factor.</summary>
    public long WithoutLevel { get; private set; }

    protected override bool Advance()
    {
        if (!base.Advance())
        {
            return false;
        }

        int first = query.Factors.Count;
        Missing += Convert.ToInt64(Value(Count - 1), CultureInfo.InvariantCulture);
        (object? size, object? centre) = query.IsCount ? (Value(first + 1), query.ListsOutcomes ? 0 : Value(first)) : (Value(first), Value(first + 1));
        double count = size is null or DBNull ? 0 : Convert.ToDouble(size, CultureInfo.InvariantCulture);
        Present += count;
        WithoutLevel += Enumerable.Range(0, first).Any(column => Value(column) is null or DBNull) ? query.CountsRows ? (long)count : 1 : 0;
        string? fault = count == SummaryQuery.Invalid && !query.IsCount ? "text that is not a number"
            : query.IsCount ? (ToNumber(centre) is < 0 or double.NaN && centre is not DBNull ? "text, or a count or a size that the distribution does not allow," : null)
            : count > 0 && !double.IsFinite(ToNumber(centre) + ToNumber(Value(first + 2))) ? "NaN or an infinity"
            : null;
        if (fault is not null)
        {
            var spelling = new ValueSpelling();
            string level = string.Join(':', Enumerable.Range(0, first).Select(column => spelling.Of(Value(column))));
            throw Refusal.Data($"{Quote(query.Response)} holds {fault} at level {Quote(level)}. Summarise a view that turns such values into NULL.");
        }

        return true;
    }

    private static double ToNumber(object? value) =>
        value is null or DBNull ? double.NaN : value is System.Numerics.BigInteger whole ? (double)whole : Convert.ToDouble(value, CultureInfo.InvariantCulture);
}
