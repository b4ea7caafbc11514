namespace Inference.Benchmarks;

/// <summary>A question on a design. The data come from here, and not from the library's own simulation.</summary>
/// <param name="Question">What is asked, with no option but those that describe the data.</param>
/// <param name="Design">The design, in words.</param>
/// <param name="Draw">Draws a data set and fits it.</param>
/// <param name="Holds">Whether every statement of the answer is true.</param>
internal sealed record LevelCase(string Question, string Design, Func<Random, Fit> Draw, Func<Fit, bool> Holds)
{
    public const double UsualTarget = 0.94;

    /// <summary>The least level of the plain request; 0 where some group is too small to show its spread.</summary>
    public double Target { get; init; } = UsualTarget;

    /// <summary>Whether it is also measured with a variance for each level, whatever the data say.</summary>
    public bool HasVariances { get; init; }

    /// <summary>Whether it names a method, and so is measured only that way.</summary>
    public bool NamesMethod { get; init; }

    /// <summary>The share of the data sets in which the answer holds. One that is refused makes no statement, and is not counted.</summary>
    public double Level(int dataSets, bool welch = false) => Outcomes(dataSets, welch).Average();

    /// <summary>For each data set that is not refused, 1 if the answer holds and else 0.</summary>
    public double[] Outcomes(int dataSets, bool welch = false) => Each(dataSets, fit => Holds(welch ? fit.WithUnequalVariances() : fit) ? 1.0 : 0.0);

    /// <summary>The mean length of the pairs' limits under unequal variances, over that of Games and Howell's.</summary>
    public double Length(int dataSets)
    {
        double Total(Func<Fit, Comparison> compare) => Each(dataSets, fit => compare(fit).Rows.Sum(row => row.Upper - row.Lower ?? 0)).Sum();
        return Total(fit => fit.Compare(welch: true)) / Total(fit => fit.Compare(Method.GamesHowell));
    }

    private double[] Each(int dataSets, Func<Fit, double> measure) =>
    [
        .. Enumerable.Range(1, dataSets).AsParallel().AsOrdered().Select(double? (seed) =>
        {
            try
            {
                return measure(Draw(new MathNet.Numerics.Random.Xoshiro256StarStar(seed, threadSafe: false)));
            }
            catch (InferenceException)
            {
                return null;
            }
        }).OfType<double>(),
    ];
}
