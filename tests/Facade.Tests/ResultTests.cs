using Inference.Data;

namespace Inference.Facade.Tests;

/// <summary>What a program can ask of a result, without reading its report.</summary>
public class ResultTests
{
    private static readonly Fit Logs = Anova.Model(
        [("a", 1.0), ("a", 4.0), ("b", 4.0), ("b", 16.0), ("c", 8.0), ("c", 32.0)],
        "log(y) ~ g",
        row => row.Item2,
        new Dictionary<string, Func<(string, double), object>> { ["g"] = row => row.Item1 });

    [Fact]
    public void A_row_holds_its_ratio_even_as_a_follow_up()
    {
        Comparison result = Logs.Compare(Family.Control("a"), Method.Scheffe);
        Assert.Equal(("b / a", 4), (result.Rows[0].Ratio!.Label, Math.Round(result.Rows[0].Ratio!.Estimate!.Value, 12)));
        Assert.Equal(2, result.Explore("c - b").Ratio!.Estimate!.Value, 12);
        Assert.Equal(2, result.Means[0].Back!.Estimate!.Value, 12);
        Assert.Equal(Contrast.Difference("b", "a"), (Contrast)result.Rows[0].Contrast);
    }

    [Fact]
    public void A_row_holds_its_stratum_and_its_effect_size()
    {
        Fit oats = Anova.Read(Repository.PathOf("examples", "oats.csv"), new ReadOptions { Model = "yield ~ block + variety * nitrogen", Factors = ["nitrogen"], Group = "nitrogen", By = "variety" });
        Comparison result = oats.Compare(new CompareSettings { Method = Method.Bonferroni, EffectSizes = true });
        Assert.Equal([6, 6, 6], result.Rows.CountBy(row => row.Stratum!).Select(stratum => stratum.Value));
        Assert.All(result.Rows, row => Assert.Equal(row.Estimate!.Value / result.Fit.Sigma!.Value, row.EffectSize!.Estimate!.Value, 12));
    }

    [Fact]
    public void Rows_are_equal_by_value()
    {
        Assert.Equal(Logs.Compare().Rows, Logs.Compare().Rows);
        Assert.True(Logs.Compare().Rows[0] == Logs.Compare().Rows[0]);
        Assert.Equal(Logs.Anova().Rows, Logs.Anova().Rows);
        Assert.NotEqual(Logs.Compare().Rows[0], Logs.Compare(level: 0.9).Rows[0]);
    }

    [Fact]
    public void An_undefined_row_is_not_significant()
    {
        ComparisonRow row = Anova.OneWay([1], [20, 21, 22], [40, 41, 43]).Compare(welch: true).Rows[0];
        Assert.Equal((Decision.Undefined, false), (row.Decision, row.IsSignificant));
    }

    [Fact]
    public void A_fit_has_its_numbers()
    {
        Assert.Equal(["a", "b", "c"], Logs.Levels);
        Assert.Equal(Math.Sqrt(2) * Math.Log(2), Logs.Sigma!.Value, 12);

        // Pearson's statistic is (4 + 4)/4 + (9 + 9)/9 on 2 df.
        ModelColumns<(string, double)> columns = new()
        {
            Factors = { ["g"] = row => row.Item1 },
            Numbers = { ["y"] = row => row.Item2 },
            ResponseOptions = new() { Distribution = Distribution.Poisson, Dispersion = Dispersion.Estimated },
        };
        Fit counts = Anova.Model([("a", 2.0), ("a", 6.0), ("b", 6.0), ("b", 12.0)], "y ~ g", columns);
        Assert.Equal((2, null, null), (Math.Round(counts.Dispersion!.Value, 9), counts.Theta, counts.Sigma));
    }

    [Fact]
    public void Unequal_variances_have_one_default()
    {
        Fit fit = Anova.OneWay([1, 2, 4], [2, 5, 9, 11], [5, 6, 19]);
        Assert.All(
            [Family.Pairwise, Family.Control("g1"), Family.Successive, Family.Of("g1 - g3")],
            family => Assert.Equal(fit.Compare(family, welch: true).Rows, fit.WithUnequalVariances().Compare(family).Rows));
    }

    [Fact]
    public void A_planned_method_runs_as_it_was_planned()
    {
        Design design = Design.FromSizes([6, 6, 6, 6, 6]);
        Family family = Family.Of("g1 - g2", "(g1 + g2)/2 - (g3 + g4)/2");
        Assert.All(design.Plan(family).Methods, planned =>
        {
            CriticalValue critical = design.Critical(planned.Procedure, family);
            Assert.Equal((planned.Critical, planned.CriticalError), (critical.Value, critical.Error));
            Assert.Equal((Method)planned.Procedure, Method.Parse(planned.Method));
        });
    }

    [Fact]
    public void Siotanis_value_is_never_above_Scheffes()
    {
        Design design = Design.FromSizes([2, 2, 2, 2]);
        Assert.Equal(Math.Sqrt(3 * 6.591382116425578), design.Critical(Method.Intermediate("1:1,1:2", CalibrationKind.Siotani)).Value, 9);
    }

    [Fact]
    public void A_refit_can_be_cancelled()
    {
        var stopped = new Computation { Cancellation = new(canceled: true) };
        Assert.Throws<OperationCanceledException>(() => Logs.WithUnequalVariances(stopped));
        Assert.Throws<OperationCanceledException>(() => Logs.WithLevels(["c", "b", "a"], stopped));
    }

    [Fact]
    public void A_request_keeps_its_own_list()
    {
        int[] shares = [2, 1];
        var question = new PowerAnalysis { Allocation = shares };
        shares[0] = 9;
        Assert.Equal([2, 1], question.Allocation);
        Assert.Throws<NotSupportedException>(() => ((IList<int>)question.Allocation)[0] = 9);
    }

    [Fact]
    public void Responses_are_enumerated_and_indexed()
    {
        Responses<Comparison> results = Responses.OneWay(
            Enumerable.Range(0, 6), row => row % 2, ("up", row => row), ("flat", _ => 5), ("square", row => row * row)).Compare();
        Assert.Equal(["up", "square"], results.Select(result => result.Response));
        Assert.Same(results[1], results["square"]);
        Assert.Equal("no-variation", Assert.Throws<InferenceException>(() => results["flat"]).Code);
        Assert.Equal("unknown-name", Assert.Throws<InferenceException>(() => results["down"]).Code);
    }

    [Fact]
    public void A_result_saves_as_its_main_plot()
    {
        string path = Path.Combine(Directory.CreateTempSubdirectory().FullName, "plot.svg");
        Logs.Compare().Save(path);
        Assert.Equal(Logs.Compare().Plots[0].Svg, File.ReadAllText(path));
        Directory.Delete(Path.GetDirectoryName(path)!, recursive: true);
    }
}
