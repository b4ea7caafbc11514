using BenchmarkDotNet.Attributes;
using Inference.Distributions;

namespace Inference.Benchmarks;

[MemoryDiagnoser]
public class Kernels
{
    private const int Points = Numerics.Sobol.Block;
    private readonly Action uniform = UniformBlocks(20, 1);
    private readonly Action focused = Blocks(UnequalPairs(20).Focused!.Value.Invoke(6).Item1.Invoke(null!), 1);
    private readonly Action sorted = Blocks(new SortedKernel(8, [Tuple.Create(1, 1), Tuple.Create(1, 2), Tuple.Create(2, 1)]), 1);
    private readonly Design unequal = Design.FromSizes(Enumerable.Range(4, 20));
    private int calls;

    [Benchmark(OperationsPerInvoke = Points)]
    public void UniformPoint() => uniform();

    [Benchmark(OperationsPerInvoke = Points)]
    public void FocusedPoint() => focused();

    [Benchmark(OperationsPerInvoke = Points)]
    public void SortedPoint() => sorted();

    [Benchmark]
    public double MaxTCritical() => unequal.Critical(Method.MaxT).Value;

    [Benchmark]
    public double RangeTail() => StudentizedRange.upperTail(10, 30, 4.5);

    [Benchmark]
    public double RangeQuantile() => StudentizedRange.upperQuantile(3 + (calls++ % 300), 30, 0.05);

    [Benchmark]
    public double StudentQuantile() => StudentT.upperQuantile(30, 0.025);

    [Benchmark]
    public double NoncentralTail() => NoncentralT.upperTail(30, 3, 2.5);

    internal static Action UniformBlocks(int groups, int count) => Blocks(UnequalPairs(groups).Uniform.Invoke(null!), count);

    private static Sampler UnequalPairs(int groups)
    {
        var covariance = Numerics.Covariance.NewDiagonal([.. Enumerable.Range(4, groups).Select(size => 1.0 / size)]);
        return Listed.sampler(false, Canonical.standardise(true, covariance, Core.NamedRows.pairVectors(groups)));
    }

    private static Action Blocks(IDirections directions, int count)
    {
        (float[] heights, float[] weights) = (new float[Points], new float[Points]);
        return () =>
        {
            for (int block = 0; block < count; block++)
            {
                directions.Draw(1, block, heights, weights);
            }
        };
    }
}
