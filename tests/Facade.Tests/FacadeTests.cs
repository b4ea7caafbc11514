using Inference.Data;

namespace Inference.Facade.Tests;

/// <summary>Expected values are R's, or those of the papers' tables.</summary>
public class FacadeTests
{
    private static readonly Dictionary<string, double[]> Groups = new() { ["zeta"] = [10, 11, 12], ["mid"] = [5, 6, 7], ["alpha"] = [4, 5, 6] };

    private static readonly (string Level, double Value)[] Rows =
        [.. Groups.SelectMany(group => group.Value.Select(value => (group.Key, value)))];

    public static TheoryData<Func<Fit>> WaysIn =>
    [
        () => Anova.OneWay(Groups),
        () => Anova.OneWay([10, 11, 12], [5, 6, 7], [4, 5, 6]),
        () => Anova.OneWay(Rows, row => row.Level, row => row.Value),
        () => Anova.FromSummaries([("zeta", 3, 11, 1), ("mid", 3, 6, 1), ("alpha", 3, 5, 1)]),
        () => Anova.FromEstimates(Groups.Keys, [11, 6, 5], new[,] { { 1 / 3.0, 0, 0 }, { 0, 1 / 3.0, 0 }, { 0, 0, 1 / 3.0 } }, 6),
        () => Anova.Model(Rows, "y ~ g", row => row.Value, new Dictionary<string, Func<(string Level, double Value), object>> { ["g"] = row => row.Level }),
        () => Anova.FromMatrix(Groups.Keys, Indicators(), Rows.Select(row => row.Value)),
    ];

    [Theory]
    [MemberData(nameof(WaysIn))]
    public void Every_way_in_gives_the_same_interval(Func<Fit> fit)
    {
        Comparison result = fit().Compare();
        ComparisonRow row = result.Rows[0];
        Assert.Equal(("tukey", Guarantee.Exact, Decision.Negative), (result.Method, result.Guarantee, row.Decision));
        Assert.Equal(-7.505236, row.Lower!.Value, 1e-6);
        Assert.Equal(0.002101241, row.P!.Value, 1e-9);
    }

    [Fact]
    public void Defaults_follow_the_family_and_the_side()
    {
        Fit fit = Anova.OneWay(Groups);
        Assert.Equal("dunnett", fit.Compare(family: Family.Control("mid")).Method);
        Assert.Equal("max-t", fit.Compare(family: Family.Successive).Method);
        Assert.Equal("max-t", fit.Compare(alternative: Alternative.Less).Method);
        Assert.Equal("tukey-scheffe", fit.Compare(family: Family.Of("zeta - mid")).Method);
        Assert.Equal("scheffe", fit.Compare(family: Family.Of("zeta").InAllCombinations()).Method);
        Assert.Equal("tukey", fit.Compare(welch: true).Method);
    }

    [Fact]
    public void A_follow_up_has_the_half_width_of_the_mimeo()
    {
        ComparisonRow row = Anova.OneWay(Groups).Compare().Explore("zeta - (mid + alpha)/2");
        Assert.Equal(5.5 - 2.505236, row.Lower!.Value, 1e-6);
        Assert.Equal(-0.5, row.Weights["mid"]);
    }

    [Fact]
    public void Errors_have_stable_codes_and_cancellation_is_the_usual_exception()
    {
        Assert.Equal("too-few-groups", Assert.Throws<InferenceException>(() => Anova.OneWay([[1.0, 2.0]])).Code);
        Assert.Equal("syntax", Assert.Throws<InferenceException>(() => Anova.OneWay(Groups).Compare(family: Family.Of("zeta - mdi"))).Code);
        Assert.Throws<OperationCanceledException>(() => Anova.OneWay(Groups).Compare(computation: new() { Cancellation = new(canceled: true) }));
    }

    [Fact]
    public void A_cancellation_carries_the_callers_token()
    {
        using var source = new CancellationTokenSource();
        source.Cancel();
        (Fit fit, Design design, Computation stopped) = (Anova.OneWay(Groups), Design.FromSizes([4, 4, 4]), new() { Cancellation = source.Token });
        Action[] calls =
        [
            () => fit.Compare(computation: stopped),
            () => fit.Anova(new AnovaSettings { Computation = stopped }),
            () => fit.Ratio(Ratios.ToControl("mid"), computation: stopped),
            () => design.Critical(computation: stopped),
            () => design.Plan(computation: stopped),
            () => design.Simulate(computation: stopped),
            () => design.Decompose(Contrast.Difference("g1", "g2"), "1:1", new DecomposeSettings { Computation = stopped }),
            () => new PowerAnalysis { Design = design, Effect = 1, Computation = stopped }.Solve(),
            () => Anova.Read(Repository.PathOf("examples", "chickwts.csv"), new() { Cancellation = source.Token }),
        ];
        Assert.All(calls, call => Assert.Equal(source.Token, Assert.Throws<OperationCanceledException>(call).CancellationToken));
    }

