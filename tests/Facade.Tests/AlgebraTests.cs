using Inference.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Inference.Facade.Tests;

/// <summary>The means are 11, 6 and 5, in groups of three with a pooled variance of 1.</summary>
public class AlgebraTests
{
    private static readonly Fit Fitted = Anova.OneWay([10, 11, 12], [5, 6, 7], [4, 5, 6]);
    private static readonly Design Layout = Fitted.Design;
    private static readonly Contrast Pair = Contrast.Difference("g2", "g3");
    private static readonly Contrast Rest = Contrast.Level("g1") - ((Contrast.Level("g2") + Contrast.Level("g3")) / 2);

    [Fact]
    public void Contrasts_and_families_are_values()
    {
        Assert.True(2 * Rest == Contrast.Parse("2,-1,-1", Layout.Levels));
        Assert.True(-Pair + Pair == Contrast.Zero && Pair * 2 != Pair);
        Assert.Equal(Rest, Contrast.FromVector("again", Layout.Levels, Rest.ToVector(Layout)));
        Assert.Single(new HashSet<Family> { Family.Of(Pair), Family.Of(Pair.WithLabel("other")) });
        Assert.True(Family.Basis("1:2") == Family.Basis("2:1") && Family.Pairwise != Family.Successive);
        Assert.Equal("control g1; g2 - g3", Family.Control("g1").With(Pair).ToString());
        Assert.All([Pair.ToHtml(), Family.Pairwise.ToHtml(), Layout.ToHtml()], html => Assert.Contains("<table>", html));
    }

    [Fact]
    public void Contrasts_are_measured_on_a_design_and_a_fit()
    {
        Assert.Equal(0.5, Rest.Variance(Layout), 1e-14);
        Assert.Equal(1 / 3.0, Pair.Covariance(Contrast.Level("g2"), Layout), 1e-14);
        Assert.Equal(0.5, Pair.Correlation(Contrast.Difference("g1", "g3"), Layout), 1e-14);
        Assert.True(Pair.IsOrthogonalTo(Rest, Layout));
        Assert.Equal((5.5, 6), (Rest.Estimate(Fitted), Rest.Df(Fitted)));
        Assert.Equal(Math.Sqrt(0.5), Rest.StandardError(Fitted), 1e-14);
        Assert.Equal(62, Family.Pairwise.OrthogonalBasis(Layout).Sum(contrast => contrast.SumOfSquares(Fitted)), 1e-12);
        Assert.Equal((3, 2, 2), (Family.Pairwise.Contrasts(Layout).Count, Family.Pairwise.Span(Layout).Count, Family.Pairwise.Rank(Layout)));
        Assert.False(Family.Of(Pair).Spans(Rest, Layout));
        Assert.Equal("unknown-name", Assert.Throws<InferenceException>(() => Contrast.Level("g4").Variance(Layout)).Code);
    }

    [Fact]
    public void Matrices_come_out_and_go_in()
    {
        Assert.Equal([11, 6, 5], Fitted.Estimates().ToArray());
        Assert.Equal(Matrix<double>.Build.DenseIdentity(3) / 3, Fitted.Covariance());
        Fit given = Anova.FromEstimates(Layout.Levels, Fitted.Estimates(), Fitted.Covariance(), Fitted.Df());
        Assert.Equal(Math.Sqrt(0.5), Rest.StandardError(Fit.FromCore(given.ToCore())), 1e-14);
        Assert.Equal(0.5, Rest.Variance(Design.FromCovariance(Layout.Levels, Layout.Covariance(), 6)), 1e-14);

        NamedMatrix x = Fitted.DesignMatrix(Coding.Dummy, "g3");
        Assert.Equal(["(Intercept)", "group[g1]", "group[g2]"], x.Columns);
        Assert.Equal(6, Anova.FromMatrix(x.Columns, x.ToMatrix(), [10, 11, 12, 5, 6, 7, 4, 5, 6]).Estimates()[1], 1e-12);
        Assert.Equal([-1, -1], Fitted.CodingMatrix("group", Coding.Effect).ToMatrix().Row(2).ToArray());
    }

    [Fact]
    public void A_custom_method_goes_wherever_a_method_does()
    {
        Method hsd = Method.Custom(
            "hsd",
            (context, alpha) => StudentizedRange.upperQuantile(context.LevelCount, context.Df, alpha),
            (context, q) => StudentizedRange.upperTail(context.LevelCount, context.Df, q),
            new()
            {
                Guarantee = Guarantee.Exact,
                ProtectsEveryContrast = true,
                Scale = (context, contrast) => contrast.Weights.Sum(w => Math.Abs(w.Value)) / 2 * Math.Sqrt(context.Design.Covariance()[0, 0]),
            });

        // q(3, 6) = 4.339 at 5%, in any table of the studentized range.
        double width = 4.339 / Math.Sqrt(3);
        Comparison result = Fitted.Compare(hsd);
        Assert.Equal(("hsd", Guarantee.Exact), (result.Method, result.Guarantee));
        Assert.Equal(5.5 + width, result.Explore(Rest).Upper!.Value, 5e-4);
        Assert.Contains("(hsd)", result.Plots[0].Svg);
        Assert.Equal(width, Layout.Critical(hsd).HalfWidth(Rest), 5e-4);
        Assert.Equal(0.05, Layout.Critical(hsd).P(Pair, 4.339 / Math.Sqrt(2)), 1e-4);
        Assert.Equal(0.95, Layout.Simulate(hsd).Coverage, 0.003);
        Assert.Equal(width, Layout.Plan(new PlanSettings { Methods = [hsd] }).Methods.Single(m => m.Method == "hsd").MeanHalfWidth, 5e-4);
        Assert.Equal("hsd", new PowerAnalysis { Design = Layout, Effect = 2, Method = hsd }.Solve().Method);
    }

    [Fact]
    public void A_faulty_method_is_named() =>
        Assert.Contains("'broken'", Assert.Throws<InferenceException>(() => Fitted.Compare(Method.Custom("broken", (_, _) => 2, (_, _) => double.NaN))).Message);

    [Fact]
    public void Simulated_fits_repeat_with_their_seed()
    {
        double[] Draw() => [.. Layout.SimulateFits(new() { Runs = 400, Seed = 7, Means = [11, 6, 5] }).Select(Rest.Estimate)];
        Assert.Equal(Draw(), Draw());
        Assert.Equal(5.5, Draw().Average(), 4 * Math.Sqrt(0.5 / 400));
    }
}
