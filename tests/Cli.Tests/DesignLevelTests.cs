using System.Text;
using Inference.Data;
using Xunit.Abstractions;

namespace Inference.Cli.Tests;

/// <summary>The real level of the plain request on each design. docs/accuracy.md has the figures that this prints.</summary>
public class DesignLevelTests(ITestOutputHelper output)
{
    private const int Runs = 2_000;

    private static readonly ReadOptions Plain = new() { Responses = ["y"], Group = "g" };

    private static readonly Dictionary<string, (Func<Sheets, string> File, ReadOptions Options)> Designs = new()
    {
        ["trials in cells"] = (sheets => sheets.Trials(), Plain with { Subject = "id" }),
        ["two factors within"] = (sheets => sheets.TwoWithin(), Plain with { Subject = "id", Repeated = "g:time" }),
        ["the second of them"] = (sheets => sheets.TwoWithin(), Plain with { Group = "time", Subject = "id", Repeated = "g:time" }),
        ["slopes"] = (sheets => sheets.Slopes(), Plain with { Subject = "id", Along = ["t"] }),
        ["whole plots"] = (sheets => sheets.WholePlots(), Plain with { Model = "y ~ g * sub", Random = ["block"] }),
        ["sites"] = (sheets => sheets.Sites(), Plain with { Random = ["site"] }),
        ["litters"] = (sheets => sheets.Litters(), Plain with { Random = ["litter"] }),
        ["restarted tanks"] = (sheets => sheets.RestartedTanks(), Plain with { Random = ["tank"] }),
        ["restarted subjects"] = (sheets => sheets.RestartedMice(), Plain with { Subject = "g:mouse", Repeated = "week" }),
        ["restarted blocks"] = (sheets => sheets.Lattice(), Plain with { Blocks = ["rep"], Random = ["block"] }),
        ["visits"] = (sheets => sheets.Visits(), Plain with { Subject = "id" }),
        ["grouped table"] = (sheets => sheets.TimeCourse(), new() { Group = "column", Subject = "column:replicate", Repeated = "row" }),
    };

    public static TheoryData<string> Names => [.. Designs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void With_no_effect_the_level_holds(string design)
    {
        (Func<Sheets, string> file, ReadOptions options) = Designs[design];
        bool IsRight(int seed)
        {
            Fit fit = Anova.FromSample(SampleReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(file(new Sheets(seed)))), options)[0]);
            return options.Along.Aggregate(fit, (own, column) => own.Slopes(column)).Compare().Rows.All(row => row.Decision == Decision.NotSignificant);
        }

        double level = Sheets.To(Runs).AsParallel().Count(IsRight) / (double)Runs;
        output.WriteLine($"LEVEL {design}: {level}");
        Assert.InRange(level, 0.94, 0.99);
    }
}
