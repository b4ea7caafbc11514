using System.Text.RegularExpressions;

namespace Inference.Facade.Tests;

public class RowDisplayTests
{
    [Fact]
    public void Every_class_that_holds_values_has_its_own_text()
    {
        IEnumerable<Type> rows = typeof(Fit).Assembly.GetExportedTypes().Where(type => type.IsClass && type.GetProperties().Any(property => !property.GetMethod!.IsStatic));
        Assert.DoesNotContain(rows.Except([typeof(ProperSets), typeof(MethodContext)]), type => type.GetMethod("ToString", [])!.DeclaringType == typeof(object));
    }

    [Fact]
    public void A_row_prints_on_one_line()
    {
        AnovaResult table = Examples.Fit.Anova();
        Assert.Equal("group: Df = 2, SumOfSquares = 62, MeanSquare = 31, F = 31, Df1 = 2, Df2 = 6, P = 0.00068695", table.Rows[0].ToString());
        Assert.Equal("Residuals: Df = 6, SumOfSquares = 6, MeanSquare = 1", table.Rows[1].ToString());
        Assert.Equal("g1 = 11, from 9.5873 to 12.413", table.Means[0].ToString());
        Assert.StartsWith("3, 3: Df = 4, Effect = 1, Power = ", new PowerAnalysis { Design = Design.FromSizes([3, 3]), Effect = 1 }.Solve().Point.ToString());
    }

    [Fact]
    public void Rows_and_plots_show_themselves()
    {
        Comparison result = Anova.OneWay(new Dictionary<string, double[]> { ["<b>"] = [1, 2], ["c"] = [3, 5], ["d"] = [4, 9] }).Compare();
        Assert.Equal((1, 3), (Lines(Shown(result.Rows[0])), Lines(Shown(result.Rows))));
        Assert.Contains("c - &lt;b&gt;", Shown(result.Rows));
        Assert.Equal(result.Plots.Count, Regex.Count(Shown(result.Plots)!, "<svg"));
        Assert.Null(Shown(Method.All));
    }

    [Fact]
    public void A_long_list_is_cut_and_says_so()
    {
        string? html = Shown(Anova.OneWay([.. Enumerable.Range(0, 20).Select(i => new double[] { i, i + 1 })]).Compare().Rows);
        Assert.Equal(100, Lines(html));
        Assert.Contains("first 100", html);
    }

    private static int Lines(string? html) => Regex.Count(html!, "<tr><td");

    /// <summary>Finds the formatter by name, as the kernel does.</summary>
    private static string? Shown(object value)
    {
        static object Call(object target, string member, params object[] arguments) => target.GetType().GetMethod(member)!.Invoke(target, arguments)!;
        object mark = value.GetType().GetCustomAttributes(inherit: true).Single(attribute => attribute.GetType().Name == "TypeFormatterSourceAttribute");
        object source = Activator.CreateInstance((Type)Call(mark, "get_FormatterSourceType"))!;
        using var writer = new StringWriter();
        return (bool)Call(((IEnumerable<object>)Call(source, "CreateTypeFormatters")).First(), "Format", value, writer) ? writer.ToString() : null;
    }
}
