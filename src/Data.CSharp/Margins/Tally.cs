namespace Inference.Data;

internal enum Statistic
{
    Sum,
    Mean,
    Median,
    Deviation,
    PopulationDeviation,
    Error,
    Variance,

    /// <summary>The coefficient of variation, in percent.</summary>
    Variation,
    Count,
    Least,
    Most,

    /// <summary>Between two values, in either direction.</summary>
    Difference,
}

/// <summary>A cell's number, with the value of its last digit. It is NaN where the cell has none.</summary>
internal readonly record struct Stated(double Value, double Unit)
{
    public static Stated None => new(double.NaN, 0);

    public bool IsNumber => !double.IsNaN(Value);

    public static Stated In(Row row, NumberColumn cells) =>
        cells.Parse(row, out DecimalNumber number) == CellState.Number
            ? new(number.Roughly(), number.Mantissa == 0 ? 1e-9 : new DecimalNumber(1, number.Exponent).Roughly())
            : None;
}

/// <summary>What is needed of some numbers to tell whether another is one of their statistics.</summary>
internal sealed class Tally
{
    private const int MostForMedian = 5_000;

    // The relative error that a sum of millions of doubles may have.
    private const double Noise = 1e-11;

    private double mean;
    private double squares;
    private double least = double.PositiveInfinity;
    private double most = double.NegativeInfinity;
    private List<double>? values = [];

    public long Count { get; private set; }

    private double Deviation => Math.Sqrt(squares / (Count - 1));

    /// <summary>Of rows that were totalled elsewhere, whose extremes and median are not known.</summary>
    public static Tally Of(in Moments moments) =>
        new() { Count = moments.Count, mean = moments.Origin.ToDouble() + moments.Offset, squares = moments.SumOfSquares, values = null };

    public void Add(double value)
    {
        double deviation = value - mean;
        mean += deviation / ++Count;
        squares += deviation * (value - mean);
        (least, most) = (value < least ? value : least, value > most ? value : most);
        if (values is not null)
        {
            values.Add(value);
            values = Count > MostForMedian ? null : values;
        }
    }

    public Tally Add(Tally other)
    {
        (double gap, double share) = (other.mean - mean, (double)other.Count / Math.Max(Count + other.Count, 1));
        squares += other.squares + (gap * gap * Count * share);
        mean += gap * share;
        Count += other.Count;
        (least, most) = (Math.Min(least, other.least), Math.Max(most, other.most));
        values = Count > MostForMedian || other.values is null ? null : values;
        values?.AddRange(other.values!);
        return this;
    }

    /// <summary>Whether the number is the statistic, rounded to the digits that it has.</summary>
    public bool Gives(Statistic statistic, Stated number) =>
        Count > 0 && Math.Abs(Of(statistic) - (statistic == Statistic.Difference ? Math.Abs(number.Value) : number.Value))
            <= (0.51 * number.Unit) + (Noise * Math.Abs(number.Value));

    public bool IsAlways(Stated number) => least == number.Value && most == number.Value;

    /// <summary>
    /// Roughly the chance that one more value would be this very number: the density of t on 3 df, times the last digit
    /// that is not 0. A value that has been seen before, or a score on a short scale, agrees too often to show anything.
    /// </summary>
    public double ChanceOf(Stated number)
    {
        if (number.Value == 0 || number.Value == least || number.Value == most || values?.Contains(number.Value) == true)
        {
            return 1;
        }

        double step = number.Unit;
        while (Math.Abs(number.Value / step) < 1e15 && Math.Round(number.Value / step) % 10 == 0)
        {
            step *= 10;
        }

        step = Math.Max(step, Noise * Math.Abs(number.Value));
        double Under(double spread) => 0.4 * step / spread / Math.Pow(1 + (Math.Pow((number.Value - mean) / spread, 2) / 3), 2);
        double deviation = Math.Max(Count > 1 ? Deviation : 0, step);

        // A few close values may well be followed by one a tenth larger.
        return number.Value > least && number.Value < most && deviation < 3 * step ? 1 : Math.Max(Under(deviation), Under(Math.Max(deviation, 0.1 * Math.Abs(mean))));
    }

    private double Of(Statistic statistic) => statistic switch
    {
        Statistic.Sum => mean * Count,
        Statistic.Mean => mean,
        Statistic.Median when values?.Order().ToList() is { } sorted => (sorted[sorted.Count / 2] + sorted[(sorted.Count - 1) / 2]) / 2,
        Statistic.Deviation => Deviation,
        Statistic.PopulationDeviation => Math.Sqrt(squares / Count),
        Statistic.Error => Deviation / Math.Sqrt(Count),
        Statistic.Variance => squares / (Count - 1),
        Statistic.Variation => 100 * Deviation / mean,
        Statistic.Count => Count,
        Statistic.Least => least,
        Statistic.Most => most,
        Statistic.Difference when Count == 2 => most - least,
        _ => double.NaN,
    };
}