    [Theory]
    [InlineData("tukey")]
    [InlineData("tukey-scheffe")]
    [InlineData("intermediate")]
    public void A_result_can_be_explored_after_its_token_is_cancelled(string method)
    {
        using var source = new CancellationTokenSource();
        Comparison result = Anova.OneWay(Groups).Compare(Method.Parse(method), computation: new() { Cancellation = source.Token });
        source.Cancel();
        ComparisonRow row = result.Explore("zeta - (mid + alpha)/2");
        Assert.Equal(5.5, row.Estimate!.Value, 1e-12);
        Assert.Equal(Decision.Positive, row.Decision);
    }

    [Fact]
    public void Every_method_round_trips_and_equals_only_itself()
    {
        Method[] methods =
        [
            .. Method.All, Method.S2, Method.Intermediate("1:1,2:2"), Method.Intermediate("1:1,2:2", CalibrationKind.Siotani),
            Method.Intermediate("1:1,1:2", decomposition: DecompositionKind.Greedy),
        ];
        Assert.All(methods, method =>
        {
            Method copy = Method.Parse(method.ToString());
            Assert.Same(method, Assert.Single(methods, other => other == copy));
            Assert.Equal(method.GetHashCode(), copy.GetHashCode());
        });
        Assert.Equal("intermediate 1:1,2:2", Method.Intermediate("1:1,2:2").ToString());
    }

    [Fact]
    public void Ratios_and_directions_are_values()
    {
        RatioRow ratio = Anova.OneWay([-0.5, 0.5, 1.5], [0, 1, 2]).Ratio(Ratios.ToControl("g1"), RatioMethod.Fieller).Rows[0];
        Assert.Equal((2.0, RatioSetKind.All), (ratio.Estimate!.Value, ratio.Kind));
        Fit effects = Anova.FromEstimates(["x", "y"], [2 * 1.959963984540054, 0], new double[,] { { 1, 0 }, { 0, 1 } }, double.PositiveInfinity);
        DirectionResult direction = effects.Direction(method: DirectionMethod.Box);
        Assert.Equal(30, direction.Cone!.Angle, 1e-9);
        Assert.Equal((true, false), (direction.Contains(-1, 0.5), direction.Contains(1, 0.6)));
        Assert.Equal(0.9496, new ProperSets(0.05, 2, double.PositiveInfinity, RadiusRule.Exponent(1.5)).ConfidenceCoefficient(), 1e-4);
    }

    [Fact]
    public void Designs_answer_without_data()
    {
        Design design = Design.FromSizes(Enumerable.Repeat(6, 8));
        Assert.Equal(3.210528524, design.Critical(Method.Intermediate("1:1,1:2", CalibrationKind.Siotani), level: 0.9).Value, 1e-8);
        Assert.Equal(1.5, design.Decompose(Contrast.Parse("3,-1,-1,-1,0,0,0,0", design.Levels), "1:2").Length, 1e-9);
        var question = new PowerAnalysis { Allocation = [2, 2, 2, 1, 1, 1], Method = Method.Scheffe, Effect = 1, Power = 0.9 };
        Assert.Equal(22, question.Solve().Point.Sizes[5]);
    }

    [Fact]
    public void A_response_that_fails_does_not_take_the_others_with_it()
    {
        using var file = new MemoryStream("g,good,flat\na,1,5\na,2,5\nb,4,5\nb,7,5\n"u8.ToArray());
        Responses<Comparison> results = Responses.FromSamples(SampleReader.Read(file, new() { Responses = ["good", "flat"] })).Compare();
        Assert.Equal(4, Assert.Single(results.Results).Rows[0].Estimate);
        Assert.Equal(("flat", "no-variation"), (results.Failures[0].Response, results.Failures[0].Error.Code));
        Assert.Contains("flat", results.Warnings[0]);
    }

    private static double[,] Indicators()
    {
        var matrix = new double[9, 3];
        for (int row = 0; row < 9; row++)
        {
            matrix[row, row / 3] = 1;
        }

        return matrix;
    }
}
