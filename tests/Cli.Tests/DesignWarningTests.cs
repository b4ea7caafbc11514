using MathNet.Numerics.Distributions;

namespace Inference.Cli.Tests;

/// <summary>The warnings about a design: raised where a file needs them, and seldom on clean data.</summary>
public class DesignWarningTests
{
    private const int FilesOfAShape = 60;

    /// <summary>Groups, their size, and the options. The file has a block, a second factor and a covariate.</summary>
    private static readonly (int Groups, int Size, string Options)[] Shapes =
    [
        (2, 6, "--response y --group g"),
        (3, 12, "--response y --group g"),
        (8, 4, "--response y --group g"),
        (4, 12, "--response y --group g --welch"),
        (5, 4, "--response y --group g --block block"),
        (3, 16, "--response y --group g --covariate x"),
        (3, 8, "--model y~block+g*sex --group g"),
        (4, 8, "--response y --group g --random block"),
        (4, 8, "--response y --group g --transform log"),
    ];

    private static string Long(int groups, int size, Func<int, int, double> response, Random random) => Run.File(
        "g,block,sex,x,y\n" + string.Concat(
            from g in Enumerable.Range(0, groups)
            from i in Enumerable.Range(0, size)
            select FormattableString.Invariant($"g{g},b{i % 4},{(i / 4 % 2 == 0 ? "f" : "m")},{Normal.Sample(random, 40, 8):F1},{response(g, i):F3}\n")));

    [Fact]
    public void At_most_one_clean_file_in_ten_gets_a_warning()
    {
        var random = new Random(1);
        string Wide() => Run.File("a,b,c\n" + string.Concat(Enumerable.Range(0, 8).Select(_ =>
            string.Join(',', Enumerable.Range(0, 3).Select(g => FormattableString.Invariant($"{Normal.Sample(random, 50 + g, 2):F2}"))) + "\n")));
        Func<string>[] commands =
        [
            .. Shapes.Select(Func<string> (shape) => () => $"{Long(shape.Groups, shape.Size, (g, _) => Normal.Sample(random, 50 + g, 2), random)} {shape.Options}"),
            Wide,
        ];
        int[] warned = [.. commands.Select(command => Enumerable.Range(0, FilesOfAShape).Count(_ => Run.AsJson($"compare {command()} --method none")["warnings"]!.AsArray().Count > 0))];
        Assert.True(10 * warned.Sum() <= FilesOfAShape * commands.Length, string.Join(", ", warned));
    }

    [Theory]
    [InlineData(false, "--response y --group g", "give --block block")]
    [InlineData(true, "--response y --group g", "give --random g:block")]
    [InlineData(true, "--response y --group g --block block", "each 'block:g' move together")]
    [InlineData(true, "--response y --group g --ranks", "analyse one value for each unit")]
    public void A_column_that_explains_the_residuals_is_named_with_its_option(bool ownUnits, string options, string warning)
    {
        var random = new Random(2);
        double[] units = [.. Enumerable.Range(0, 12).Select(_ => Normal.Sample(random, 0, 4))];
        string file = Long(3, 16, (g, i) => units[(ownUnits ? 4 * g : 0) + (i % 4)] + Normal.Sample(random, 50, 1), random);
        Run run = Run.Of($"compare {file} {options}");
        Assert.Contains(warning, run.Errors);
        Assert.Contains("the level does not hold", run.Output);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--transform log")]
    [InlineData("--stack before,after")]
    public void Paired_columns_are_noticed_until_they_are_declared(string options)
    {
        string file = Run.File("before,after\n51,53.1\n70,71.8\n43,45.3\n88,90.2\n62,63.7\n35,37.2\n");
        Assert.Contains("give --paired", Run.Of($"compare {file} {options}").Errors);
        Assert.DoesNotContain("move together", Run.Of($"compare {file} {options} --paired").Errors);
    }

    [Fact]
    public void Simulate_takes_a_file_or_a_design_but_not_both()
    {
        Assert.InRange((double)Run.AsJson("simulate examples/memory.csv --contrast fast-slow --method scheffe")["coverage"]!, 0.945, 0.955);
        Assert.Equal(2, Run.Of("simulate examples/memory.csv --sizes 3,3").Code);
        Assert.Equal(2, Run.Of("simulate --sizes 3,3 --calibration simulated").Code);
        Assert.Contains("--seed has no effect", Run.Of("compare examples/memory.csv --seed 2").Errors);
    }
}
