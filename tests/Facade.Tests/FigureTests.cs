using System.Globalization;
using Inference.Data;
using Inference.Reports;

namespace Inference.Facade.Tests;

/// <summary>The figures' geometry, against the tables of their results.</summary>
public class FigureTests
{
    private const string Ink = "#1a1a1a";
    private const string LongName = "High dose of the experimental compound with weekly physiotherapy ";

    public static TheoryData<int, string> Layouts
    {
        get
        {
            TheoryData<int, string> all = [];
            foreach (int levels in (int[])[2, 3, 4, 5, 8, 13, 20, 30])
            {
                Array.ForEach(["g", "WAMW µg ", LongName], name => all.Add(levels, name));
            }

            return all;
        }
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void No_label_overlaps_another_or_leaves_the_picture(int levels, string name)
    {
        Fit fit = Groups(levels, name);
        Comparison pairs = fit.Compare(), control = fit.Compare(Method.Bonferroni, Family.Control(name + 1));
        foreach (double? width in (double?[])[85, null])
        {
            Plot[] plots =
            [
                .. Enum.GetValues<Annotation>().SelectMany(annotation =>
                    new[] { pairs, control }.Select(result => result.Plot("groups").With(new() { Width = width, Annotation = annotation }))),
                .. control.Plots.Select(plot => plot.With(new() { Width = width, YLabel = "Yield (t/ha)" })),
            ];
            Assert.All(plots, plot => new Drawn(plot).AssertLegible());
        }
    }

    [Theory]
    [InlineData(2, 2, "s")]
    [InlineData(3, 7, "Strain number ")]
    [InlineData(8, 3, LongName)]
    public void Nor_in_a_factorial(int lines, int places, string name)
    {
        Comparison result = Factorial(lines, name, [.. Enumerable.Range(0, places).Select(i => $"week {i}")]).Separately().Compare();
        Assert.All((double?[])[85, null], width => Assert.All((Annotation[])[Annotation.Letters, Annotation.Brackets], annotation =>
            Assert.All((string[])["groups", "interaction"], key =>
                new Drawn(result.Plot(key).With(new() { Width = width, Annotation = annotation })).AssertLegible())));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    [InlineData(30)]
    public void Letters_means_and_limits_are_those_of_the_table(int levels)
    {
        Comparison result = Groups(levels, "g").Compare();
        var drawn = new Drawn(result.Plot("groups"));
        Assert.Equal(result.Means.Select(mean => mean.Letters), drawn.Columns.Select(x => string.Concat(drawn.Above(x))));
        foreach ((MeanRow mean, double x) in result.Means.Zip(drawn.Columns))
        {
            double[][] own = [.. drawn.Lines(Ink).Where(line => Math.Abs(line[0] + line[2] - (2 * x)) < 0.1)];
            Assert.Equal(mean.Lower!.Value, drawn.ValueAt(own[0][1]), 0.01);
            Assert.Equal(mean.Upper!.Value, drawn.ValueAt(own[0][3]), 0.01);
            Assert.Equal(mean.Estimate!.Value, drawn.ValueAt(own[^1][1]), 0.01);
        }
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(5, true)]
    public void Brackets_match_the_rows_and_do_not_cross(int levels, bool onlySignificant)
    {
        Comparison result = Groups(levels, "g").WithLevels([.. Enumerable.Range(1, levels).Reverse().Select(i => "g" + i)]).Compare();
        var drawn = new Drawn(result.Plot("groups").With(new() { Annotation = Annotation.Brackets, Width = 85 }));
        double[][] brackets = [.. drawn.Lines(Ink).Where(line => line.Length == 8)];
        string LevelAt(double x) => result.Means[Array.IndexOf(drawn.Columns, drawn.Columns.MinBy(column => Math.Abs(column - x)))].Level;
        Assert.Equal(
            result.Rows.Where(row => !onlySignificant || row.P <= 0.05).Select(row => row.Label).Order(),
            brackets.Select(line => $"{LevelAt(line[6])} - {LevelAt(line[0])}").Order());
        Assert.All(brackets, line =>
        {
            Written text = drawn.Texts.Single(text => text.Y < line[3] && text.Y > line[3] - 10 && text.X > line[0] && text.X < line[6]);
            double p = result.Rows.Single(row => row.Label == $"{LevelAt(line[6])} - {LevelAt(line[0])}").P!.Value;
            Assert.Equal(p, double.Parse(text.Text["p = ".Length..], CultureInfo.InvariantCulture), 0.05 * p);
            Assert.True(line[1] < drawn.Top);
            Assert.DoesNotContain(brackets, other => other != line && other[0] <= line[6] && line[0] <= other[6] && Math.Abs(other[3] - line[3]) < 20);
        });
    }

    [Fact]
    public void Too_many_brackets_give_way_to_letters_and_say_so()
    {
        Comparison result = Groups(12, "g").Compare();
        Plot plot = result.Plot("groups").With(new() { Annotation = Annotation.Stars });
        var drawn = new Drawn(plot);
        Assert.StartsWith($"The {result.Rows.Count(row => row.P <= 0.05)} significant pairs are too many", Assert.Single(plot.Warnings));
        Assert.Contains(plot.Warnings[0], plot.Caption);
        Assert.Equal(result.Means.Select(mean => mean.Letters), drawn.Columns.Select(x => string.Concat(drawn.Above(x))));
    }

    [Theory]
    [InlineData(0.95, 0.01, 0.001)]
    [InlineData(0.99, 0.001, 0.0001)]
    public void Against_a_control_each_level_has_its_stars(double level, double two, double three)
    {
        Comparison result = Groups(7, "g").Compare(family: Family.Control("g2"), level: level);
        var drawn = new Drawn(result.Plot("groups").With(new() { Annotation = Annotation.Stars }));
        List<string> stars = [.. result.Rows.Select(row => row.P <= three ? "***" : row.P <= two ? "**" : row.P <= 1 - level ? "*" : "ns")];
        stars.Insert(1, "control");
        Assert.Equal(stars, drawn.Columns.Select(x => Assert.Single(drawn.Above(x))));
    }

    [Fact]
    public void Tied_observations_do_not_hide_each_other_or_else_the_caption_says_so()
    {
        Plot Tied(int count) => Anova.OneWay([.. Enumerable.Range(0, count).Select(i => i % 3 / 1.0)], [1, 2, 4]).Plot("groups");
        (double X, double Y, double Radius)[] points = new Drawn(Tied(60)).Circles;
        Assert.Equal(63, points.Length);
        Assert.DoesNotContain(points.SelectMany((a, i) => points.Skip(i + 1).Select(b => double.Hypot(a.X - b.X, a.Y - b.Y) / a.Radius)), gap => gap < 2);
        Assert.DoesNotContain("overlap", Tied(60).Caption);
        Assert.Contains("some overlap", Tied(290).Caption);
    }

    [Theory]
    [InlineData("Y1 ~ Loc + Var + Y2", "Loc")]
    [InlineData("Y1 ~ Var + (1|Loc)", "Loc")]
    [InlineData("log(Y1) ~ Loc + Var", "Loc")]
    public void Points_stay_in_a_model_and_can_be_joined(string model, string unit)
    {
        string path = Repository.PathOf("examples", "immer.csv");
        Plot plot = Anova.Read(path, new() { Model = model, Group = "Var" }).Compare().Plot("groups").With(new() { Join = true });
        var drawn = new Drawn(plot);
        string Values(IEnumerable<double> values) => string.Join(' ', values.Select(value => value.ToString("F1", CultureInfo.InvariantCulture)));
        Assert.Equal(
            File.ReadLines(path).Skip(1).Select(line => line.Split(',')).GroupBy(row => row[0], row => double.Parse(row[2], CultureInfo.InvariantCulture)).Select(Values).Order(),
            drawn.Lines("#9aa0a6").Where(line => line.Length == 10).Select(line => Values(line.Chunk(2).Select(point => drawn.ValueAt(point[1], model.StartsWith("log"))))).Order());

        // Units get symbols, and two of six are circles.
        Assert.Equal(model.Contains('|') ? 10 : 30, drawn.Circles.Length);
        Assert.Contains("observations of one " + unit, plot.Caption);
    }

    [Fact]
    public void Proportions_are_drawn_as_proportions()
    {
        var drawn = new Drawn(Anova.Proportions(("a", 20, 100), ("b", 35, 50)).Compare().Plot("groups"));
        Assert.Equal([0.2, 0.7], drawn.Circles.Select(point => Math.Round(drawn.ValueAt(point.Y), 3)));
        Assert.Equal([0.2, 0.7], drawn.Lines(Ink).Where(line => line.Length == 4).Chunk(4).Select(own => Math.Round(drawn.ValueAt(own[^1][1]), 3)));
    }

    [Theory]
    [InlineData("0,2,10", 0.2, "place")]
    [InlineData("5 mg,10 mg,25 mg", 0.25, "place")]
    [InlineData("1,10,10000", 0.25, "place (log scale)")]
    [InlineData("0,1,1000", 0.5, "place (not to scale)")]
    [InlineData("low,mid,high", 0.5, "place")]
    public void An_interaction_spaces_numbers_by_value_and_has_each_stratums_letters(string places, double share, string axis)
    {
        Comparison result = Factorial(3, "s", places.Split(',')).Separately().Compare();
        var drawn = new Drawn(result.Plot("interaction"));
        double[] x = drawn.Columns;
        Assert.Equal(share, (x[1] - x[0]) / (x[2] - x[0]), 0.001);
        Assert.Contains(drawn.Texts, text => text.Text == axis);
        Assert.Equal(result.Means.Select(mean => mean.Letters), x.SelectMany(drawn.Above));
        double[] firstLine = drawn.Lines("#0072b2").Single(line => line.Length == 6);
        Assert.All(result.Means.Where(mean => mean.Level.StartsWith("s0")).Zip(firstLine.Chunk(2)), pair =>
            Assert.Equal(pair.First.Estimate!.Value, drawn.ValueAt(pair.Second[1]), 0.01));
    }

    [Fact]
    public void Curves_have_the_data_and_say_which_kind_of_band_they_have()
    {
        Fit fit = Anova.Read(Repository.PathOf("examples", "whiteside.csv"), new ReadOptions { Model = "Gas ~ Insul * Temp" });
        (Plot pointwise, Plot band) = (fit.Compare().Plot("curves"), fit.Band("Temp").Plot("curves"));
        MeanRow coldest = fit.At("Temp", -0.8).Compare().Means[0];
        double UpperAtStart(Drawn drawn) =>
            drawn.ValueAt(double.Parse(((string)drawn.All("polygon").First(shape => ((string)shape.Attribute("points")!).Length > 200).Attribute("points")!).Split(',')[^1], CultureInfo.InvariantCulture));
        Assert.Equal(coldest.Upper!.Value, UpperAtStart(new(pointwise)), 0.005);
        Assert.Equal(fit.Band("Temp").Points[0].Upper!.Value, UpperAtStart(new(band)), 0.005);
        Assert.Contains("for each point alone", pointwise.Caption);
        Assert.Contains("simultaneously for the 2 fitted curves", band.Caption);

        // The 26 weeks before insulation are circles, and so is their sample in the legend.
        Assert.All([pointwise, band], plot => Assert.Equal(27, new Drawn(plot).Circles.Length));
    }

    [Fact]
    public void Every_figure_has_a_caption_and_takes_the_size_and_words_that_it_is_given()
    {
        Plot[] plots = [.. Examples.All.OfType<Result>().Append(Factorial(2, "s", ["1", "2"]).Compare()).SelectMany(result => result.Plots)];
        Assert.True(plots.DistinctBy(plot => plot.Key).Count() >= 10);
        Assert.All(plots, plot =>
        {
            Assert.EndsWith(".", plot.Caption);
            var drawn = new Drawn(plot.With(new() { Title = "T", XLabel = "log X", YLabel = "log Y", Width = 85, Height = 130 }));
            Assert.Equal(("85mm", "130mm"), ((string)drawn.Root.Attribute("width")!, (string)drawn.Root.Attribute("height")!));
            Assert.Subset(drawn.Texts.Select(text => text.Text).ToHashSet(), plot.Key.StartsWith("graph") ? ["T"] : new HashSet<string> { "T", "log X", "log Y" });
            Assert.InRange(drawn.Texts.Max(text => text.Y), drawn.Height - 20, drawn.Height);
            drawn.AssertLegible();
        });
    }

    [Theory]
    [InlineData(49.0, null, "width")]
    [InlineData(double.NaN, null, "width")]
    [InlineData(60.0, null, "too small")]
    [InlineData(null, 40.0, "too small")]
    public void A_size_that_cannot_be_legible_is_refused(double? width, double? height, string cause) => Assert.Contains(
        cause, Assert.Throws<InferenceException>(() => Groups(30, "g").Plot("groups").With(new() { Width = width, Height = height })).Message);

    private static Fit Groups(int levels, string name)
    {
        var random = new Random(levels);
        return Anova.OneWay(Enumerable.Range(1, levels).Select(i =>
            KeyValuePair.Create(name + i, Enumerable.Range(0, 5).Select(_ => (0.3 * i) + random.NextDouble()).ToArray())));
    }

    private static Fit Factorial(int lines, string name, string[] places)
    {
        var random = new Random(lines);
        (int Line, int Place, double Y)[] rows =
        [
            .. from place in Enumerable.Range(0, places.Length)
               from line in Enumerable.Range(0, lines)
               from _ in Enumerable.Range(0, 3)
               select (line, place, (0.3 * line * place) + random.NextDouble()),
        ];
        ModelColumns<(int Line, int Place, double Y)> columns = new()
        {
            Factors = { ["line"] = row => name + row.Line, ["place"] = row => places[row.Place] },
            Numbers = { ["y"] = row => row.Y },
        };
        return Anova.Model(rows, "y ~ line * place", columns).MarginalMeans(["line"], "place");
    }
}
