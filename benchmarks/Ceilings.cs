using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Benchmarks;

/// <summary>The share of the machine's limits that the reader and the max-t kernel reach.</summary>
internal static class Ceilings
{
    private const int Groups = 60;
    private const int Blocks = 200;
    private const int Rounds = 2_000_000;

    public static void Run()
    {
        string file = Inputs.Balanced(10, 1_000_000);
        double megabytes = new FileInfo(file).Length / 1e6;
        double scan = megabytes / Measure.Warm(() => CountLines(file));
        double reader = megabytes / Measure.Warm(() => Data.SampleReader.Read(file));
        Console.WriteLine($"\nReader on all cores: {reader:F0} MB/s. Counting the line ends on one core: {scan:F0} MB/s. Share: {reader / scan:P0}.");

        // A pair needs two products, a sum, an absolute value and a maximum at each point.
        Action block = Kernels.UniformBlocks(Groups, Blocks);
        double kernel = 5.0 * (Groups * (Groups - 1) / 2) * Blocks * Numerics.Sobol.Block / Measure.Warm(block) / 1e9;
        double peak = 2.0 * 8 * Vector<float>.Count * Rounds / Measure.Warm(() => MultiplyAndAdd(0.999f)) / 1e9;
        Console.WriteLine($"Kernel on one core: {kernel:F0} GFLOP/s. Fused multiply-adds on {Vector<float>.Count} lanes: {peak:F0} GFLOP/s. Share: {kernel / peak:P0}.");
    }

    private static long CountLines(string path)
    {
        using FileStream file = File.OpenRead(path);
        byte[] buffer = new byte[1 << 18];
        long lines = 0;
        for (int read; (read = file.Read(buffer)) > 0;)
        {
            lines += buffer.AsSpan(0, read).Count((byte)'\n');
        }

        return lines;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static float MultiplyAndAdd(float value)
    {
        Vector<float> x = new(value), a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x, g = f + x, h = g + x;
        for (int i = 0; i < Rounds; i++)
        {
            a = Vector.FusedMultiplyAdd(a, x, x);
            b = Vector.FusedMultiplyAdd(b, x, x);
            c = Vector.FusedMultiplyAdd(c, x, x);
            d = Vector.FusedMultiplyAdd(d, x, x);
            e = Vector.FusedMultiplyAdd(e, x, x);
            f = Vector.FusedMultiplyAdd(f, x, x);
            g = Vector.FusedMultiplyAdd(g, x, x);
            h = Vector.FusedMultiplyAdd(h, x, x);
        }

        return Vector.Sum(a + b + c + d + e + f + g + h);
    }
}
