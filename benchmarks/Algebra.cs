using System.Diagnostics;
using Inference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Inference.Benchmarks;

/// <summary>The core's own factorisations beside MathNet's nearest ones, on one random covariance matrix of each size.</summary>
internal static class Algebra
{
    public static void Run()
    {
        Console.WriteLine("| Job | Size | Ours, µs | MathNet, µs |\n|---|--:|--:|--:|");
        foreach (int size in new[] { 3, 10, 60, 500 })
        {
            Matrix<double> root = CreateMatrix.Random<double>(size, 2 * size, 1), matrix = root.TransposeAndMultiply(root);
            double[][] rows = matrix.ToRowArrays(), units = matrix.NormalizeRows(2).ToRowArrays();
            Report("Pivoted Cholesky", size, () => Linear.factor(rows), () => matrix.Cholesky());
            Report("Cholesky and the inverse", size, () => Symmetric.inverseFrom(Symmetric.inverseRoot(rows)!.Value), () => matrix.Cholesky().Solve(CreateMatrix.DenseIdentity<double>(size)));
            Report("Pivoted Gram-Schmidt", size, () => Linear.span(units), () => matrix.GramSchmidt());
            if (size <= 60)
            {
                Report("Eigenvalues", size, () => Symmetric.spectrum(rows), () => matrix.Evd(Symmetricity.Symmetric));
            }
        }

        // D C D with C = (I + J)/2 has the determinant (5/16) det(D)², whatever the scales in D.
        double[] scales = [1e-4, 1, 1e-6, 1e-2];
        Matrix<double> graded = CreateMatrix.Dense(4, 4, (i, j) => scales[i] * scales[j] * (i == j ? 1 : 0.5));
        double Error(IEnumerable<double> values) => Math.Abs((values.Aggregate(1.0, (product, value) => product * value) / (5e-24 / 16)) - 1);
        Console.WriteLine(FormattableString.Invariant(
            $"Relative error in the product of a graded matrix's eigenvalues: ours {Error(Symmetric.spectrum(graded.ToRowArrays()).Values):G2}, MathNet {Error(graded.Evd(Symmetricity.Symmetric).D.Diagonal()):G2}"));
    }

    private static void Report(string job, int size, Func<object> ours, Func<object> theirs) =>
        Console.WriteLine(FormattableString.Invariant($"| {job} | {size} | {Microseconds(ours):0.0#} | {Microseconds(theirs):0.0#} |"));

    /// <summary>The best mean over several quarter seconds, so that the compiler has settled.</summary>
    private static double Microseconds(Func<object> job) => Enumerable.Range(0, 4).Min(_ =>
    {
        (Stopwatch clock, int calls) = (Stopwatch.StartNew(), 0);
        for (; clock.ElapsedMilliseconds < 250; calls++)
        {
            job();
        }

        return clock.Elapsed.TotalMicroseconds / calls;
    });
}
